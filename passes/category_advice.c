/* k-pass Category-Advice: Algorithm 2 of Borodin, Pankratov and Salehi-Abari, "On Conceptually
 * Simple Algorithms for Variants of Online Bipartite Matching", arXiv 1706.09966.
 *
 * Guarantee  At least F(2k) / F(2k + 1) of a maximum matching, and that is tight.
 * Invariant  An offline vertex's category is the first pass that matched it. Each arrival takes a
 *            vertex never matched, else one of the latest category; ties go to name order.
 * State      See Categories: half a byte per offline vertex for five passes.
 * Cost       At most k reads, each O(m). */
#include "passes/category_advice.h"

#include "passes/category_pass.h"

/* A pass that matches none of the never-matched vertices, or all of them that have an edge, leaves
 * the order as it was. Every later pass would repeat it. */
static bool order_is_settled(const Source *source, uint64_t newly_matched, uint64_t ever_matched) {
    return newly_matched == 0 || ever_matched == source->shape.linked[OFFLINE];
}

static bool run_passes(Source *source, unsigned passes, Categories *categories,
                       Matching *matching) {
    for (unsigned pass = 1;; pass++) {
        uint64_t size;
        if (!bps_rank_by_category(source, categories, matching->partners, &size)) {
            return false;
        }
        bool last = pass == passes;
        if (!last) {
            uint64_t newly_matched = bps_assign_category(categories);
            last = order_is_settled(source, newly_matched, categories->ever_matched);
        }
        if (!bps_finish_pass(source, matching, size, last ? passes : pass)) {
            return false;
        }
        bps_report_round(source->context, pass, size, matching->upper_bound);
        if (last) {
            return true;
        }
    }
}

bool bps_category_advice(Source *source, unsigned passes, Matching *matching) {
    Categories categories;
    bool ok =
        bps_categories_init(source->context, &categories, source->shape.numbers[OFFLINE], passes) &&
        run_passes(source, passes, &categories, matching);
    bps_categories_free(&categories);
    return ok;
}

uint64_t bps_category_advice_bytes(const Shape *shape, unsigned passes) {
    return bps_categories_bytes(shape->numbers[OFFLINE], passes);
}
