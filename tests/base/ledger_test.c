/* What the allocator counts. The command's tests compare that with the resident size. */
#include "tests/support/support.h"

Test(ledger, every_byte_is_counted_and_paid_back) {
    Context *context = new_context("memory=64M");
    Random random = {.key = 1};
    char *arrays[8] = {NULL};
    uint64_t sizes[8] = {0};
    for (int turn = 0; turn < 400; turn++) {
        size_t at = random_below(&random, COUNT_OF(arrays));
        sizes[at] = random_below(&random, 6 * MIB) >> random_below(&random, 12);
        cr_assert(bps_resize(context, &arrays[at], sizes[at], 1));
        uint64_t least = PROGRAM_BYTES;
        for (size_t other = 0; other < COUNT_OF(sizes); other++) {
            least += sizes[other];
        }
        cr_assert(bps_memory_held(context) >= least && bps_memory_held(context) < least + MIB);
    }
    for (size_t at = 0; at < COUNT_OF(arrays); at++) {
        bps_free(arrays[at]);
    }
    cr_assert_eq(bps_memory_held(context), PROGRAM_BYTES);
    bpstream_context_free(context);
}

Test(ledger, a_refusal_changes_nothing_and_memory_may_outlive_its_context) {
    Context *context = new_context("memory=20M");
    char *array = bps_allocate(context, 10 * MIB, 1);
    uint64_t held = bps_memory_held(context);
    array[5] = 'x';
    cr_assert(!bps_allocate(context, 10 * MIB, 1) && !bps_resize(context, &array, 20 * MIB, 1));
    cr_assert(strstr(bpstream_message(context), "raise --memory") && array[5] == 'x' &&
              bps_memory_held(context) == held);
    bpstream_context_free(context);
    bps_free(array);
}
