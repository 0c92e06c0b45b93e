/* Who belongs to a side. Not every number is a vertex: where integer names are their own numbers,
 * there are gaps. And not every vertex has a number: one without an edge may be known only from a
 * table, or from the size that a file declares. */
#ifndef BPS_STREAM_MEMBERSHIP_H
#define BPS_STREAM_MEMBERSHIP_H

#include "stream/attributes.h"

/* All zeros is a roll that has not been called. */
typedef struct {
    Attributes others; /* the vertices without a number, and their minimum loads */
    bool is_called;    /* the rest holds only then */
    uint64_t *members; /* by number; NULL if all are vertices */
    uint64_t nameless; /* declared vertices whose names cannot be told */
} Roll;

static inline bool is_on_roll(const Roll *roll, uint64_t number) {
    return !roll->members || bitset_has(roll->members, number);
}

/* Of a measured source, unless it is done already. Gaps take a read to find, unless `matched`,
 * which may be NULL, has every vertex with an edge. Any others that it adds get `minimum`. */
bool bps_call_roll(Source *source, int side, const uint64_t *matched, uint32_t minimum, Roll *roll);
void bps_roll_free(Roll *roll);
void bps_warn_of_nameless(const Context *context, const Roll *roll, int side, const char *outcome);

#endif
