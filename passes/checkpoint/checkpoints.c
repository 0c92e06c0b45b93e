#include "passes/checkpoint/checkpoints.h"

#include "base/file.h"
#include "base/memory.h"
#include "passes/checkpoint/file.h"
#include "passes/checkpoint/identity.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

struct Milestones {
    const char *path; /* NULL under a time limit alone */
    Output *temporary;
    Identity identity;
    bool needs_solver;
    double deadline; /* infinite for none */
    double interval;
    double saved; /* the time of the last saving, or of the start */
    bool has_saved;
    bool has_result; /* what this process has saved last can be made into one */
    bool is_late;
    bool is_time_up;
    uint64_t earlier_reads;
    /* The checkpoint that waits. */
    int fd;
    CheckpointFile *waiting;
    Phase phase;
};

static void carry_heading(Transfer *transfer, const Milestones *kept, Phase *phase,
                          uint64_t *reads) {
    bps_carry_identity(transfer, &kept->identity);
    CARRY_UP_TO(transfer, *phase, OPTIMUM_PHASE);
    CARRY_UP_TO(transfer, *reads, UINT32_MAX);
    (void)bps_expect(transfer, *phase != NO_PHASE);
}

static bool carry_body(CheckpointFile *file, const Keepsake *keepsake) {
    bps_carry_matching(&file->transfer, &keepsake->source->shape, keepsake->matching);
    if (file->transfer.ok) {
        keepsake->carry(&file->transfer, keepsake->state);
    }
    return bps_end_checkpoint(file);
}

static bool save(Milestones *kept, const Keepsake *keepsake) {
    Context *context = keepsake->source->context;
    Output *output =
        kept->path ? bps_output_open(context, kept->path) : bps_output_temporary(context);
    CheckpointFile *file = output ? bps_begin_writing(output) : NULL;
    if (file) {
        carry_heading(&file->transfer, kept, &(Phase){keepsake->phase}, &keepsake->source->reads);
    }
    bool ok = file && carry_body(file, keepsake) && (!kept->path || bps_output_commit(output));
    bps_output_free(kept->temporary);
    kept->temporary = kept->path ? NULL : output;
    bps_output_free(kept->path ? output : NULL);
    return ok;
}

bool bps_milestone(const Keepsake *keepsake, bool is_last) {
    Context *context = keepsake->source->context;
    Milestones *kept = context->milestones;
    if (!kept || kept->is_time_up || keepsake->source->reads == kept->earlier_reads) {
        return true;
    }
    double now = bps_now();
    bool is_result = keepsake->phase >= LABELS_PHASE || !kept->needs_solver;
    kept->is_late = now >= kept->deadline;
    kept->is_time_up = kept->is_late && is_result;
    is_last |= kept->is_time_up;
    /* The last read that --max-reads allows may leave nothing that can be saved. */
    bool is_needed =
        (is_result && kept->deadline < INFINITY && !kept->has_result) ||
        keepsake->source->reads - kept->earlier_reads + 1 == context->settings.max_reads;
    bool is_due = is_last || is_needed || now - kept->saved >= kept->interval;
    context->deadline = 0;
    if (is_due && (kept->path || (is_result && !is_last))) {
        if (!save(kept, keepsake)) {
            return false;
        }
        kept->has_saved = true;
        kept->has_result = is_result;
        kept->saved = bps_now();
    }
    context->deadline =
        kept->has_result && !is_last && kept->deadline < INFINITY ? kept->deadline : 0;
    return true;
}

void bps_stop_clock(const Source *source) {
    source->context->deadline = 0;
}

Phase bps_waiting_phase(const Source *source) {
    const Milestones *kept = source->context->milestones;
    return kept && kept->waiting ? kept->phase : NO_PHASE;
}

bool bps_is_time_up(const Source *source) {
    return source->context->milestones && source->context->milestones->is_time_up;
}

uint64_t bps_earlier_reads(const Source *source) {
    return source->context->milestones ? source->context->milestones->earlier_reads : 0;
}

bool bps_resume(const Keepsake *keepsake) {
    if (bps_waiting_phase(keepsake->source) != keepsake->phase) {
        return true;
    }
    Context *context = keepsake->source->context;
    Milestones *kept = context->milestones;
    CheckpointFile *file = kept->waiting;
    kept->waiting = NULL;
    bool ok = carry_body(file, keepsake);
    bps_discard_fd(&kept->fd);
    if (ok && !kept->is_time_up) {
        bps_report_stage(context, "going on from the checkpoint, after read %" PRIu64,
                         kept->earlier_reads);
    }
    return ok;
}

/* Passes that only start an exact solver end without using up the time, as that must have a read.
 */
static bool may_pass_again(const Keepsake *keepsake) {
    const Milestones *kept = keepsake->source->context->milestones;
    keepsake->matching->out_of_reads = kept && kept->is_time_up;
    return !kept || !kept->is_late;
}

bool bps_pass_milestone(const Keepsake *keepsake, bool *goes_on) {
    bool ok = bps_milestone(keepsake, false);
    *goes_on = may_pass_again(keepsake);
    return ok;
}

bool bps_resume_passes(const Keepsake *keepsake, bool *goes_on) {
    *goes_on = may_pass_again(keepsake);
    return bps_resume(keepsake);
}

static bool refuse_kind(Context *context, const char *path) {
    return BPS_BAD_USAGE(context, "%s: a checkpoint must be a regular file; give another name",
                         path);
}

/* A file that is missing or empty holds no checkpoint. */
static bool find_checkpoint(Source *source, Milestones *kept) {
    Context *context = source->context;
    const char *label = kept->temporary ? kept->temporary->label : kept->path;
    kept->fd = kept->temporary ? fcntl(kept->temporary->fd, F_DUPFD_CLOEXEC, 0)
                               : open(label, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    struct stat status;
    if (kept->fd < 0 || fstat(kept->fd, &status) != 0) {
        return (errno == ENOENT && !kept->is_time_up) ||
               BPS_FAIL_SYSTEM(&context->error, label, "open");
    }
    if (!S_ISREG(status.st_mode)) {
        return refuse_kind(context, label);
    }
    if (status.st_size == 0) {
        return true;
    }
    kept->waiting = bps_begin_reading(context, kept->fd, label, (uint64_t)status.st_size);
    if (kept->waiting) {
        carry_heading(&kept->waiting->transfer, kept, &kept->phase, &source->reads);
    }
    return kept->waiting && kept->waiting->transfer.ok;
}

/* Better now than after the first read. */
static bool can_write(Context *context, const char *path) {
    Output *output = bps_output_open(context, path);
    bool ok = output && (output->staged || refuse_kind(context, path));
    bps_output_free(output);
    return ok;
}

static bool open_checkpoint(const Problem *problem, const Plan *plan, Milestones *kept) {
    Source *source = problem->source;
    uint64_t reads = source->reads;
    bool ok = bps_identify(problem, plan, &kept->identity);
    source->reads = reads;
    ok = ok && find_checkpoint(source, kept) && can_write(source->context, kept->path);
    kept->earlier_reads = kept->waiting ? source->reads : 0;
    return ok;
}

static bool run_or_fall_back(const Problem *problem, const Plan *plan, Milestones *kept,
                             Matching *matching) {
    Context *context = problem->source->context;
    bool ok = bps_run(problem, plan, matching);
    bool was_stopped = !ok && context->error.status == BPSTREAM_CANCELLED && is_overdue(context);
    context->deadline = 0;
    if (was_stopped) {
        bps_matching_free(matching);
        bps_discard_fd(&kept->fd);
        kept->is_late = kept->is_time_up = true;
        ok = find_checkpoint(problem->source, kept) && bps_run(problem, plan, matching);
    }
    return ok && (!kept->waiting || bps_expect(&kept->waiting->transfer, false));
}

/* A time limit falls back on the last saving, so there every read is saved. */
static double saving_interval(const Settings *settings) {
    return settings->checkpoint_every >= 0   ? settings->checkpoint_every
           : settings->time_limit < INFINITY ? 0
                                             : 1;
}

bool bps_run_kept(const Problem *problem, const Plan *plan, double began, Matching *matching,
                  Keeping *keeping) {
    Context *context = problem->source->context;
    const Settings *settings = &context->settings;
    Milestones kept = {.path = *settings->checkpoint ? settings->checkpoint : NULL,
                       .needs_solver = plan->exact,
                       .deadline = began + settings->time_limit,
                       .interval = saving_interval(settings),
                       .saved = bps_now(),
                       .fd = -1};
    context->milestones = kept.path || kept.deadline < INFINITY ? &kept : NULL;
    bool ok = (!kept.path || open_checkpoint(problem, plan, &kept)) &&
              run_or_fall_back(problem, plan, &kept, matching);
    context->milestones = NULL;
    if (ok && kept.path && matching->out_of_reads && !kept.has_saved && settings->max_reads == 1) {
        bps_warn(context, "warning: this step takes two reads, so the checkpoint has not advanced; "
                          "raise --max-reads");
    }
    *keeping = (Keeping){kept.earlier_reads, kept.is_time_up};
    bps_free(kept.waiting);
    bps_discard_fd(&kept.fd);
    bps_output_free(kept.temporary);
    return ok;
}
