/* The distinct names of one side, in memory that follows their count and not their values. An
 * integer below 2^31 is small, and costs one bit where such integers are dense. */
#ifndef BPS_STREAM_NAMES_SET_H
#define BPS_STREAM_NAMES_SET_H

#include "stream/names/list.h"

#define SMALL_NAMES ((uint32_t)1 << 31)

typedef struct {
    NameList list;
    NameIndex index;
    uint32_t *order; /* once sealed: the numbers by rank, and the reverse */
    uint32_t *ranks;
} NameTable;

/* All zeros is an empty set. */
typedef struct {
    uint64_t count;
    uint64_t *dense; /* the members below dense_limit */
    uint32_t dense_limit;
    uint64_t most_dense;   /* what that may grow to; 0 for no limit */
    NameTable sparse;      /* the other integers below 2^31 */
    NameTable large;       /* all the rest */
    uint32_t *dense_ranks; /* once sealed: the members before each word of `dense` */
    uint64_t dense_count;
} NameSet;

/* Lets the bitset take over what sparse members it may, however thinly they fill it. */
bool bps_names_widen(Context *context, NameSet *set);
bool bps_names_add_slowly(Context *context, NameSet *set, Name name);
bool bps_names_have_slowly(const NameSet *set, Name name);

/* Before adding a batch of names. */
void bps_names_warm(const NameSet *set, const Name *names, size_t count);

static inline bool names_is_dense(const NameSet *set, Name name) {
    return !name.text && name.value < set->dense_limit;
}

static inline bool names_add(Context *context, NameSet *set, Name name) {
    if (!names_is_dense(set, name)) {
        return bps_names_add_slowly(context, set, name);
    }
    set->count += !bitset_has(set->dense, name.value);
    bitset_add(set->dense, name.value);
    return true;
}

/* For integers that are all dense. */
static inline void names_add_dense(NameSet *set, const uint64_t *integers, size_t count) {
    uint64_t *dense = set->dense;
    uint64_t added = 0;
    for (size_t at = 0; at < count; at++) {
        added += !bitset_has(dense, integers[at]);
        bitset_add(dense, integers[at]);
    }
    set->count += added;
}

static inline bool names_have(const NameSet *set, Name name) {
    return names_is_dense(set, name) ? bitset_has(set->dense, name.value)
                                     : bps_names_have_slowly(set, name);
}

/* Ranks the small integers. No name may be added after this. */
bool bps_names_seal(Context *context, NameSet *set);
uint32_t bps_names_rank(const NameSet *set, uint32_t integer);
/* For a small integer that other names, held elsewhere, come before. */
void bps_names_set_rank(NameSet *set, uint32_t integer, uint32_t rank);
/* Yields the small integers of a sealed set in order. `cursor` starts at 0. */
bool bps_names_next(const NameSet *set, uint64_t *cursor, uint32_t *integer);
/* One more than the largest member of a sealed set of small integers. */
uint64_t bps_names_limit(const NameSet *set);
void bps_names_free(NameSet *set);

#endif
