/* What a Parquet file's footer says, and DuckDB's rows and types do not. */
#ifndef BPS_FORMATS_PARQUET_FOOTER_H
#define BPS_FORMATS_PARQUET_FOOTER_H

#include "formats/arrow/frame.h"
#include "formats/parquet/duckdb.h"

/* The notes that pandas leaves there. */
bool bps_heed_pandas_notes(Duck *duck, int fd, Frame *frame);
/* Counts the rows, and refuses or warns of the used columns that DuckDB converts with a loss. */
bool bps_inspect_footer(Duck *duck, int fd, Frame *frame, uint64_t *rows);

#endif
