#include "base/context.h"

#include <inttypes.h>

/* Each thread has buffers, and the one that decides can keep up with only so many. */
enum { DEFAULT_MAX_THREADS = 16, MAX_THREADS = 64 };

bool bps_keep_going(Context *context) {
    if (context->owner) {
        return bps_is_wanted(context->owner, &context->error) && bps_check_strict(context);
    }
    if ((atomic_load(&context->cancelled) && atomic_exchange(&context->cancelled, false)) ||
        is_overdue(context)) {
        return BPS_FAIL(&context->error, BPSTREAM_CANCELLED, "cancelled");
    }
    return bps_check_strict(context);
}

bool bps_is_wanted(const Context *context, Error *error) {
    return (!atomic_load(&context->cancelled) && !is_overdue(context)) ||
           BPS_FAIL(error, BPSTREAM_CANCELLED, "cancelled");
}

bool bps_progress(Context *context, const char *stage, const char *unit, uint64_t done,
                  uint64_t total) {
    if (context->on_progress) {
        context->on_progress(context->progress_user, stage, unit, done, total);
    }
    return bps_keep_going(context);
}

void bps_report_round(Context *context, uint64_t reads, uint64_t matched, uint64_t upper_bound) {
    if (context->on_round) {
        context->on_round(context->round_user, reads, matched, upper_bound);
    }
}

static void tell(bpstream_warning_fn *callback, void *user, const char *format, va_list arguments)
    BPS_PRINTF(3, 0);

static void tell(bpstream_warning_fn *callback, void *user, const char *format, va_list arguments) {
    if (callback) {
        char text[MESSAGE_BYTES];
        bps_vformat(text, sizeof text, format, arguments);
        Error escaped;
        bps_set_error(&escaped, BPSTREAM_OK, "%s", text);
        callback(user, escaped.message);
    }
}

void bps_report_stage(const Context *context, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    tell(context->on_stage, context->stage_user, format, arguments);
    va_end(arguments);
}

void bps_warn(const Context *context, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    tell(context->on_warning, context->warning_user, format, arguments);
    va_end(arguments);
}

void bps_warn_of_input(Context *context, const char *format, ...) {
    static const char MARK[] = "warning: ";
    char text[MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    bps_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    const char *mark = strstr(text, MARK);
    if (!context->settings.strict) {
        bps_warn(context, "%s", text);
    } else if (context->strict_error.status == BPSTREAM_OK) {
        bps_set_error(&context->strict_error, BPSTREAM_BAD_INPUT, "%.*srefused by --strict: %s",
                      mark ? (int)(mark - text) : 0, text, mark ? mark + strlen(MARK) : text);
    }
}

bool bps_check_strict(Context *context) {
    if (context->strict_error.status == BPSTREAM_OK) {
        return true;
    }
    context->error = context->strict_error;
    context->strict_error.status = BPSTREAM_OK;
    return false;
}

unsigned bps_threads(const Context *context) {
    uint64_t asked = context->settings.threads;
    return (unsigned)(asked ? min64(asked, MAX_THREADS)
                            : min64(context->machine.cores, DEFAULT_MAX_THREADS));
}

uint64_t bps_memory_limit(const Context *context) {
    uint64_t asked = context->settings.memory;
    return asked ? min64(asked, context->machine.memory) : context->machine.memory;
}

uint64_t bps_memory_budget(const Context *context) {
    uint64_t whole =
        context->settings.memory ? bps_memory_limit(context) : context->machine.memory / 4;
    return whole - min64(whole, context->library_bytes);
}

bool bps_require_memory(Context *context, const char *job, uint64_t bytes) {
    uint64_t limit = bps_memory_limit(context);
    if (bytes <= limit) {
        return true;
    }
    bool by_setting = limit == context->settings.memory;
    return BPS_FAIL(&context->error, BPSTREAM_NO_MEMORY,
                    "%s needs %" PRIu64 " MiB of memory, but %s %" PRIu64 " %s; %s", job,
                    (bytes - 1) / MIB + 1,
                    by_setting ? "--memory allows" : "this machine or its limits allow",
                    limit < MIB ? limit : limit / MIB, limit < MIB ? "bytes" : "MiB",
                    by_setting ? "raise --memory" : "use a larger one");
}
