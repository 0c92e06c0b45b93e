/* The rounds of every exact solver: read the graph, which gives a bound and edges for the kernel;
 * solve the kernel; report; and repeat until the bound is reached. */
#ifndef BPS_PASSES_ROUNDS_LOOP_H
#define BPS_PASSES_ROUNDS_LOOP_H

#include "passes/checkpoint/checkpoints.h"
#include "passes/rounds/budget.h"

enum { GAP_MEMORY = 4 };

/* The latest gaps between a result and its bound. All zeros is an empty history. */
typedef struct {
    double gaps[GAP_MEMORY];
    uint64_t rounds;
    double least;
    uint64_t rounds_since_least;
} GapHistory;

void bps_note_gap(GapHistory *history, double gap);
/* Whether the gap is still above this share of what it was, fewer than GAP_MEMORY rounds ago. */
bool bps_gap_lingers(const GapHistory *history, unsigned rounds_ago, unsigned percent);

void bps_serialise_history(Serialiser *serialiser, GapHistory *history);

/* How far the loop has come. All zeros is its start. */
typedef struct {
    uint64_t count;
    uint64_t edge_budget;
    GapHistory history; /* since the kernel last grew */
    double old_gap;     /* at the last check of the pace */
    bool is_done;
} Rounds;

void bps_serialise_rounds(Serialiser *serialiser, Rounds *rounds);

typedef struct {
    bool is_done;
    double gap;       /* between the result and its bound, in any one unit */
    bool is_dead_end; /* the method has given up what it would need to go on */
} Outcome;

typedef struct {
    SavedState saved_state; /* whose state the two functions get, and which saves the rounds */
    Rounds *rounds;
    /* Asked before each round, as it may go by the pairs so far. */
    KernelNeeds (*needs)(const void *state);
    /* One read, which leaves the matching and its bounds up to date. The edge budget never falls.
     */
    bool (*run)(void *state, uint64_t edge_budget, Outcome *outcome);
} Method;

/* Ends when the method is done, or sets the matching's out_of_reads or out_of_memory. */
bool bps_run_rounds(const Method *method);
/* Sets out_of_memory, and says how much would do. */
void bps_give_up(const Source *source, const KernelNeeds *needs, const char *reason,
                 Matching *matching);

/* In this run: UINT64_MAX without --max-reads, and 0 once the time is up. */
uint64_t bps_reads_left(const Source *source);
/* Whether the matching is proven, or as close to that as --within asks. */
bool bps_is_close_enough(const Source *source, const Matching *matching);
/* Reports the round. After the last, there is no more need for a time limit. */
void bps_end_round(Source *source, Matching *matching, bool is_done);
/* A checkpoint of a solver that is not done. Sets out_of_reads if it can have no other read. */
bool bps_await_read(const SavedState *saved_state);

#endif
