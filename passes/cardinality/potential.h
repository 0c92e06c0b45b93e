#ifndef BPS_PASSES_CARDINALITY_POTENTIAL_H
#define BPS_PASSES_CARDINALITY_POTENTIAL_H

#include "passes/cardinality/kernel.h"

/* Needs both directions of the kernel's edges. */
bool bps_add_potential(Kernel *kernel, const Flow *flow);

#endif
