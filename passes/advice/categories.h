/* What Category-Advice knows of the offline vertices. */
#ifndef BPS_PASSES_ADVICE_CATEGORIES_H
#define BPS_PASSES_ADVICE_CATEGORIES_H

#include "base/serialise.h"

/* Nearly every vertex is matched by pass 1, and so has the worst category. A bit tells the others
 * apart, and the category array is consulted only for those few. */
typedef struct {
    uint64_t vertices;
    unsigned passes; /* that have given their categories */
    /* In pass 1, a bit for each vertex that it has taken. Later two, so that one lookup finds both:
     * taken in the present pass, and preferred, which is not matched by pass 1. */
    uint64_t *marks;
    /* Of a preferred vertex, in `width` bits: 0 if never matched, else its first pass less 1. */
    uint64_t *category;
    unsigned width; /* a power of two, or 0 for up to two passes */
    uint64_t ever_matched;
} Categories;

static inline unsigned category_of(const Categories *categories, uint64_t vertex) {
    uint64_t bit = vertex * categories->width;
    return (unsigned)(categories->category[bit / 64] >> bit % 64) & ((1U << categories->width) - 1);
}

uint64_t bps_categories_bytes(uint64_t vertices, unsigned passes);
bool bps_categories_init(Context *context, Categories *categories, uint64_t vertices,
                         unsigned passes);
void bps_categories_free(Categories *categories);

/* Gives the vertices that this pass matched for the first time their category, and counts them. */
uint64_t bps_assign_category(Categories *categories);
/* Between two passes, as a checkpoint has them. It reads into new categories, given their passes.
 */
void bps_serialise_categories(Serialiser *serialiser, Categories *categories);

#endif
