/* Once every name is known: number the vertices, write the sorted edges, then the names. */
#include "base/memory.h"
#include "formats/build/builder.h"
#include "stream/packed/reader.h"

typedef struct {
    const Builder *builder;
    bool offline_is_dense; /* then an offline vertex's number is its name */
    uint32_t *positions;   /* in record order, by rank; NULL in name order */
} Numbering;

/* Gaps cost the passes a byte each, and a table would cost every output eight. */
static bool is_dense(const NameSet *names) {
    return names->large.list.count == 0 && bps_names_limit(names) <= 2 * names->count + (1 << 16);
}

static void renumber(const void *user, uint64_t *keys, size_t count) {
    const Numbering *numbering = user;
    const NameSet *names = numbering->builder->names;
    for (size_t at = 0; at < count; at++) {
        uint32_t online = bps_names_rank(&names[ONLINE], (uint32_t)(keys[at] >> 32));
        uint32_t offline = (uint32_t)keys[at];
        keys[at] = pair_key(numbering->positions ? numbering->positions[online] : online,
                            numbering->offline_is_dense ? offline
                                                        : bps_names_rank(&names[OFFLINE], offline));
    }
}

/* Vertices that only mirroring made online have no record, and arrive last, in name order. */
static bool place_arrivals(Builder *builder, Numbering *numbering) {
    const NameSet *names = &builder->names[ONLINE];
    uint32_t ticket;
    for (uint64_t cursor = 0; builder->symmetric && bps_names_next(names, &cursor, &ticket);) {
        if (!names_have(&builder->recorded, ticket_name(names, ticket)) &&
            !bps_list_append(builder->context, &builder->arrivals, integer_name(ticket))) {
            return false;
        }
    }
    if (!BPS_ALLOCATE(builder->context, numbering->positions, names->count)) {
        return false;
    }
    for (uint32_t position = 0; position < builder->arrivals.count; position++) {
        numbering->positions[bps_names_rank(
            names, (uint32_t)name_at(&builder->arrivals, position).value)] = position;
    }
    return true;
}

static bool write_sorted(Builder *builder, bool offline_is_dense) {
    Numbering numbering = {builder, offline_is_dense, NULL};
    bool numbered = builder->sorter.provisional || !offline_is_dense;
    bool ok = (builder->by_name || place_arrivals(builder, &numbering)) &&
              bps_sorter_finish(&builder->sorter, numbered ? renumber : NULL, &numbering) &&
              bps_builder_open_writer(builder) &&
              bps_blocker_drain(&builder->blocker, &builder->sorter, builder->names[ONLINE].count,
                                numbered);
    bps_free(numbering.positions);
    bps_sorter_free(&builder->sorter);
    return ok;
}

static bool write_name(Builder *builder, int side, uint32_t ticket) {
    Name name = ticket_name(&builder->names[side], ticket);
    bps_watch_distinct_name(builder->context, &builder->watches[side], name);
    return bps_writer_name(builder->writer, side, name);
}

static bool write_in_name_order(Builder *builder, int side) {
    const NameSet *names = &builder->names[side];
    uint32_t ticket;
    for (uint64_t cursor = 0; bps_names_next(names, &cursor, &ticket);) {
        if (!write_name(builder, side, ticket)) {
            return false;
        }
    }
    return true;
}

static bool write_in_record_order(Builder *builder) {
    for (uint64_t position = 0; position < builder->arrivals.count; position++) {
        uint32_t ticket = (uint32_t)name_at(&builder->arrivals, position).value;
        if (!write_name(builder, ONLINE, ticket)) {
            return false;
        }
    }
    return true;
}

static bool write_stream(Builder *builder) {
    const NameSet *names = builder->names;
    bool dense = is_dense(&names[OFFLINE]);
    const Shape shape = {
        .numbers = {0, dense ? bps_names_limit(&names[OFFLINE]) : names[OFFLINE].count},
        .vertices = {max64(names[ONLINE].count, builder->declared[ONLINE]),
                     max64(names[OFFLINE].count, builder->declared[OFFLINE])},
        .linked = {0, names[OFFLINE].count},
        .by_name = builder->by_name,
    };
    return (!builder->direct || dense || bps_builder_start_sorting(builder)) &&
           (builder->direct || write_sorted(builder, dense)) &&
           bps_blocker_flush(&builder->blocker) &&
           (builder->by_name ? write_in_name_order(builder, ONLINE)
                             : write_in_record_order(builder)) &&
           (dense || write_in_name_order(builder, OFFLINE)) &&
           bps_writer_finish(builder->writer, &shape);
}

Source *bps_builder_finish(Builder *builder, const char *label) {
    Context *context = builder->context;
    bool ok = (builder->started || bps_builder_begin_shard(builder, label, false, 0)) &&
              bps_builder_flush_batch(builder) &&
              bps_names_seal(context, &builder->names[ONLINE]) &&
              bps_names_seal(context, &builder->names[OFFLINE]) && write_stream(builder);
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        bps_watch_all_names(context, &builder->watches[side]);
    }
    return ok ? bps_packed_open(context, builder->output->fd, builder->output->label) : NULL;
}
