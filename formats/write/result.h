/* Pairs, covers and parts as text. */
#ifndef BPS_FORMATS_WRITE_RESULT_H
#define BPS_FORMATS_WRITE_RESULT_H

#include "base/output.h"
#include "base/sort.h"
#include "formats/parquet/writer.h"
#include "formats/text/csv.h"
#include "formats/text/number.h"
#include "stream/names/lookup.h"

typedef struct {
    bool is_csv;
    bool has_weights;
    bool lists_unmatched;  /* as `online` does */
    ParquetPairs *parquet; /* NULL, or where they go in place of the output */
} PairsStyle;

/* A line, in room for two spelled names. Returns its end. `offline` may be NULL. */
static inline char *put_pair(char *at, Name online, const Name *offline, bool is_csv) {
    at = is_csv ? put_csv_name(at, online) : put_escaped_name(at, online);
    *at++ = is_csv ? ',' : '\t';
    if (offline) {
        at = is_csv ? put_csv_name(at, *offline) : put_escaped_name(at, *offline);
    }
    *at++ = '\n';
    return at;
}

static inline char *put_third_field(char *line_end, double weight, bool is_csv) {
    line_end[-1] = is_csv ? ',' : '\t';
    char *at = bps_put_value(line_end, weight);
    *at = '\n';
    return at + 1;
}

/* `held_bytes` are in use by the result. */
bool bps_write_pairs(Source *source, const uint32_t *partners, const PairsStyle *style,
                     uint64_t held_bytes, Output *output);

/* The same for pairs in the order of their keys, with the bits of their weights. */
bool bps_write_pair_list(Source *source, const KeyedValue *pairs, uint64_t count,
                         const PairsStyle *style, uint64_t held_bytes, Output *output);

enum { MAX_REMARK_BYTES = SPELLED_SUM_BYTES + 1 };

/* What follows a vertex's side and name on its line, or NULL for no line. */
typedef const char *Remark(const void *state, int side, uint64_t vertex,
                           char space[MAX_REMARK_BYTES]);

/* `others` has by side the vertices without a number. They count on from the last number. */
bool bps_write_vertices(Source *source, const NameList *const others[2], Remark *remark,
                        const void *state, Output *output);

#endif
