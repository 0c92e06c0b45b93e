#include "passes/loads.h"

#include "base/memory.h"

static uint32_t end_on(int side, KeyedValue pair) {
    return (uint32_t)(pair.key >> (side == ONLINE ? 32 : 0));
}

uint64_t *bps_find_matched(const Source *source, const Matching *matching, int side) {
    const uint64_t *numbers = source->shape.numbers;
    uint64_t *matched = bps_allocate(source->context, bitset_words(numbers[side]), sizeof *matched);
    for (uint64_t at = 0; matched && matching->pairs && at < matching->size; at++) {
        bitset_add(matched, end_on(side, matching->pairs[at]));
    }
    for (uint64_t online = 0; matched && matching->partners && online < numbers[ONLINE]; online++) {
        if (matching->partners[online] != NO_VERTEX) {
            bitset_add(matched, side == ONLINE ? online : matching->partners[online]);
        }
    }
    return matched;
}

uint32_t *bps_count_loads(const Source *source, const Matching *matching, int side) {
    uint32_t *loads = bps_allocate(source->context, source->shape.numbers[side], sizeof *loads);
    for (uint64_t at = 0; loads && at < matching->size; at++) {
        loads[end_on(side, matching->pairs[at])]++;
    }
    return loads;
}

typedef struct {
    const uint32_t *numbers;
    uint64_t count;
    bool is_histogram;
} Sample;

/* For a load above 0, which no gap among the numbers has. */
static uint64_t count_from(const Sample *sample, uint32_t load) {
    uint64_t vertices = 0;
    for (uint64_t at = sample->is_histogram ? load : 0; at < sample->count; at++) {
        vertices += sample->is_histogram ? sample->numbers[at] : sample->numbers[at] >= load;
    }
    return vertices;
}

/* The greatest load that so many vertices reach. */
static uint32_t reached_by(const Sample *sample, uint64_t vertices, uint32_t most) {
    uint32_t load = 0;
    for (uint64_t step = (uint64_t)1 << bit_length(most) >> 1; step > 0; step /= 2) {
        load += count_from(sample, load + (uint32_t)step) >= vertices ? (uint32_t)step : 0;
    }
    return load;
}

Spread bps_spread_of(const Problem *problem, int side, const uint32_t *numbers, uint64_t count,
                     bool is_histogram) {
    const Sample sample = {numbers, count, is_histogram};
    const Shape *shape = &whole_of(problem->source)->shape;
    uint64_t numbered =
        side == ONLINE || problem->source->has_no_gaps ? shape->numbers[side] : shape->linked[side];
    uint64_t vertices =
        max64(max64(shape->vertices[side], numbered + problem->absent[side].count), 1);
    uint32_t most = 0;
    for (uint64_t at = 0; at < count; at++) {
        most = (uint32_t)max64(most, is_histogram ? at * (numbers[at] > 0) : numbers[at]);
    }
    return (Spread){reached_by(&sample, vertices, most),
                    reached_by(&sample, vertices / 2 + 1, most), most};
}

bool bps_find_spreads(const Problem *problem, Matching *matching) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        uint32_t *loads = bps_count_loads(problem->source, matching, side);
        if (!loads) {
            return false;
        }
        matching->spreads[side] =
            bps_spread_of(problem, side, loads, problem->source->shape.numbers[side], false);
        bps_free(loads);
    }
    return true;
}

bool bps_open_shortages(const Source *source, Matching *matching) {
    for (Shortage *shortage = matching->shortages; shortage < matching->shortages + 2; shortage++) {
        for (int side = ONLINE; side <= OFFLINE; side++) {
            if (!shortage->members[side] &&
                !BPS_ALLOCATE(source->context, shortage->members[side],
                              bitset_words(source->shape.numbers[side]))) {
                return false;
            }
        }
    }
    return true;
}

/* A partner that was not reached has given the needy every edge that it has to them. */
void bps_count_shortages(const Problem *problem, Matching *matching) {
    const uint64_t *numbers = problem->source->shape.numbers;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        Shortage *shortage = &matching->shortages[side];
        const uint64_t *needy = shortage->members[side];
        for (const KeyedValue *pair = matching->pairs; pair < matching->pairs + matching->size;
             pair++) {
            bitset_add_if(shortage->members[!side], end_on(!side, *pair),
                          bitset_has(needy, end_on(side, *pair)));
        }
        shortage->needy = problem->absent[side].count + bitset_count(needy, numbers[side]);
        shortage->neighbours = bitset_count(shortage->members[!side], numbers[!side]);
        shortage->need = problem->absent[side].need;
        for (uint64_t vertex = 0; vertex < numbers[side]; vertex++) {
            shortage->need += bitset_has(needy, vertex) ? minimum_of(problem, side, vertex) : 0;
        }
    }
}
