/* A graph as text that reads back as the same graph. */
#ifndef BPS_FORMATS_WRITE_GRAPH_H
#define BPS_FORMATS_WRITE_GRAPH_H

#include "base/output.h"
#include "stream/source.h"

/* `format` is FORMAT_ADJ, FORMAT_EDGES or FORMAT_MTX. Warns of what the format cannot hold. */
bool bps_write_text(Source *source, Format format, Output *output);

#endif
