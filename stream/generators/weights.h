/* Whole weights for the edges of any family, as hashes of their ends. */
#ifndef BPS_STREAM_GENERATORS_WEIGHTS_H
#define BPS_STREAM_GENERATORS_WEIGHTS_H

#include <stdint.h>

typedef enum {
    WEIGHTS_NONE,
    WEIGHTS_UNIFORM,
    WEIGHTS_STARS,
    WEIGHTS_PRODUCT,
    WEIGHTS_OFFLINE,
    WEIGHTS_NEARNESS /* only a family with places can give these */
} WeightKind;

#define LARGEST_WEIGHT 1000000

/* By WeightKind, and then NULL. */
extern const char *const bps_weight_kinds[];

uint32_t bps_draw_weight(WeightKind kind, uint64_t key, uint32_t online, uint32_t offline);

#endif
