/* Reads files of pairs and of cover vertices back, by name. */
#ifndef BPS_FORMATS_PARSERS_RESULT_H
#define BPS_FORMATS_PARSERS_RESULT_H

#include "formats/text/number.h"
#include "stream/source.h"

/* One of the two functions is NULL. `number` is a line's third field, or NULL. */
typedef struct {
    void *state;
    /* Sets `overfull` to -1, or to the side whose vertex has no room for the pair. */
    bool (*take_pair)(void *state, const uint32_t ends[2], const Decimal *number, int *overfull);
    /* A long number comes as several terms of either sign. */
    bool (*take_vertex)(void *state, int side, uint32_t vertex, const Decimal *number,
                        bool is_further);
    bool takes_numbers;
    bool has_capacities;
    bool has_minimums; /* so that a price may be below 0 */
} ClaimSink;

/* An unknown or reused name is a failure with the status BPSTREAM_REJECTED. `held_bytes` are in use
 * by the caller. */
bool bps_read_claims(Source *source, const char *path, uint64_t held_bytes, const ClaimSink *sink);

#endif
