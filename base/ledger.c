#include "base/ledger.h"

#include <inttypes.h>
#include <stdlib.h>

/* The context stands for the program, and holds its bytes. */
struct Ledger {
    atomic_uint_least64_t held;
};

Ledger *bps_ledger_new(void) {
    Ledger *ledger = calloc(1, sizeof *ledger);
    if (ledger) {
        atomic_init(&ledger->held, PROGRAM_BYTES);
    }
    return ledger;
}

void bps_ledger_close(Ledger *ledger) {
    bps_refund(ledger, PROGRAM_BYTES);
}

bool bps_charge(Context *context, uint64_t bytes) {
    if (!context->ledger || bytes == 0) {
        return true;
    }
    uint64_t asked = context->settings.memory;
    uint64_t held = atomic_fetch_add(&context->ledger->held, bytes) + bytes;
    if (!asked || held <= (asked < LEAST_KEPT_LIMIT ? LOW_LIMIT_STOP : asked)) {
        return true;
    }
    atomic_fetch_sub(&context->ledger->held, bytes);
    return BPS_FAIL(&context->error, BPSTREAM_NO_MEMORY,
                    "the job has come to need %" PRIu64 " MiB of memory, and may need more yet; "
                    "raise --memory, or leave it out",
                    (held - 1) / MIB + 1);
}

void bps_refund(Ledger *ledger, uint64_t bytes) {
    if (ledger && bytes > 0 && atomic_fetch_sub(&ledger->held, bytes) == bytes) {
        free(ledger);
    }
}

uint64_t bps_memory_held(const Context *context) {
    return context->ledger ? atomic_load(&context->ledger->held) : PROGRAM_BYTES;
}

uint64_t bps_memory_left(const Context *context) {
    uint64_t limit = bps_memory_limit(context);
    return limit - min64(limit, bps_memory_held(context));
}
