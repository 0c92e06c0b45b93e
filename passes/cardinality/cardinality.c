/* A maximum matching, and a vertex cover that proves it, without holding the graph.
 *
 * Stage 1  Push-relabel on the stream (labels.c), for as long as the gap between the size and the
 *          bound falls fast. On graphs with short augmenting paths that is to the end.
 * Stage 2  Rounds on a kernel of a few edges per vertex (kernel_rounds.c).
 * Stage 3  Without --memory, a kernel that grows.
 *
 * Capacities and minimums start at stage 2.
 *
 * Every hand-over follows from counts and never from a clock, so a run can be repeated. */
#include "passes/cardinality/cardinality.h"

#include "base/memory.h"
#include "passes/cardinality/kernel_rounds.h"
#include "passes/cardinality/labels.h"
#include "passes/cardinality/parts.h"
#include "passes/rounds/loop.h"

enum {
    /* Over two reads, the gap of a random graph falls to 40% at the worst. */
    LINGERING_PERCENT = 65,
    /* The last few pairs wait for labels to rise, so a small gap may stand still for a while. */
    SMALL_GAP = 32,
    SMALL_GAP_PATIENCE = 8,
    /* Reads without a new least gap, after which labels that have no kernel to turn to give up. */
    LAST_RESORT_PATIENCE = 32,
    /* What --max-reads keeps back for a kernel: enough for a graph without structure. */
    KERNEL_READS = 8,
    /* Of searching the stream for the parts, before a kernel takes over. */
    SEARCH_READS = 40,
};

static bool allocate_cover(Source *source, Matching *matching) {
    const uint64_t *numbers = source->shape.numbers;
    return BPS_ALLOCATE(source->context, matching->cover[ONLINE], bitset_words(numbers[ONLINE])) &&
           BPS_ALLOCATE(source->context, matching->cover[OFFLINE], bitset_words(numbers[OFFLINE]));
}

typedef struct {
    Labels labels;
    GapHistory history;
    unsigned lingered;
    bool has_stalled;
} FirstStage;

static void serialise_first_stage(Serialiser *serialiser, void *state) {
    FirstStage *stage = state;
    bps_field(serialiser, "labels");
    bps_serialise_labels(serialiser, &stage->labels);
    if (bps_field(serialiser, "~labels-1")) {
        bps_serialise_history(serialiser, &stage->history);
        SERIALISE(serialiser, stage->lingered);
        SERIALISE(serialiser, stage->has_stalled);
    }
}

bool bps_push_relabel(Source *source, unsigned reads, Matching *matching) {
    FirstStage stage = {.lingered = 0};
    const SavedState saved_state = {LABELS_PHASE, source, matching, serialise_first_stage, &stage};
    bool goes_on = false;
    bool ok = bps_labels_init(&stage.labels, source, matching) &&
              allocate_cover(source, matching) && bps_resume_passes(&saved_state, &goes_on);
    while (ok && goes_on && matching->passes < reads && (ok = bps_labels_read(&stage.labels))) {
        matching->pass_sizes[matching->passes++] = matching->size;
        bps_report_round(source->context, source->reads, matching->size, matching->upper_bound);
        goes_on = matching->passes < reads && matching->size < matching->upper_bound;
        ok = !goes_on || bps_checkpoint_pass(&saved_state, &goes_on);
    }
    if (ok) {
        bps_labels_cover(&stage.labels);
    }
    bps_labels_free(&stage.labels);
    return ok;
}

/* A kernel that can become the whole graph needs just the last read. */
static uint64_t reads_kept_back(const Source *source, const KernelBudget *budget) {
    return !budget->exists ? 0 : budget->most == source->shape.edges ? 1 : KERNEL_READS;
}

static bool labels_have_stalled(const GapHistory *history, bool has_kernel, unsigned *lingered) {
    if (!has_kernel) {
        return history->rounds_since_least >= LAST_RESORT_PATIENCE;
    }
    return bps_gap_lingers(history, 2, LINGERING_PERCENT) &&
           (history->least > SMALL_GAP || ++*lingered >= SMALL_GAP_PATIENCE);
}

/* At most `most` reads in all, unless that is 0. */
static bool run_labels(Source *source, uint64_t most, const KernelBudget *budget,
                       Matching *matching) {
    FirstStage stage = {.lingered = 0};
    const SavedState saved_state = {LABELS_PHASE, source, matching, serialise_first_stage, &stage};
    bool resumes = bps_waiting_phase(source) == LABELS_PHASE;
    bool ok = bps_labels_init(&stage.labels, source, matching) && bps_resume(&saved_state);
    bool is_done = false;
    while (ok && !is_done && !stage.has_stalled && (most == 0 || stage.history.rounds < most) &&
           bps_reads_left(source) > reads_kept_back(source, budget) &&
           (ok = bps_labels_read(&stage.labels))) {
        bps_note_gap(&stage.history, size_gap(matching));
        is_done = bps_is_close_enough(source, matching);
        bps_end_round(source, matching, is_done);
        stage.has_stalled = labels_have_stalled(&stage.history, budget->exists, &stage.lingered);
        ok = is_done || bps_await_read(&saved_state);
    }
    if (ok && (resumes || stage.history.rounds > 0)) {
        bps_labels_cover(&stage.labels);
    }
    bps_labels_free(&stage.labels);
    return ok;
}

static bool run_stages(const Problem *problem, unsigned label_reads, bool explain,
                       Matching *matching) {
    Source *source = problem->source;
    const KernelNeeds needs = bps_kernel_needs(source);
    const KernelBudget budget = bps_kernel_budget(source, &needs);
    uint64_t kept_back = reads_kept_back(source, &budget);
    Phase phase = bps_waiting_phase(source);
    if (phase == KERNEL_PHASE) {
        return bps_kernel_rounds(problem, &needs, explain, matching);
    }
    bool has_labels =
        phase == LABELS_PHASE || (phase == NO_PHASE && bps_reads_left(source) > kept_back);
    if (has_labels && !run_labels(source, budget.exists ? label_reads : 0, &budget, matching)) {
        return false;
    }
    bool is_solved = phase == PARTS_PHASE || (has_labels && bps_is_close_enough(source, matching));
    if (is_solved && explain &&
        !bps_search_parts(source, budget.exists ? SEARCH_READS : UINT64_MAX, kept_back, matching)) {
        return false;
    }
    if (is_solved && (!explain || matching->reached[ONLINE][ONLINE])) {
        return true;
    }
    matching->out_of_reads = bps_reads_left(source) == 0;
    if (!matching->out_of_reads && !budget.exists) {
        bps_give_up(source, &needs,
                    "the gap has stopped closing, and there is no memory to hold any edges",
                    matching);
    }
    return matching->out_of_reads || matching->out_of_memory ||
           bps_kernel_rounds(problem, &needs, explain, matching);
}

bool bps_solve_cardinality(const Problem *problem, unsigned label_reads, bool explain,
                           Matching *matching) {
    Source *source = problem->source;
    const uint64_t *numbers = source->shape.numbers;
    explain = explain && !problem->has_minimums; /* a shortfall is always explained */
    if (matching->passes == 0 && matching->partners) {
        memset(matching->partners, 0xff, numbers[ONLINE] * sizeof *matching->partners);
    }
    matching->upper_bound = UINT64_MAX;
    bool ok = allocate_cover(source, matching);
    for (int side = ONLINE; ok && explain && side <= OFFLINE; side++) {
        ok = BPS_ALLOCATE(source->context, matching->linked[side], bitset_words(numbers[side]));
    }
    source->census = explain ? matching->linked : NULL;
    ok = ok && (is_plain(problem)
                    ? run_stages(problem, label_reads, explain, matching)
                    : (matching->pairs || BPS_ALLOCATE(source->context, matching->pairs, 0)) &&
                          bps_kernel_rounds(problem, NULL, explain, matching));
    source->census = NULL;
    return ok;
}
