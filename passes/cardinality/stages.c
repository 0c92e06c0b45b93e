#include "passes/cardinality/stages.h"

#include "base/memory.h"
#include "passes/loads.h"

static bool is_needed(const Problem *problem, Stage stage) {
    const Loads minimums = problem->minimums[stage == OFFLINE_MINIMUMS ? OFFLINE : ONLINE];
    return stage == MOST_PAIRS || stage == NO_STAGE_LEFT || may_be_above_zero(minimums);
}

static void enter(Stages *stages, Stage stage) {
    for (stages->stage = stage; !is_needed(stages->problem, stages->stage);) {
        stages->stage++;
    }
    stages->staged = *stages->problem;
    if (stages->stage == OFFLINE_MINIMUMS || stages->stage == ONLINE_MINIMUMS) {
        int side = side_of_stage(stages);
        stages->staged.capacities[side] = stages->problem->minimums[side];
    }
}

Stages bps_first_stage(const Problem *problem) {
    Stages stages = {.problem = problem, .is_proven = true};
    enter(&stages, OFFLINE_MINIMUMS);
    return stages;
}

void bps_serialise_stages(Serialiser *serialiser, Stages *stages) {
    SERIALISE_UP_TO(serialiser, stages->stage, ONLINE_MINIMUMS);
    SERIALISE(serialiser, stages->is_proven);
    enter(stages, stages->stage);
}

bool bps_meets_minimums(const Stages *stages, const Kernel *kernel) {
    int side = side_of_stage(stages);
    return bitset_count(kernel->reached[side][side], kernel->numbers[side]) == 0;
}

bool bps_next_stage(Stages *stages, const Kernel *kernel, bool is_closed) {
    const Problem *problem = stages->problem;
    int root = side_of_stage(stages);
    if (problem->has_minimums && !bps_open_shortages(problem->source, kernel->matching)) {
        return false;
    }
    if (stages->stage != MOST_PAIRS && !bps_meets_minimums(stages, kernel)) {
        stages->is_proven &= is_closed;
        for (int side = ONLINE; is_closed && side <= OFFLINE; side++) {
            for (uint64_t vertex = 0; vertex < kernel->numbers[side]; vertex++) {
                bitset_add_if(kernel->matching->shortages[root].members[side], vertex,
                              bitset_has(kernel->reached[root][side], vertex) &&
                                  capacity_of(problem, side, vertex) > 0);
            }
        }
    }
    enter(stages, stages->stage + 1);
    return true;
}

static bool count_shortfall(const Problem *problem, int side, Matching *matching) {
    uint32_t *loads = bps_count_loads(problem->source, matching, side);
    if (!loads) {
        return false;
    }
    uint64_t shortfall = problem->absent[side].need;
    for (uint64_t vertex = 0; vertex < problem->source->shape.numbers[side]; vertex++) {
        shortfall += shortfall_at(problem, side, vertex, loads[vertex]);
    }
    matching->shortages[side].shortfall = shortfall;
    bps_free(loads);
    return true;
}

/* The bounds of the stages add up, and so do their prices: 1 in the cover, and for each shortfall
 * -1 on the needy and 1 on the full vertices that they reach. */
bool bps_price_stages(const Stages *stages, Matching *matching) {
    const Problem *problem = stages->problem;
    Context *context = problem->source->context;
    const uint64_t *numbers = problem->source->shape.numbers;
    const Shortage *shortages = matching->shortages;
    PriceTerm term = {0};
    if (!bps_open_shortages(problem->source, matching) ||
        !count_shortfall(problem, ONLINE, matching) ||
        !count_shortfall(problem, OFFLINE, matching) ||
        !BPS_ALLOCATE(context, term.units, numbers[ONLINE] + numbers[OFFLINE])) {
        return false;
    }
    int64_t *price = term.units;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        for (uint64_t vertex = 0; vertex < numbers[side]; vertex++) {
            *price++ = bitset_has(matching->cover[side], vertex) +
                       bitset_has(shortages[!side].members[side], vertex) -
                       bitset_has(shortages[side].members[side], vertex);
        }
    }
    uint64_t absent = problem->absent[ONLINE].need + problem->absent[OFFLINE].need;
    matching->explains_shortfall = (stages->is_proven && stages->stage == NO_STAGE_LEFT) ||
                                   total_shortfall(matching) == absent;
    matching->least_shortfall = matching->explains_shortfall ? total_shortfall(matching) : absent;
    matching->is_optimal = matching->explains_shortfall && matching->size == matching->upper_bound;
    return bps_prices_append(context, &matching->prices, term);
}
