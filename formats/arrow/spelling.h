/* Typed cells as text. Each function needs SPELLING_BYTES, and returns the end. */
#ifndef BPS_FORMATS_ARROW_SPELLING_H
#define BPS_FORMATS_ARROW_SPELLING_H

#include "formats/arrow/field.h"

enum { UUID_BYTES = 16, MOST_DECIMAL_DIGITS = 38 };

char *bps_put_uuid(char *at, const uint8_t *bytes);
/* A whole one has no point, so that 7.0 names the vertex 7. NULL for a NaN. */
char *bps_put_real(char *at, double value);
/* An integer, or a decimal with all its places. */
char *bps_put_fixed_point(char *at, FieldType type, const uint8_t *cell);
/* As in 2024-02-29 13:05:00.25+00. A time with a zone is given in UTC. */
char *bps_put_time(char *at, FieldType type, int64_t ticks);

#endif
