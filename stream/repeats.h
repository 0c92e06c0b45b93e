/* Values as callers and files give them: some for no edge, and some for the same edge again. */
#ifndef BPS_STREAM_REPEATS_H
#define BPS_STREAM_REPEATS_H

#include "base/sort.h"
#include "stream/source.h"

/* Not NaN, nor the infinity that does not stand for no edge. */
static inline bool means_something(const Settings *settings, double weight) {
    return isfinite(weight) || forbids_number(settings, weight) ||
           (isinf(weight) && (weight > 0) == settings->minimize);
}

/* Refuses any other. `unit` and `index` say where. */
bool bps_check_weight(Context *context, double weight, const char *unit, uint64_t index);

/* Makes `value` that of the edge with `again` too, and counts in `conflicts` if the two differ.
 * Fails on a sum beyond the range of a double. */
bool bps_repeat_value(Context *context, double *value, double again, uint64_t *conflicts);
/* Unless --repeats has said what to do. */
void bps_warn_of_conflicts(Context *context, uint64_t conflicts);

/* A record in the making: neighbours as keys, with the bits of their values. */
typedef struct {
    KeyedValue *edges;
    size_t count;
    size_t capacity;
    uint64_t conflicts;
} ValuedRecord;

bool bps_record_add(Context *context, ValuedRecord *record, uint64_t neighbour, double value);
/* Brings it into order, without repeats. */
bool bps_record_settle(Context *context, ValuedRecord *record);

#endif
