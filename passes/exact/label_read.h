/* One read of push-relabel on the stream: the loops behind labels.c. */
#ifndef BPS_PASSES_EXACT_LABEL_READ_H
#define BPS_PASSES_EXACT_LABEL_READ_H

#include "passes/exact/labels.h"
#include "stream/errand.h"

/* Changes the pairs, labels and spares, and counts nothing. */
bool bps_push_and_relabel(Labels *labels);

extern const Errand bps_label_errand;

#endif
