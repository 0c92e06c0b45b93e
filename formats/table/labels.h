/* What the words in a header usually mean. */
#ifndef BPS_FORMATS_TABLE_LABELS_H
#define BPS_FORMATS_TABLE_LABELS_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    ROLE_UNKNOWN,
    ROLE_UNNAMED, /* empty, or what pandas calls an index that it has read back */
    ROLE_INDEX,
    ROLE_TYPE,
    ROLE_TIME,
    ROLE_MEASURE,
    ROLE_SIDE,
    ROLE_SOURCE,
    ROLE_TARGET
} Role;

Role bps_role_of(const char *label);

static inline bool names_a_side(Role role) {
    return role >= ROLE_SIDE;
}

/* The names of a column of weights, or else of values for --drop-zeros: the best first, then NULL.
 */
const char *const *bps_value_labels(bool are_weights);
/* Whether a text is a usual name for a column. */
bool bps_is_column_label(const char *text);
/* As user_id and user_name do. */
bool bps_labels_name_one_thing(const char *first, const char *second);
/* V1, _c0 and the like: what R, Spark and others call the column with this index. */
bool bps_is_default_label(const char *text, size_t column);
/* UInt32, varchar(20) and the like. */
bool bps_is_type_name(const char *text);

#endif
