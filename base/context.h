/* What every job carries: settings, limits, callbacks and the latest error. */
#ifndef BPS_BASE_CONTEXT_H
#define BPS_BASE_CONTEXT_H

#include "base/bits.h"
#include "base/clock.h"
#include "base/error.h"
#include "base/machine.h"
#include "base/settings.h"

#include <stdatomic.h>

typedef struct Ledger Ledger;
typedef struct Import Import;
typedef struct Ranks Ranks;
typedef struct Checkpoints Checkpoints;

typedef struct bpstream_context {
    Error error;
    Error strict_error; /* under "strict": the first warning, until it has failed a call */
    Settings settings;
    Machine machine;
    Ledger *ledger;
    uint64_t library_bytes;   /* in that, for a library that stays loaded */
    Import *imports;          /* the caller's Arrow streams */
    Ranks *ranks;             /* NULL unless the job has other processes */
    Checkpoints *checkpoints; /* during a match with a checkpoint or a time limit */
    double deadline;          /* 0, or the time from which the job counts as cancelled */
    /* The edges that the exact solvers have looked at, beside those of their scans. Unlike time, it
     * is the same on every machine, so the tests can cap it. */
    uint64_t work;
    atomic_bool cancelled;
    const struct bpstream_context *owner; /* of a helper's context, whose cancellation it obeys */
    bpstream_progress_fn *on_progress;
    void *progress_user;
    bpstream_round_fn *on_round;
    void *round_user;
    bpstream_weight_fn *on_weight;
    void *weight_user;
    bpstream_stage_fn *on_stage;
    void *stage_user;
    bpstream_warning_fn *on_warning;
    void *warning_user;
} Context;

#define BPS_BAD_INPUT(context, ...) BPS_FAIL(&(context)->error, BPSTREAM_BAD_INPUT, __VA_ARGS__)
#define BPS_BAD_USAGE(context, ...) BPS_FAIL(&(context)->error, BPSTREAM_BAD_USAGE, __VA_ARGS__)

/* What a process holds before any job: code, stacks and the C library. */
#define PROGRAM_BYTES (3 * MIB)

static inline bool is_overdue(const Context *context) {
    return context->deadline > 0 && bps_now() >= context->deadline;
}

/* False once the job is cancelled, or a warning fails it under "strict". */
bool bps_keep_going(Context *context);
/* For any thread: false once the job is cancelled. */
bool bps_is_wanted(const Context *context, Error *error);
/* Reports progress, and then is bps_keep_going. */
bool bps_progress(Context *context, const char *stage, const char *unit, uint64_t done,
                  uint64_t total);
void bps_report_round(Context *context, uint64_t reads, uint64_t matched, uint64_t upper_bound);
void bps_report_stage(const Context *context, const char *format, ...) BPS_PRINTF(2, 3);
void bps_warn(const Context *context, const char *format, ...) BPS_PRINTF(2, 3);
/* A warning about the input. Under "strict" it becomes the error of the call. */
void bps_warn_of_input(Context *context, const char *format, ...) BPS_PRINTF(2, 3);
/* False, once, after such a warning under "strict". */
bool bps_check_strict(Context *context);

unsigned bps_threads(const Context *context);
/* What a job may use where more memory only makes it faster. */
uint64_t bps_memory_budget(const Context *context);
/* What a job may use at the most. */
uint64_t bps_memory_limit(const Context *context);
/* Refuses, with the size it needs, a job that exceeds the limit. */
bool bps_require_memory(Context *context, const char *job, uint64_t bytes);

#endif
