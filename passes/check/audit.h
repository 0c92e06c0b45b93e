/* Checks a claimed assignment and its prices, under capacities or weights. Of the solvers it knows
 * nothing: it has only the problem. */
#ifndef BPS_PASSES_CHECK_AUDIT_H
#define BPS_PASSES_CHECK_AUDIT_H

#include "base/sort.h"
#include "passes/check/claimed_prices.h"
#include "passes/problem.h"

typedef struct {
    const Problem *problem;
    const char *pairs_label; /* NULL if no assignment is claimed */
    KeyedValue *pairs;       /* with the bits of their claimed weights, which may be NaN for none */
    uint64_t pair_count;
    size_t pair_capacity;
    uint32_t *loads[2];
    bool has_proof;
    ClaimedPrices prices[2];
    bool has_online_prices;
} Audit;

typedef struct {
    bpstream_verdict verdict;
    uint64_t pair_bound;
    uint64_t shortfall;
    double weight;
    double weight_bound;
    double rounding; /* what the pairs lack of the bound, if that is negligible */
} Findings;

static inline bool audit_has_room(const Audit *audit, int side, uint32_t vertex) {
    return audit->loads[side][vertex] < capacity_of(audit->problem, side, vertex);
}

/* Once the pairs are in order: the place of the first whose key is no less. */
uint64_t bps_first_pair_from(const Audit *audit, uint64_t key);

bool bps_audit_expect_pairs(Audit *audit, const char *label);
void bps_audit_free(Audit *audit);

/* `overfull` becomes -1, or the side whose vertex has no room for the pair. */
bool bps_audit_pair(Audit *audit, const uint32_t ends[2], double weight, int *overfull);
/* In the units of the weights. A long price comes as several terms. */
bool bps_audit_price(Audit *audit, int side, uint32_t vertex, Decimal term, bool is_further);

/* One read, or rarely two. An offender is a failure with the status BPSTREAM_REJECTED. So is a
 * vertex below its minimum, unless the prices prove the shortfall the least. */
bool bps_audit(Audit *audit, Findings *findings);

#endif
