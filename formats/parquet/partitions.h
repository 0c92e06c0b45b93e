/* The columns that Hive and Spark keep in the names of folders, as in year=2024/. */
#ifndef BPS_FORMATS_PARQUET_PARTITIONS_H
#define BPS_FORMATS_PARQUET_PARTITIONS_H

#include "base/bits.h"

#include <limits.h>

enum { MAX_PARTITIONS = 32 };

typedef struct {
    size_t count;
    const char *keys[MAX_PARTITIONS];
    const char *values[MAX_PARTITIONS]; /* NULL for a null */
    char text[PATH_MAX];
} Partitions;

/* Of the folders in a file's path. */
void bps_find_partitions(const char *path, Partitions *partitions);

#endif
