/* A pricing read by a scan. Any thread takes a record down to its columns and its part of the
 * bound, and offers its edges to the offline vertices. Prices are fixed during the read, so the
 * order cannot change the result. */
#include "base/memory.h"
#include "passes/weighted/pricing/choice.h"
#include "stream/sifter.h"

#include <pthread.h>

enum { BATCH = 64 };

_Static_assert(sizeof(Choice) <= MOST_NOTE_BYTES, "a choice is a record's note");
_Static_assert(sizeof(Passed) + sizeof(Candidate) <= MOST_SCRATCH_BYTES, "estimates go by it");

typedef struct {
    Read *read;
    const Simd *simd;
    pthread_mutex_t lock; /* of the magnitudes */
} Sifting;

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
static uint32_t pass_edges(const Sifting *sifting, const Block *block, const Walk *walk,
                           Passed *passed, DecimalCache *cache) {
    const Read *read = sifting->read;
    const Side *sides = read->network->sides;
    uint32_t online = block->first + walk->record;
    uint32_t end = capacity_at(&sides[ONLINE], online) ? walk->end : 0;
    const Sieve sieve = {sides[OFFLINE].prices,
                         read->pricing->thresholds ? read->pricing->thresholds[OFFLINE] : NULL,
                         bar_of(read, online), sides[ONLINE].prices[online]};
    Slots *slots = read->slots;
    Passed *next = passed;
    for (uint32_t first = walk->begin; first < end; first += BATCH) {
        size_t count = min64(end - first, BATCH);
        double space[BATCH];
        int64_t gains[BATCH];
        const uint32_t *neighbours = block->neighbours + first;
        const double *weights = weights_from(read->scale->problem, block, first, count, space);
        bps_scale_weights(read->scale, online, neighbours, weights, count, gains, cache);
        for (uint64_t bits = sifting->simd->sift(&sieve, neighbours, gains, count); bits;
             bits &= bits - 1) {
            unsigned at = lowest_bit(bits);
            *next = (Passed){gains[at], weights[at], neighbours[at], false};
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
    Sifting *sifting = state;
    const Read *read = sifting->read;
    Magnitudes *whole = read->pricing->magnitudes;
    Magnitudes magnitudes = {.places = 0};
    DecimalCache cache = {0};
    WALK(walk, block) {
        Passed *passed = block->scratch;
        uint32_t count = pass_edges(sifting, block, &walk, passed, &cache);
        for (uint32_t at = 0; whole && at < count; at++) {
            bps_note_magnitude(&magnitudes, passed[at].weight);
        }
        Offers edges = {block->first + walk.record, count, passed, (Candidate *)(passed + count)};
        ((Choice *)block->notes)[walk.record] = bps_choose_edges(read, &edges, UNUSABLE);
        for (const Passed *column = passed; column < passed + edges.count; column++, walk.kept++) {
            block->neighbours[walk.kept] = column->offline;
            if (block->values) {
                block->values[walk.kept] = column->weight;
            }
        }
    }
    if (whole) {
        pthread_mutex_lock(&sifting->lock);
        bps_join_magnitudes(whole, &magnitudes);
        pthread_mutex_unlock(&sifting->lock);
    }
}

static bool take_block(void *state, const Block *block) {
    Read *read = ((Sifting *)state)->read;
    for (uint32_t record = 0; record < block->records; record++) {
        uint32_t online = block->first + record;
        bps_take_choice(read, online, ((const Choice *)block->notes)[record]);
        for (uint32_t at = block->starts[record]; at < block->starts[record + 1]; at++) {
            add_column(read, (GeneratedColumn){online, block->neighbours[at],
                                               weight_at(read->scale->problem, block, at)});
        }
    }
    return true;
}

bool bps_price_by_scan(Read *read) {
    static const Sifter SIFTER = {sift_block, sizeof(Choice),
                                  .scratch_bytes = sizeof(Passed) + sizeof(Candidate)};
    Source *source = read->scale->problem->source;
    Context *context = source->context;
    const Shape *shape = &source->shape;
    Sifting sifting = {read, bps_choose_simd(context->settings.vector), PTHREAD_MUTEX_INITIALIZER};
    return (takes_all(read->pricing, shape) ||
            BPS_ALLOCATE(context, read->slots, shape->numbers[OFFLINE])) &&
           bps_scan(source, &(Visitor){"pricing", take_block, &sifting, &SIFTER}) &&
           bps_merge_slots(context, read->slots, shape->numbers[OFFLINE]) &&
           bps_merge_magnitudes(context, read->pricing->magnitudes);
}
