#include "stream/repeats.h"

#include "base/memory.h"

#include <inttypes.h>
#include <math.h>

bool bps_check_weight(Context *context, double weight, const char *unit, uint64_t index) {
    bool minimize = context->settings.minimize;
    return means_something(&context->settings, weight) ||
           BPS_BAD_INPUT(context,
                         "%s %" PRIu64 " has the weight %g; give a number, or %s for no edge", unit,
                         index, weight, minimize ? "inf" : "-inf");
}

static Repeats repeats_of(const Settings *settings) {
    if (settings->repeats != REPEATS_UNKNOWN) {
        return settings->repeats;
    }
    return settings->minimize ? REPEATS_MIN : REPEATS_MAX;
}

bool bps_repeat_value(Context *context, double *value, double again, uint64_t *conflicts) {
    *conflicts += *value != again;
    *value = bps_combine_values(*value, again, repeats_of(&context->settings));
    return isfinite(*value) ||
           BPS_BAD_INPUT(context, "the values of a repeated edge add up to more than a double can "
                                  "hold; scale them down, or give --repeats max");
}

void bps_warn_of_conflicts(Context *context, uint64_t conflicts) {
    if (conflicts > 0 && context->settings.repeats == REPEATS_UNKNOWN) {
        bps_warn_of_input(context,
                          "warning: %" PRIu64
                          " repeat%s of an edge had another value, and the %s was kept; "
                          "--repeats max, min or sum decides",
                          conflicts, conflicts == 1 ? "" : "s",
                          context->settings.minimize ? "least" : "greatest");
    }
}

bool bps_record_add(Context *context, ValuedRecord *record, uint64_t neighbour, double value) {
    /* The second half is the sort's. */
    if (!BPS_RESERVE(context, record->edges, record->capacity, 2 * (record->count + 1))) {
        return false;
    }
    record->edges[record->count++] = (KeyedValue){neighbour, bits_of(value)};
    return true;
}

bool bps_record_settle(Context *context, ValuedRecord *record) {
    KeyedValue *edges = record->edges;
    if (record->count == 0) {
        return true;
    }
    bps_sort_keyed(edges, edges + record->count, record->count);
    size_t last = 0;
    for (size_t at = 1; at < record->count; at++) {
        double value = value_of(edges[last].value);
        if (edges[at].key != edges[last].key) {
            edges[++last] = edges[at];
        } else if (bps_repeat_value(context, &value, value_of(edges[at].value),
                                    &record->conflicts)) {
            edges[last].value = bits_of(value);
        } else {
            return false;
        }
    }
    record->count = last + 1;
    return true;
}
