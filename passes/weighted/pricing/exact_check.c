#include "passes/weighted/pricing/exact_check.h"

#include "base/memory.h"
#include "base/sorter.h"
#include "passes/weighted/pricing/remote_scale.h"
#include "passes/weighted/scaling/approximate.h"
#include "stream/sifter.h"

typedef struct {
    Scale scale;
    const int64_t *prices[2];
    const KeyedValue *pairs;
    uint64_t size;
    int order;
    Approximation approximation;
    double *offline_prices; /* approximate */
    ScaleStorage storage;
} ExactCheck;

/* The prices are a proof if no pair weighs less than its two, and no other edge more. Steps `pair`
 * past the record's own. */
static int violation_of_record(const ExactCheck *check, const Block *block, const Walk *walk,
                               uint64_t *pair, DecimalCache *cache) {
    const Problem *problem = check->scale.problem;
    const Approximation *approximation = &check->approximation;
    uint32_t online = block->first + walk->record;
    uint32_t end = capacity_of(problem, ONLINE, online) > 0 ? walk->end : 0;
    double own =
        approximate_price(approximation, ONLINE, bps_settled_part(approximation, ONLINE, online),
                          check->prices[ONLINE][online]);
    int worst = NO_VIOLATION;
    for (uint32_t at = walk->begin; at < end; at++) {
        uint32_t offline = block->neighbours[at];
        double merit = merit_of(problem, weight_at(problem, block, at));
        bool is_pair = *pair < check->size && check->pairs[*pair].key == pair_key(online, offline);
        *pair += is_pair;
        bool is_far_from_tight = -merit + check->offline_prices[offline] + own >
                                 fabs(merit) * RELATIVE_ERROR + 2 * approximation->unit;
        int order;
        if ((is_pair || !is_far_from_tight) && capacity_of(problem, OFFLINE, offline) > 0 &&
            bps_excess_sign(&check->scale, online, offline, bps_cached_decimal(cache, merit),
                            &order) == (is_pair ? -1 : 1)) {
            worst = (int)greater(worst, order);
        }
    }
    return worst;
}

static void sift_block(void *state, Block *block, unsigned thread) {
    (void)thread;
    const ExactCheck *check = state;
    DecimalCache cache = {0};
    uint64_t pair = first_pair_of(check->pairs, check->size, block->first);
    WALK(walk, block) {
        ((int *)block->notes)[walk.record] =
            violation_of_record(check, block, &walk, &pair, &cache);
    }
}

static bool take_violations(void *state, const Block *block) {
    ExactCheck *check = state;
    for (uint32_t record = 0; record < block->records; record++) {
        check->order = (int)greater(check->order, ((const int *)block->notes)[record]);
    }
    return true;
}

static bool run_check(Source *source, void *state) {
    static const Sifter SIFTER = {sift_block, .note_bytes = sizeof(int)};
    ExactCheck *check = state;
    check->approximation = bps_approximation(&check->scale, check->prices[OFFLINE]);
    check->offline_prices =
        bps_approximate_prices(&check->approximation, OFFLINE, check->prices[OFFLINE]);
    bool ok = check->offline_prices &&
              bps_scan(source, &(Visitor){"checking", take_violations, check, &SIFTER});
    bps_free(check->offline_prices);
    return ok;
}

static void serialise_check(Serialiser *serialiser, Source *source, void *state) {
    ExactCheck *check = state;
    size_t terms = serialiser->is_reading ? 0 : check->scale.prices->count;
    bps_serialise_scale(serialiser, source, &check->scale, terms, &check->storage);
    SERIALISE_ARRAY(serialiser, check->prices[ONLINE], source->shape.numbers[ONLINE]);
    SERIALISE_ARRAY(serialiser, check->prices[OFFLINE], source->shape.numbers[OFFLINE]);
    SERIALISE(serialiser, check->size);
    SERIALISE_ARRAY(serialiser, check->pairs, check->size);
}

const RemoteRead bps_exact_check_remote_read = {sizeof(ExactCheck), serialise_check, run_check,
                                                BY_SCAN};

bool bps_check_exactly(const Scale *scale, const int64_t *const prices[2], const Matching *matching,
                       int *order) {
    ExactCheck check = {*scale,
                        {prices[ONLINE], prices[OFFLINE]},
                        matching->pairs,
                        matching->size,
                        .order = NO_VIOLATION};
    bool ok = bps_run_remote_read(scale->problem->source, &bps_exact_check_remote_read, &check);
    *order = check.order;
    return ok;
}
