/* Pricing by a scan. Any thread takes a record down to its columns and its part of the
 * bound, and offers its edges to the offline vertices. Prices are fixed during the read, so the
 * order cannot change the result. */
#include "base/memory.h"
#include "passes/weighted/pricing/choice.h"
#include "stream/sifter.h"

#include <pthread.h>

enum { BATCH = 64 };

_Static_assert(sizeof(Choice) <= MOST_NOTE_BYTES, "a choice is a record's note");
_Static_assert(sizeof(PricedEdge) + sizeof(Candidate) <= MOST_SCRATCH_BYTES, "estimates go by it");

typedef struct {
    Pricing *pricing;
    const Simd *simd;
    pthread_mutex_t lock; /* of the magnitudes */
} ScanPricing;

static inline const double *weights_from(const Problem *problem, const Block *block, uint32_t first,
                                         size_t count, double space[BATCH]) {
    if (!problem->offline_weights) {
        return block->values + first;
    }
    for (uint32_t at = 0; at < count; at++) {
        space[at] = weight_at(problem, block, first + at);
    }
    return space;
}

/* Returns how many usable edges have passed. */
static uint32_t pass_edges(const ScanPricing *job, const Block *block, const Walk *walk,
                           PricedEdge *passed, DecimalCache *cache) {
    const Pricing *pricing = job->pricing;
    uint32_t online = block->first + walk->record;
    uint32_t end = online_capacity(pricing, online) ? walk->end : 0;
    const Sieve sieve = {pricing->kernel.prices[OFFLINE], pricing->request.thresholds[OFFLINE],
                         bar_of(pricing, online), pricing->kernel.prices[ONLINE][online]};
    Slots *slots = pricing->slots;
    PricedEdge *next = passed;
    for (uint32_t first = walk->begin; first < end; first += BATCH) {
        size_t count = min64(end - first, BATCH);
        double space[BATCH];
        int64_t gains[BATCH];
        const uint32_t *neighbours = block->neighbours + first;
        const double *weights = weights_from(pricing->scale.problem, block, first, count, space);
        bps_scale_weights(&pricing->scale, online, neighbours, weights, count, gains, cache);
        for (uint64_t bits = job->simd->sift(&sieve, neighbours, gains, count); bits;
             bits &= bits - 1) {
            unsigned at = lowest_bit(bits);
            *next = (PricedEdge){gains[at], weights[at], neighbours[at], false};
            if (slots) {
                prefetch(slots[neighbours[at]]);
            }
            next += gains[at] > UNUSABLE / 2;
        }
    }
    return (uint32_t)(next - passed);
}

static void sift_block(void *state, Block *block, unsigned thread) {
    (void)thread;
    ScanPricing *job = state;
    const Pricing *pricing = job->pricing;
    Magnitudes *whole = pricing->request.magnitudes;
    Magnitudes magnitudes = {.places = 0};
    DecimalCache cache = {0};
    WALK(walk, block) {
        PricedEdge *passed = block->scratch;
        uint32_t count = pass_edges(job, block, &walk, passed, &cache);
        for (uint32_t at = 0; whole && at < count; at++) {
            bps_note_magnitude(&magnitudes, passed[at].weight);
        }
        PricedRow edges = {block->first + walk.record, count, passed,
                           (Candidate *)(passed + count)};
        ((Choice *)block->notes)[walk.record] = bps_choose_columns(pricing, &edges, UNUSABLE);
        for (const PricedEdge *column = passed; column < passed + edges.count;
             column++, walk.kept++) {
            block->neighbours[walk.kept] = column->offline;
            if (block->values) {
                block->values[walk.kept] = column->weight;
            }
        }
    }
    if (whole) {
        pthread_mutex_lock(&job->lock);
        bps_join_magnitudes(whole, &magnitudes);
        pthread_mutex_unlock(&job->lock);
    }
}

static bool take_block(void *state, const Block *block) {
    Pricing *pricing = ((ScanPricing *)state)->pricing;
    for (uint32_t record = 0; record < block->records; record++) {
        uint32_t online = block->first + record;
        bps_take_choice(pricing, online, ((const Choice *)block->notes)[record]);
        for (uint32_t at = block->starts[record]; at < block->starts[record + 1]; at++) {
            add_column(pricing, (GeneratedColumn){online, block->neighbours[at],
                                                  weight_at(pricing->scale.problem, block, at)});
        }
    }
    return true;
}

bool bps_price_by_scan(Pricing *pricing) {
    static const Sifter SIFTER = {sift_block, sizeof(Choice),
                                  .scratch_bytes = sizeof(PricedEdge) + sizeof(Candidate)};
    Source *source = pricing->scale.problem->source;
    Context *context = source->context;
    const Shape *shape = &source->shape;
    const PricingRequest *request = &pricing->request;
    bool takes_all =
        request->is_first && request->breadth >= shape->max_degree && request->room >= shape->edges;
    ScanPricing job = {pricing, bps_choose_simd(context->settings.vector),
                       PTHREAD_MUTEX_INITIALIZER};
    return (takes_all || BPS_ALLOCATE(context, pricing->slots, shape->numbers[OFFLINE])) &&
           bps_scan(source, &(Visitor){"pricing", take_block, &job, &SIFTER}) &&
           bps_merge_slots(context, pricing->slots, shape->numbers[OFFLINE]) &&
           bps_merge_magnitudes(context, pricing->request.magnitudes);
}
