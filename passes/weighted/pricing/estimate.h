#ifndef BPS_PASSES_WEIGHTED_PRICING_ESTIMATE_H
#define BPS_PASSES_WEIGHTED_PRICING_ESTIMATE_H

#include "stream/remote_read.h"

/* Turns the online vertices' prices into the most that any of them would pay for each offline one.
 * The array has room for either side. No finite price or weight is beyond `largest`. */
bool bps_estimate_prices(Source *source, double sign, double largest, double *prices);

extern const RemoteRead bps_estimate_remote_read;

#endif
