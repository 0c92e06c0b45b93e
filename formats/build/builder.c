#include "formats/build/builder.h"

#include "base/memory.h"
#include "stream/packed/reader.h"

/* A record with more entries than this is sorted on disk. */
static size_t longest_direct_record(const Builder *builder) {
    return min64(builder->sorter.run_keys / 4, 1 << 20);
}

static void close_writer(Builder *builder) {
    bps_writer_free(builder->writer);
    builder->writer = NULL;
    bps_blocker_free(&builder->blocker);
}

bool bps_builder_open_writer(Builder *builder) {
    builder->writer = bps_writer_new(builder->output);
    builder->to_writer = (Visitor){.visit = bps_writer_block, .state = builder->writer};
    return builder->writer &&
           bps_blocker_init(builder->context, &builder->blocker, &builder->to_writer);
}

static bool sort_block(void *state, const Block *block) {
    Builder *builder = state;
    for (uint32_t record = 0; record < block->records; record++) {
        uint32_t online = (uint32_t)name_at(&builder->arrivals, block->first + record).value;
        for (uint32_t at = block->starts[record]; at < block->starts[record + 1]; at++) {
            if (!sorter_add(&builder->sorter, pair_key(online, block->neighbours[at]))) {
                return false;
            }
        }
    }
    return true;
}

/* Ends the stream with totals that suffice to read it back. */
static Source *reopen_written(Builder *builder) {
    uint64_t offline = builder->blocker.edges + bps_writer_edges(builder->writer);
    const Shape shape = {.numbers = {0, SMALL_NAMES},
                         .vertices = {MAX_VERTICES, SMALL_NAMES},
                         .linked = {0, min64(offline, SMALL_NAMES)}};
    bool ok = bps_blocker_flush(&builder->blocker) && bps_writer_finish(builder->writer, &shape);
    close_writer(builder);
    return ok ? bps_packed_open(builder->context, builder->output->fd, builder->output->label)
              : NULL;
}

bool bps_builder_start_sorting(Builder *builder) {
    builder->direct = false;
    Source *written = reopen_written(builder);
    bool ok = written && bps_scan(written, &(Visitor){NULL, sort_block, builder, NULL}) &&
              bps_output_restart(builder->output);
    bps_source_free(written);
    for (size_t at = 0; ok && at < builder->record.count; at++) {
        ok = sorter_add(&builder->sorter,
                        pair_key(builder->online_ticket, builder->record.values[at]));
    }
    bps_set_free(&builder->record);
    return ok;
}

static inline bool sort_edge(Builder *builder, Name online, Name offline) {
    uint32_t tickets[2];
    if (!names_add(builder->context, &builder->names[ONLINE], online, &tickets[ONLINE]) ||
        !names_add(builder->context, &builder->names[OFFLINE], offline, &tickets[OFFLINE])) {
        return false;
    }
    builder->sorter.provisional |= (tickets[ONLINE] | tickets[OFFLINE]) >= SMALL_NAMES;
    return sorter_add(&builder->sorter, pair_key(tickets[ONLINE], tickets[OFFLINE]));
}

bool bps_builder_flush_batch(Builder *builder) {
    EdgeBatch *batch = &builder->batch;
    bps_names_warm(&builder->names[ONLINE], batch->names[ONLINE], batch->count);
    bps_names_warm(&builder->names[OFFLINE], batch->names[OFFLINE], batch->count);
    bool ok = true;
    for (size_t at = 0; ok && at < batch->count; at++) {
        watch_name(builder->context, &builder->watches[ONLINE], batch->names[ONLINE][at]);
        watch_name(builder->context, &builder->watches[OFFLINE], batch->names[OFFLINE][at]);
        ok = sort_edge(builder, batch->names[ONLINE][at], batch->names[OFFLINE][at]);
    }
    batch->count = batch->text_used = 0;
    return ok;
}

static inline bool add_edge(Builder *builder, Name online, Name offline) {
    if (names_is_dense(&builder->names[ONLINE], online) &&
        names_is_dense(&builder->names[OFFLINE], offline)) {
        return sort_edge(builder, online, offline);
    }
    return batch_add(&builder->batch, (const Name[]){online, offline}) ||
           bps_builder_flush_batch(builder);
}

static bool take_edge(RecordSink *sink, Name online, Name offline) {
    Builder *builder = (Builder *)sink;
    if (builder->transpose && !builder->symmetric) {
        return add_edge(builder, offline, online);
    }
    return add_edge(builder, online, offline) &&
           (!builder->symmetric || add_edge(builder, offline, online));
}

static RecordStart begin_record(RecordSink *sink, Name online) {
    Builder *builder = (Builder *)sink;
    Context *context = builder->context;
    keep_name(&builder->online, online);
    if (builder->by_name) {
        return RECORD_BEGUN;
    }
    NameSet *recorded = builder->symmetric ? &builder->recorded : &builder->names[ONLINE];
    uint64_t before = recorded->count;
    if (!names_add(context, recorded, online, &builder->online_ticket)) {
        return RECORD_FAILED;
    }
    if (recorded->count == before) {
        return RECORD_REPEATED;
    }
    bool ok = (!builder->symmetric ||
               names_add(context, &builder->names[ONLINE], online, &builder->online_ticket)) &&
              bps_list_append(context, &builder->arrivals, integer_name(builder->online_ticket));
    return ok ? RECORD_BEGUN : RECORD_FAILED;
}

static bool add_neighbour(RecordSink *sink, Name offline) {
    Builder *builder = (Builder *)sink;
    if (builder->direct && !offline.text && offline.value < SMALL_NAMES &&
        builder->record.count < longest_direct_record(builder)) {
        uint32_t ticket;
        return names_add(builder->context, &builder->names[OFFLINE], offline, &ticket) &&
               bps_set_append(builder->context, &builder->record, &ticket, 1);
    }
    return (!builder->direct || bps_builder_start_sorting(builder)) &&
           take_edge(sink, builder->online.name, offline);
}

static bool add_integers(RecordSink *sink, const uint32_t *offline, size_t count) {
    Builder *builder = (Builder *)sink;
    bool direct =
        builder->direct && builder->record.count + count <= longest_direct_record(builder);
    for (size_t at = 0; at < count; at++) {
        uint32_t ticket;
        Name name = integer_name(offline[at]);
        if (!(direct ? names_add(builder->context, &builder->names[OFFLINE], name, &ticket)
                     : add_neighbour(sink, name))) {
            return false;
        }
    }
    return !direct || bps_set_append(builder->context, &builder->record, offline, count);
}

static bool end_record(RecordSink *sink) {
    Builder *builder = (Builder *)sink;
    SortedSet *record = &builder->record;
    bool ok =
        !builder->direct || (bps_set_settle(builder->context, record) &&
                             blocker_add_record(&builder->blocker, record->values, record->count));
    record->count = 0;
    return ok;
}

static void declare(RecordSink *sink, uint64_t online, uint64_t offline) {
    Builder *builder = (Builder *)sink;
    const uint64_t sizes[2] = {online, offline};
    for (int side = ONLINE; side <= OFFLINE; side++) {
        uint64_t size =
            builder->symmetric ? max64(online, offline) : sizes[side ^ builder->transpose];
        builder->declared[side] = max64(builder->declared[side], size);
    }
}

Builder *bps_builder_new(Context *context, Output *output, bool reshape) {
    Builder *builder = bps_allocate(context, 1, sizeof *builder);
    if (builder) {
        builder->sink =
            (RecordSink){begin_record, add_neighbour, add_integers, end_record, take_edge, declare};
        builder->context = context;
        builder->output = output;
        builder->transpose = reshape && context->settings.transpose;
        builder->symmetric = reshape && context->settings.symmetric;
        bps_sorter_init(&builder->sorter, context, 0);
    }
    return builder;
}

void bps_builder_free(Builder *builder) {
    if (!builder) {
        return;
    }
    close_writer(builder);
    bps_sorter_free(&builder->sorter);
    bps_set_free(&builder->record);
    bps_names_free(&builder->names[ONLINE]);
    bps_names_free(&builder->names[OFFLINE]);
    bps_names_free(&builder->recorded);
    bps_list_free(&builder->arrivals);
    if (builder->owns_output) {
        bps_output_free(builder->output);
    }
    bps_free(builder);
}

bool bps_builder_begin_shard(Builder *builder, const char *label, bool by_name,
                             uint64_t held_bytes) {
    Context *context = builder->context;
    by_name = by_name || builder->transpose;
    if (builder->started) {
        return by_name == builder->by_name ||
               BPS_BAD_INPUT(context,
                             "%s: has %s, but an earlier shard has %s, so there is no one arrival "
                             "order; convert some with 'bpstream cat'",
                             label, by_name ? "edges" : "records", by_name ? "records" : "edges");
    }
    if (!bps_require_memory(context, "packing", SORTER_MIN_BYTES)) {
        return false;
    }
    uint64_t budget = bps_memory_budget(context);
    bps_sorter_init(&builder->sorter, context,
                    budget -
                        min64(budget, held_bytes + min64(budget / 2, PROGRAM_BYTES + 4 * MIB)));
    builder->started = true;
    builder->by_name = by_name;
    builder->sorter.provisional = !by_name;
    builder->direct = !by_name && !builder->symmetric;
    if (!builder->output) {
        builder->output = bps_output_temporary(context);
        builder->owns_output = true;
    }
    return builder->output && (!builder->direct || bps_builder_open_writer(builder));
}
