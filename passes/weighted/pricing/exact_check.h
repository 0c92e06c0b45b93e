/* One read that holds the prices against the exact weights, and not the scale's. */
#ifndef BPS_PASSES_WEIGHTED_PRICING_EXACT_CHECK_H
#define BPS_PASSES_WEIGHTED_PRICING_EXACT_CHECK_H

#include "passes/weighted/scaling/scale.h"
#include "stream/remote_read.h"

enum { NO_VIOLATION = INT_MIN };

/* They are wrong by less than 10^order, or else a proof. */
bool bps_check_exactly(const Scale *scale, const Network *network, int *order);

extern const RemoteRead bps_exact_check_remote_read;

#endif
