/* Checkpoints, and the time limit.
 *
 * After each read an algorithm offers its state for a checkpoint. The same job, started again,
 * skips the earlier phases and resumes that one.
 *
 * A time limit cancels whatever is running. The job then resumes from its last checkpoint, if
 * need be in a temporary file, and finds that it has no reads left. So no algorithm has to make a
 * result of a half-done round. The clock runs only once this process has saved a result, so every
 * run makes progress. */
#ifndef BPS_PASSES_CHECKPOINT_CHECKPOINTS_H
#define BPS_PASSES_CHECKPOINT_CHECKPOINTS_H

#include "passes/checkpoint/file.h"
#include "passes/run.h"

/* In the order in which a job can go through them. Checkpoints store these numbers. */
typedef enum {
    NO_PHASE,
    ADVICE_PHASE,
    ARRIVALS_PHASE,
    AUCTION_PHASE,
    LABELS_PHASE,
    PARTS_PHASE,
    KERNEL_PHASE,
    WEIGHTED_PHASE
} Phase;

/* All that a phase needs to go on. */
typedef struct {
    Phase phase;
    Source *source;
    Matching *matching;
    void (*serialise)(Serialiser *serialiser,
                      void *state); /* the fields that follow the matching */
    void *state;
} SavedState;

/* How a checkpoint and the time limit affected a run. */
typedef struct {
    uint64_t earlier_reads;
    bool is_out_of_time;
} CheckpointReport;

/* bps_run under the settings "checkpoint" and "time-limit". The limit counts from `began`. */
bool bps_run_with_checkpoints(const Problem *problem, const Plan *plan, double began,
                              Matching *matching, CheckpointReport *report);

/* NO_PHASE, unless a checkpoint is waiting to be resumed. */
Phase bps_waiting_phase(const Source *source);
/* Loads the waiting checkpoint, if it is of this phase. */
bool bps_resume(const SavedState *saved_state);
/* Saves the state, if that is due. `is_last` makes it due, for a job that cannot go on. */
bool bps_checkpoint(const SavedState *saved_state, bool is_last);
/* The same after a pass that is not the last. `goes_on` becomes false if that is too late. */
bool bps_checkpoint_pass(const SavedState *saved_state, bool *goes_on);
/* The same for bps_resume. */
bool bps_resume_passes(const SavedState *saved_state, bool *goes_on);
/* For a job that has only its result left to make. */
void bps_stop_clock(const Source *source);

/* It never changes in the middle of a round. */
bool bps_is_time_up(const Source *source);
/* The reads that were made before this run resumed the job. */
uint64_t bps_earlier_reads(const Source *source);

#endif
