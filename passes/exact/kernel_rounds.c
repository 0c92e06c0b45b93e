/* The second and third stages of the exact solver.
 *
 * Round      Solve a kernel of a few edges per vertex. Koenig's theorem gives two minimum covers
 *            of it. Read the graph: a cover that misses no edge is the proof; else add the edges
 *            that the read picked, and repeat.
 * Invariant  The best cover so far touches every edge of the graph, so its size is a true bound.
 * Progress   The matching and both search forests are never dropped. A missed edge thus either
 *            enlarges the matching or extends a forest, and the rounds end.
 * Cost       8 bytes an edge held; tens of reads on long graphs, O(n^2) at the very worst. Where
 *            the budget allows, a kernel whose gap stalls grows, in the end to the whole graph. */
#include "passes/exact/kernel_rounds.h"

#include "base/memory.h"
#include "passes/exact/kernel_update.h"
#include "passes/rounds/loop.h"

#include <inttypes.h>

enum { GROWTH = 8, SLOW_ROUNDS = 100 };

/* A word of the cover searched from `root`, with the vertices of `extra` added. */
static uint64_t cover_word(const Kernel *kernel, int root, int side, size_t word,
                           const uint64_t *extra) {
    uint64_t bits = kernel->reached[root][side][word];
    if (side == root) {
        uint64_t inside =
            min64(kernel->numbers[side] - min64(kernel->numbers[side], word * 64), 64);
        bits = inside ? ~bits & UINT64_MAX >> (64 - inside) : 0;
    }
    return extra ? bits | extra[word] : bits;
}

/* The cover from `root` and `extra` together touch every edge. Keeps them if they are the best. */
static void offer_cover(Matching *matching, const Kernel *kernel, int root,
                        const uint64_t *const extra[2]) {
    uint64_t size = 0;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        for (size_t word = 0; word < bitset_words(kernel->numbers[side]); word++) {
            size +=
                (uint64_t)__builtin_popcountll(cover_word(kernel, root, side, word, extra[side]));
        }
    }
    if (size >= matching->upper_bound) {
        return;
    }
    matching->upper_bound = size;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        for (size_t word = 0; word < bitset_words(kernel->numbers[side]); word++) {
            matching->cover[side][word] = cover_word(kernel, root, side, word, extra[side]);
        }
    }
}

/* `is_closed` tells whether neither cover missed an edge. */
static bool run_partial_round(Source *source, Kernel *kernel, bool explain, Matching *matching,
                              bool *is_closed) {
    Picks picks;
    bool ok = bps_pick_edges(source, kernel, &picks);
    uint64_t misses = 0;
    for (int root = ONLINE; ok && root <= OFFLINE; root++) {
        uint64_t *const *missed = picks.missed[root];
        offer_cover(matching, kernel, root, (const uint64_t *[]){missed[ONLINE], NULL});
        offer_cover(matching, kernel, root, (const uint64_t *[]){NULL, missed[OFFLINE]});
        misses += bitset_count(missed[ONLINE], kernel->numbers[ONLINE]);
    }
    matching->size = kernel->graph.size;
    *is_closed = misses == 0;
    bool goes_on = ok && (explain ? !*is_closed : !bps_is_close_enough(source, matching));
    ok = ok && (!goes_on || bps_kernel_update(kernel, &picks));
    bps_picks_free(&picks);
    return ok && (!goes_on || bps_kernel_solve(kernel));
}

static bool run_whole_round(Source *source, Kernel *kernel, Matching *matching) {
    if (!bps_kernel_load(kernel, source) || !bps_kernel_solve(kernel)) {
        return false;
    }
    offer_cover(matching, kernel, ONLINE, (const uint64_t *[]){NULL, NULL});
    return true;
}

/* The last read that --max-reads allows is worth all the memory that there is. */
static uint64_t next_capacity(const Source *source, const KernelBudget *budget, uint64_t capacity,
                              const GapHistory *history) {
    uint64_t reads_left = bps_reads_left(source);
    if (reads_left <= (budget->most == source->shape.edges ? 1 : 3)) {
        return budget->most;
    }
    if (capacity == 0) {
        return budget->first;
    }
    return bps_gap_lingers(history, 2, 12) ? min64(GROWTH * capacity, budget->most) : capacity;
}

static bool run_rounds(Source *source, const KernelBudget *budget, bool explain, Kernel *kernel,
                       Matching *matching) {
    const Shape *shape = &source->shape;
    GapHistory history = {0};
    for (uint64_t round = 1;; round++) {
        uint64_t capacity = next_capacity(source, budget, kernel->capacity, &history);
        bool grows = capacity > kernel->capacity;
        bool is_closed = capacity == shape->edges;
        matching->kernel_edges = capacity;
        matching->state_bytes = max64(matching->state_bytes, bps_kernel_bytes(shape, capacity));
        if (grows) {
            history = (GapHistory){0};
            bps_report_stage(
                source->context, "holding %s %" PRIu64 " edges, in about %" PRIu64 " MiB%s",
                is_closed ? "all" : "up to", capacity, bps_kernel_bytes(shape, capacity) / MIB + 1,
                source->context->settings.memory ? "" : "; --memory sets a limit");
        }
        if (!(is_closed ? run_whole_round(source, kernel, matching)
                        : (!grows || bps_kernel_reserve(kernel, capacity)) &&
                              run_partial_round(source, kernel, explain, matching, &is_closed))) {
            return false;
        }
        matching->size = kernel->graph.size;
        if (explain && is_closed) {
            memcpy(matching->reached, kernel->reached, sizeof kernel->reached);
            memset(kernel->reached, 0, sizeof kernel->reached);
        }
        if (bps_end_round(source, matching,
                          explain ? is_closed : bps_is_close_enough(source, matching))) {
            return true;
        }
        bps_note_gap(&history, matching);
        if (round == SLOW_ROUNDS && !source->context->settings.max_reads) {
            bps_warn(source->context,
                     "warning: the gap closes slowly; --within PERCENT stops sooner, and --memory "
                     "%" PRIu64 "M would hold the whole graph",
                     bps_memory_for_kernel(source, shape->edges));
        }
    }
}

bool bps_kernel_rounds(Source *source, const KernelBudget *budget, bool explain,
                       Matching *matching) {
    Kernel kernel;
    bool ok = bps_kernel_init(&kernel, source->context, &source->shape, matching->partners) &&
              run_rounds(source, budget, explain, &kernel, matching);
    bps_kernel_free(&kernel);
    return ok;
}
