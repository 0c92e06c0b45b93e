#include "passes/problem.h"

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

void bps_serialise_loads(Serialiser *serialiser, Loads *loads, uint64_t count) {
    SERIALISE(serialiser, loads->all);
    SERIALISE_IF_ANY(serialiser, loads->each, count);
}

void bps_serialise_problem(Serialiser *serialiser, Source *source, Problem *problem) {
    const uint64_t *numbers = source->shape.numbers;
    SERIALISE_RAW(serialiser, *problem);
    problem->source = source;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_serialise_loads(serialiser, &problem->capacities[side], numbers[side]);
        bps_serialise_loads(serialiser, &problem->minimums[side], numbers[side]);
    }
    SERIALISE_IF_ANY(serialiser, problem->offline_weights, numbers[OFFLINE]);
}
