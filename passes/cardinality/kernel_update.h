#ifndef BPS_PASSES_CARDINALITY_KERNEL_UPDATE_H
#define BPS_PASSES_CARDINALITY_KERNEL_UPDATE_H

#include "passes/cardinality/columns.h"

/* Adds the generated columns, after dropping as many edges of least gain as that takes. Uses the
 * generated columns up. */
bool bps_kernel_update(Kernel *kernel, GeneratedColumns *generated);

#endif
