/* Pairs as a Parquet file. They are first gathered, since their names decide the columns' types. */
#ifndef BPS_FORMATS_PARQUET_WRITER_H
#define BPS_FORMATS_PARQUET_WRITER_H

#include "base/output.h"
#include "base/spool.h"
#include "stream/names/name.h"

/* What some name of a side has been. */
typedef struct {
    bool is_negative;
    bool is_huge; /* for a signed integer */
    bool is_text;
    bool is_binary;
    size_t longest;
} NameSigns;

typedef struct {
    Context *context;
    bool has_weights;
    uint64_t count;
    NameSigns signs[2];
    SpoolFile file;
    Spool spool;
} ParquetPairs;

/* Whether the settings or its name ask for Parquet. */
bool bps_asks_for_parquet(const Output *output);
/* Then loads the library, so that its lack does not come out after a long job. */
bool bps_prepare_parquet(const Output *output);

void bps_parquet_pairs_init(ParquetPairs *pairs, Context *context, bool has_weights);
bool bps_parquet_pairs_add(ParquetPairs *pairs, const Name names[2], double weight);
bool bps_parquet_pairs_write(ParquetPairs *pairs, Output *output);
void bps_parquet_pairs_free(ParquetPairs *pairs);

#endif
