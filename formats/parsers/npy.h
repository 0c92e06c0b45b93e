/* NumPy's .npy files, whose cells are left where they lie. */
#ifndef BPS_FORMATS_PARSERS_NPY_H
#define BPS_FORMATS_PARSERS_NPY_H

#include "formats/wrappers/bytes.h"
#include "stream/cells.h"
#include "stream/source.h"

/* Of an unwrapped stream over `file`. One that is compressed or piped goes to a temporary file. A
 * vector is one column, if it is allowed. The caller releases the cells, on failure too. */
bool bps_read_npy(ByteStream *bytes, const FileStream *file, bool allows_vector, Cells *cells);
/* As a graph, whose vertices are named from 1. NULL on failure. */
Source *bps_open_npy_matrix(ByteStream *bytes, const FileStream *file);

#endif
