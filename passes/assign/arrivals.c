/* Each arrival takes as many of its best-rated neighbours with room as its capacity allows.
 *
 * Category-Advice acts as if an offline vertex had a copy for each unit of its capacity. Copies are
 * taken in the order of their categories, so it is enough to know how many had been matched by the
 * end of each pass.
 *
 * Guarantee  That of the algorithm where online capacities are 1, and else 1/2. None with weights,
 *            except for ranking with offline weights.
 * State      5 bytes an offline vertex, and 4 more for each pass before the last. */
#include "passes/assign/arrivals.h"

#include "base/memory.h"
#include "base/sorter.h"
#include "passes/assign/rating.h"
#include "passes/loads.h"

#include <float.h>

/* What a vertex's next copy is worth: its category, or one of these. */
enum { FULL = 0, NEVER_MATCHED = 255 };

typedef struct {
    const Problem *problem;
    const Plan *plan;
    Matching *matching;
    size_t pair_capacity;
    uint32_t *loads;
    uint8_t *next_copies;
    uint32_t *matched_by[MAX_PASSES]; /* the end of each earlier pass, by offline vertex */
    unsigned earlier_passes;
    Candidate *kept;
    uint32_t *chosen;
    uint32_t *takers;     /* by how many pairs they made: the arrivals of this pass */
    uint64_t online_room; /* what the arrivals could take at the most */
    long double weight;
    long double best_weights;
    double lightest;
} Arrivals;

uint64_t bps_arrivals_bytes(const Shape *shape, const Plan *plan, uint64_t pairs) {
    unsigned passes = plan->algorithm == CATEGORY_ADVICE ? plan->passes : 1;
    return shape->numbers[OFFLINE] * (1 + 4 * (uint64_t)passes) + 44 * shape->max_degree +
           (plan->keep_pairs ? pairs * sizeof(KeyedValue) : 0);
}

static uint8_t next_copy(const Arrivals *arrivals, uint64_t offline) {
    uint32_t left = capacity_of(arrivals->problem, OFFLINE, offline) - arrivals->loads[offline];
    unsigned passes = arrivals->earlier_passes;
    if (left == 0 || passes == 0 || left > arrivals->matched_by[passes - 1][offline]) {
        return left ? NEVER_MATCHED : FULL;
    }
    unsigned pass = 0;
    while (arrivals->matched_by[pass][offline] < left) {
        pass++;
    }
    return (uint8_t)(pass + 1);
}

static void rate_neighbours(const Arrivals *arrivals, const Record *record, Best *best) {
    const Problem *problem = arrivals->problem;
    const Plan *plan = arrivals->plan;
    uint64_t key = rating_key(plan->algorithm, plan->seed, record->online);
    bool by_category =
        plan->algorithm == CATEGORY_ADVICE || (plan->algorithm == GREEDY && !problem->has_weights);
    for (uint32_t at = 0; at < record->degree; at++) {
        uint32_t offline = record->neighbours[at];
        int64_t gain = arrivals->next_copies[offline];
        if (gain == FULL || !pays(problem, record->weights[at])) {
            continue;
        }
        if (!by_category) {
            const Offer offer = {plan->degrees ? plan->degrees[offline] : offline,
                                 merit_of(problem, record->weights[at]),
                                 plan->algorithm == BALANCE ? arrivals->loads[offline] : 0,
                                 plan->algorithm == BALANCE ? capacity_of(problem, OFFLINE, offline)
                                                            : 1};
            gain = rate_offer(plan->algorithm, key, problem->has_weights, &offer);
        }
        best_offer(best, (Candidate){gain, ~at, at});
        if (by_category && best_is_full(best) && best->kept[0].gain == NEVER_MATCHED) {
            return;
        }
    }
}

static void add_best_weights(Arrivals *arrivals, const Record *record, uint32_t capacity) {
    Best best = {arrivals->kept, capacity, 0};
    for (uint32_t at = 0; at < record->degree; at++) {
        arrivals->lightest = lighter(arrivals->lightest, record->weights[at]);
        if (record->weights[at] > 0) {
            best_offer(&best, (Candidate){gain_of(record->weights[at]), 0, at});
        }
    }
    for (size_t at = 0; at < best.count; at++) {
        arrivals->best_weights += record->weights[best.kept[at].item];
    }
}

static bool make_room_for_pairs(Arrivals *arrivals, size_t count) {
    Context *context = arrivals->problem->source->context;
    if (count <= arrivals->pair_capacity) {
        return true;
    }
    arrivals->pair_capacity = count + count / 8 + KIB;
    return bps_resize(context, &arrivals->matching->pairs, arrivals->pair_capacity,
                      sizeof(KeyedValue));
}

static bool serve(void *state, const Record *record) {
    Arrivals *arrivals = state;
    Matching *matching = arrivals->matching;
    Best best = {arrivals->kept, capacity_of(arrivals->problem, ONLINE, record->online), 0};
    if (best.room == 0) {
        return true;
    }
    arrivals->online_room += min64(best.room, record->degree);
    if (arrivals->problem->has_weights) {
        add_best_weights(arrivals, record, (uint32_t)best.room);
    }
    rate_neighbours(arrivals, record, &best);
    arrivals->takers[best.count]++;
    if (matching->pairs && !make_room_for_pairs(arrivals, matching->size + best.count)) {
        return false;
    }
    for (size_t at = 0; at < best.count; at++) {
        arrivals->chosen[at] = best.kept[at].item;
    }
    bps_sort_in_place(arrivals->chosen, best.count);
    for (const uint32_t *at = arrivals->chosen; at < arrivals->chosen + best.count;
         at++, matching->size++) {
        uint32_t offline = record->neighbours[*at];
        arrivals->loads[offline]++;
        arrivals->next_copies[offline] = next_copy(arrivals, offline);
        arrivals->weight += record->weights[*at];
        if (matching->pairs) {
            matching->pairs[matching->size] =
                (KeyedValue){pair_key(record->online, offline), bits_of(record->weights[*at])};
        }
    }
    return true;
}

/* Turns the loads into the copies matched so far. `has_news` is false if there are no more of them.
 */
static bool give_advice(Arrivals *arrivals, bool *has_news) {
    const Problem *problem = arrivals->problem;
    uint64_t count = problem->source->shape.numbers[OFFLINE];
    const uint32_t *before =
        arrivals->earlier_passes ? arrivals->matched_by[arrivals->earlier_passes - 1] : NULL;
    uint32_t *matched = arrivals->matched_by[arrivals->earlier_passes++] = arrivals->loads;
    *has_news = false;
    for (uint64_t offline = 0; offline < count; offline++) {
        uint64_t earlier = before ? before[offline] : 0;
        matched[offline] =
            (uint32_t)min64(earlier + matched[offline], capacity_of(problem, OFFLINE, offline));
        *has_news |= matched[offline] > earlier;
    }
    return BPS_ALLOCATE(problem->source->context, arrivals->loads, count);
}

static bool run_pass(Arrivals *arrivals) {
    const Problem *problem = arrivals->problem;
    for (uint64_t offline = 0; offline < problem->source->shape.numbers[OFFLINE]; offline++) {
        arrivals->next_copies[offline] = next_copy(arrivals, offline);
    }
    char stage[16];
    bps_format(stage, sizeof stage, "pass %u", arrivals->earlier_passes + 1);
    arrivals->matching->size = arrivals->online_room = 0;
    const Shape *shape = &problem->source->shape;
    memset(arrivals->takers, 0, (shape->max_degree + 1) * sizeof *arrivals->takers);
    if (!bps_scan_records(problem, stage, serve, arrivals)) {
        return false;
    }
    if (!arrivals->matching->pairs && has_loads(problem)) {
        Spread *spreads = arrivals->matching->spreads;
        spreads[ONLINE] =
            bps_spread_of(problem, ONLINE, arrivals->takers, shape->max_degree + 1, true);
        spreads[OFFLINE] =
            bps_spread_of(problem, OFFLINE, arrivals->loads, shape->numbers[OFFLINE], false);
    }
    return true;
}

static bool run_passes(Arrivals *arrivals, unsigned passes) {
    const Problem *problem = arrivals->problem;
    Matching *matching = arrivals->matching;
    uint64_t bound = problem->pair_limit;
    for (bool goes_on = true; goes_on;) {
        if (!run_pass(arrivals)) {
            return false;
        }
        if (problem->has_weights) {
            matching->weight = (double)arrivals->weight;
            matching->weight_bound = (double)arrivals->best_weights;
            bps_finish_weighted_pass(problem, arrivals->lightest, matching);
            return true;
        }
        matching->pass_sizes[matching->passes++] = matching->size;
        bound = min64(min64(bound, arrivals->online_room),
                      bps_bound_by_ratio(matching->size,
                                         has_capacities(problem, ONLINE) ? 1 : matching->passes));
        matching->upper_bound = bound;
        bps_report_round(problem->source->context, matching->passes, matching->size, bound);
        goes_on = matching->passes < passes;
        if (goes_on && !give_advice(arrivals, &goes_on)) {
            return false;
        }
    }
    return true;
}

bool bps_serve_arrivals(const Problem *problem, const Plan *plan, Matching *matching) {
    Context *context = problem->source->context;
    const Shape *shape = &problem->source->shape;
    Arrivals arrivals = {
        .problem = problem, .plan = plan, .matching = matching, .lightest = DBL_MAX};
    bool ok = (!plan->keep_pairs || BPS_ALLOCATE(context, matching->pairs, 0)) &&
              BPS_ALLOCATE(context, arrivals.loads, shape->numbers[OFFLINE]) &&
              BPS_ALLOCATE(context, arrivals.next_copies, shape->numbers[OFFLINE]) &&
              BPS_ALLOCATE(context, arrivals.kept, shape->max_degree) &&
              BPS_ALLOCATE(context, arrivals.chosen, shape->max_degree) &&
              BPS_ALLOCATE(context, arrivals.takers, shape->max_degree + 1) &&
              run_passes(&arrivals, plan->algorithm == CATEGORY_ADVICE ? plan->passes : 1);
    for (unsigned pass = 0; pass < arrivals.earlier_passes; pass++) {
        bps_free(arrivals.matched_by[pass]);
    }
    bps_free(arrivals.loads);
    bps_free(arrivals.next_copies);
    bps_free(arrivals.kept);
    bps_free(arrivals.chosen);
    bps_free(arrivals.takers);
    return ok;
}
