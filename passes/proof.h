/* What a proof by prices means, as docs/proofs.md has it. The solver and `verify` share these
 * rules, and no arithmetic. */
#ifndef BPS_PASSES_PROOF_H
#define BPS_PASSES_PROOF_H

#include "base/sort.h"
#include "passes/problem.h"
#include "stream/decimal.h"

/* The power of ten to which release 1.1.0 rounded all weights. Old proofs depend on it. */
typedef struct {
    int exponent;
    bool is_exact; /* no weight needed rounding */
    Decimal bonus; /* for each pair */
    Decimal least; /* merit of an edge, with the bonus */
} OldScale;

OldScale bps_old_scale(const Problem *problem);

/* What every edge's merit is raised by where the pairs come first: so much that no merits make up
 * for a pair. Under a cost limit it is that limit. */
Decimal bps_pair_bonus(const Problem *problem);
/* What each pair that a vertex lacks of its minimum costs: more than twice what making it up could
 * lose. No price need be further below 0. */
Decimal bps_shortfall_penalty(const Problem *problem);
/* With the pairs first and weights that needed rounding, release 1.1.0 had a smaller bonus. Every
 * price of such a proof is below this, and some price of every later one is above it. */
Decimal bps_old_price_ceiling(const Problem *problem);

/* With the pairs first, prices say little of the weight while there may be more pairs. But no pair
 * is better than the best edge. */
double bps_loose_weight_bound(const Problem *problem, uint64_t pair_bound, uint64_t pairs);

/* 10^exponent, without pow(), whose last digit differs between machines. */
double bps_scale_of(int exponent);

/* With more decimal places, a value of this magnitude is beyond 2^48 units for sure. */
static inline int most_places_for(double magnitude) {
    return magnitude > 0 ? (48 - ilogb(magnitude)) * 30103 / 100000 + 2 : INT_MAX;
}

/* What rounding must stay under for a result to be called optimal: a millionth of the pairs times
 * their median magnitude, or times `modest` if that is less and not 0. Among points the median
 * is of those that do not coincide. */
double bps_negligible_rounding(const Problem *problem, const KeyedValue *pairs, uint64_t count,
                               double modest);
/* Points can tie by the billion, and rounding would turn each tie into a violation. So there the
 * solver may ignore violations of up to so many units. */
enum { MOST_LEEWAY = 1000 };

/* How many units of its scale a right proof without leeway may miss by: the rounding of each pair,
 * and of each online vertex's best edges. */
double bps_units_missed(const Problem *problem);

#endif
