/* From an edge's names to a key in the sorter, within the builder's budget. */
#include "base/memory.h"
#include "formats/build/builder.h"

enum { AT_ONCE = 16, CACHED_SPARSE_NAMES = 1 << 14 };

/* Each side's small integers may take an eighth. Unsorted keys need just a buffer, so the tables
 * can have most of the sorter's share until they are sealed. */
uint64_t bps_builder_sorter_bytes(const Builder *builder) {
    return builder->budget / 10 * 7;
}

static uint64_t table_bytes(const Builder *builder) {
    return max64(builder->budget / 8 * 5, SORTER_MIN_BYTES);
}

bool bps_builder_end_epoch(Context *context, Builder *builder) {
    size_t epoch = builder->sides[ONLINE].run_count;
    if (!BPS_RESERVE(context, builder->epoch_ends, builder->epoch_capacity, epoch + 1)) {
        return false;
    }
    builder->epoch_ends[epoch] = builder->sorter.spilled + builder->sorter.count;
    return bps_run_both(context, bps_side_spill, &builder->sides[ONLINE], &builder->sides[OFFLINE],
                        true);
}

bool bps_builder_end_epoch_if_full(Context *context, Builder *builder) {
    uint64_t bytes = 0;
    bool is_full = false;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bytes += bps_interner_bytes(&builder->sides[side].table);
        is_full |= bps_interner_is_full(&builder->sides[side].table);
    }
    return (bytes <= table_bytes(builder) && !is_full) || bps_builder_end_epoch(context, builder);
}

static bool is_record_number(const Builder *builder, int side, bool is_mirror) {
    return side == ONLINE && !builder->by_name && !is_mirror;
}

/* One side's names of a few edges. */
typedef struct {
    size_t first;
    size_t count;
    Name names[AT_ONCE];
    NameKey keys[AT_ONCE];
    uint8_t space[AT_ONCE][INTEGER_KEY_BYTES];
    uint32_t tickets[AT_ONCE];
} Group;

static void prepare_group(const Builder *builder, int which, size_t first, Group *group) {
    const EdgeBatch *batch = builder->taken;
    const Side *side = &builder->sides[which];
    group->first = first;
    group->count = min64(batch->count - min64(batch->count, first), AT_ONCE);
    for (size_t at = 0; at < group->count; at++) {
        group->names[at] = batch->names[first + at][which];
        group->keys[at] = bps_name_key(group->names[at], group->space[at]);
        interner_warm_slot(&side->table, group->keys[at]);
    }
    if (side->small.sparse.list.count > side->table.count) {
        bps_names_warm(&side->small, group->names, group->count);
    }
}

static bool find_tickets(Context *context, Builder *builder, int which, Group *group) {
    Side *side = &builder->sides[which];
    for (size_t at = 0; at < group->count; at++) {
        Name name = group->names[at];
        bool is_small = false;
        group->tickets[at] = (uint32_t)name.value;
        if (!is_record_number(builder, which, builder->taken->is_mirror[group->first + at]) &&
            !(side_takes_as_small(context, side, name, &is_small) &&
              (is_small
                   ? names_add(context, &side->small, name)
                   : bps_side_intern(context, side, name, group->keys[at], &group->tickets[at])))) {
            return false;
        }
    }
    return true;
}

static bool sort_group(Context *context, Builder *builder, Group group[2]) {
    Sorter *sorter = &builder->sorter;
    const Side *sides = builder->sides;
    bool ok = bps_builder_end_epoch_if_full(context, builder) &&
              find_tickets(context, builder, ONLINE, &group[ONLINE]) &&
              find_tickets(context, builder, OFFLINE, &group[OFFLINE]) &&
              (sorter->provisional || sides[ONLINE].table.count + sides[OFFLINE].table.count == 0 ||
               bps_sorter_defer(sorter, bps_builder_sorter_bytes(builder)));
    for (size_t at = 0; ok && at < group->count; at++) {
        ok = sort_edge(builder, group[ONLINE].tickets[at], group[OFFLINE].tickets[at],
                       builder->is_weighted ? builder->taken->values[group->first + at] : 0);
    }
    return ok;
}

/* While one group gets its tickets, the next one's records and the slots of the one after that are
 * on their way to the cache. */
static bool sort_batch(Context *context, void *state) {
    enum { STAGES = 3 };
    Builder *builder = state;
    Group groups[STAGES][2];
    builder->sorter.context = context;
    bool ok = true;
    for (size_t turn = 0; ok && turn < (builder->taken->count + AT_ONCE - 1) / AT_ONCE + STAGES - 1;
         turn++) {
        for (int side = ONLINE; side <= OFFLINE; side++) {
            prepare_group(builder, side, turn * AT_ONCE, &groups[turn % STAGES][side]);
            const Group *next = &groups[(turn + STAGES - 1) % STAGES][side];
            bps_interner_warm_records(&builder->sides[side].table, next->keys,
                                      turn > 0 ? next->count : 0);
        }
        ok = turn < STAGES - 1 || sort_group(context, builder, groups[(turn + 1) % STAGES]);
    }
    builder->sorter.context = builder->context;
    return ok;
}

/* A record's name must be checked before the next is read, so only edges go to another thread. */
static bool hand_over(Builder *builder, bool in_parallel) {
    if (!bps_helper_wait(&builder->helper)) {
        return false;
    }
    (void)bps_builder_shape(builder);
    EdgeBatch *emptied = builder->taken;
    builder->taken = builder->filling;
    builder->filling = emptied;
    emptied->count = emptied->text_used = 0;
    bps_helper_start(&builder->helper, sort_batch, builder, in_parallel && builder->by_name);
    return builder->helper.is_running || bps_helper_wait(&builder->helper);
}

bool bps_builder_settle(Builder *builder) {
    return !builder->filling || hand_over(builder, false);
}

Shape bps_builder_shape(Builder *builder) {
    for (int side = ONLINE; side <= OFFLINE && !builder->helper.is_running; side++) {
        builder->known[side] = bps_side_count(&builder->sides[side]);
    }
    return (Shape){.numbers = {builder->known[ONLINE], builder->known[OFFLINE]}};
}

static bool add_to_batch(Builder *builder, const Name ends[2], bool is_mirror) {
    EdgeBatch *batch = builder->filling;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        Name *name = &batch->names[batch->count][side];
        *name = ends[side];
        if (name->text) {
            name->text = memcpy(batch->text + batch->text_used, name->text, name->value);
            batch->text_used += name->value;
        }
    }
    if (builder->is_weighted) {
        batch->values[batch->count] = builder->sink.value;
    }
    batch->is_mirror[batch->count++] = is_mirror;
    return (batch->count < BATCH_EDGES &&
            batch->text_used <= BATCH_TEXT_BYTES - 2 * BPSTREAM_MAX_NAME) ||
           hand_over(builder, true);
}

/* Names are mostly short, and leave half of the text untouched. */
static EdgeBatch *new_batch(Context *context) {
    return bps_allocate_sparse(context, sizeof(EdgeBatch),
                               sizeof(EdgeBatch) - BATCH_TEXT_BYTES / 2);
}

bool bps_builder_add_slowly(Builder *builder, Name online, Name offline, bool is_mirror) {
    Context *context = builder->context;
    const Name ends[2] = {online, offline};
    if (builder->filling) {
        return add_to_batch(builder, ends, is_mirror);
    }
    for (int which = ONLINE; which <= OFFLINE; which++) {
        Side *side = &builder->sides[which];
        bool is_small = true;
        if (!is_record_number(builder, which, is_mirror) &&
            !(side_takes_as_small(context, side, ends[which], &is_small) &&
              (!is_small || names_add(context, &side->small, ends[which])))) {
            return false;
        }
        if (!is_small || (side->small.sparse.list.count > CACHED_SPARSE_NAMES &&
                          side->small.sparse.list.count > side->small.most_dense / 64)) {
            builder->taken = new_batch(context);
            builder->filling = builder->taken ? new_batch(context) : NULL;
            return builder->filling && add_to_batch(builder, ends, is_mirror);
        }
    }
    return sort_edge(builder, (uint32_t)online.value, (uint32_t)offline.value, builder->sink.value);
}
