/* What pricing makes of the edges that a scan or a search lets through at one online vertex. */
#ifndef BPS_PASSES_WEIGHTED_PRICING_CHOICE_H
#define BPS_PASSES_WEIGHTED_PRICING_CHOICE_H

#include "base/random.h"
#include "base/top_k.h"
#include "passes/weighted/pricing/pricing.h"
#include "passes/weighted/pricing/slots.h"
#include "passes/weighted/tuning.h"

typedef struct {
    int64_t gain;
    double weight;
    uint32_t offline;
    bool is_chosen;
} PricedEdge;

/* The edges that were let through, in the order of their offline ends. */
typedef struct {
    uint32_t online;
    uint32_t count;
    PricedEdge *edges;
    Candidate *scratch; /* with room for as many */
} PricedRow;

/* What they come to. */
typedef struct __attribute__((packed, aligned(4))) {
    Total bound;        /* the vertex's term */
    int64_t price;      /* the one that makes that least; SHUT_PRICE without capacity */
    uint32_t violation; /* 0 for none, or else 1 more than the worst one's length in bits */
} Choice;

/* A read under way. */
typedef struct {
    Scale scale;
    KernelView kernel;
    PricingRequest request;
    Slots *slots; /* the offline vertices' columns; NULL if every edge becomes a column anyway */
    char gap[64]; /* keeps what the calling thread writes off the cache lines that all read */
    PricingResult result;
    uint64_t offered; /* columns, of which the result keeps as many as there is room for */
    Random random;
    uint64_t violation_bits[65]; /* online vertices, by the length of their violation */
} Pricing;

static inline uint32_t online_capacity(const Pricing *pricing, uint32_t online) {
    return capacity_of(pricing->scale.problem, ONLINE, online);
}

/* An online vertex has no use for an edge that gains this or less. */
static inline int64_t bar_of(const Pricing *pricing, uint32_t online) {
    const uint32_t *thresholds = pricing->request.thresholds[ONLINE];
    if (pricing->request.is_first) {
        return UNUSABLE / 2;
    }
    int64_t threshold = thresholds ? threshold_of(thresholds[online]) : 0;
    return greater(pricing->kernel.prices[ONLINE][online] - threshold, UNUSABLE / 2);
}

static inline uint64_t most_columns(const Pricing *pricing, uint32_t online) {
    uint32_t load = pricing->kernel.loads[online];
    return online_capacity(pricing, online) - load + load / PAIRS_PER_SHARE +
           pricing->request.breadth;
}

static inline bool is_known(const Pricing *pricing, uint32_t online, uint32_t offline) {
    const KernelView *kernel = &pricing->kernel;
    return row_has(pricing->scale.packing, known_row(kernel, online), known_degree(kernel, online),
                   offline);
}

/* Beyond the room, an even sample is kept (Vitter's Algorithm R). */
static inline void add_column(Pricing *pricing, GeneratedColumn column) {
    uint64_t place = pricing->offered++;
    if (place >= pricing->request.room) {
        place = random_below(&pricing->random, pricing->offered);
    }
    if (place < pricing->request.room) {
        pricing->result.columns[place] = column;
    }
}

/* On any thread. Leaves only the vertex's columns in the row, given that no edge outside the row
 * gains more than `rest` or the bar. */
Choice bps_choose_columns(const Pricing *pricing, PricedRow *row, int64_t rest);
/* On the caller's thread, and then add_column for each. */
void bps_take_choice(Pricing *pricing, uint32_t online, Choice choice);
/* A vertex's term in the bound: what a price of so many units has over each of its floors. */
Total bps_above_floors(const Scale *scale, int side, uint32_t vertex, int64_t units);

/* The two ways to read. Each leaves the offline vertices' columns in the slots. */
bool bps_price_by_scan(Pricing *pricing);
bool bps_price_by_search(Pricing *pricing);

#endif
