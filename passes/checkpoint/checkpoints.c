#include "passes/checkpoint/checkpoints.h"

#include "base/file.h"
#include "base/memory.h"
#include "passes/checkpoint/identity.h"
#include "passes/checkpoint/result.h"
#include "passes/checkpoint/version_1.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

struct Checkpoints {
    const char *path; /* NULL under a time limit alone */
    Output *temporary;
    Identity identity;
    bool needs_solver;
    double deadline; /* infinite for none */
    double interval;
    double saved; /* the time of the last saving, or of the start */
    bool has_saved;
    bool has_result; /* this process's last checkpoint can yield a result */
    bool is_late;
    bool is_time_up;
    uint64_t earlier_reads;
    /* The checkpoint that waits. */
    int fd;
    Serialiser *waiting;
    Phase phase;
};

static void serialise_heading(Serialiser *serialiser, const Checkpoints *checkpoints, Phase *phase,
                              uint64_t *reads) {
    bps_field(serialiser, "job");
    bps_serialise_identity(serialiser, &checkpoints->identity);
    SERIALISE_UP_TO(serialiser, *phase, WEIGHTED_PHASE);
    SERIALISE_UP_TO(serialiser, *reads, UINT32_MAX);
    (void)bps_expect(serialiser, *phase != NO_PHASE);
}

static bool serialise_body(Serialiser *serialiser, const SavedState *saved_state) {
    bps_serialise_matching(serialiser, &saved_state->source->shape, saved_state->matching);
    if (bps_is_version_1(serialiser)) {
        bps_skip_version_1_tuning(serialiser, saved_state->phase);
    }
    if (serialiser->ok) {
        saved_state->serialise(serialiser, saved_state->state);
    }
    return bps_end_checkpoint(serialiser);
}

static bool save(Checkpoints *checkpoints, const SavedState *saved_state) {
    Context *context = saved_state->source->context;
    Output *output = checkpoints->path ? bps_output_open(context, checkpoints->path)
                                       : bps_output_temporary(context);
    Serialiser *serialiser = output ? bps_begin_writing(output) : NULL;
    if (serialiser) {
        serialise_heading(serialiser, checkpoints, &(Phase){saved_state->phase},
                          &saved_state->source->reads);
    }
    bool ok = serialiser && serialise_body(serialiser, saved_state) &&
              (!checkpoints->path || bps_output_commit(output));
    bps_output_free(checkpoints->temporary);
    checkpoints->temporary = checkpoints->path ? NULL : output;
    bps_output_free(checkpoints->path ? output : NULL);
    return ok;
}

bool bps_checkpoint(const SavedState *saved_state, bool is_last) {
    Context *context = saved_state->source->context;
    Checkpoints *checkpoints = context->checkpoints;
    if (!checkpoints || checkpoints->is_time_up ||
        saved_state->source->reads == checkpoints->earlier_reads) {
        return true;
    }
    double now = bps_now();
    bool is_result = saved_state->phase >= LABELS_PHASE || !checkpoints->needs_solver;
    checkpoints->is_late = now >= checkpoints->deadline;
    checkpoints->is_time_up = checkpoints->is_late && is_result;
    is_last |= checkpoints->is_time_up;
    /* The last read that --max-reads allows may leave nothing that can be saved. */
    bool is_needed =
        (is_result && checkpoints->deadline < INFINITY && !checkpoints->has_result) ||
        saved_state->source->reads - checkpoints->earlier_reads + 1 == context->settings.max_reads;
    bool is_due = is_last || is_needed || now - checkpoints->saved >= checkpoints->interval;
    context->deadline = 0;
    if (is_due && (checkpoints->path || (is_result && !is_last))) {
        if (!save(checkpoints, saved_state)) {
            return false;
        }
        checkpoints->has_saved = true;
        checkpoints->has_result = is_result;
        checkpoints->saved = bps_now();
    }
    context->deadline = checkpoints->has_result && !is_last && checkpoints->deadline < INFINITY
                            ? checkpoints->deadline
                            : 0;
    return true;
}

void bps_stop_clock(const Source *source) {
    source->context->deadline = 0;
}

Phase bps_waiting_phase(const Source *source) {
    const Checkpoints *checkpoints = source->context->checkpoints;
    return checkpoints && checkpoints->waiting ? checkpoints->phase : NO_PHASE;
}

bool bps_is_time_up(const Source *source) {
    return source->context->checkpoints && source->context->checkpoints->is_time_up;
}

uint64_t bps_earlier_reads(const Source *source) {
    return source->context->checkpoints ? source->context->checkpoints->earlier_reads : 0;
}

bool bps_resume(const SavedState *saved_state) {
    if (bps_waiting_phase(saved_state->source) != saved_state->phase) {
        return true;
    }
    Context *context = saved_state->source->context;
    Checkpoints *checkpoints = context->checkpoints;
    Serialiser *serialiser = checkpoints->waiting;
    checkpoints->waiting = NULL;
    bool ok = serialise_body(serialiser, saved_state);
    bps_discard_fd(&checkpoints->fd);
    if (ok && !checkpoints->is_time_up) {
        bps_report_stage(context, "going on from the checkpoint, after read %" PRIu64,
                         checkpoints->earlier_reads);
    }
    return ok;
}

/* Passes that only start an exact solver stop at the deadline, but the solver still gets one read.
 */
static bool may_pass_again(const SavedState *saved_state) {
    const Checkpoints *checkpoints = saved_state->source->context->checkpoints;
    saved_state->matching->out_of_reads = checkpoints && checkpoints->is_time_up;
    return !checkpoints || !checkpoints->is_late;
}

bool bps_checkpoint_pass(const SavedState *saved_state, bool *goes_on) {
    bool ok = bps_checkpoint(saved_state, false);
    *goes_on = may_pass_again(saved_state);
    return ok;
}

bool bps_resume_passes(const SavedState *saved_state, bool *goes_on) {
    *goes_on = may_pass_again(saved_state);
    return bps_resume(saved_state);
}

static bool refuse_kind(Context *context, const char *path) {
    return BPS_BAD_USAGE(context, "%s: a checkpoint must be a regular file; give another name",
                         path);
}

/* A file that is missing or empty holds no checkpoint. */
static bool find_checkpoint(Source *source, Checkpoints *checkpoints) {
    Context *context = source->context;
    const char *label = checkpoints->temporary ? checkpoints->temporary->label : checkpoints->path;
    checkpoints->fd = checkpoints->temporary ? fcntl(checkpoints->temporary->fd, F_DUPFD_CLOEXEC, 0)
                                             : open(label, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    struct stat status;
    if (checkpoints->fd < 0 || fstat(checkpoints->fd, &status) != 0) {
        return (errno == ENOENT && !checkpoints->is_time_up) ||
               BPS_FAIL_SYSTEM(&context->error, label, "open");
    }
    if (!S_ISREG(status.st_mode)) {
        return refuse_kind(context, label);
    }
    if (status.st_size == 0) {
        return true;
    }
    checkpoints->waiting =
        bps_begin_reading(context, checkpoints->fd, label, (uint64_t)status.st_size);
    if (checkpoints->waiting) {
        serialise_heading(checkpoints->waiting, checkpoints, &checkpoints->phase, &source->reads);
    }
    return checkpoints->waiting && checkpoints->waiting->ok;
}

/* Better now than after the first read. */
static bool can_write(Context *context, const char *path) {
    Output *output = bps_output_open(context, path);
    bool ok = output && (output->staged || refuse_kind(context, path));
    bps_output_free(output);
    return ok;
}

static bool open_checkpoint(const Problem *problem, const Plan *plan, Checkpoints *checkpoints) {
    Source *source = problem->source;
    uint64_t reads = source->reads;
    bool ok = bps_identify(problem, plan, &checkpoints->identity);
    source->reads = reads;
    ok =
        ok && find_checkpoint(source, checkpoints) && can_write(source->context, checkpoints->path);
    checkpoints->earlier_reads = checkpoints->waiting ? source->reads : 0;
    return ok;
}

static bool run_or_fall_back(const Problem *problem, const Plan *plan, Checkpoints *checkpoints,
                             Matching *matching) {
    Context *context = problem->source->context;
    bool ok = bps_run(problem, plan, matching);
    bool was_stopped = !ok && context->error.status == BPSTREAM_CANCELLED && is_overdue(context);
    context->deadline = 0;
    if (was_stopped) {
        bps_matching_free(matching);
        bps_discard_fd(&checkpoints->fd);
        checkpoints->is_late = checkpoints->is_time_up = true;
        ok = find_checkpoint(problem->source, checkpoints) && bps_run(problem, plan, matching);
    }
    return ok && (!checkpoints->waiting || bps_expect(checkpoints->waiting, false));
}

/* A time limit falls back on the last saving, so there every read is saved. */
static double saving_interval(const Settings *settings) {
    return settings->checkpoint_every >= 0   ? settings->checkpoint_every
           : settings->time_limit < INFINITY ? 0
                                             : 1;
}

bool bps_run_with_checkpoints(const Problem *problem, const Plan *plan, double began,
                              Matching *matching, CheckpointReport *report) {
    Context *context = problem->source->context;
    const Settings *settings = &context->settings;
    Checkpoints checkpoints = {.path = *settings->checkpoint ? settings->checkpoint : NULL,
                               .needs_solver = plan->exact,
                               .deadline = began + settings->time_limit,
                               .interval = saving_interval(settings),
                               .saved = bps_now(),
                               .fd = -1};
    context->checkpoints =
        checkpoints.path || checkpoints.deadline < INFINITY ? &checkpoints : NULL;
    bool ok = (!checkpoints.path || open_checkpoint(problem, plan, &checkpoints)) &&
              run_or_fall_back(problem, plan, &checkpoints, matching);
    context->checkpoints = NULL;
    if (ok && checkpoints.path && matching->out_of_reads && !checkpoints.has_saved &&
        settings->max_reads == 1) {
        bps_warn(context, "warning: this step takes two reads, so the checkpoint has not advanced; "
                          "raise --max-reads");
    }
    *report = (CheckpointReport){checkpoints.earlier_reads, checkpoints.is_time_up};
    bps_free(checkpoints.waiting);
    bps_discard_fd(&checkpoints.fd);
    bps_output_free(checkpoints.temporary);
    return ok;
}
