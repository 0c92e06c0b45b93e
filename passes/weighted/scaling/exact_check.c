#include "passes/weighted/scaling/exact_check.h"

#include "base/memory.h"
#include "passes/weighted/pricing/approximate.h"
#include "passes/weighted/pricing/rank_copy.h"
#include "stream/sifter.h"

typedef struct {
    const Grid *grid;
    const Network *network;
    int order;
    RoughScale scale;
    double *prices; /* offline */
    Briefing briefing;
} Survey;

/* The prices are a proof if no used edge is worth less than its two, and no other edge more. */
static int fault_of_record(const Survey *survey, const Block *block, const Walk *walk,
                           DecimalCache *cache) {
    const Problem *problem = survey->grid->problem;
    const Network *network = survey->network;
    const Side *rows = &network->sides[ONLINE];
    uint32_t online = block->first + walk->record;
    const Arc *arc = row_begin(rows, online);
    const Arc *end = row_end(rows, online);
    double own =
        rough_price_of(&survey->scale, ONLINE, bps_settled_part(&survey->scale, ONLINE, online),
                       rows->prices[online]);
    int worst = NO_FAULT;
    for (uint32_t at = walk->begin; capacity_at(rows, online) > 0 && at < walk->end; at++) {
        uint32_t offline = block->neighbours[at];
        double merit = merit_of(problem, weight_at(problem, block, at));
        bool is_held = arc < end && end_of(network->packing, *arc) == offline;
        bool used = is_held && is_used(network->packing, *arc++, rows->mates[online]);
        int order;
        bool is_slack = -merit + survey->prices[offline] + own >
                        fabs(merit) * ROUGHNESS + 2 * survey->scale.unit;
        if ((used || !is_slack) && capacity_of(problem, OFFLINE, offline) > 0 &&
            bps_excess_sign(survey->grid, online, offline, bps_cached_decimal(cache, merit),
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
        ((int *)block->notes)[walk.record] = fault_of_record(survey, block, &walk, &cache);
    }
}

static bool take_faults(void *state, const Block *block) {
    Survey *survey = state;
    for (uint32_t record = 0; record < block->records; record++) {
        survey->order = (int)greater(survey->order, ((const int *)block->notes)[record]);
    }
    return true;
}

static bool run_survey(Source *source, void *state) {
    static const Sifter SIFTER = {sift_block, .note_bytes = sizeof(int)};
    Survey *survey = state;
    survey->scale = bps_rough_scale(survey->grid, survey->network);
    survey->prices = bps_rough_prices(&survey->scale, survey->network, OFFLINE);
    bool ok =
        survey->prices && bps_scan(source, &(Visitor){"checking", take_faults, survey, &SIFTER});
    bps_free(survey->prices);
    return ok;
}

static void serialise_survey(Serialiser *serialiser, Source *source, void *state) {
    Survey *survey = state;
    bps_serialise_briefing(serialiser, source, &survey->briefing, &survey->grid, &survey->network,
                           true);
}

const RemoteRead bps_faults_remote_read = {sizeof(Survey), serialise_survey, run_survey, BY_SCAN};

bool bps_survey_faults(const Grid *grid, const Network *network, int *order) {
    Survey survey = {grid, network, .order = NO_FAULT};
    bool ok = bps_run_remote_read(grid->problem->source, &bps_faults_remote_read, &survey);
    *order = survey.order;
    return ok;
}
