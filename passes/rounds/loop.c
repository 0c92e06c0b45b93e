/* Growth  A kernel whose gap lingers grows eightfold, as far as the budget allows, in the end to
 *         the whole graph.
 * Stalls  One that can grow no more is given up when a hundred rounds close less than a hundredth
 *         of the gap, unless the user has chosen its size or the number of reads. */
#include "passes/rounds/loop.h"

#include <inttypes.h>

enum { GROWTH = 8, LINGERING_PERCENT = 12, SLOW_ROUNDS = 100 };

uint64_t bps_reads_left(const Source *source) {
    uint64_t most = source->context->settings.max_reads;
    return most ? most - min64(most, source->reads) : UINT64_MAX;
}

bool bps_is_close_enough(const Source *source, const Matching *matching) {
    uint64_t bound = matching->upper_bound;
    return (bound - matching->size) * 1000000000 <=
           bound * source->context->settings.within.billionths;
}

bool bps_end_round(Source *source, Matching *matching, bool is_done) {
    if (matching->passes == 0) {
        matching->pass_sizes[matching->passes++] = matching->size;
    }
    bps_report_round(source->context, source->reads, matching->size, matching->upper_bound);
    if (matching->has_weights) {
        bps_report_weight(source, matching);
    }
    matching->out_of_reads = !is_done && bps_reads_left(source) == 0;
    return is_done || matching->out_of_reads;
}

void bps_note_gap(GapHistory *history, double gap) {
    bool is_least = history->rounds == 0 || gap < history->least;
    history->least = is_least ? gap : history->least;
    history->rounds_since_least = is_least ? 0 : history->rounds_since_least + 1;
    history->gaps[history->rounds++ % GAP_MEMORY] = gap;
}

bool bps_gap_lingers(const GapHistory *history, unsigned rounds_ago, unsigned percent) {
    uint64_t latest = history->rounds - 1;
    return history->rounds > rounds_ago &&
           100 * history->gaps[latest % GAP_MEMORY] >
               percent * history->gaps[(latest - rounds_ago) % GAP_MEMORY];
}

/* Empty for a graph that no kernel can hold. */
static const char *offer_whole(const Source *source, const KernelNeeds *needs, char text[64]) {
    *text = '\0';
    if (needs->bytes(needs->state, source->shape.edges) < UINT64_MAX / 2) {
        bps_format(text, 64, ", and --memory %" PRIu64 "M would hold the whole graph",
                   bps_memory_for_kernel(source, needs, source->shape.edges));
    }
    return text;
}

void bps_give_up(const Source *source, const KernelNeeds *needs, const char *reason,
                 Matching *matching) {
    char whole[64];
    matching->out_of_memory = true;
    bps_warn(source->context, "warning: %s; --memory %" PRIu64 "M should finish%s", reason,
             bps_memory_for_kernel(source, needs, max64(needs->usual, 4 * matching->kernel_edges)),
             offer_whole(source, needs, whole));
}

typedef struct {
    Source *source;
    Matching *matching;
    KernelNeeds needs;
    KernelBudget budget;
    uint64_t rounds;
    uint64_t capacity;
    GapHistory history; /* since the kernel last grew */
    double old_gap;     /* at the last multiple of SLOW_ROUNDS */
} Loop;

/* The last read that --max-reads allows is worth all the memory that there is. */
static uint64_t next_capacity(const Loop *loop) {
    const KernelBudget *budget = &loop->budget;
    uint64_t capacity = max64(loop->capacity, budget->first);
    if (loop->rounds < loop->needs.patience) {
        return capacity;
    }
    if (bps_reads_left(loop->source) <= (budget->most == loop->source->shape.edges ? 1 : 3)) {
        return budget->most;
    }
    return bps_gap_lingers(&loop->history, 2, LINGERING_PERCENT) ? GROWTH * capacity : capacity;
}

static void choose_capacity(Loop *loop) {
    const Context *context = loop->source->context;
    /* A job that has not been refused gets the least kernel. */
    uint64_t least = min64(max64(loop->capacity, loop->needs.least), loop->source->shape.edges);
    uint64_t capacity = max64(min64(next_capacity(loop), loop->budget.most), least);
    uint64_t bytes = loop->needs.bytes(loop->needs.state, capacity);
    /* A kernel that only keeps up with its pairs is no news. */
    if (loop->rounds == 0 || capacity > max64(loop->capacity, loop->budget.first)) {
        loop->history = (GapHistory){0};
        bps_report_stage(context, "holding %s %" PRIu64 " edges, in about %" PRIu64 " MiB%s",
                         capacity == loop->source->shape.edges ? "all" : "up to", capacity,
                         bytes / MIB + 1,
                         context->settings.memory ? "" : "; --memory sets a limit");
    }
    loop->capacity = capacity;
    loop->matching->kernel_edges = max64(loop->matching->kernel_edges, capacity);
    loop->matching->state_bytes = max64(loop->matching->state_bytes, bytes);
}

static void check_pace(Loop *loop) {
    const Source *source = loop->source;
    const Settings *settings = &source->context->settings;
    if (loop->rounds % SLOW_ROUNDS > 0 || settings->max_reads) {
        return;
    }
    if (!settings->kernel_edges && loop->history.least > 0.99 * loop->old_gap) {
        bps_give_up(source, &loop->needs, "the gap has stopped closing", loop->matching);
    } else if (loop->rounds == SLOW_ROUNDS) {
        char whole[64];
        bps_warn(source->context, "warning: the gap closes slowly; --within PERCENT stops sooner%s",
                 offer_whole(source, &loop->needs, whole));
    }
    loop->old_gap = loop->history.least;
}

bool bps_run_rounds(Source *source, const Method *method, Matching *matching) {
    Loop loop = {.source = source, .matching = matching};
    while (!matching->out_of_memory) {
        loop.needs = method->needs(method->state);
        loop.budget = bps_kernel_budget(source, &loop.needs);
        if (!loop.budget.exists && loop.rounds > 0 && loop.needs.least > loop.capacity) {
            bps_give_up(source, &loop.needs, "the pairs leave no memory for other edges", matching);
            break;
        }
        choose_capacity(&loop);
        Outcome outcome;
        if (!method->run(method->state, loop.capacity, &outcome)) {
            return false;
        }
        if (bps_end_round(source, matching, outcome.is_done)) {
            break;
        }
        bps_note_gap(&loop.history, outcome.gap);
        loop.old_gap = loop.rounds++ ? loop.old_gap : outcome.gap;
        check_pace(&loop);
    }
    return true;
}
