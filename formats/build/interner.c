#include "formats/build/interner.h"

#include "base/memory.h"
#include "base/sort.h"
#include "stream/simd/simd.h"

enum { LEAST_SLOT_BITS = 6, FEW_TIES = 8, BUCKETS = 256 };

NameKey bps_name_key(Name name, uint8_t space[INTEGER_KEY_BYTES]) {
    NameKey key = {(const uint8_t *)name.text, (uint32_t)name.value, 0};
    if (!name.text) {
        space[0] = 0;
        store64(space + 1, __builtin_bswap64(name.value));
        key = (NameKey){space, INTEGER_KEY_BYTES, 0};
    }
    key.hash = (uint32_t)bps_checksum(key.bytes, key.length);
    return key;
}

Name bps_record_name(const uint8_t *record) {
    const uint8_t *key = record + RECORD_HEADER_BYTES;
    size_t length = record_key_length(record);
    return key[0] ? (Name){(const char *)key, length - !key[length - 1]}
                  : integer_name(__builtin_bswap64(load64(key + 1)));
}

int bps_compare_records(const uint8_t *first, const uint8_t *second) {
    size_t lengths[2] = {record_key_length(first), record_key_length(second)};
    int order = memcmp(first + RECORD_HEADER_BYTES, second + RECORD_HEADER_BYTES,
                       min64(lengths[0], lengths[1]));
    return order ? order : (lengths[0] > lengths[1]) - (lengths[0] < lengths[1]);
}

uint64_t bps_record_digits(const uint8_t *record, size_t depth) {
    size_t length = record_key_length(record);
    const uint8_t *key = record + RECORD_HEADER_BYTES;
    if (depth + 8 <= length) {
        return __builtin_bswap64(load64(key + depth));
    }
    uint64_t digits = 0;
    for (size_t at = depth; at < length; at++) {
        digits |= (uint64_t)key[at] << 8 * (7 - (at - depth));
    }
    return digits;
}

size_t bps_common_prefix(const uint8_t *first, const uint8_t *second, size_t most) {
    size_t shared = 0;
    most = min64(most, min64(record_key_length(first), record_key_length(second)));
    while (shared < most &&
           first[RECORD_HEADER_BYTES + shared] == second[RECORD_HEADER_BYTES + shared]) {
        shared++;
    }
    return shared;
}

static size_t aligned(size_t bytes) {
    return (bytes + RECORD_ALIGNMENT - 1) / RECORD_ALIGNMENT * RECORD_ALIGNMENT;
}

static inline size_t next_slot(size_t slot, unsigned slot_bits) {
    return (slot + 1) & (((size_t)1 << slot_bits) - 1);
}

static bool grow_slots(Context *context, Interner *interner) {
    unsigned bits =
        (unsigned)max64(interner->slot_bits + (interner->slots != NULL), LEAST_SLOT_BITS);
    uint64_t *slots;
    if (!BPS_ALLOCATE(context, slots, (size_t)1 << bits)) {
        return false;
    }
    for (size_t at = 0; interner->slots && at < (size_t)1 << interner->slot_bits; at++) {
        uint64_t entry = interner->slots[at];
        size_t slot = home_of((uint32_t)(entry >> 32), bits);
        while (entry && slots[slot]) {
            slot = next_slot(slot, bits);
        }
        slots[slot] |= entry;
    }
    bps_free(interner->slots);
    interner->slots = slots;
    interner->slot_bits = bits;
    return true;
}

bool bps_intern(Context *context, Interner *interner, NameKey key, uint32_t *ticket, bool *is_new) {
    if ((!interner->slots || interner->count * 4 >= (uint64_t)3 << interner->slot_bits) &&
        !grow_slots(context, interner)) {
        return false;
    }
    size_t slot = home_of(key.hash, interner->slot_bits);
    for (uint64_t entry; (entry = interner->slots[slot]) != 0;
         slot = next_slot(slot, interner->slot_bits)) {
        const uint8_t *record = interner_record(interner, (uint32_t)entry - 1);
        if (entry >> 32 == key.hash && record_key_length(record) == key.length &&
            memcmp(record + RECORD_HEADER_BYTES, key.bytes, key.length) == 0) {
            *ticket = record_ticket(record);
            *is_new = false;
            return true;
        }
    }
    size_t end = interner->used + aligned(RECORD_HEADER_BYTES + key.length);
    if (!BPS_RESERVE(context, interner->records, interner->capacity, end)) {
        return false;
    }
    uint8_t *record = interner->records + interner->used;
    store32(record, *ticket);
    record[4] = (uint8_t)key.length;
    record[5] = (uint8_t)(key.length >> 8);
    memcpy(record + RECORD_HEADER_BYTES, key.bytes, key.length);
    interner->slots[slot] = (uint64_t)key.hash << 32 | (interner->used / RECORD_ALIGNMENT + 1);
    interner->used = end;
    interner->count++;
    *is_new = true;
    return true;
}

void bps_interner_warm_records(const Interner *interner, const NameKey *keys, size_t count) {
    for (size_t at = 0; interner->slots && at < count; at++) {
        size_t slot = home_of(keys[at].hash, interner->slot_bits);
        while (interner->slots[slot] && interner->slots[slot] >> 32 != keys[at].hash) {
            slot = next_slot(slot, interner->slot_bits);
        }
        if (interner->slots[slot]) {
            const uint8_t *record = interner_record(interner, (uint32_t)interner->slots[slot] - 1);
            prefetch(record);
            prefetch(record + RECORD_HEADER_BYTES + keys[at].length - 1);
        }
    }
}

/* Old and new slots together take as much as the sort's entries and scratch at their worst. */
uint64_t bps_interner_bytes(const Interner *interner) {
    return interner->used + max64(2 * sizeof(KeyedValue) * interner->count,
                                  interner->slots ? sizeof(uint64_t) << interner->slot_bits : 0);
}

bool bps_interner_is_full(const Interner *interner) {
    return interner->count >= 1 << 30 || interner->used / RECORD_ALIGNMENT > UINT32_MAX - MIB;
}

static void sort_few(const Interner *interner, KeyedValue *entries, size_t count) {
    for (size_t next = 1; next < count; next++) {
        KeyedValue entry = entries[next];
        size_t at = next;
        for (; at > 0 && bps_compare_records(interner_record(interner, entries[at - 1].value),
                                             interner_record(interner, entry.value)) > 0;
             at--) {
            entries[at] = entries[at - 1];
        }
        entries[at] = entry;
    }
}

/* The entries have their digits from `depth`. Keys are distinct, so many cannot tie to their ends.
 */
// NOLINTNEXTLINE(misc-no-recursion): once for every 8 bytes of a name
static void sort_from(const Interner *interner, KeyedValue *entries, KeyedValue *scratch,
                      size_t count, size_t depth) {
    bps_sort_keyed(entries, scratch, count);
    for (size_t begin = 0, end = 0; begin < count; begin = end) {
        while (end < count && entries[end].key == entries[begin].key) {
            end++;
        }
        if (end - begin <= FEW_TIES) {
            sort_few(interner, entries + begin, end - begin);
            continue;
        }
        for (size_t at = begin; at < end; at++) {
            prefetch(interner_record(interner, entries[min64(at + 16, end - 1)].value) + depth + 8);
            entries[at].key =
                bps_record_digits(interner_record(interner, entries[at].value), depth + 8);
        }
        sort_from(interner, entries + begin, scratch, end - begin, depth + 8);
    }
}

/* Deals the records out by their first byte that tells any apart, which needs no scratch. Returns
 * that byte's depth. */
static size_t deal(const Interner *interner, KeyedValue *entries, size_t ends[BUCKETS + 1]) {
    const uint8_t *records = interner->records;
    size_t depth = SIZE_MAX;
    for (size_t at = 0; at < interner->used && depth > 0;
         at += aligned(record_bytes(records + at))) {
        depth = bps_common_prefix(records, records + at, depth);
    }
    for (size_t at = 0; at < interner->used; at += aligned(record_bytes(records + at))) {
        ends[1 + (bps_record_digits(records + at, depth) >> 56)]++;
    }
    for (size_t bucket = 0; bucket < BUCKETS; bucket++) {
        ends[bucket + 1] += ends[bucket];
    }
    for (size_t at = 0; at < interner->used; at += aligned(record_bytes(records + at))) {
        uint64_t digits = bps_record_digits(records + at, depth);
        entries[ends[digits >> 56]++] = (KeyedValue){digits, at / RECORD_ALIGNMENT};
    }
    return depth;
}

bool bps_interner_sort(Context *context, Interner *interner) {
    KeyedValue *entries;
    KeyedValue *scratch = NULL;
    bps_free(interner->slots);
    interner->slots = NULL;
    if (!BPS_ALLOCATE(context, entries, interner->count)) {
        return false;
    }
    size_t ends[BUCKETS + 1] = {0};
    size_t depth = deal(interner, entries, ends);
    size_t largest = ends[0];
    for (size_t bucket = 1; bucket < BUCKETS; bucket++) {
        largest = max64(largest, ends[bucket] - ends[bucket - 1]);
    }
    bool ok = BPS_ALLOCATE(context, scratch, largest);
    for (size_t bucket = 0, begin = 0; ok && bucket < BUCKETS; begin = ends[bucket++]) {
        sort_from(interner, entries + begin, scratch, ends[bucket] - begin, depth);
        ok = bps_keep_going(context);
    }
    bps_free(scratch);
    ok = ok && BPS_ALLOCATE(context, interner->order, interner->count);
    for (size_t rank = 0; ok && rank < interner->count; rank++) {
        interner->order[rank] = (uint32_t)entries[rank].value;
    }
    bps_free(entries);
    return ok;
}

void bps_interner_clear(Interner *interner) {
    bps_free(interner->slots);
    bps_free(interner->order);
    *interner = (Interner){.records = interner->records,
                           .capacity = interner->capacity,
                           .slot_bits = bit_length(interner->count + interner->count / 3)};
}

void bps_interner_free(Interner *interner) {
    bps_interner_clear(interner);
    bps_free(interner->records);
    *interner = (Interner){0};
}
