/* The bytes that a context's allocations hold, on all its threads. It is what makes --memory a
 * limit: estimates only choose a plan, and refuse a hopeless job early. */
#ifndef BPS_BASE_LEDGER_H
#define BPS_BASE_LEDGER_H

#include "base/context.h"

/* The program and its buffers may not fit a lower limit. So that only asks for the least memory,
 * and the job is stopped at the second size. */
#define LEAST_KEPT_LIMIT (8 * MIB)
#define LOW_LIMIT_STOP (12 * MIB)

/* It lives until it is closed and all is paid back, in either order. NULL without memory. */
Ledger *bps_ledger_new(void);
void bps_ledger_close(Ledger *ledger);

/* Fails if the bytes would take the process past a given --memory. A context without a ledger
 * counts nothing. */
bool bps_charge(Context *context, uint64_t bytes);
void bps_refund(Ledger *ledger, uint64_t bytes);

/* With the program's own. */
uint64_t bps_memory_held(const Context *context);
/* Of the limit. */
uint64_t bps_memory_left(const Context *context);

#endif
