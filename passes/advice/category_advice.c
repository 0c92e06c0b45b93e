/* k-pass Category-Advice: Algorithm 2 of Borodin, Pankratov and Salehi-Abari, "On Conceptually
 * Simple Algorithms for Variants of Online Bipartite Matching", arXiv 1706.09966.
 *
 * Guarantee  At least F(2k) / F(2k + 1) of a maximum matching, and that is tight.
 * Invariant  An offline vertex's category is the first pass that matched it. Each arrival takes a
 *            vertex never matched, else one of the latest category; ties go to name order.
 * State      See Categories: half a byte per offline vertex for five passes.
 * Cost       At most k reads, each O(m). */
#include "passes/advice/category_advice.h"

#include "passes/advice/category_pass.h"
#include "passes/checkpoint/checkpoints.h"

/* A pass that matches none of the never-matched vertices, or all of them that have an edge, leaves
 * the order as it was. Every later pass would repeat it. */
static bool order_is_settled(const Source *source, uint64_t newly_matched, uint64_t ever_matched) {
    return newly_matched == 0 || ever_matched == source->shape.linked[OFFLINE];
}

typedef struct {
    unsigned passes;
    Categories categories;
    Matching *matching;
} Advice;

static void serialise_advice(Serialiser *serialiser, void *state) {
    Advice *advice = state;
    bps_field(serialiser, "categories");
    advice->categories.passes = advice->matching->passes;
    if (bps_expect(serialiser,
                   advice->matching->passes > 0 && advice->matching->passes < advice->passes)) {
        bps_serialise_categories(serialiser, &advice->categories);
    }
}

static bool run_passes(Source *source, Advice *advice) {
    Categories *categories = &advice->categories;
    Matching *matching = advice->matching;
    const SavedState saved_state = {ADVICE_PHASE, source, matching, serialise_advice, advice};
    bool goes_on;
    bool ok = bps_resume_passes(&saved_state, &goes_on);
    while (ok && goes_on) {
        unsigned pass = categories->passes + 1;
        uint64_t size;
        if (!bps_rank_by_category(source, categories, matching->partners, &size)) {
            return false;
        }
        goes_on = pass < advice->passes;
        if (goes_on) {
            uint64_t newly_matched = bps_assign_category(categories);
            goes_on = !order_is_settled(source, newly_matched, categories->ever_matched);
        }
        if (!bps_finish_pass(source, matching, size, goes_on ? pass : advice->passes)) {
            return false;
        }
        bps_report_round(source->context, pass, size, matching->upper_bound);
        ok = !goes_on || bps_checkpoint_pass(&saved_state, &goes_on);
    }
    return ok;
}

bool bps_category_advice(Source *source, unsigned passes, Matching *matching) {
    Advice advice = {passes, .matching = matching};
    bool ok = bps_categories_init(source->context, &advice.categories,
                                  source->shape.numbers[OFFLINE], passes) &&
              run_passes(source, &advice);
    bps_categories_free(&advice.categories);
    return ok;
}

uint64_t bps_category_advice_bytes(const Shape *shape, unsigned passes) {
    return bps_categories_bytes(shape->numbers[OFFLINE], passes);
}
