/* Which columns of two sets of points are the coordinates, and which has the names. */
#ifndef BPS_FORMATS_TABLE_POINT_COLUMNS_H
#define BPS_FORMATS_TABLE_POINT_COLUMNS_H

#include "formats/table/table.h"

enum { COLUMN_TITLE_BYTES = 128 };

typedef enum {
    HOLDS_NUMBERS,
    HOLDS_NOTHING,
    HOLDS_NAMES,      /* texts that all differ */
    HOLDS_CATEGORIES, /* texts that recur */
    HOLDS_INDEX       /* the unnamed first column of pandas and R */
} Content;

typedef struct {
    char title[COLUMN_TITLE_BYTES];
    Content content;
    bool counts_up;
    bool has_leading_zeros;
    size_t place; /* among the coordinates, from 1; or 0 */
} PointColumn;

/* Of one set. The caller frees `columns`. */
struct PointColumns {
    const char *label;
    PointColumn *columns;
    size_t count;
    bool has_titles;
    /* What is chosen. */
    size_t name_column; /* or NO_COLUMN */
    size_t dimensions;
};

/* For an array, which has nothing but numbers. */
bool bps_plain_point_columns(Context *context, PointColumns *set, size_t count);
/* By the settings, and with warnings of any guess. */
bool bps_choose_point_columns(Context *context, PointColumns sets[2]);
/* Appends " (lat, lon)" and where the names come from, as far as there are titles. */
void bps_describe_point_columns(const PointColumns sets[2], char *description, size_t capacity);

#endif
