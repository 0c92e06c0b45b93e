#include "passes/online/online_stream.h"

#include "base/memory.h"
#include "passes/advice/category_advice.h"
#include "passes/online/one_pass.h"
#include "stream/names/cursor.h"

uint64_t bps_decide_by_number_bytes(const Source *source, Algorithm algorithm) {
    const uint64_t *numbers = source->shape.numbers;
    return 4 * numbers[ONLINE] + bitset_bytes(numbers[OFFLINE]) +
           (method_of(algorithm) == ADVICE_METHOD ? 0 : 8 * numbers[OFFLINE]);
}

/* By offline vertex: what the matcher would rate it by. */
static bool find_codes(const OnlineMatcher *matcher, Source *source, uint64_t *codes) {
    NameCursor cursor;
    bool ok = bps_cursor_open(&cursor, source, OFFLINE);
    for (uint64_t vertex = 0; ok && vertex < source->shape.numbers[OFFLINE]; vertex++) {
        Name name;
        ok = cursor_read(&cursor, &name);
        codes[vertex] = ok ? bps_matcher_code(matcher, name) : 0;
    }
    bps_cursor_close(&cursor);
    return ok;
}

bool bps_decide_by_number(const OnlineMatcher *matcher, Source *source, Matching *matching) {
    Context *context = source->context;
    uint64_t *codes = NULL;
    *matching = (Matching){0};
    bool ok =
        BPS_ALLOCATE(context, matching->partners, source->shape.numbers[ONLINE]) &&
        (method_of(matcher->algorithm) == ADVICE_METHOD
             ? bps_category_advice(source, 1, matching)
             : BPS_ALLOCATE(context, codes, source->shape.numbers[OFFLINE]) &&
                   find_codes(matcher, source, codes) &&
                   bps_one_pass(source, matcher->algorithm, matcher->seed, NULL, codes, matching));
    bps_free(codes);
    return ok;
}
