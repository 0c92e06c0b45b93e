#include "stream/generators/family.h"

#include "base/memory.h"

Permutation bps_permutation(uint64_t size, uint64_t key) {
    Permutation permutation = {.size = size, .bits = (unsigned)max64(bit_length(size - 1), 2)};
    for (size_t round = 0; round < COUNT_OF(permutation.keys); round++) {
        permutation.keys[round] = random_at(key, round);
    }
    return permutation;
}

/* Adding, multiplying by an odd number and folding are each one-to-one on a power of two. Values
 * that land outside the size walk on until they are inside. */
uint32_t bps_permute(const Permutation *permutation, uint64_t value) {
    uint64_t mask = ((uint64_t)1 << permutation->bits) - 1;
    do {
        for (size_t round = 0; round < COUNT_OF(permutation->keys); round++) {
            uint64_t key = permutation->keys[round];
            value = (value * (key | 1) + (key >> 32)) & mask;
            value ^= value >> permutation->bits / 2;
        }
    } while (value >= permutation->size);
    return (uint32_t)value;
}

bool bps_row_span(Row *row, uint64_t begin, uint64_t end) {
    if (!row->blocker && !BPS_RESERVE(row->context, row->set.values, row->set.capacity,
                                      row->set.count + end - begin)) {
        return false;
    }
    for (uint64_t offline = begin; offline < end; offline++) {
        if (!row->blocker) {
            row->set.values[row->set.count++] = (uint32_t)offline;
        } else if (!blocker_add_one(row->blocker, (uint32_t)offline)) {
            return false;
        }
    }
    return true;
}
