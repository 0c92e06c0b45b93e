#include "stream/packed/block_codec.h"
#include "tests/support/support.h"

#include <inttypes.h>

static size_t runnable_simd(const Simd **simd) {
    size_t count = 0;
    simd[count++] = &bps_plain_simd;
    simd[count++] = bps_choose_simd(true);
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
        simd[count++] = &bps_avx2_simd;
    }
#endif
    return count;
}

static BlockSpace original;
static BlockSpace space;
static uint8_t payload[MAX_BLOCK_BYTES + SIMD_SLACK];

static Block random_block(Random *random) {
    Block block = {.first = 5,
                   .records = 1 + (uint32_t)random_below(random, 60),
                   .starts = original.starts,
                   .neighbours = original.neighbours};
    uint64_t widest = 1 + random_below(random, 32);
    uint32_t edges = 0;
    for (uint32_t record = 0; record < block.records; record++) {
        uint64_t neighbour = random_next(random) >> (64 - widest);
        for (uint64_t left = random_below(random, record % 8 ? 40 : 300);
             left > 0 && neighbour < MAX_VERTICES; left--) {
            original.neighbours[edges++] = (uint32_t)neighbour;
            neighbour += 1 + (random_next(random) >> 1 >> (63 - random_below(random, widest + 1)));
        }
        original.starts[record + 1] = edges;
    }
    return block;
}

static bool same_block(const Block *a, const Block *b) {
    return a->first == b->first && a->records == b->records &&
           memcmp(a->starts, b->starts, (a->records + 1) * sizeof(uint32_t)) == 0 &&
           memcmp(a->neighbours, b->neighbours, block_edges(a) * sizeof(uint32_t)) == 0;
}

Test(codec, every_simd_form_decodes_every_width_and_enforces_the_range) {
    const Simd *simd[3];
    size_t count = runnable_simd(simd);
    Random random = {.key = 1};
    for (int trial = 0; trial < 2000; trial++) {
        Block block = random_block(&random);
        size_t length = bps_encode_block(&block, &space, payload);
        uint32_t largest = 0;
        for (uint32_t at = 0; at < block_edges(&block); at++) {
            largest = (uint32_t)max64(largest, block.neighbours[at]);
        }
        for (size_t index = 0; index < count; index++) {
            Block decoded;
            cr_assert(
                !bps_decode_block(simd[index], payload, length, largest + 1, &space, &decoded,
                                  NULL) &&
                    same_block(&block, &decoded) &&
                    (block_edges(&block) == 0 || bps_decode_block(simd[index], payload, length,
                                                                  largest, &space, &decoded, NULL)),
                "%s, trial %d", simd[index]->name, trial);
        }
    }
}

Test(codec, every_simd_form_gives_one_verdict_on_altered_blocks) {
    const Simd *simd[3];
    size_t count = runnable_simd(simd);
    Random random = {.key = 2};
    int refused = 0;
    for (int trial = 0; trial < 5000; trial++) {
        Block block = random_block(&random);
        size_t length = bps_encode_block(&block, &space, payload);
        payload[random_below(&random, length)] = 0xff;
        const char *problem =
            bps_decode_block(simd[0], payload, length, MAX_VERTICES, &original, &block, NULL);
        refused += problem != NULL;
        for (size_t index = 1; index < count; index++) {
            Block decoded;
            cr_assert(bps_decode_block(simd[index], payload, length, MAX_VERTICES, &space, &decoded,
                                       NULL) == problem &&
                      (problem || same_block(&block, &decoded)));
        }
    }
    cr_assert(refused > 100 && refused < 4900);
}

Test(codec, every_simd_form_marks_the_members_and_has_one_checksum) {
    const Simd *simd[3];
    size_t count = runnable_simd(simd);
    Random random = {.key = 3};
    uint64_t set[64];
    for (size_t length = 0; length < 600; length++) {
        set[length % 64] = random_next(&random);
        original.neighbours[length] = (uint32_t)random_below(&random, 64 * min64(length + 1, 64));
        for (size_t index = 0; index < count; index++) {
            simd[index]->mark(set, original.neighbours, length, space.bits);
            bool same = simd[index]->checksum(original.neighbours, 4 * length) ==
                        bps_checksum(original.neighbours, 4 * length);
            for (size_t at = 0; at < length; at++) {
                same =
                    same && bitset_has(space.bits, at) == bitset_has(set, original.neighbours[at]);
            }
            cr_assert(same, "%s, length %zu", simd[index]->name, length);
        }
    }
}

Test(codec, every_simd_form_marks_both_bits_of_a_pair) {
    const Simd *simd[3];
    size_t count = runnable_simd(simd);
    Random random = {.key = 4};
    uint64_t set[64];
    for (size_t length = 0; length < 600; length++) {
        set[length % 64] = random_next(&random);
        original.neighbours[length] = (uint32_t)random_below(&random, 32 * min64(length + 1, 64));
        for (size_t index = 0; index < count; index++) {
            simd[index]->mark_pairs(set, original.neighbours, length, space.bits, original.bits);
            bool same = true;
            for (size_t at = 0; at < length; at++) {
                uint64_t first = 2 * (uint64_t)original.neighbours[at];
                same = same && bitset_has(space.bits, at) == bitset_has(set, first) &&
                       bitset_has(original.bits, at) == bitset_has(set, first + 1);
            }
            cr_assert(same, "%s, length %zu", simd[index]->name, length);
        }
    }
}

/* The place of the least label but that at `skipped`, going round from the record's first place. */
static uint32_t least_place(const uint8_t *labels, const uint32_t *row, uint32_t degree,
                            uint32_t first, uint32_t skipped) {
    uint32_t least = UINT32_MAX;
    for (uint32_t step = 0; step < degree; step++) {
        uint32_t at = (first + step) % degree;
        if (at != skipped &&
            labels[row[at]] < (least == UINT32_MAX ? TOP_LABEL : labels[row[least]])) {
            least = at;
        }
    }
    return least;
}

Test(codec, every_simd_form_finds_the_two_least_labels) {
    enum { RECORDS = 300, VERTICES = 500 };
    const Simd *simd[3];
    size_t count = runnable_simd(simd);
    Random random = {.key = 5};
    uint8_t labels[VERTICES];
    uint32_t starts[RECORDS + 1] = {0};
    for (size_t at = 0; at < VERTICES; at++) {
        labels[at] = (uint8_t)(TOP_LABEL - random_below(&random, at % 2 ? 2 : 40));
    }
    for (uint32_t record = 0; record < RECORDS; record++) {
        starts[record + 1] = starts[record] + (record % 50 == 1 ? 3 * record
                                               : record % 3     ? record
                                                                : record % 4);
    }
    for (size_t at = 0; at < starts[RECORDS]; at++) {
        original.neighbours[at] = (uint32_t)random_below(&random, VERTICES);
    }
    for (size_t index = 0; index < count; index++) {
        LeastTwo least[RECORDS];
        simd[index]->least_two(labels, starts, original.neighbours, 77, RECORDS, least);
        for (uint32_t record = 0; record < RECORDS; record++) {
            const uint32_t *row = original.neighbours + starts[record];
            uint32_t degree = starts[record + 1] - starts[record];
            for (uint32_t rank = 0, at = UINT32_MAX; rank < 2; rank++) {
                at = least_place(labels, row, degree, first_place(77 + record, degree), at);
                cr_assert(at == UINT32_MAX ? least[record].labels[rank] == TOP_LABEL
                                           : least[record].labels[rank] == labels[row[at]] &&
                                                 least[record].vertices[rank] == row[at],
                          "%s, record %u", simd[index]->name, record);
            }
        }
    }
}

Test(codec, every_simd_form_sifts_edges_by_the_bar_and_the_reaches) {
    enum { VERTICES = 50 };
    const Simd *simd[3];
    size_t forms = runnable_simd(simd);
    Random random = {.key = 6};
    for (size_t trial = 0; trial < 6000; trial++) {
        int64_t scale = (int64_t)1 << trial / 100 % 56;
        int64_t prices[VERTICES];
        uint32_t thresholds[VERTICES];
        for (size_t at = 0; at < VERTICES; at++) {
            prices[at] = ((int64_t)random_below(&random, 9) - 4) * scale;
            thresholds[at] = (uint32_t)(random_below(&random, 32) << THRESHOLD_BITS |
                                        random_below(&random, at % 2 ? 3 : 1 << THRESHOLD_BITS));
        }
        const Sieve sieve = {prices, trial / 3 % 2 ? thresholds : NULL, 2 * scale, 3 * scale};
        size_t count = 1 + random_below(&random, 64);
        int64_t worths[64];
        int64_t gains[64];
        uint64_t passed = 0;
        for (size_t at = 0; at < count; at++) {
            uint32_t end = original.neighbours[at] = (uint32_t)random_below(&random, VERTICES);
            worths[at] = ((int64_t)random_below(&random, 9) - 4) * scale;
            gains[at] = worths[at] - prices[end];
            bool is_reached =
                sieve.thresholds && gains[at] > sieve.price - threshold_of(thresholds[end]);
            passed |= (uint64_t)(gains[at] > sieve.bar || is_reached) << at;
        }
        const Simd *form = simd[trial % forms];
        cr_assert(form->sift(&sieve, original.neighbours, worths, count) == passed &&
                      memcmp(worths, gains, count * sizeof *gains) == 0,
                  "%s, trial %zu", form->name, trial);
    }
}

Test(codec, integers_are_spelled_as_printf_spells_them) {
    Random random = {.key = 4};
    uint64_t power = 1;
    for (int trial = 0; trial < 20000; trial++, power *= trial % 2 ? 1 : 10) {
        uint64_t value = trial < 40 ? power - (uint64_t)(trial % 2)
                                    : random_next(&random) >> random_below(&random, 64);
        char spelled[BPSTREAM_MAX_NAME + 1];
        char expected[32];
        bps_format(expected, sizeof expected, "%" PRIu64, value);
        Name name = bps_name_from(expected, strlen(expected));
        cr_assert(!name.text && name.value == value &&
                      strcmp(bps_name_text(name, spelled), expected) == 0,
                  "%s", expected);
    }
}
