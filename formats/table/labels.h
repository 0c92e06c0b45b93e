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
/* Each goes by the words in a column's name: cost_km and travelTime are measures and costs. */
bool bps_names_a_measure(const char *label);
bool bps_names_a_cost(const char *label);
bool bps_names_an_identifier(const char *label);
enum { UNNUMBERED_CHOICE = 1000 };
/* 1 for "First choice", 2 for Pref2, and 0 for what is no choice. */
unsigned bps_choice_named(const char *label);
/* `list` has a blank around each of its words, which are in lower case. */
bool bps_has_listed_word(const char *list, const char *label);
/* Supply, demand and the like, as a transport problem has at its matrix's edges. */
bool bps_names_an_amount(const char *label);
/* As total_cost is of entry_cost. */
bool bps_names_the_total(const char *label, const char *part);
/* As job1 and job2, or "Task A" and "Task B" do. */
bool bps_labels_begin_alike(const char *first, const char *second);
/* As user_id and user_name do. */
bool bps_labels_name_one_thing(const char *first, const char *second);
/* V1, _c0 and the like: what R, Spark and others call the column with this index. */
bool bps_is_default_label(const char *text, size_t column);
/* UInt32, varchar(20) and the like. */
bool bps_is_type_name(const char *text);

#endif
