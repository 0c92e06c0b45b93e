/* Pairs, covers and parts as text. */
#ifndef BPS_FORMATS_WRITE_RESULT_H
#define BPS_FORMATS_WRITE_RESULT_H

#include "base/output.h"
#include "stream/names/lookup.h"

typedef struct {
    bool is_csv;
    bool lists_unmatched; /* as `online` does */
} PairsStyle;

/* `held_bytes` are in use by the result. */
bool bps_write_pairs(Source *source, const uint32_t *partners, const PairsStyle *style,
                     uint64_t held_bytes, Output *output);

enum { MAX_REMARK_BYTES = 64 };

/* What follows a vertex's side and name on its line, or NULL for no line. */
typedef const char *Remark(const void *state, int side, uint64_t vertex);

bool bps_write_vertices(Source *source, Remark *remark, const void *state, Output *output);

#endif
