/* The block decoder: plain and vector code must agree, and accept only sorted records in range. */
#include "stream/packed/block_codec.h"
#include "stream/packed/value_codec.h"
#include "tests/fuzz/harness.h"

#include <float.h>
#include <stdlib.h>

/* Values that decode must survive another encoding. */
static void check_values(const uint8_t *at, const uint8_t *end, size_t count) {
    static const ValueRange ANY = {-DBL_MAX, DBL_MAX, NO_PLACES, true};
    static ValueSpace spaces[2];
    static uint8_t again[1 << 20];
    if (bps_decode_values(&bps_plain_simd, at, end, count, &ANY, &spaces[0])) {
        end = bps_encode_values(spaces[0].values, count, &spaces[1], again);
        require(bps_decode_values(bps_choose_simd(true), again, end, count, &ANY, &spaces[1]),
                NULL);
        for (size_t edge = 0; edge < count; edge++) {
            require(spaces[0].values[edge] == spaces[1].values[edge], NULL);
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    enum { LIMIT = 1 << 30 };
    static BlockSpace spaces[2];
    Block blocks[2];
    uint8_t *payload = calloc(size + SIMD_SLACK, 1);
    if (!payload) {
        return 0;
    }
    memcpy(payload, data, size);
    const uint8_t *rest = NULL;
    const char *problem =
        bps_decode_block(&bps_plain_simd, payload, size, LIMIT, &spaces[0], &blocks[0], &rest);
    require(bps_decode_block(bps_choose_simd(true), payload, size, LIMIT, &spaces[1], &blocks[1],
                             &rest) == problem,
            NULL);
    if (!problem) {
        check_values(rest, payload + size, block_edges(&blocks[0]));
    }
    for (uint32_t record = 0; !problem && record < blocks[0].records; record++) {
        const uint32_t *neighbours = blocks[0].neighbours;
        for (uint32_t at = blocks[0].starts[record]; at < blocks[0].starts[record + 1]; at++) {
            require(neighbours[at] == blocks[1].neighbours[at] && neighbours[at] < LIMIT &&
                        (at == blocks[0].starts[record] || neighbours[at - 1] < neighbours[at]),
                    NULL);
        }
    }
    free(payload);
    return 0;
}
