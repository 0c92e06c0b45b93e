/* The solver's numbers, and an edge in 64 bits.
 *
 * A weight is a whole number of units. Where weights tie, the auction needs an epsilon below a
 * unit, so it works in fixed point: a scaled value is its units times 2^fraction_bits. Weights,
 * prices, floors and epsilon are all scaled, unless a comment says that they are in units. */
#ifndef BPS_PASSES_WEIGHTED_SCALING_ARCS_H
#define BPS_PASSES_WEIGHTED_SCALING_ARCS_H

#include "base/bits.h"

/* No price, floor or weight is larger, so that a few of them add up within 64 bits. */
#define MOST_SCALED ((int64_t)1 << 60)
/* The price of a vertex without capacity, which no edge can pay. */
#define SHUT_PRICE (3 * MOST_SCALED)
/* The weight of an edge that must not be used. Its gain is below UNUSABLE / 2. */
#define UNUSABLE (-4 * MOST_SCALED)

/* An edge as one of its ends sees it. From the top: the other end, a bit that the kernel's solver
 * may set, and the weight in units. A vertex's row is its arcs, in the order of their ends. */
typedef uint64_t Arc;

typedef struct {
    unsigned end_bits;
    unsigned fraction_bits; /* at most end_bits + 1 */
} Packing;

static inline int64_t scaled_unit(Packing packing) {
    return (int64_t)1 << packing.fraction_bits;
}

static inline Arc used_bit(Packing packing) {
    return (Arc)1 << (63 - packing.end_bits);
}

static inline uint32_t end_of(Packing packing, Arc arc) {
    return (uint32_t)(arc >> (64 - packing.end_bits));
}

static inline int64_t scaled_weight_of(Packing packing, Arc arc) {
    return (int64_t)(arc << (packing.end_bits + 1)) >>
           (packing.end_bits + 1 - packing.fraction_bits);
}

static inline Arc new_arc(Packing packing, uint32_t end, int64_t scaled) {
    return (Arc)end << (64 - packing.end_bits) |
           ((Arc)(scaled >> packing.fraction_bits) & (used_bit(packing) - 1));
}

/* The unused arc of the same edge that leads back to `vertex`. */
static inline Arc twin_of(Packing packing, Arc arc, uint32_t vertex) {
    return (Arc)vertex << (64 - packing.end_bits) | (arc & (used_bit(packing) - 1));
}

/* What the arc brings its own vertex: its weight less the price of its other end. */
static inline int64_t gain_on(Packing packing, Arc arc, const int64_t *prices) {
    return scaled_weight_of(packing, arc) - prices[end_of(packing, arc)];
}

/* The last arc of a row whose end is not beyond `end`, or else the first. */
static inline Arc *search_row(Packing packing, Arc *row, size_t degree, uint32_t end) {
    for (; degree > 1; degree -= degree / 2) {
        row += end_of(packing, row[degree / 2]) <= end ? degree / 2 : 0;
    }
    return row;
}

static inline bool row_has(Packing packing, Arc *row, size_t degree, uint32_t end) {
    return degree > 0 && end_of(packing, *search_row(packing, row, degree, end)) == end;
}

#endif
