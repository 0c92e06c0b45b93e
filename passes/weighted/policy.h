/* Every choice of the weighted solver that affects its speed and not its answer: what to prune, how
 * many columns to ask for, and how far to solve the kernel. The policy sees the problem and some
 * counts, and returns plans. It never sees the kernel. Only it writes its history, which starts
 * afresh on each scale. */
#ifndef BPS_PASSES_WEIGHTED_POLICY_H
#define BPS_PASSES_WEIGHTED_POLICY_H

#include "passes/weighted/kernel/auction_plan.h"
#include "passes/weighted/pricing/pricing.h"

/* Of the rounds on the present scale. All zeros is their start. */
typedef struct {
    unsigned rounds;
    bool is_partial;         /* the latest solve stopped short of the kernel's optimum */
    int64_t epsilon;         /* at which it did */
    bool is_contested;       /* its last phase was a long one */
    uint64_t violations;     /* that the latest read found */
    uint64_t columns;        /* that it brought */
    bool is_hard;            /* bids or violations have been many, which a wider kernel helps */
    unsigned tied_rounds;    /* in a row, whose violations were only their own epsilon's doing */
    unsigned endgame_rounds; /* that followed a read with hardly any violations */
    Total total_at_pruning;
} History;

typedef struct {
    const Scale *scale;
    bool has_prices;    /* at the start, from a coarser level or from a checkpoint */
    bool is_multiscale; /* the graph is of the kind that has coarser levels */
    bool is_coarse;     /* it is itself only to give a finer level its start */
    bool starts_fully;  /* even the first solve is full, so that it keeps a saved total */
    History history;
} Policy;

/* The kernel at this moment. */
typedef struct {
    uint64_t edge_budget;
    uint64_t edges;
    uint64_t pairs;
    Total total;
} KernelCounts;

static inline bool is_first_round(const Policy *policy) {
    return policy->history.rounds == 0 && !policy->scale->settled;
}

static inline bool takes_whole_graph(const Policy *policy, const KernelCounts *counts) {
    return counts->edge_budget >= policy->scale->problem->source->shape.edges;
}

/* All zeros leaves the kernel as it is. */
typedef struct {
    bool finds_thresholds; /* to find each vertex's threshold */
    bool drops_edges;      /* that are beyond the thresholds of both ends */
    bool has_stalled;      /* the prices must first be lowered, as round.c explains */
    double share;          /* the unused edges that a vertex keeps */
} PruningPlan;

/* A round calls these in this order. */
PruningPlan bps_plan_pruning(Policy *policy, const KernelCounts *counts);
/* Leaves it to the caller to say how to read, and to fill in the arrays. */
PricingRequest bps_plan_pricing(const Policy *policy, const KernelCounts *counts,
                                const PruningPlan *pruning);
void bps_note_pricing(Policy *policy, const PricingResult *result);
/* The scale's leeway after a search. */
int64_t bps_choose_leeway(const Policy *policy, const PricingResult *result);
AuctionPlan bps_plan_auction(const Policy *policy, const KernelCounts *counts,
                             const PricingResult *result);
void bps_note_auction(Policy *policy, const AuctionPlan *plan, const AuctionReport *report);
/* Returns whether a coarse level has been solved far enough. */
bool bps_note_round(Policy *policy);

void bps_serialise_policy(Serialiser *serialiser, Policy *policy);

#endif
