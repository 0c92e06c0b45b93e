/* A compact table of distinct names, each with a ticket, that can be walked in name order.
 *
 * A name is held as a key whose bytes sort as names do: a text as it is, and an integer as a zero
 * byte and eight more. A record is a ticket, the key's length and the key. */
#ifndef BPS_FORMATS_BUILD_INTERNER_H
#define BPS_FORMATS_BUILD_INTERNER_H

#include "base/context.h"
#include "stream/names/name.h"

enum { INTEGER_KEY_BYTES = 9, RECORD_HEADER_BYTES = 6, RECORD_ALIGNMENT = 4 };

typedef struct {
    const uint8_t *bytes;
    uint32_t length;
    uint32_t hash;
} NameKey;

/* `space` holds an integer's bytes. */
NameKey bps_name_key(Name name, uint8_t space[INTEGER_KEY_BYTES]);

static inline uint32_t record_ticket(const uint8_t *record) {
    return load32(record);
}

static inline size_t record_key_length(const uint8_t *record) {
    return (size_t)record[4] | (size_t)record[5] << 8;
}

static inline size_t record_bytes(const uint8_t *record) {
    return RECORD_HEADER_BYTES + record_key_length(record);
}

/* Ignores a zero byte behind the name, with which a caller may make a second key of it. */
Name bps_record_name(const uint8_t *record);
int bps_compare_records(const uint8_t *first, const uint8_t *second);
/* The key's 8 bytes from `depth` on, as a number. */
uint64_t bps_record_digits(const uint8_t *record, size_t depth);
/* Of the first `most` bytes of two keys, those that they share. */
size_t bps_common_prefix(const uint8_t *first, const uint8_t *second, size_t most);

/* All zeros is an empty table. */
typedef struct {
    uint8_t *records;
    size_t used;
    size_t capacity;
    uint64_t *slots; /* a hash above a record's place + 1 */
    unsigned slot_bits;
    uint64_t count;
    uint32_t *order; /* once sorted: the records' places */
} Interner;

/* Sets `ticket` to the name's if it has one, and else gives it that. */
bool bps_intern(Context *context, Interner *interner, NameKey key, uint32_t *ticket, bool *is_new);

/* The hash's top bits choose the slot, so growing walks both tables front to back. */
static inline size_t home_of(uint32_t hash, unsigned slot_bits) {
    return hash >> (32 - slot_bits);
}

/* These bring into the cache what interning will touch: first a key's slot, and later its record.
 */
static inline void interner_warm_slot(const Interner *interner, NameKey key) {
    if (interner->slots) {
        prefetch(&interner->slots[home_of(key.hash, interner->slot_bits)]);
    }
}

void bps_interner_warm_records(const Interner *interner, const NameKey *keys, size_t count);
/* The most that it takes, sorting included. */
uint64_t bps_interner_bytes(const Interner *interner);
bool bps_interner_is_full(const Interner *interner);

/* No name may be added after this. */
bool bps_interner_sort(Context *context, Interner *interner);

static inline const uint8_t *interner_record(const Interner *interner, uint64_t place) {
    return interner->records + place * RECORD_ALIGNMENT;
}

/* Of a sorted table, when all are wanted in turn. */
static inline const uint8_t *interner_record_at(const Interner *interner, uint64_t rank) {
    const uint8_t *later =
        interner_record(interner, interner->order[min64(rank + 32, interner->count - 1)]);
    prefetch(later);
    prefetch(later + 40);
    return interner_record(interner, interner->order[rank]);
}

/* Empties it, but keeps its records' pages, which would else have to be cleared again, and will
 * begin with slots for as many names. */
void bps_interner_clear(Interner *interner);
void bps_interner_free(Interner *interner);

#endif
