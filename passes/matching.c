#include "passes/matching.h"

#include "base/memory.h"

void bps_matching_free(Matching *matching) {
    bps_free(matching->partners);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(matching->cover[side]);
        bps_free(matching->reached[ONLINE][side]);
        bps_free(matching->reached[OFFLINE][side]);
        bps_free(matching->linked[side]);
    }
    *matching = (Matching){0};
}

/* k passes match at least F(2k) / F(2k + 1) of the maximum. The ratio rises with k, so that of 22
 * passes, the last whose product fits 64 bits, holds for all later ones. */
static uint64_t bound_by_ratio(uint64_t size, unsigned passes) {
    uint64_t even = 1;
    uint64_t odd = 2;
    for (unsigned pass = 1; pass < min64(passes, 22); pass++) {
        even += odd;
        odd += even;
    }
    return size * odd / even;
}

bool bps_finish_pass(Source *source, Matching *matching, uint64_t size, unsigned advice_passes) {
    uint64_t smaller_side = min64(source->shape.linked[ONLINE], source->shape.linked[OFFLINE]);
    if (size > smaller_side) {
        return BPS_BAD_INPUT(
            source->context,
            "the graph has more vertices with an edge than its totals say; pack it again");
    }
    matching->size = size;
    matching->pass_sizes[matching->passes++] = size;
    matching->upper_bound = min64(smaller_side, bound_by_ratio(size, advice_passes));
    return true;
}

void bps_clear_cover(Matching *matching, const uint64_t numbers[2]) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        memset(matching->cover[side], 0, bitset_bytes(numbers[side]));
    }
}

bpstream_part bps_part_of(const Matching *matching, int side, uint64_t vertex) {
    if (!matching->reached[side][side] || !bitset_has(matching->linked[side], vertex)) {
        return BPSTREAM_NO_PART;
    }
    if (bitset_has(matching->reached[side][side], vertex)) {
        return BPSTREAM_SURPLUS;
    }
    return bitset_has(matching->reached[!side][side], vertex) ? BPSTREAM_SCARCE : BPSTREAM_BALANCED;
}
