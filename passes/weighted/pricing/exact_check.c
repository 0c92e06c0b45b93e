#include "passes/weighted/pricing/exact_check.h"

#include "base/memory.h"
#include "passes/weighted/pricing/rank_copy.h"
#include "passes/weighted/scaling/approximate.h"
#include "stream/sifter.h"

typedef struct {
    const Scale *scale;
    const Network *network;
    int order;
    Approximation approximation;
    double *prices; /* offline */
    RankCopy copy;
} Survey;

/* The prices are a proof if no used edge is worth less than its two, and no other edge more. */
static int violation_of_record(const Survey *survey, const Block *block, const Walk *walk,
                               DecimalCache *cache) {
    const Problem *problem = survey->scale->problem;
    const Network *network = survey->network;
    const Side *online_side = &network->sides[ONLINE];
    uint32_t online = block->first + walk->record;
    const Arc *arc = row_begin(online_side, online);
    const Arc *end = row_end(online_side, online);
    double own = approximate_price(&survey->approximation, ONLINE,
                                   bps_settled_part(&survey->approximation, ONLINE, online),
                                   online_side->prices[online]);
    int worst = NO_VIOLATION;
    for (uint32_t at = walk->begin; capacity_at(online_side, online) > 0 && at < walk->end; at++) {
        uint32_t offline = block->neighbours[at];
        double merit = merit_of(problem, weight_at(problem, block, at));
        bool is_held = arc < end && end_of(network->packing, *arc) == offline;
        bool used = is_held && is_used(network->packing, *arc++, online_side->mates[online]);
        int order;
        bool is_far_from_tight = -merit + survey->prices[offline] + own >
                                 fabs(merit) * RELATIVE_ERROR + 2 * survey->approximation.unit;
        if ((used || !is_far_from_tight) && capacity_of(problem, OFFLINE, offline) > 0 &&
            bps_excess_sign(survey->scale, online, offline, bps_cached_decimal(cache, merit),
                            &order) == (used ? -1 : 1)) {
            worst = (int)greater(worst, order);
        }
    }
    return worst;
}

static void sift_block(void *survey, Block *block, unsigned thread) {
    (void)thread;
    DecimalCache cache = {0};
    WALK(walk, block) {
        ((int *)block->notes)[walk.record] = violation_of_record(survey, block, &walk, &cache);
    }
}

static bool take_violations(void *state, const Block *block) {
    Survey *survey = state;
    for (uint32_t record = 0; record < block->records; record++) {
        survey->order = (int)greater(survey->order, ((const int *)block->notes)[record]);
    }
    return true;
}

static bool run_survey(Source *source, void *state) {
    static const Sifter SIFTER = {sift_block, .note_bytes = sizeof(int)};
    Survey *survey = state;
    survey->approximation = bps_approximation(survey->scale, survey->network);
    survey->prices = bps_approximate_prices(&survey->approximation, survey->network, OFFLINE);
    bool ok = survey->prices &&
              bps_scan(source, &(Visitor){"checking", take_violations, survey, &SIFTER});
    bps_free(survey->prices);
    return ok;
}

static void serialise_survey(Serialiser *serialiser, Source *source, void *state) {
    Survey *survey = state;
    bps_serialise_rank_copy(serialiser, source, &survey->copy, &survey->scale, &survey->network,
                            true);
}

const RemoteRead bps_exact_check_remote_read = {sizeof(Survey), serialise_survey, run_survey,
                                                BY_SCAN};

bool bps_check_exactly(const Scale *scale, const Network *network, int *order) {
    Survey survey = {scale, network, .order = NO_VIOLATION};
    bool ok = bps_run_remote_read(scale->problem->source, &bps_exact_check_remote_read, &survey);
    *order = survey.order;
    return ok;
}
