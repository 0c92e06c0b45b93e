/* One read of push-relabel on the stream: the loops behind labels.c. */
#ifndef BPS_PASSES_CARDINALITY_LABEL_READ_H
#define BPS_PASSES_CARDINALITY_LABEL_READ_H

#include "passes/cardinality/labels.h"
#include "stream/remote_read.h"

/* Changes the pairs, labels and spares, and counts nothing. */
bool bps_push_and_relabel(Labels *labels);

extern const RemoteRead bps_label_remote_read;

#endif
