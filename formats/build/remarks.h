/* What reading a graph has shown, beside the graph: its first edge, and signs that its values do
 * not mean what the job takes them for. */
#ifndef BPS_FORMATS_BUILD_REMARKS_H
#define BPS_FORMATS_BUILD_REMARKS_H

#include "formats/arrow/frame.h"
#include "formats/build/sink.h"
#include "formats/table/table.h"

#include <math.h>

enum { SHOWN_NAME_BYTES = 64 };

typedef struct {
    double greatest; /* in magnitude, with its sign */
    double second;   /* the greatest magnitude below that */
    bool has_minus_one;
    bool has_other_negative;
} Extremes;

static inline void note_extreme(Extremes *extremes, double value) {
    double magnitude = fabs(value);
    if (magnitude > extremes->second && magnitude != fabs(extremes->greatest)) {
        extremes->second = fmin(magnitude, fabs(extremes->greatest));
        extremes->greatest = magnitude > fabs(extremes->greatest) ? value : extremes->greatest;
    }
    if (value < 0) {
        *(value == -1 ? &extremes->has_minus_one : &extremes->has_other_negative) = true;
    }
}

/* Of a frame. Both are empty if there is no such column. */
typedef struct {
    char title[256];
    char format[TYPE_NAME_BYTES];
} ColumnNote;

/* `frame` may be NULL. */
void bps_note_column(ColumnNote *note, const Frame *frame, size_t column);

/* Zeros stand for a graph of which nothing is known. */
typedef struct Remarks {
    char titles[3][TITLE_BYTES]; /* of the columns being read: by side, and then the values' */
    char first_edge[512];        /* empty until there is one */
    ColumnNote columns[3];
    Extremes extremes;

    /* While the first edge is awaited. */
    const Settings *settings;
    RecordSink plain;
    char online[SHOWN_NAME_BYTES];
} Remarks;

/* Steps in before the sink's own functions until an edge comes, so that later ones cost nothing. */
void bps_await_first_edge(Remarks *remarks, RecordSink *sink, const Settings *settings);
void bps_stop_awaiting(RecordSink *sink);

#endif
