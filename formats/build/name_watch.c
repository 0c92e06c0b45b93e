#include "formats/build/name_watch.h"

#include "formats/text/number.h"

#include <inttypes.h>

/* A spreadsheet shows numbers from here on with an exponent, and keeps this many digits. */
#define FIRST_ABRIDGED 100000000000U
#define FIRST_CUT 1000000000000000U

static size_t place_of(const NameWatch *watch, uint64_t value) {
    size_t low = 0;
    for (size_t high = watch->count; low < high;) {
        size_t middle = (low + high) / 2;
        *(watch->spellings[middle].value < value ? &low : &high) =
            middle + (watch->spellings[middle].value < value);
    }
    return low;
}

void bps_watch_spelling(NameWatch *watch, Name name) {
    char text[WATCHED_BYTES] = "";
    Decimal decimal;
    memcpy(text, name.text, name.value);
    /* Hexadecimal names such as 12e4 are no numbers, and 007 is a name of its own. */
    if (!strpbrk(text, ".,+") || !bps_parse_decimal(text, name.value, &decimal)) {
        return;
    }
    uint64_t value = UINT64_MAX;
    bool is_whole = bps_parse_whole(text, name.value, &value);
    if (decimal.exponent > 0 && strpbrk(text, ".,") && value >= FIRST_ABRIDGED &&
        !watch->rounded[0]) {
        memcpy(watch->rounded, text, sizeof text);
    }
    size_t place = place_of(watch, value);
    if (is_whole && watch->count < WATCHED_NAMES &&
        (place == watch->count || watch->spellings[place].value != value)) {
        memmove(watch->spellings + place + 1, watch->spellings + place,
                (watch->count++ - place) * sizeof *watch->spellings);
        watch->spellings[place].value = value;
        memcpy(watch->spellings[place].text, text, sizeof text);
    }
}

static void watch_for_lookalike(Context *context, NameWatch *watch, Name name) {
    Name twin;
    if (!watch->warned_of_lookalikes && bps_find_lookalike(&watch->odd_names, name, &twin)) {
        bps_warn_of_input(
            context,
            "warning: '%.*s' and '%.*s' differ only in %s, and were read as two vertices; if "
            "they are one, spell them alike",
            (int)min64(twin.value, 80), twin.text, (int)min64(name.value, 80), name.text,
            bps_difference_between(twin, name));
        watch->warned_of_lookalikes = true;
    }
}

void bps_watch_distinct_name(Context *context, NameWatch *watch, Name name) {
    if (name.text) {
        watch_for_lookalike(context, watch, name);
        return;
    }
    if (name.value >= FIRST_CUT) {
        uint64_t digits = name.value;
        while (digits >= FIRST_CUT && digits % 10 == 0) {
            digits /= 10;
        }
        watch->long_integers++;
        watch->cut_integers += digits < FIRST_CUT;
        watch->example = name.value;
    }
    size_t place = place_of(watch, name.value);
    if (place < watch->count && watch->spellings[place].value == name.value &&
        !watch->warned_of_twins) {
        bps_warn_of_input(
            context,
            "warning: '%" PRIu64 "' and '%s' both occur on one side, and were read as two "
            "vertices; if they are one, export the column as whole numbers throughout",
            name.value, watch->spellings[place].text);
        watch->warned_of_twins = true;
    }
}

void bps_watch_all_names(Context *context, const NameWatch *watch) {
    if (watch->rounded[0]) {
        bps_warn_of_input(context,
                          "warning: the name '%s' looks like an identifier that a spreadsheet has "
                          "rounded, which merges vertices; export the column as text",
                          watch->rounded);
    }
    if (watch->long_integers >= 3 && watch->cut_integers == watch->long_integers) {
        bps_warn_of_input(
            context,
            "warning: all long names, such as '%" PRIu64 "', end in zeros as if a spreadsheet "
            "had rounded them to 15 digits, which merges vertices; export the column as text",
            watch->example);
    }
}
