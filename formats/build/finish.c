/* Once every name is known: number the vertices, write the sorted edges, then the names. */
#include "base/memory.h"
#include "formats/build/builder.h"
#include "stream/packed/reader.h"

enum { AHEAD = 32, NAMES_FOR_A_THREAD = 1 << 14 };

typedef struct {
    Builder *builder;
    bool offline_is_dense; /* then an offline vertex's number is its name */
    uint64_t done;         /* keys */
    uint64_t epoch_end;
    size_t next_epoch;
} Numbering;

/* Gaps cost the passes a byte each, and a table would cost every output eight. */
static bool is_dense(const Side *side) {
    return side->largest < SMALL_NAMES && side->limit <= 2 * side->count + (1 << 16);
}

static inline uint32_t number_of(const Side *side, uint32_t ticket, bool is_number_already) {
    if (ticket >= SMALL_NAMES && (!side->has_records || side->is_mirrored)) {
        return side->numbers[ticket - SMALL_NAMES];
    }
    return is_number_already ? ticket : bps_names_rank(&side->small, ticket);
}

static inline void warm(const Side *side, uint32_t ticket) {
    if (ticket >= SMALL_NAMES && side->numbers) {
        prefetch(&side->numbers[ticket - SMALL_NAMES]);
    }
}

static bool load_next_epoch(Numbering *numbering) {
    Builder *builder = numbering->builder;
    size_t epoch = numbering->next_epoch++;
    numbering->epoch_end =
        builder->sides[ONLINE].run_count ? builder->epoch_ends[epoch] : UINT64_MAX;
    return bps_side_load_epoch(builder->context, &builder->sides[ONLINE], epoch, false) &&
           bps_side_load_epoch(builder->context, &builder->sides[OFFLINE], epoch,
                               numbering->offline_is_dense);
}

static bool renumber(void *user, uint64_t *keys, size_t count) {
    Numbering *numbering = user;
    const Side *sides = numbering->builder->sides;
    size_t width = numbering->builder->sorter.width;
    for (size_t at = 0; at < count; at += width, numbering->done += width) {
        while (numbering->done == numbering->epoch_end) {
            if (!load_next_epoch(numbering)) {
                return false;
            }
        }
        if (at + AHEAD < count && numbering->done + AHEAD < numbering->epoch_end) {
            warm(&sides[ONLINE], (uint32_t)(keys[at + AHEAD] >> 32));
            warm(&sides[OFFLINE], (uint32_t)keys[at + AHEAD]);
        }
        keys[at] = pair_key(
            number_of(&sides[ONLINE], (uint32_t)(keys[at] >> 32), sides[ONLINE].has_records),
            number_of(&sides[OFFLINE], (uint32_t)keys[at], numbering->offline_is_dense));
    }
    return true;
}

static bool write_sorted(Builder *builder, bool offline_is_dense) {
    Numbering numbering = {.builder = builder, .offline_is_dense = offline_is_dense};
    bool renumbers = builder->sorter.provisional || !offline_is_dense;
    bool ok = bps_sorter_finish(&builder->sorter, renumbers ? renumber : NULL, &numbering) &&
              bps_builder_open_writer(builder) &&
              bps_blocker_drain(&builder->blocker, &builder->sorter, builder->sides[ONLINE].count,
                                renumbers || !builder->by_name);
    bps_sorter_free(&builder->sorter);
    return ok;
}

static bool write_stream(Builder *builder) {
    Context *context = builder->context;
    Side *sides = builder->sides;
    bool dense = is_dense(&sides[OFFLINE]);
    const Shape shape = {
        .numbers = {0, dense ? sides[OFFLINE].limit : sides[OFFLINE].count},
        .vertices = {max64(sides[ONLINE].count, builder->declared[ONLINE]),
                     max64(sides[OFFLINE].count, builder->declared[OFFLINE])},
        .linked = {0, sides[OFFLINE].count},
        .by_name = builder->by_name,
    };
    return (!builder->direct || dense || bps_builder_start_sorting(builder)) &&
           (builder->direct || write_sorted(builder, dense)) &&
           bps_blocker_flush(&builder->blocker) &&
           bps_side_write_names(context, &sides[ONLINE], builder->writer, ONLINE) &&
           (dense || bps_side_write_names(context, &sides[OFFLINE], builder->writer, OFFLINE)) &&
           bps_writer_finish(builder->writer, &shape);
}

/* The tables stay in memory only if the sorter has its room beside them. */
static bool seal_names(Builder *builder) {
    Side *sides = builder->sides;
    uint64_t names = sides[ONLINE].table.count + sides[OFFLINE].table.count;
    uint64_t bytes =
        bps_interner_bytes(&sides[ONLINE].table) + bps_interner_bytes(&sides[OFFLINE].table);
    bool spills = sides[ONLINE].run_count > 0 ||
                  (bytes > SORTER_MIN_BYTES &&
                   bytes + bps_sorter_needs(&builder->sorter) > builder->budget / 4 * 3);
    bps_free(builder->filling);
    bps_free(builder->taken);
    builder->filling = builder->taken = NULL;
    return (!spills || bps_builder_end_epoch(builder->context, builder)) &&
           bps_progress(builder->context, "numbering", "names", 0, 0) &&
           bps_run_both(builder->context, bps_side_seal, &sides[ONLINE], &sides[OFFLINE],
                        spills || names > NAMES_FOR_A_THREAD);
}

Source *bps_builder_finish(Builder *builder) {
    Context *context = builder->context;
    bool ok = (builder->started ||
               bps_builder_begin_shard(builder, builder->sides[ONLINE].label, false, 0)) &&
              bps_builder_settle(builder) && seal_names(builder) &&
              (!builder->check || builder->check(context, (Shape[]){bps_builder_shape(builder)})) &&
              write_stream(builder);
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        bps_watch_all_names(context, &builder->sides[side].watch);
    }
    Source *source =
        ok ? bps_packed_open(context, builder->output->fd, builder->output->label) : NULL;
    if (source) {
        source->gives_values = builder->is_weighted;
    }
    return source;
}
