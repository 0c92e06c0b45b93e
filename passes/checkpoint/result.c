#include "passes/checkpoint/result.h"

#include "base/memory.h"
#include "passes/checkpoint/file.h"

void bps_serialise_pairs(Serialiser *serialiser, const Shape *shape, Matching *matching) {
    const uint64_t *numbers = shape->numbers;
    if (serialiser->is_reading) {
        bps_free(matching->pairs);
        matching->pairs = NULL;
    }
    SERIALISE_IF_ANY(serialiser, matching->pairs, matching->size);
    for (uint64_t at = 0;
         serialiser->is_reading && serialiser->ok && matching->pairs && at < matching->size; at++) {
        uint64_t key = matching->pairs[at].key;
        (void)bps_expect(serialiser, key >> 32 < numbers[ONLINE] &&
                                         (uint32_t)key < numbers[OFFLINE] &&
                                         (at == 0 || matching->pairs[at - 1].key < key));
    }
}

void bps_serialise_matching(Serialiser *serialiser, const Shape *shape, Matching *matching) {
    const uint64_t *numbers = shape->numbers;
    bps_field(serialiser, "totals");
    SERIALISE_UP_TO(serialiser, matching->size, max64(shape->edges, numbers[ONLINE]));
    SERIALISE(serialiser, matching->upper_bound);
    SERIALISE(serialiser, matching->weight);
    SERIALISE(serialiser, matching->weight_bound);
    SERIALISE(serialiser, matching->rounding);
    SERIALISE(serialiser, matching->is_optimal);
    SERIALISE(serialiser, matching->least_shortfall);
    SERIALISE(serialiser, matching->explains_shortfall);
    SERIALISE(serialiser, matching->kernel_edges);
    SERIALISE(serialiser, matching->state_bytes);
    SERIALISE_UP_TO(serialiser, matching->passes, MAX_PASSES);
    bps_serialise_bytes(serialiser, matching->pass_sizes, matching->passes * sizeof(uint64_t));
    bps_field(serialiser, "pairs");
    SERIALISE_IF_ANY(serialiser, matching->partners, numbers[ONLINE]);
    bps_expect_below(serialiser, matching->partners, numbers[ONLINE], numbers[OFFLINE], true);
    bps_serialise_pairs(serialiser, shape, matching);
    bps_field(serialiser, "prices");
    bps_serialise_prices(serialiser, &matching->prices, numbers[ONLINE] + numbers[OFFLINE]);
    bps_field(serialiser, "sides");
    for (int side = ONLINE; side <= OFFLINE; side++) {
        size_t words = bitset_words(numbers[side]);
        SERIALISE(serialiser, matching->shortages[side].shortfall);
        SERIALISE(serialiser, matching->spreads[side].least);
        SERIALISE(serialiser, matching->spreads[side].median);
        SERIALISE(serialiser, matching->spreads[side].greatest);
        SERIALISE_IF_ANY(serialiser, matching->cover[side], words);
        SERIALISE_IF_ANY(serialiser, matching->linked[side], words);
        SERIALISE_IF_ANY(serialiser, matching->shortages[ONLINE].members[side], words);
        SERIALISE_IF_ANY(serialiser, matching->shortages[OFFLINE].members[side], words);
    }
}
