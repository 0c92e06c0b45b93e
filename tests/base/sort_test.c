#include "base/sort.h"
#include "base/sorter.h"
#include "tests/support/support.h"

static int by_value(const void *left, const void *right) {
    return (*(const uint64_t *)left > *(const uint64_t *)right) -
           (*(const uint64_t *)left < *(const uint64_t *)right);
}

/* Even, clustered, or with many repeats. */
static uint64_t *random_keys(Context *context, Random *random, size_t count) {
    uint64_t *keys = bps_allocate(context, count, sizeof *keys);
    uint64_t mask = random_below(random, 2) ? UINT64_MAX / 2 : 0x3f00000000ff;
    bool clustered = random_below(random, 2);
    for (size_t at = 0; keys && at < count; at++) {
        keys[at] = (random_next(random) & mask) >> (clustered ? random_below(random, 64) : 0);
    }
    return keys;
}

Test(sort, agrees_with_qsort) {
    Context *context = new_context("seed=1");
    Random random = {.key = 1};
    static uint64_t copies[2][5000];
    for (int trial = 0; trial < 300; trial++) {
        size_t count = random_below(&random, trial % 2 ? 50 : 5000);
        uint64_t *keys = random_keys(context, &random, count);
        qsort(memcpy(copies[0], keys, count * sizeof *keys), count, sizeof *keys, by_value);
        bps_sort(keys, copies[1], count);
        cr_assert(memcmp(keys, copies[0], count * sizeof *keys) == 0);
        bps_free(keys);
    }
    bpstream_context_free(context);
}

Test(sort, the_external_sort_agrees_through_several_merge_levels) {
    Context *context = new_context("seed=1");
    Random random = {.key = 2};
    const size_t counts[] = {0, 1, 16384, 16385, 32768, 131073, 1200000};
    for (size_t index = 0; index < COUNT_OF(counts); index++) {
        uint64_t *keys = random_keys(context, &random, counts[index]);
        Sorter sorter;
        bps_sorter_init(&sorter, context, SORTER_MIN_BYTES);
        bool ok = true;
        for (size_t at = 0; at < counts[index]; at++) {
            ok = ok && sorter_add(&sorter, keys[at]);
        }
        cr_assert(ok && bps_sorter_finish(&sorter, NULL, NULL));
        qsort(keys, counts[index], sizeof *keys, by_value);
        size_t done = 0;
        for (size_t count = 1; count > 0; done += count) {
            const uint64_t *sorted;
            cr_assert(bps_sorter_next(&sorter, &sorted, &count) && done + count <= counts[index]);
            cr_assert(count == 0 || memcmp(sorted, keys + done, count * sizeof *keys) == 0);
        }
        cr_assert_eq(done, counts[index]);
        bps_sorter_free(&sorter);
        bps_free(keys);
    }
    bpstream_context_free(context);
}
