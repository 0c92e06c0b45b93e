/* Contexts and outputs. */
#include "api/handles.h"
#include "base/ledger.h"
#include "formats/arrow/imports.h"
#include "formats/wrappers/members.h"

#include <stdlib.h>

const char *bpstream_version(void) {
    return BPSTREAM_VERSION;
}

bpstream_context *bpstream_context_new(void) {
    Context *context = calloc(1, sizeof *context);
    if (!context || !(context->ledger = bps_ledger_new())) {
        free(context);
        return NULL;
    }
    bps_default_settings(&context->settings);
    context->machine = bps_inspect_machine("");
    atomic_init(&context->cancelled, false);
    return context;
}

void bpstream_context_free(bpstream_context *context) {
    if (context) {
        bps_withdraw_imports(context);
        bps_refund(context->ledger, context->library_bytes);
        bps_ledger_close(context->ledger);
    }
    free(context);
}

const char *bpstream_message(const bpstream_context *context) {
    return context ? context->error.message : "out of memory";
}

bpstream_status bpstream_set(bpstream_context *context, const char *name, const char *value) {
    return status_of(context, bps_change_setting(&context->settings, name, value, &context->error));
}

void bpstream_on_progress(bpstream_context *context, bpstream_progress_fn *callback, void *user) {
    context->on_progress = callback;
    context->progress_user = user;
}

void bpstream_on_round(bpstream_context *context, bpstream_round_fn *callback, void *user) {
    context->on_round = callback;
    context->round_user = user;
}

void bpstream_on_weight(bpstream_context *context, bpstream_weight_fn *callback, void *user) {
    context->on_weight = callback;
    context->weight_user = user;
}

void bpstream_on_stage(bpstream_context *context, bpstream_stage_fn *callback, void *user) {
    context->on_stage = callback;
    context->stage_user = user;
}

void bpstream_on_warning(bpstream_context *context, bpstream_warning_fn *callback, void *user) {
    context->on_warning = callback;
    context->warning_user = user;
}

void bpstream_cancel(bpstream_context *context) {
    atomic_store(&context->cancelled, true);
}

bpstream_status bpstream_output_open(bpstream_context *context, const char *path,
                                     bpstream_output **output) {
    *output = bps_output_open(context, path);
    if (*output && !bps_prepare_parquet(*output)) {
        bps_output_free(*output);
        *output = NULL;
    }
    return status_of(context, *output != NULL);
}

bpstream_status bpstream_output_commit(bpstream_output *output) {
    if (bps_is_parquet_name(output->label) && !output->is_parquet) {
        bps_warn(output->context,
                 "%s: warning: is no Parquet, which only the pairs of a match are written as",
                 output->label);
    }
    return status_of(output->context, bps_output_commit(output));
}

void bpstream_output_abandon(bpstream_output *output) {
    if (output) {
        bps_output_abandon(output);
    }
}

void bpstream_output_free(bpstream_output *output) {
    bps_output_free(output);
}
