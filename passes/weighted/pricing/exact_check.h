/* One read that checks the prices against the exact weights, and not the scale's rounded ones. */
#ifndef BPS_PASSES_WEIGHTED_PRICING_EXACT_CHECK_H
#define BPS_PASSES_WEIGHTED_PRICING_EXACT_CHECK_H

#include "passes/matching.h"
#include "passes/weighted/scaling/scale.h"
#include "stream/remote_read.h"

enum { NO_VIOLATION = INT_MIN };

/* `prices` are the kernel's, by side. They are wrong by less than 10^order for the matching's
 * pairs. If the order is NO_VIOLATION, they are a proof. */
bool bps_check_exactly(const Scale *scale, const int64_t *const prices[2], const Matching *matching,
                       int *order);

extern const RemoteRead bps_exact_check_remote_read;

#endif
