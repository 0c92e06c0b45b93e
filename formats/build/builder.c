#include "formats/build/builder.h"

#include "base/memory.h"
#include "formats/wrappers/bytes.h"
#include "stream/packed/reader.h"

/* A record with more entries than this is sorted on disk. */
static size_t longest_direct_record(const Builder *builder) {
    return min64(builder->sorter.run_keys / 8, 1 << 20);
}

static void close_writer(Builder *builder) {
    bps_writer_free(builder->writer);
    builder->writer = NULL;
    bps_blocker_free(&builder->blocker);
}

bool bps_builder_open_writer(Builder *builder) {
    builder->writer = bps_writer_new(builder->output, builder->is_weighted);
    builder->to_writer = (Visitor){.visit = bps_writer_block, .state = builder->writer};
    return builder->writer && bps_blocker_init(builder->context, &builder->blocker,
                                               &builder->to_writer, builder->is_weighted);
}

static bool sort_block(void *state, const Block *block) {
    Builder *builder = state;
    for (uint32_t record = 0; record < block->records; record++) {
        uint32_t online = block->first + record;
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
    builder->sides[OFFLINE].small_bytes = builder->budget / 8;
    Source *written = reopen_written(builder);
    bool ok = written && bps_scan(written, &(Visitor){NULL, sort_block, builder, NULL}) &&
              bps_output_restart(builder->output);
    bps_source_free(written);
    for (size_t at = 0; ok && at < builder->record.count; at++) {
        ok = sorter_add(&builder->sorter, pair_key((uint32_t)builder->sides[ONLINE].count - 1,
                                                   builder->record.values[at]));
    }
    bps_set_free(&builder->record);
    return ok;
}

static inline bool add_edge(Builder *builder, Name online, Name offline) {
    NameSet *sets[2] = {&builder->sides[ONLINE].small, &builder->sides[OFFLINE].small};
    if (builder->filling || !names_is_dense(sets[ONLINE], online) ||
        !names_is_dense(sets[OFFLINE], offline)) {
        return bps_builder_add_slowly(builder, online, offline, false);
    }
    return names_add(builder->context, sets[ONLINE], online) &&
           names_add(builder->context, sets[OFFLINE], offline) &&
           sort_edge(builder, (uint32_t)online.value, (uint32_t)offline.value, builder->sink.value);
}

/* A value must not count twice: that of a loop, or of an edge whose mirror image comes anyway. */
static inline bool has_mirror(const Builder *builder, Name online, Name offline) {
    return builder->symmetric &&
           !(builder->is_weighted &&
             (builder->sink.is_mirrored || bps_compare_names(online, offline) == 0));
}

static bool take_edge(RecordSink *sink, Name online, Name offline) {
    Builder *builder = (Builder *)sink;
    if (builder->transpose && !builder->symmetric) {
        return add_edge(builder, offline, online);
    }
    return add_edge(builder, online, offline) &&
           (!has_mirror(builder, online, offline) || add_edge(builder, offline, online));
}

static bool are_dense(const Builder *builder, const uint64_t *const ends[2], size_t count) {
    bool are = !builder->filling && !builder->symmetric && !builder->is_weighted;
    for (int side = ONLINE; are && side <= OFFLINE; side++) {
        uint64_t largest = 0;
        for (size_t at = 0; at < count; at++) {
            largest = max64(largest, ends[side][at]);
        }
        are = names_is_dense(&builder->sides[side].small, integer_name(largest));
    }
    return are;
}

/* A loop for each side lets many misses of the cache overlap. */
static bool take_dense_edges(Builder *builder, const uint64_t *const ends[2], size_t count) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        names_add_dense(&builder->sides[side].small, ends[side], count);
    }
    Sorter *sorter = &builder->sorter;
    for (size_t at = 0; at < count;) {
        if (sorter->count == sorter->capacity && !bps_sorter_make_room(sorter)) {
            return false;
        }
        size_t end = min64(count, at + sorter->capacity - sorter->count);
        uint64_t *restrict keys = sorter->keys + sorter->count;
        sorter->count += end - at;
        for (; at < end; at++) {
            *keys++ = ends[ONLINE][at] << 32 | ends[OFFLINE][at];
        }
    }
    return true;
}

static bool take_edges(RecordSink *sink, const uint64_t *online, const uint64_t *offline,
                       size_t count) {
    enum { AT_ONCE = 2048 };
    Builder *builder = (Builder *)sink;
    bool ok = true;
    for (size_t first = 0; ok && first < count; first += AT_ONCE) {
        size_t end = min64(first + AT_ONCE, count);
        const uint64_t *const ends[2] = {(builder->transpose ? offline : online) + first,
                                         (builder->transpose ? online : offline) + first};
        /* The first edge may be awaited. */
        bool is_plain = sink->edge == take_edge && are_dense(builder, ends, end - first);
        ok = !is_plain || take_dense_edges(builder, ends, end - first);
        for (size_t at = first; ok && !is_plain && at < end; at++) {
            ok = sink->edge(sink, integer_name(online[at]), integer_name(offline[at]));
        }
    }
    return ok;
}

static RecordStart begin_record(RecordSink *sink, Name online) {
    Builder *builder = (Builder *)sink;
    bool is_new = true;
    keep_name(&builder->online, online);
    if (!builder->by_name &&
        !(bps_builder_end_epoch_if_full(builder->context, builder) &&
          bps_side_add_record(builder->context, &builder->sides[ONLINE], online, &is_new))) {
        return RECORD_FAILED;
    }
    return is_new ? RECORD_BEGUN : RECORD_REPEATED;
}

static bool add_neighbour(RecordSink *sink, Name offline) {
    Builder *builder = (Builder *)sink;
    Side *side = &builder->sides[OFFLINE];
    bool is_small = false;
    if (builder->direct && !side_takes_as_small(builder->context, side, offline, &is_small)) {
        return false;
    }
    if (is_small && builder->record.count < longest_direct_record(builder)) {
        return names_add(builder->context, &side->small, offline) &&
               bps_set_append(builder->context, &builder->record,
                              &(uint32_t){(uint32_t)offline.value}, 1);
    }
    if (builder->by_name) {
        return take_edge(sink, builder->online.name, offline);
    }
    return (!builder->direct || bps_builder_start_sorting(builder)) &&
           bps_builder_add_slowly(builder, integer_name(builder->sides[ONLINE].count - 1), offline,
                                  false) &&
           (!has_mirror(builder, builder->online.name, offline) ||
            bps_builder_add_slowly(builder, offline, builder->online.name, true));
}

static bool add_integers(RecordSink *sink, const uint32_t *offline, size_t count) {
    Builder *builder = (Builder *)sink;
    NameSet *set = &builder->sides[OFFLINE].small;
    size_t dense = 0;
    if (builder->direct && builder->record.count + count <= longest_direct_record(builder)) {
        for (; dense < count && offline[dense] < set->dense_limit; dense++) {
            names_add(builder->context, set, integer_name(offline[dense]));
        }
    }
    bool ok = bps_set_append(builder->context, &builder->record, offline, dense);
    for (size_t at = dense; ok && at < count; at++) {
        ok = add_neighbour(sink, integer_name(offline[at]));
    }
    return ok;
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

Builder *bps_builder_new(Context *context, Output *output, bool reshape, const char *label) {
    Builder *builder = bps_allocate(context, 1, sizeof *builder);
    if (builder) {
        builder->sink = (RecordSink){begin_record, add_neighbour, add_integers, end_record,
                                     take_edge,    take_edges,    declare,      .value = 0};
        builder->context = context;
        builder->output = output;
        builder->transpose = reshape && context->settings.transpose;
        builder->symmetric = reshape && context->settings.symmetric;
        builder->is_weighted = reads_values(&context->settings);
        builder->sides[ONLINE].label = builder->sides[OFFLINE].label = label;
        bps_sorter_init(&builder->sorter, context, 0);
        bps_helper_init(&builder->helper, context);
    }
    return builder;
}

void bps_builder_free(Builder *builder) {
    if (!builder) {
        return;
    }
    bps_helper_dismiss(&builder->helper);
    close_writer(builder);
    bps_sorter_free(&builder->sorter);
    bps_set_free(&builder->record);
    bps_side_free(&builder->sides[ONLINE]);
    bps_side_free(&builder->sides[OFFLINE]);
    bps_free(builder->epoch_ends);
    bps_free(builder->filling);
    bps_free(builder->taken);
    if (builder->owns_output) {
        bps_output_free(builder->output);
    }
    bps_free(builder);
}

/* Beside the budget stand the program, the parser's and the writer's buffers, and two batches. */
static uint64_t budget_beside(const Context *context, uint64_t held_bytes) {
    uint64_t whole = bps_memory_budget(context);
    return whole - min64(whole, held_bytes + min64(whole / 2, PROGRAM_BYTES + 2 * MIB +
                                                                  2 * sizeof(EdgeBatch)));
}

static void share_out(Builder *builder, uint64_t budget) {
    builder->budget = budget;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        /* Records that are written as they come leave the sorter's share unused. */
        builder->sides[side].small_bytes =
            max64(budget / (builder->direct && side == OFFLINE ? 2 : 8), 64 * KIB);
        builder->sides[side].merge_bytes = budget / 3;
    }
}

/* A later shard may have a larger decompression window. */
static bool make_room(Builder *builder, uint64_t budget) {
    if (budget >= builder->budget - builder->budget / 16) {
        return true;
    }
    if (!bps_builder_settle(builder)) {
        return false;
    }
    share_out(builder, budget);
    return bps_sorter_defer(&builder->sorter, bps_builder_sorter_bytes(builder)) &&
           bps_builder_end_epoch_if_full(builder->context, builder);
}

bool bps_builder_begin_shard(Builder *builder, const char *label, bool by_name,
                             uint64_t held_bytes) {
    Context *context = builder->context;
    by_name = by_name || builder->transpose;
    if (!bps_require_memory(
            context,
            held_bytes > USUAL_WINDOW_BYTES ? "packing, with the decompressor's window,"
                                            : "packing",
            SORTER_MIN_BYTES +
                (held_bytes > USUAL_WINDOW_BYTES ? held_bytes + PROGRAM_BYTES : 0))) {
        return false;
    }
    if (builder->started) {
        return by_name == builder->by_name
                   ? make_room(builder, budget_beside(context, held_bytes))
                   : BPS_BAD_INPUT(
                         context,
                         "%s: has %s, but an earlier shard has %s, so there is no one arrival "
                         "order; convert some with 'bpstream cat'",
                         label, by_name ? "edges" : "records", by_name ? "records" : "edges");
    }
    builder->started = true;
    builder->by_name = by_name;
    builder->direct = !by_name && !builder->symmetric && !builder->is_weighted;
    builder->sides[ONLINE].has_records = !by_name;
    builder->sides[ONLINE].is_mirrored = !by_name && builder->symmetric;
    share_out(builder, budget_beside(context, held_bytes));
    bps_sorter_init(&builder->sorter, context, bps_builder_sorter_bytes(builder));
    builder->sorter.width += builder->is_weighted;
    if (!builder->output) {
        builder->output = bps_output_temporary(context);
        builder->owns_output = true;
    }
    return builder->output && (!builder->direct || bps_builder_open_writer(builder));
}
