#include "formats/build/side.h"

#include "base/memory.h"
#include "stream/packed/name_codec.h"

#include <inttypes.h>

/* A sparse member's entry and slots, with room for both to double, and its place when sorted. */
enum { SPARSE_MEMBER_BYTES = 64 };

#define RUN_BLOCK_BYTES (64 * KIB)

void bps_side_free(Side *side) {
    bps_names_free(&side->small);
    bps_lookalikes_free(&side->watch.odd_names);
    bps_interner_free(&side->table);
    for (size_t index = 0; index < side->run_count; index++) {
        bps_spool_free(&side->runs[index].records);
        bps_spool_free(&side->runs[index].numbers);
    }
    bps_free(side->runs);
    bps_free(side->numbers);
    bps_spool_free(&side->listed);
    bps_spool_file_free(&side->file);
}

bool bps_side_takes_sparse(Context *context, Side *side, Name name, bool *takes) {
    NameSet *small = &side->small;
    uint64_t most_sparse = side->small_bytes / SPARSE_MEMBER_BYTES;
    /* A bit, and half a bit for its rank. */
    small->most_dense = (uint64_t)1 << min64(bit_length(side->small_bytes * 16 / 3 | 1024) - 1, 31);
    if (!side->is_frozen && !side->is_mirrored && small->sparse.list.count >= most_sparse) {
        if (!bps_names_widen(context, small)) {
            return false;
        }
        side->is_frozen = 2 * small->sparse.list.count >= most_sparse;
    }
    *takes = !side->is_mirrored && (!side->is_frozen || names_have(small, name));
    return true;
}

static bool intern(Context *context, Side *side, Name name, NameKey key, uint32_t *ticket,
                   bool *is_new) {
    if (!bps_intern(context, &side->table, key, ticket, is_new)) {
        return false;
    }
    if (*is_new) {
        side->largest = max64(side->largest, name.text ? UINT64_MAX : name.value);
    }
    return !*is_new || watch_name(context, &side->watch, name);
}

bool bps_side_intern(Context *context, Side *side, Name name, NameKey key, uint32_t *ticket) {
    uint8_t marked[BPSTREAM_MAX_NAME + 1];
    bool is_new;
    if (side->is_mirrored) {
        /* A key of its own, which sorts right behind that of the name's record. */
        *(uint8_t *)mempcpy(marked, key.bytes, key.length) = 0;
        key = (NameKey){marked, key.length + 1, ~key.hash};
    }
    *ticket = SMALL_NAMES + (uint32_t)side->table.count;
    return intern(context, side, name, key, ticket, &is_new);
}

bool bps_side_list(Context *context, Side *side, Name name) {
    if (side->count == (side->is_mirrored ? SMALL_NAMES - 1 : MAX_VERTICES)) {
        return BPS_BAD_INPUT(context,
                             "%s: a side has more than %" PRIu64 " vertices; split the graph",
                             side->label, side->count);
    }
    side->first = side->count == 0 ? name.value : side->first;
    if (side->count++ == side->consecutive && !name.text && name.value >= side->first &&
        name.value - side->first == side->consecutive) {
        side->consecutive++;
        return true;
    }
    if (!side->listed.file) {
        side->listed = new_spool(&side->file, side->small_bytes / 4);
    }
    uint8_t encoded[MAX_ENCODED_NAME];
    size_t length = (size_t)(bps_encode_name(encoded, name, &side->previous) - encoded);
    uint8_t *record = spool_append(context, &side->listed, length);
    if (record) {
        memcpy(record, encoded, length);
    }
    return record != NULL;
}

bool bps_side_add_record(Context *context, Side *side, Name name, bool *is_new) {
    uint64_t before = side->small.count;
    uint32_t ticket = (uint32_t)side->count;
    uint8_t space[INTEGER_KEY_BYTES];
    bool is_small;
    bool ok = side_takes_as_small(context, side, name, &is_small) &&
              (is_small ? names_add(context, &side->small, name)
                        : intern(context, side, name, bps_name_key(name, space), &ticket, is_new));
    *is_new = ok && (is_small ? side->small.count > before : *is_new);
    return ok && (!*is_new || bps_side_list(context, side, name));
}

uint64_t bps_side_count(const Side *side) {
    return side->has_records ? side->count
                             : max64(side->count, side->small.count +
                                                      max64(side->table.count, side->largest_run));
}

static void note_shared_bytes(Side *side) {
    const Interner *table = &side->table;
    const uint8_t *least = interner_record(table, table->order[0]);
    if (side->largest_run == 0) {
        memcpy(side->first_record, least, record_bytes(least));
        side->shared_bytes = SIZE_MAX;
    }
    side->shared_bytes = bps_common_prefix(side->first_record, least, side->shared_bytes);
    side->shared_bytes = bps_common_prefix(side->first_record,
                                           interner_record(table, table->order[table->count - 1]),
                                           side->shared_bytes);
    side->largest_run = max64(side->largest_run, table->count);
}

bool bps_side_spill(Context *context, void *state) {
    Side *side = state;
    Interner *table = &side->table;
    /* Later runs get smaller blocks, so that one of each, and one for its numbers, fit the merge.
     */
    size_t block_bytes = min64(RUN_BLOCK_BYTES, side->merge_bytes / 8 / (side->run_count + 64));
    if (2 * LEAST_SPOOL_BLOCK * side->run_count > max64(side->merge_bytes, 16 * MIB)) {
        return BPS_FAIL(&context->error, BPSTREAM_NO_MEMORY,
                        "%s: has too many names to merge in this memory; raise --memory",
                        side->label);
    }
    if (!BPS_RESERVE(context, side->runs, side->run_capacity, side->run_count + 1) ||
        !bps_interner_sort(context, table)) {
        return false;
    }
    NameRun *run = &side->runs[side->run_count++];
    *run = (NameRun){new_spool(&side->file, block_bytes), new_spool(&side->file, block_bytes / 4),
                     table->count};
    for (uint64_t rank = 0; rank < table->count; rank++) {
        const uint8_t *record = interner_record_at(table, rank);
        uint8_t *copy = spool_append(context, &run->records, record_bytes(record));
        if (!copy) {
            return false;
        }
        memcpy(copy, record, record_bytes(record));
    }
    if (table->count > 0) {
        note_shared_bytes(side);
    }
    bps_interner_clear(table);
    return bps_spool_seal(context, &run->records, true);
}
