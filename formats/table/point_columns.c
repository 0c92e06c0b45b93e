#include "formats/table/point_columns.h"

#include "base/memory.h"
#include "formats/table/survey.h"

enum { LATITUDE = 1, LONGITUDE = 2, SHOWN_TITLES = 8, QUOTED_BYTES = COLUMN_TITLE_BYTES + 16 };

bool bps_plain_point_columns(Context *context, PointColumns *set, size_t count) {
    set->count = count;
    return BPS_ALLOCATE(context, set->columns, count);
}

static const char *quote(const PointColumns *set, size_t at, char quoted[QUOTED_BYTES]) {
    if (*set->columns[at].title) {
        bps_format(quoted, QUOTED_BYTES, "column '%s'", set->columns[at].title);
    } else {
        bps_format(quoted, QUOTED_BYTES, "column %zu", at + 1);
    }
    return quoted;
}

/* In any case, if not in the same. It looks from `from` on, so that columns in the same order, or
 * of the same name, are found in turn. */
static size_t find_title(const PointColumns *set, const char *title, size_t from) {
    for (int is_lenient = 0; *title && is_lenient <= 1; is_lenient++) {
        for (size_t step = 0; step < set->count; step++) {
            size_t at = (from + step) % set->count;
            const char *own = set->columns[at].title;
            if (!set->columns[at].place &&
                (is_lenient ? is_word(own, title) : strcmp(own, title) == 0)) {
                return at;
            }
        }
    }
    return NO_COLUMN;
}

/* "3" or "3-7", counted from 1. */
static bool parse_span(const char *item, Span *span) {
    size_t length = strcspn(item, "-");
    const char *last = item[length] ? item + length + 1 : item;
    uint64_t ends[2];
    if (!bps_parse_unsigned(item, length, &ends[0]) ||
        !bps_parse_unsigned(last, strlen(last), &ends[1])) {
        return false;
    }
    *span = (Span){ends[0], ends[1]};
    return true;
}

static size_t default_name_column(const PointColumns *set) {
    size_t texts = 0;
    size_t found[3] = {NO_COLUMN, NO_COLUMN, NO_COLUMN}; /* a text, an id, an index */
    size_t identifiers = 0;
    for (size_t at = set->count; at-- > 0;) {
        const PointColumn *column = &set->columns[at];
        bool is_free = !column->place;
        bool is_identifier = is_free && bps_names_an_identifier(column->title);
        bool is_bare = is_free && is_word(column->title, "id");
        texts += column->content == HOLDS_NAMES;
        identifiers += is_identifier;
        found[0] = column->content == HOLDS_NAMES ? at : found[0];
        bool keeps_bare = found[1] != NO_COLUMN && is_word(set->columns[found[1]].title, "id");
        found[1] = is_bare || (is_identifier && !keeps_bare) ? at : found[1];
        found[2] = column->content == HOLDS_INDEX && is_free ? at : found[2];
    }
    return texts == 1 ? found[0] : identifiers > 0 ? found[1] : found[2];
}

/* One name may be given for both sets, or one for each. */
static bool take_name_columns(Context *context, PointColumns sets[2]) {
    const char *rest = context->settings.name_column;
    char item[sizeof context->settings.name_column] = "";
    bool is_each = strchr(rest, ',') != NULL;
    bool has_any = !*rest;
    for (PointColumns *set = sets; set < sets + 2; set++) {
        Span span;
        (void)bps_next_item(&rest, item, sizeof item);
        set->name_column = find_title(set, item, 0);
        if (parse_span(item, &span) && span.first == span.last && span.first - 1 < set->count) {
            set->name_column = span.first - 1;
        }
        has_any |= set->name_column != NO_COLUMN;
        if (set->name_column == NO_COLUMN && (is_each || (set > sets && !has_any))) {
            return BPS_BAD_INPUT(context, "%s: has no column '%s'; correct --name-column",
                                 set->label, item);
        }
    }
    return true;
}

static bool take_column(Context *context, PointColumns *set, size_t at) {
    char quoted[QUOTED_BYTES];
    if (set->columns[at].place || at == set->name_column) {
        return BPS_BAD_USAGE(context, "%s: %s is given twice; correct --features", set->label,
                             quote(set, at, quoted));
    }
    set->columns[at].place = ++set->dimensions;
    return true;
}

static bool take_features(Context *context, PointColumns *set) {
    char item[COLUMN_TITLE_BYTES];
    bool ok = true;
    for (const char *rest = context->settings.features;
         ok && bps_next_item(&rest, item, sizeof item);) {
        Span span;
        if (!parse_span(item, &span) ||
            (span.last > set->count && find_title(set, item, 0) != NO_COLUMN)) {
            span.first = span.last = find_title(set, item, 0) + 1;
        }
        if (span.first == 0 || span.first > span.last || span.last > set->count) {
            return BPS_BAD_INPUT(context,
                                 "%s: has no column '%s', or it is given twice; give --features "
                                 "names from its header, or numbers from 1 to %zu",
                                 set->label, item, set->count);
        }
        for (size_t at = span.first - 1; ok && at < span.last; at++) {
            ok = take_column(context, set, at);
        }
    }
    return ok;
}

static bool is_usual_feature(const PointColumns *set, size_t at) {
    const PointColumn *column = &set->columns[at];
    return column->content == HOLDS_NUMBERS && at != set->name_column &&
           !bps_names_an_identifier(column->title) &&
           !(column->counts_up && bps_role_of(column->title) == ROLE_INDEX) &&
           !(*column->title && bps_role_of(column->title) == ROLE_UNNAMED);
}

static int bearing_of(const PointColumn *column) {
    return bps_has_listed_word(" lat latitude ", column->title)             ? LATITUDE
           : bps_has_listed_word(" lon lng long longitude ", column->title) ? LONGITUDE
                                                                            : 0;
}

/* Among the chosen columns, or else the usual ones. True if there is one of each. */
static bool find_bearings(const PointColumns *set, size_t found[2]) {
    size_t counts[3] = {0};
    for (size_t at = 0; at < set->count; at++) {
        bool is_candidate =
            set->dimensions ? set->columns[at].place > 0 : is_usual_feature(set, at);
        int bearing = is_candidate ? bearing_of(&set->columns[at]) : 0;
        counts[bearing]++;
        if (bearing) {
            found[bearing - 1] = at;
        }
    }
    return counts[LATITUDE] == 1 && counts[LONGITUDE] == 1;
}

static bool take_bearings(PointColumns *set) {
    size_t found[2];
    if (set->dimensions > 2 || !find_bearings(set, found)) {
        return false;
    }
    set->columns[found[0]].place = LATITUDE;
    set->columns[found[1]].place = LONGITUDE;
    set->dimensions = 2;
    return true;
}

static bool has_longitude_first(const PointColumns *set) {
    size_t found[2];
    return find_bearings(set, found) && found[1] < found[0];
}

/* A table of points may have their capacities too. */
static void take_usual(PointColumns *set, const PointColumns *other) {
    for (size_t at = 0; at < set->count; at++) {
        const char *title = set->columns[at].title;
        bool is_shared = false;
        for (size_t its = 0; bps_names_a_load(title) && its < other->count; its++) {
            is_shared |= is_word(other->columns[its].title, title);
        }
        is_shared &= !bps_has_listed_word(" capacity minimum ", title);
        if (is_usual_feature(set, at) && (is_shared || !bps_names_a_load(title))) {
            set->columns[at].place = ++set->dimensions;
        }
    }
}

static void forget_places(PointColumns *set) {
    for (size_t at = 0; at < set->count; at++) {
        set->columns[at].place = 0;
    }
    set->dimensions = 0;
}

/* Returns a column of `from` that `set` lacks, and then has chosen none; or NO_COLUMN. */
static size_t pair_by_title(PointColumns *set, const PointColumns *from) {
    for (size_t at = 0, next = 0; at < from->count; at++) {
        if (!from->columns[at].place) {
            continue;
        }
        next = find_title(set, from->columns[at].title, next);
        if (next == NO_COLUMN || next == set->name_column) {
            forget_places(set);
            return at;
        }
        set->columns[next].place = from->columns[at].place;
        set->dimensions++;
    }
    return NO_COLUMN;
}

static bool refuse_unpaired(Context *context, const PointColumns *has, size_t at,
                            const PointColumns *lacks) {
    char quoted[QUOTED_BYTES];
    return BPS_BAD_INPUT(context,
                         "%s: has no %s, which %s has; name the coordinates with --features, as "
                         "x,y or, where their names differ, as ax,ay,bx,by",
                         lacks->label, quote(has, at, quoted), has->label);
}

static bool has_only_numbers(const char *list) {
    return !list[strspn(list, "0123456789-, ")];
}

/* For a list with each set's own titles. Chooses none unless that pairs them all. */
static bool take_own_titles(const Context *context, PointColumns sets[2]) {
    char item[COLUMN_TITLE_BYTES];
    bool fits = true;
    for (const char *rest = context->settings.features; bps_next_item(&rest, item, sizeof item);) {
        size_t takers = 0;
        for (PointColumns *set = sets; set < sets + 2; set++) {
            size_t at = find_title(set, item, 0);
            if (at != NO_COLUMN && at != set->name_column) {
                set->columns[at].place = ++set->dimensions;
                takers++;
            }
        }
        fits &= takers == 1 || (takers == 2 && sets[ONLINE].dimensions == sets[OFFLINE].dimensions);
    }
    if (fits && sets[ONLINE].dimensions == sets[OFFLINE].dimensions) {
        return true;
    }
    forget_places(&sets[ONLINE]);
    forget_places(&sets[OFFLINE]);
    return false;
}

static bool choose_by_features(Context *context, PointColumns sets[2]) {
    bool by_name = !has_only_numbers(context->settings.features);
    if (by_name && sets[ONLINE].has_titles && sets[OFFLINE].has_titles &&
        take_own_titles(context, sets)) {
        return true;
    }
    PointColumns *first = &sets[!sets[ONLINE].has_titles && sets[OFFLINE].has_titles];
    PointColumns *second = &sets[first == sets];
    if (!take_features(context, first)) {
        return false;
    }
    if (by_name && !second->has_titles) {
        take_usual(second, first);
        return true;
    }
    return (second->has_titles && pair_by_title(second, first) == NO_COLUMN) ||
           take_features(context, second);
}

static bool choose_by_default(Context *context, PointColumns sets[2]) {
    bool on_globe = context->settings.metric == HAVERSINE;
    bool are_placed[2];
    for (int side = ONLINE; side <= OFFLINE; side++) {
        are_placed[side] = on_globe && take_bearings(&sets[side]);
        if (!are_placed[side]) {
            take_usual(&sets[side], &sets[!side]);
        }
    }
    if (are_placed[ONLINE] || are_placed[OFFLINE] || !sets[ONLINE].has_titles ||
        !sets[OFFLINE].has_titles) {
        return true;
    }
    size_t dimensions = sets[OFFLINE].dimensions;
    for (size_t at = 0; dimensions > sets[ONLINE].dimensions && at < sets[OFFLINE].count; at++) {
        bool is_paired = !sets[OFFLINE].columns[at].place;
        for (size_t its = 0; !is_paired && its < sets[ONLINE].count; its++) {
            is_paired = sets[ONLINE].columns[its].place &&
                        is_word(sets[ONLINE].columns[its].title, sets[OFFLINE].columns[at].title);
        }
        if (!is_paired) {
            return refuse_unpaired(context, &sets[OFFLINE], at, &sets[ONLINE]);
        }
    }
    forget_places(&sets[OFFLINE]);
    size_t lacking = pair_by_title(&sets[OFFLINE], &sets[ONLINE]);
    return lacking == NO_COLUMN || refuse_unpaired(context, &sets[ONLINE], lacking, &sets[OFFLINE]);
}

static void warn_of_guesses(Context *context, const PointColumns *set) {
    char quoted[QUOTED_BYTES];
    for (size_t at = 0; !context->settings.features[0] && at < set->count; at++) {
        const PointColumn *column = &set->columns[at];
        if (column->place && column->counts_up && at == 0 && set->dimensions > 1 &&
            set->name_column == NO_COLUMN) {
            bps_warn_of_input(context,
                              "%s: warning: %s counts the rows, but was read as a coordinate; give "
                              "--name-column 1 if it names them; --features ends this warning",
                              set->label, quote(set, at, quoted));
        } else if (column->place && column->has_leading_zeros) {
            bps_warn_of_input(context,
                              "%s: warning: %s has leading zeros, as codes do, but was read as a "
                              "coordinate; --features or --name-column decides",
                              set->label, quote(set, at, quoted));
        } else if (column->content == HOLDS_CATEGORIES && !column->place &&
                   at != set->name_column && context->settings.row_names != HEADER_ABSENT) {
            bps_warn_of_input(
                context,
                "%s: warning: %s has no numbers, and was left out; write it as numbers to match "
                "on it; --features ends this warning",
                set->label, quote(set, at, quoted));
            break;
        }
    }
}

bool bps_choose_point_columns(Context *context, PointColumns sets[2]) {
    const Settings *settings = &context->settings;
    if (!take_name_columns(context, sets) ||
        !(settings->features[0] ? choose_by_features : choose_by_default)(context, sets)) {
        return false;
    }
    bool seem_on_globe = false;
    for (PointColumns *set = sets; set < sets + 2; set++) {
        size_t found[2];
        if (set->dimensions == 0) {
            return BPS_BAD_INPUT(
                context,
                "%s: has no column of coordinates; name them with --features, or check --delimiter",
                set->label);
        }
        if (settings->metric == HAVERSINE && !take_bearings(set) && set->dimensions == 2 &&
            !settings->features[0] &&
            (set->has_titles || has_longitude_first(&sets[set == sets]))) {
            bps_warn_of_input(
                context,
                "%s: warning: its first coordinate was read as the latitude, and its second "
                "as the longitude; name "
                "them lat and lon, or give their numbers in that order to --features",
                set->label);
        }
        seem_on_globe |= find_bearings(set, found);
        if (set->name_column == NO_COLUMN && settings->row_names != HEADER_ABSENT) {
            set->name_column = default_name_column(set);
        }
        warn_of_guesses(context, set);
    }
    if (seem_on_globe && settings->metric == DEFAULT_METRIC) {
        bps_warn_of_input(
            context, "warning: the columns seem to be a latitude and a longitude, but were taken "
                     "as flat; give --metric haversine for kilometres on the globe; any --metric "
                     "ends this warning");
    }
    return true;
}

void bps_describe_point_columns(const PointColumns sets[2], char *description, size_t capacity) {
    const PointColumns *titled = &sets[!sets[ONLINE].has_titles];
    size_t shown = titled->has_titles ? min64(titled->dimensions, SHOWN_TITLES) : 0;
    for (size_t place = 1; place <= shown; place++) {
        size_t at = 0;
        while (titled->columns[at].place != place) {
            at++;
        }
        bps_append(description, capacity, "%s%.24s%s", place == 1 ? " (" : ", ",
                   titled->columns[at].title,
                   place < shown                ? ""
                   : shown < titled->dimensions ? ", ...)"
                                                : ")");
    }
    for (int side = ONLINE; side <= OFFLINE; side++) {
        char quoted[QUOTED_BYTES];
        if (sets[side].name_column != NO_COLUMN) {
            bps_append(description, capacity, "; %s names in %.40s", side_word(side),
                       quote(&sets[side], sets[side].name_column, quoted));
        }
    }
}
