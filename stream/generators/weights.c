#include "stream/generators/weights.h"

#include "base/random.h"

#include <stddef.h>

const char *const bps_weight_kinds[] = {"none",    "uniform",  "stars", "product",
                                        "offline", "nearness", NULL};

/* Most ratings are high. */
static uint32_t draw_stars(uint64_t draw) {
    static const uint8_t PERCENT_UP_TO[] = {6, 16, 40, 75};
    uint32_t stars = 1;
    for (size_t at = 0; at < sizeof PERCENT_UP_TO; at++) {
        stars += scale_draw(draw, 100) >= PERCENT_UP_TO[at];
    }
    return stars;
}

/* 1 to 1,000, and mostly low: the square of a uniform draw. */
static uint32_t draw_level(uint64_t draw) {
    return 1 + (uint32_t)scale_draw(scale_draw(draw, draw), 1000);
}

uint32_t bps_draw_weight(WeightKind kind, uint64_t key, uint32_t online, uint32_t offline) {
    uint64_t own_key = random_at(key, online);
    switch (kind) {
    case WEIGHTS_STARS:
        return draw_stars(random_at(own_key, offline));
    case WEIGHTS_PRODUCT:
        return draw_level(own_key) * draw_level(random_at(~key, offline));
    case WEIGHTS_OFFLINE:
        return 1 + (uint32_t)scale_draw(random_at(~key, offline), LARGEST_WEIGHT);
    default:
        return 1 + (uint32_t)scale_draw(random_at(own_key, offline), LARGEST_WEIGHT);
    }
}
