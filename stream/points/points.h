/* Two sets of points as a graph: every pair is an edge, unless a cut-off leaves it out. */
#ifndef BPS_STREAM_POINTS_POINTS_H
#define BPS_STREAM_POINTS_POINTS_H

#include "stream/cells.h"
#include "stream/points/space.h"
#include "stream/search.h"

/* One side, a point a row. */
typedef struct {
    Cells cells;
    NameList names;  /* one a row, or else only the first of consecutive integers */
    NameList titles; /* likewise, of the columns, for messages */
} PointSet;

/* What one pass over the points has found, after their move. */
typedef struct {
    double *means[2];
    double spreads[2]; /* no coordinate is further from its mean */
} PointStatistics;

typedef struct {
    Source source;
    Space space;
    Cells cells[2];
    PointStatistics statistics;
    double sign;    /* turns a weight into a cost */
    double ceiling; /* of an edge's cost */
    bool is_moved;  /* the cells are embedded already */
    bool borrows;   /* all that it points to is another's */
    Source *arranged;
    uint32_t *orders[2];
} Points;

/* Takes over both sets, on failure too, and goes by the settings. */
Source *bps_points_source(Context *context, PointSet sets[2]);
void bps_point_set_free(PointSet *set);
/* "points, by euclidean in 3 dimensions" */
void bps_describe_points(const Source *source, char *description, size_t capacity);

/* Whether a tree serves, and no matrix product. */
bool bps_has_few_dimensions(const Points *points);
/* Embedded, on any thread. */
bool bps_load_points(const Points *points, int side, uint64_t first, size_t count, double *loaded,
                     Error *error);

#endif
