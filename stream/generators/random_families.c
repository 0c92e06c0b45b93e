/* Random graphs whose online degrees are uniform in 1 ... 2 * degree - 1. */
#include "base/memory.h"
#include "stream/generators/family.h"

enum { N, DEGREE, OFFLINE_COUNT };
enum { LOCAL_RADIUS = 256, SKEWED_REDRAWS = 8 };

static const char *random_size(const uint64_t *keys, uint64_t numbers[2]) {
    numbers[ONLINE] = keys[N];
    numbers[OFFLINE] = keys[OFFLINE_COUNT];
    return keys[DEGREE] > keys[OFFLINE_COUNT] ? "degree is at most the number of offline vertices"
                                              : NULL;
}

typedef struct {
    Random random;
    uint64_t begin; /* the neighbours lie in [begin, begin + width) */
    uint64_t width;
    uint64_t degree;
} Draw;

static Draw start_draw(const uint64_t *keys, uint64_t online, const Row *row, uint64_t begin,
                       uint64_t end) {
    Draw draw = {{.key = random_at(row->seed, online)}, begin, end - begin, 0};
    draw.degree = min64(1 + random_below(&draw.random, 2 * keys[DEGREE] - 1), draw.width);
    return draw;
}

static uint32_t draw_uniform(Draw *draw, const Row *row) {
    (void)row;
    return (uint32_t)(draw->begin + random_below(&draw->random, draw->width));
}

/* The cube of a uniform draw: rank r is drawn in proportion to r^(-2/3), which makes the offline
 * degrees a power law of exponent 2.5. */
static uint32_t draw_skewed(Draw *draw, const Row *row) {
    uint64_t uniform = random_next(&draw->random);
    return bps_permute(&row->hubs,
                       scale_draw(scale_draw(scale_draw(uniform, uniform), uniform), draw->width));
}

/* Draws again for repeats, up to `rounds` times. */
static inline bool draw_distinct(Draw *draw, Row *row, uint32_t (*next)(Draw *, const Row *),
                                 unsigned rounds) {
    SortedSet *set = &row->set;
    bool ok = BPS_RESERVE(row->context, set->values, set->capacity, draw->degree);
    for (; ok && set->count < draw->degree && rounds > 0; rounds--) {
        while (set->count < draw->degree) {
            set->values[set->count++] = next(draw, row);
        }
        ok = bps_set_settle(row->context, set);
    }
    return ok;
}

/* Where repeats would be many, decide for each candidate in turn (Knuth's Algorithm S). */
static bool draw_evenly(Draw draw, Row *row) {
    if (draw.degree * 6 < draw.width) {
        return draw_distinct(&draw, row, draw_uniform, UINT_MAX);
    }
    for (uint64_t at = 0; draw.degree > 0; at++) {
        if (random_below(&draw.random, draw.width - at) < draw.degree) {
            draw.degree--;
            if (!bps_row_span(row, draw.begin + at, draw.begin + at + 1)) {
                return false;
            }
        }
    }
    return true;
}

static bool uniform_record(const uint64_t *keys, uint64_t online, Row *row) {
    return draw_evenly(start_draw(keys, online, row, 0, keys[OFFLINE_COUNT]), row);
}

static bool skewed_record(const uint64_t *keys, uint64_t online, Row *row) {
    Draw draw = start_draw(keys, online, row, 0, keys[OFFLINE_COUNT]);
    return draw_distinct(&draw, row, draw_skewed, SKEWED_REDRAWS);
}

static bool local_record(const uint64_t *keys, uint64_t online, Row *row) {
    uint64_t centre = online * keys[OFFLINE_COUNT] / keys[N];
    return draw_evenly(start_draw(keys, online, row, centre - min64(centre, LOCAL_RADIUS),
                                  min64(centre + LOCAL_RADIUS + 1, keys[OFFLINE_COUNT])),
                       row);
}

#define KEYS(most_degree)                                                                          \
    {                                                                                              \
        {"n", 1, MAX_VERTICES, REQUIRED}, {"degree", 1, most_degree, REQUIRED}, {                  \
            "offline", 1, MAX_VERTICES, AS_FIRST_KEY                                               \
        }                                                                                          \
    }

const Family bps_random_families[] = {
    {"uniform", KEYS(MAX_VERTICES), random_size, uniform_record, NULL},
    {"skewed", KEYS(MAX_VERTICES), random_size, skewed_record, NULL},
    {"local", KEYS(2 * LOCAL_RADIUS + 1), random_size, local_record, NULL},
    {0},
};
