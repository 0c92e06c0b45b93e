#include "passes/problem.h"

#include "base/memory.h"
#include "stream/joiner.h"

static uint64_t room_of_side(const Problem *problem, int side) {
    Shape whole = problem->source->shape;
    const Shape *shape = &whole;
    if (problem->source
            ->is_implicit) { /* so that no proof rests on a count by the solver's search */
        make_complete(&whole, whole.numbers[ONLINE], whole.numbers[OFFLINE]);
    }
    const Loads *capacities = &problem->capacities[side];
    uint64_t degree = side == ONLINE ? shape->max_degree : shape->linked[ONLINE];
    uint64_t room = capacities->each ? 0 : shape->linked[side] * min64(capacities->all, degree);
    for (uint64_t vertex = 0; capacities->each && vertex < shape->numbers[side]; vertex++) {
        room += min64(capacities->each[vertex], degree);
    }
    return room;
}

static ValueRange range_of(const Problem *problem) {
    ValueRange range = {0};
    if (problem->offline_weights) {
        bps_widen_range(&range, problem->offline_weights, problem->source->shape.numbers[OFFLINE]);
        return range;
    }
    return problem->has_weights ? problem->source->shape.range : (ValueRange){1, 1, 0, true};
}

bool bps_settle_problem(Problem *problem) {
    if (!bps_measure(problem->source)) {
        return false;
    }
    for (int side = ONLINE; side <= OFFLINE; side++) {
        uint64_t room = room_of_side(problem, side);
        problem->rooms[side] =
            problem->source->is_implicit ? room : min64(room, problem->source->shape.edges);
    }
    problem->pair_limit = min64(problem->rooms[ONLINE], problem->rooms[OFFLINE]);
    problem->range = range_of(problem);
    if (problem->cost_limit.is_set) {
        ValueRange with_limit = problem->range;
        bps_widen_range(&with_limit, &problem->cost_limit.value, 1);
        problem->range.places = with_limit.places;
    }
    return true;
}

typedef struct {
    const Problem *problem;
    RecordFunction *visit;
    void *state;
    double *weights; /* where the edges have none of their own */
    size_t capacity;
} Scan;

static bool supply_weights(Scan *scan, Record *record) {
    size_t known = scan->capacity;
    if (!BPS_RESERVE(scan->problem->source->context, scan->weights, scan->capacity,
                     record->degree)) {
        return false;
    }
    for (; known < scan->capacity; known++) {
        scan->weights[known] = 1;
    }
    const double *by_offline = scan->problem->offline_weights;
    for (uint32_t at = 0; by_offline && at < record->degree; at++) {
        scan->weights[at] = by_offline[record->neighbours[at]];
    }
    record->weights = scan->weights;
    return true;
}

static bool visit_records(void *state, const Block *block) {
    Scan *scan = state;
    const Problem *problem = scan->problem;
    bool has_own = problem->has_weights && !problem->offline_weights;
    for (uint32_t index = 0; index < block->records; index++) {
        uint32_t start = block->starts[index];
        Record record = {block->first + index, block->starts[index + 1] - start,
                         block->neighbours + start, has_own ? block->values + start : NULL};
        if (record.degree > problem->source->shape.max_degree) {
            return bps_graph_changed(problem->source->context);
        }
        if (!(has_own || supply_weights(scan, &record)) || !scan->visit(scan->state, &record)) {
            return false;
        }
    }
    return true;
}

bool bps_scan_records(const Problem *problem, const char *stage, RecordFunction *visit,
                      void *state) {
    Scan scan = {.problem = problem, .visit = visit, .state = state};
    bool ok =
        bps_scan_whole_records(problem->source, &(Visitor){stage, visit_records, &scan, NULL});
    bps_free(scan.weights);
    return ok;
}
