/* The hard instances of Borodin, Pankratov and Salehi-Abari (arXiv 1706.09966), and a band. */
#include "stream/generators/family.h"

static bool one(Row *row, uint64_t offline) {
    return bps_row_span(row, offline, offline + 1);
}

static const char *square(uint64_t numbers[2], uint64_t size) {
    numbers[ONLINE] = numbers[OFFLINE] = size;
    return NULL;
}

static uint64_t fibonacci(uint64_t index) {
    uint64_t current = 0;
    for (uint64_t next = 1; index > 0; index--) {
        next += current;
        current = next - current;
    }
    return current;
}

static const char *fibonacci_size(const uint64_t *keys, uint64_t numbers[2]) {
    return square(numbers, fibonacci(2 * keys[0] + 1));
}

/* G(k): U1 and U2 see all of V1, U1 holds G(k - 1) with V3, and parallel edges join U2 with V2 and
 * U3 with V1. */
static bool fibonacci_record(const uint64_t *keys, uint64_t online, Row *row) {
    uint64_t base = 0;
    for (uint64_t level = keys[0]; level > 1; level--) {
        uint64_t outer = fibonacci(2 * level - 1);
        uint64_t middle = fibonacci(2 * level - 2);
        if (online >= outer + middle) {
            return one(row, base + online - outer - middle);
        }
        if (!bps_row_span(row, base, base + outer)) {
            return false;
        }
        if (online >= outer) {
            return one(row, base + online);
        }
        base += outer + middle;
    }
    return bps_row_span(row, base, base + 2 - online);
}

static const char *size_is_first_key(const uint64_t *keys, uint64_t numbers[2]) {
    return square(numbers, keys[0]);
}

static bool triangular_record(const uint64_t *keys, uint64_t online, Row *row) {
    return bps_row_span(row, online, keys[0]);
}

static bool band_record(const uint64_t *keys, uint64_t online, Row *row) {
    return bps_row_span(row, online, min64(online + keys[1], keys[0]));
}

static const char *goel_mehta_size(const uint64_t *keys, uint64_t numbers[2]) {
    return square(numbers, keys[0] * keys[1]);
}

/* Block U(j) sees the blocks V(i) with i >= j, which are numbered last to first. */
static bool goel_mehta_record(const uint64_t *keys, uint64_t online, Row *row) {
    return bps_row_span(row, 0, (keys[1] - online / keys[0]) * keys[0]);
}

/* L + ceil(L^(2/3)). */
static uint64_t gadget_offline(uint64_t block) {
    uint64_t root = 1;
    for (uint64_t step = 1 << 20; step > 0; step /= 2) {
        uint64_t below = root + step - 1;
        root += below * below * below < block * block ? step : 0;
    }
    return block + root;
}

static const char *trap_size(const uint64_t *keys, uint64_t numbers[2]) {
    uint64_t copy = min64(keys[0] * keys[1], UINT32_MAX);
    numbers[ONLINE] = copy * (keys[2] + 1);
    numbers[OFFLINE] = min64(copy * keys[2], UINT32_MAX) + keys[1] * gadget_offline(keys[0]);
    return NULL;
}

/* K copies of the Goel-Mehta graph, then N gadgets that even out the copies' offline degrees. */
static bool trap_record(const uint64_t *keys, uint64_t online, Row *row) {
    uint64_t block = keys[0];
    uint64_t copy = block * keys[1];
    uint64_t index = online % copy / block;
    if (online < copy * keys[2]) {
        uint64_t base = online / copy * copy;
        return bps_row_span(row, base, base + copy - index * block);
    }
    for (uint64_t end = copy; end <= copy * keys[2]; end += copy) {
        if (!bps_row_span(row, end - (index + 1) * block, end)) {
            return false;
        }
    }
    uint64_t own = copy * keys[2] + index * gadget_offline(block);
    return bps_row_span(row, own, own + gadget_offline(block));
}

static const char *besser_poloczek_size(const uint64_t *keys, uint64_t numbers[2]) {
    return square(numbers, 2 * keys[0] * (keys[0] + 1));
}

/* Both sides are numbered S2, S1, S3. */
static bool besser_poloczek_record(const uint64_t *keys, uint64_t online, Row *row) {
    uint64_t b = keys[0];
    uint64_t s1 = b * b;
    uint64_t s3 = 2 * s1;
    if (online < s1) {
        return bps_row_span(row, online / b * b, online / b * b + b) && one(row, s1 + online);
    }
    if (online < s3) {
        return one(row, online - s1) && bps_row_span(row, s3, s3 + 2 * b);
    }
    return bps_row_span(row, s1, s3) && one(row, online);
}

static const char *h_size(const uint64_t *keys, uint64_t numbers[2]) {
    numbers[ONLINE] = keys[0];
    numbers[OFFLINE] = keys[0] + keys[1];
    return keys[1] > keys[0] ? "k is at most n" : NULL;
}

/* All see the first k offline vertices, and each has one of its own after those. */
static bool h_record(const uint64_t *keys, uint64_t online, Row *row) {
    return bps_row_span(row, 0, keys[1]) && one(row, keys[1] + online);
}

const Family bps_paper_families[] = {
    {"fibonacci", {{"k", 1, 23, REQUIRED}}, fibonacci_size, fibonacci_record, NULL},
    {"triangular", {COUNT_KEY("n")}, size_is_first_key, triangular_record, NULL},
    {"band", {COUNT_KEY("n"), COUNT_KEY("width")}, size_is_first_key, band_record, NULL},
    {"goel-mehta", {COUNT_KEY("L"), COUNT_KEY("N")}, goel_mehta_size, goel_mehta_record, NULL},
    {"min-degree-trap",
     {{"L", 1, 1 << 30, REQUIRED}, COUNT_KEY("N"), COUNT_KEY("K")},
     trap_size,
     trap_record,
     NULL},
    {"besser-poloczek",
     {{"b", 1, 46340, REQUIRED}},
     besser_poloczek_size,
     besser_poloczek_record,
     NULL},
    {"h", {COUNT_KEY("n"), {"k", 0, MAX_VERTICES, REQUIRED}}, h_size, h_record, NULL},
    {0},
};
