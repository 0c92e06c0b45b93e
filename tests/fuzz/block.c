/* The block decoder: plain and vector code must agree, and accept only sorted records in range. */
#include "stream/packed/block_codec.h"
#include "tests/fuzz/harness.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    enum { LIMIT = 1 << 30 };
    static BlockSpace spaces[2];
    Block blocks[2];
    uint8_t *payload = calloc(size + SIMD_SLACK, 1);
    if (!payload) {
        return 0;
    }
    memcpy(payload, data, size);
    const char *problem =
        bps_decode_block(&bps_plain_simd, payload, size, LIMIT, &spaces[0], &blocks[0]);
    require(bps_decode_block(bps_choose_simd(true), payload, size, LIMIT, &spaces[1], &blocks[1]) ==
                problem,
            NULL);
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
