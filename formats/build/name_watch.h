/* Watches a side's names for the damage that numbers take from spreadsheets and data frames, and
 * for one name that is spelled in two ways. */
#ifndef BPS_FORMATS_BUILD_NAME_WATCH_H
#define BPS_FORMATS_BUILD_NAME_WATCH_H

#include "base/context.h"
#include "stream/names/lookalikes.h"

enum { WATCHED_NAMES = 512, WATCHED_BYTES = 24 };

/* All zeros is ready for use. */
typedef struct {
    /* The first texts that spell a whole number, such as 7.0, by that number. */
    struct {
        uint64_t value;
        char text[WATCHED_BYTES];
    } spellings[WATCHED_NAMES];
    size_t count;
    uint64_t long_integers; /* of over 15 digits */
    uint64_t cut_integers;  /* those with only zeros after the 15th */
    uint64_t example;
    bool warned_of_twins;
    char rounded[WATCHED_BYTES]; /* the first name that looks so */
    Lookalikes odd_names;        /* the first with a capital or an unusual blank */
    bool warned_of_lookalikes;
} NameWatch;

void bps_watch_spelling(NameWatch *watch, Name name);

/* For every name as it is read, on any thread. */
static inline bool watch_name(Context *context, NameWatch *watch, Name name) {
    if (name.text && name.value < WATCHED_BYTES && is_digit(*name.text)) {
        bps_watch_spelling(watch, name);
    }
    return !name.text || lookalikes_are_full(&watch->odd_names) || bps_is_folded(name) ||
           bps_lookalikes_add(context, &watch->odd_names, name);
}

/* For each distinct name, once all have been read. */
void bps_watch_distinct_name(Context *context, NameWatch *watch, Name name);
void bps_watch_all_names(Context *context, const NameWatch *watch);

#endif
