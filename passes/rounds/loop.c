/* Growth  A kernel whose gap lingers grows eightfold, as far as the budget allows, in the end to
 *         the whole graph.
 * Stalls  One that can grow no more is given up when a hundred rounds close less than a hundredth
 *         of the gap, unless the user has chosen its size or the number of reads. */
#include "passes/rounds/loop.h"

#include <inttypes.h>

enum { GROWTH = 8, LINGERING_PERCENT = 12, SLOW_ROUNDS = 100 };

uint64_t bps_reads_left(const Source *source) {
    uint64_t most = source->context->settings.max_reads;
    uint64_t made = source->reads - min64(source->reads, bps_earlier_reads(source));
    return bps_is_time_up(source) ? 0 : most ? most - min64(most, made) : UINT64_MAX;
}

bool bps_is_close_enough(const Source *source, const Matching *matching) {
    uint64_t bound = matching->upper_bound;
    return (bound - matching->size) * 1000000000 <=
           bound * source->context->settings.within.billionths;
}

void bps_end_round(Source *source, Matching *matching, bool is_done) {
    if (matching->passes == 0) {
        matching->pass_sizes[matching->passes++] = matching->size;
    }
    bps_report_round(source->context, source->reads, matching->size, matching->upper_bound);
    if (matching->has_weights) {
        bps_report_weight(source, matching);
    }
    if (is_done) {
        bps_stop_clock(source);
    }
}

bool bps_await_read(const SavedState *saved_state) {
    Matching *matching = saved_state->matching;
    bool ok = bps_checkpoint(saved_state,
                             matching->out_of_memory || bps_reads_left(saved_state->source) == 0);
    matching->out_of_reads = !matching->out_of_memory && bps_reads_left(saved_state->source) == 0;
    return ok;
}

void bps_serialise_history(Serialiser *serialiser, GapHistory *history) {
    bps_serialise_bytes(serialiser, history->gaps, sizeof history->gaps);
    SERIALISE(serialiser, history->rounds);
    SERIALISE(serialiser, history->least);
    SERIALISE(serialiser, history->rounds_since_least);
}

void bps_serialise_rounds(Serialiser *serialiser, Rounds *rounds) {
    SERIALISE(serialiser, rounds->count);
    SERIALISE_UP_TO(serialiser, rounds->edge_budget, (uint64_t)1 << 48);
    bps_serialise_history(serialiser, &rounds->history);
    SERIALISE(serialiser, rounds->old_gap);
    SERIALISE(serialiser, rounds->is_done);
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
    Rounds *rounds;
} Loop;

/* The last read that --max-reads allows is worth all the memory that there is. */
static uint64_t next_edge_budget(const Loop *loop) {
    const KernelBudget *budget = &loop->budget;
    uint64_t edge_budget = max64(loop->rounds->edge_budget, budget->first);
    if (loop->rounds->count < loop->needs.patience) {
        return edge_budget;
    }
    if (bps_reads_left(loop->source) <= (budget->most == loop->source->shape.edges ? 1 : 3)) {
        return budget->most;
    }
    return bps_gap_lingers(&loop->rounds->history, 2, LINGERING_PERCENT) ? GROWTH * edge_budget
                                                                         : edge_budget;
}

static void choose_edge_budget(Loop *loop) {
    const Context *context = loop->source->context;
    /* A job that has not been refused gets the least kernel. */
    uint64_t least =
        min64(max64(loop->rounds->edge_budget, loop->needs.least), loop->source->shape.edges);
    uint64_t edge_budget = max64(min64(next_edge_budget(loop), loop->budget.most), least);
    uint64_t bytes = loop->needs.bytes(loop->needs.state, edge_budget);
    /* A kernel that only keeps up with its pairs is no news. */
    if (loop->rounds->count == 0 ||
        edge_budget > max64(loop->rounds->edge_budget, loop->budget.first)) {
        loop->rounds->history = (GapHistory){0};
        bps_report_stage(context, "holding %s %" PRIu64 " edges, in about %" PRIu64 " MiB%s",
                         edge_budget == loop->source->shape.edges ? "all" : "up to", edge_budget,
                         bytes / MIB + 1,
                         context->settings.memory ? "" : "; --memory sets a limit");
    }
    loop->rounds->edge_budget = edge_budget;
    loop->matching->kernel_edges = max64(loop->matching->kernel_edges, edge_budget);
    loop->matching->state_bytes = max64(loop->matching->state_bytes, bytes);
}

static void check_pace(Loop *loop) {
    const Source *source = loop->source;
    const Settings *settings = &source->context->settings;
    if (loop->rounds->count % SLOW_ROUNDS > 0 || settings->max_reads) {
        return;
    }
    if (!settings->kernel_edges && loop->rounds->history.least > 0.99 * loop->rounds->old_gap) {
        bps_give_up(source, &loop->needs, "the gap has stopped closing", loop->matching);
    } else if (loop->rounds->count == SLOW_ROUNDS) {
        char whole[64];
        bps_warn(source->context, "warning: the gap closes slowly; --within PERCENT stops sooner%s",
                 offer_whole(source, &loop->needs, whole));
    }
    loop->rounds->old_gap = loop->rounds->history.least;
}

bool bps_run_rounds(const Method *method) {
    const SavedState *saved_state = &method->saved_state;
    Source *source = saved_state->source;
    Matching *matching = saved_state->matching;
    Rounds *rounds = method->rounds;
    Loop loop = {source, matching, .rounds = rounds};
    matching->out_of_reads = !rounds->is_done && bps_is_time_up(source);
    while (!rounds->is_done && !matching->out_of_reads && !matching->out_of_memory) {
        loop.needs = method->needs(saved_state->state);
        loop.budget = bps_kernel_budget(source, &loop.needs);
        if (!loop.budget.exists && rounds->count > 0 && loop.needs.least > rounds->edge_budget) {
            bps_give_up(source, &loop.needs, "the pairs leave no memory for other edges", matching);
            return bps_await_read(saved_state);
        }
        choose_edge_budget(&loop);
        Outcome outcome;
        if (!method->run(saved_state->state, rounds->edge_budget, &outcome)) {
            return false;
        }
        bps_end_round(source, matching, outcome.is_done);
        if (outcome.is_done || outcome.is_dead_end) {
            rounds->is_done = outcome.is_done;
            matching->out_of_reads = !outcome.is_done;
            bps_stop_clock(source);
            return true;
        }
        bps_note_gap(&rounds->history, outcome.gap);
        rounds->old_gap = rounds->count++ ? rounds->old_gap : outcome.gap;
        check_pace(&loop);
        if (!bps_await_read(saved_state)) {
            return false;
        }
    }
    return true;
}
