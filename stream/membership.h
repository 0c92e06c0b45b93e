/* Who belongs to a side. Not every number is a vertex: where integer names are their own numbers,
 * there are gaps. And not every vertex has a number: one without an edge may be known only from a
 * table, or from the size that a file declares. */
#ifndef BPS_STREAM_MEMBERSHIP_H
#define BPS_STREAM_MEMBERSHIP_H

#include "stream/attributes.h"

/* All zeros is a membership that is not yet known. */
typedef struct {
    Attributes others; /* the vertices without a number, and their minimum loads */
    bool is_known;     /* the rest holds only then */
    uint64_t *members; /* by number; NULL if all are vertices */
    uint64_t nameless; /* declared vertices whose names cannot be told */
} Membership;

static inline bool is_member(const Membership *membership, uint64_t number) {
    return !membership->members || bitset_has(membership->members, number);
}

/* Of a measured source, unless it is done already. Gaps take a read to find, unless `matched`,
 * which may be NULL, has every vertex with an edge. Any others that it adds get `minimum`. */
bool bps_find_members(Source *source, int side, const uint64_t *matched, uint32_t minimum,
                      Membership *membership);
void bps_membership_free(Membership *membership);
void bps_warn_of_nameless(const Context *context, const Membership *membership, int side,
                          const char *outcome);

#endif
