/* The state and the tuned loops behind category_advice.c. */
#ifndef BPS_PASSES_CATEGORY_PASS_H
#define BPS_PASSES_CATEGORY_PASS_H

#include "stream/source.h"

/* Nearly every vertex is matched by pass 1, and so has the worst category. A bit tells the others
 * apart, and the category array is consulted only for those few. */
typedef struct {
    uint64_t vertices;
    uint64_t *taken;     /* in the present pass */
    uint64_t *preferred; /* not matched by pass 1; NULL for a single pass */
    /* Of a preferred vertex, in `width` bits: 0 if never matched, else its first pass less 1. */
    uint64_t *category;
    unsigned width; /* a power of two, or 0 for up to two passes */
} Categories;

uint64_t bps_categories_bytes(uint64_t vertices, unsigned passes);
bool bps_categories_init(Context *context, Categories *categories, uint64_t vertices,
                         unsigned passes);
void bps_categories_free(Categories *categories);

/* Pass number `pass`, from 1: Ranking in the order of the categories. `partners` may be NULL. */
bool bps_rank_by_category(Source *source, Categories *categories, unsigned pass, uint32_t *partners,
                          uint64_t *size);
/* Gives the vertices that this pass matched for the first time their category, and counts them. */
uint64_t bps_assign_category(Categories *categories, unsigned pass);

#endif
