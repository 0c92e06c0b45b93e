#include "formats/table/labels.h"

#include "formats/text/text.h"

enum { WORD_BYTES = 40 };

static const char SOURCES[] = " source from src origin start head subject ";
static const char TARGETS[] = " target to dst dest destination end tail object ";
static const char SIDES[] =
    " left right online offline row col column node vertex user item customer product worker job"
    " task person student project applicant candidate position author paper actor movie film book"
    " doc document term word gene disease drug protein buyer seller driver rider agent resource"
    " machine server client advertiser query keyword school course employee shift parent child"
    " sender receiver member group ";
static const char VALUES[] = " weight value rating score cost count ";
static const char OTHER_LABELS[] = " id name index key time timestamp date type label ";

/* These tell a column's role, but are too common as names to show that a row is a header. */
static const char MORE_SIDES[] = " reviewer song track artist visitor account sku tag asin ";
static const char MORE_VALUES[] =
    " price amount distance probability star quantity qty similarity confidence ";
static const char INDEXES[] =
    " id index idx no nr num number x seq line level edge edgeid edgeindex eid"
    " linkid relid recordid rowid rownum rownumber rowno ";
static const char TYPES[] = " type relation relationship predicate rel label interaction action"
                            " event kind verb ";
static const char TIMES[] = " timestamp time date datetime ts at created updated when epoch ";

/* Of these, less is better. */
static const char COSTS[] = " cost rank distance dist penalty duration time loss minute km mile ";
static const char IDENTIFIERS[] = " id name key code uuid ";

static bool is_listed(const char *list, const char *word) {
    size_t length = strlen(word);
    for (const char *at = list; length > 0 && (at = strstr(at + 1, word)) != NULL;) {
        if (at[-1] == ' ' && at[length] == ' ') {
            return true;
        }
    }
    return false;
}

/* Leaves the letters, in lower case. Returns where the last word of snake_case or camelCase starts.
 */
static const char *take_letters(const char *text, char letters[WORD_BYTES]) {
    size_t length = 0;
    size_t last = 0;
    for (char before = ' '; *text && length + 1 < WORD_BYTES; before = *text++) {
        if (is_lower(*text) || is_upper(*text)) {
            bool goes_on = is_upper(before) || (is_lower(before) && is_lower(*text));
            last = goes_on ? last : length;
            letters[length++] = to_lower(*text);
        }
    }
    letters[length] = '\0';
    return letters + last;
}

static bool strip_suffix(char *word, const char *suffix) {
    size_t length = strlen(word);
    bool found = length > strlen(suffix) && strcmp(word + length - strlen(suffix), suffix) == 0;
    word[found ? length - strlen(suffix) : length] = '\0';
    return found;
}

/* Also "users", "user_id" and "UserName". */
static bool has_stem_in(const char *list, const char *letters) {
    static const char *const SUFFIXES[] = {"s",   "id", "idx",  "index", "name",
                                           "key", "no", "node", "vertex"};
    char word[WORD_BYTES];
    memcpy(word, letters, strlen(letters) + 1);
    bool found = is_listed(list, word);
    for (size_t next = 0; !found && next < COUNT_OF(SUFFIXES); next++) {
        found = strip_suffix(word, SUFFIXES[next]) && is_listed(list, word);
    }
    return found;
}

bool bps_names_an_identifier(const char *label) {
    char letters[WORD_BYTES];
    const char *last = take_letters(label, letters);
    size_t length = strlen(label);
    /* In a random name such as 7fQId, those letters are chance. */
    return is_listed(IDENTIFIERS, last) && !is_digit(label[length - 1]) &&
           (!strpbrk(label, "0123456789") || strpbrk(label, "_ ."));
}

bool bps_has_listed_word(const char *list, const char *label) {
    for (size_t length; *label; label += length + !length) {
        length = is_upper(*label);
        while (is_lower(label[length]) ||
               (is_upper(label[length]) && is_upper(label[length - 1]))) {
            length++;
        }
        char word[WORD_BYTES] = "";
        for (size_t at = 0; at < min64(length, WORD_BYTES - 1); at++) {
            word[at] = to_lower(label[at]);
        }
        if (is_listed(list, word) || (strip_suffix(word, "s") && is_listed(list, word))) {
            return true;
        }
    }
    return false;
}

bool bps_names_a_cost(const char *label) {
    return bps_has_listed_word(COSTS, label) &&
           !bps_has_listed_word(
               " score rating weight value saving saved inverse negative neg page ", label);
}

bool bps_names_a_measure(const char *label) {
    return bps_has_listed_word(VALUES, label) || bps_has_listed_word(MORE_VALUES, label) ||
           bps_has_listed_word(COSTS, label) || bps_has_listed_word(" total length profit ", label);
}

/* As a word, or else its last number; or else 0. */
static unsigned ordinal_in(const char *label) {
    static const char *const WORDS[] = {" first top erstwunsch ",
                                        " second zweitwunsch ",
                                        " third drittwunsch ",
                                        " fourth ",
                                        " fifth ",
                                        " sixth ",
                                        " seventh ",
                                        " eighth ",
                                        " ninth ",
                                        " tenth "};
    for (unsigned index = 0; index < COUNT_OF(WORDS); index++) {
        if (bps_has_listed_word(WORDS[index], label)) {
            return index + 1;
        }
    }
    const char *digits = NULL;
    for (const char *at = label; *at; at++) {
        digits = is_digit(*at) && (at == label || !is_digit(at[-1])) ? at : digits;
    }
    uint64_t number = 0;
    return digits && bps_parse_unsigned(digits, strspn(digits, "0123456789"), &number) &&
                   number < UNNUMBERED_CHOICE
               ? (unsigned)number
               : 0;
}

unsigned bps_choice_named(const char *label) {
    static const char *const CHOICES[] = {"choice", "wunsch", "choix", "keuze", "scelta"};
    /* Google Forms puts each part of a question in brackets behind it. */
    label = strchr(label, '[') ? strchr(label, '[') + 1 : label;
    char letters[WORD_BYTES];
    take_letters(label, letters);
    unsigned number = ordinal_in(label);
    bool is_choice =
        is_listed(" first second third fourth fifth ", letters) ||
        (is_digit(*label) && is_listed(" st nd rd th ", letters)) ||
        (number > 0 &&
         bps_has_listed_word(" pref preference wish pick option priority rank wahl voeu ", label));
    for (size_t index = 0; index < COUNT_OF(CHOICES); index++) {
        is_choice |= has_word(label, CHOICES[index]);
    }
    if (!is_choice || bps_has_listed_word(" why reason comment explain motivation other ", label)) {
        return 0;
    }
    return number ? number : UNNUMBERED_CHOICE;
}

bool bps_names_an_amount(const char *label) {
    static const char *const AMOUNTS[] = {"supply",   "supplies",   "demand",    "demands",
                                          "capacity", "capacities", "available", "availability",
                                          "required", "requirement"};
    label = after_word(label, "total ") ? label + strlen("total ") : label;
    for (size_t index = 0; index < COUNT_OF(AMOUNTS); index++) {
        const char *rest = after_word(label, AMOUNTS[index]);
        if (rest && (!*rest || after_word(rest, " ("))) {
            return true;
        }
    }
    return false;
}

bool bps_names_the_total(const char *label, const char *part) {
    char letters[2][WORD_BYTES];
    const char *last = take_letters(part, letters[0]);
    take_letters(label, letters[1]);
    return bps_has_listed_word(" total ", label) &&
           !bps_has_listed_word(" total unit each per avg average mean ", part) &&
           last > letters[0] && strstr(letters[1], last);
}

bool bps_labels_begin_alike(const char *first, const char *second) {
    size_t length = strcspn(first, "0123456789 _-");
    return length > 0 && first[length] && strncmp(first, second, length) == 0 &&
           strcspn(second, "0123456789 _-") == length && second[length] &&
           !bps_names_an_identifier(first) && !bps_names_an_identifier(second) &&
           !(bps_names_a_measure(second) && !bps_names_a_measure(first));
}

bool bps_is_column_label(const char *text) {
    const char *const lists[] = {SOURCES, TARGETS, SIDES, VALUES, OTHER_LABELS};
    char letters[WORD_BYTES];
    if (take_letters(text, letters) > letters && bps_names_an_identifier(text)) {
        return true;
    }
    for (size_t index = 0; index < COUNT_OF(lists); index++) {
        if (has_stem_in(lists[index], letters)) {
            return true;
        }
    }
    return false;
}

Role bps_role_of(const char *label) {
    char letters[WORD_BYTES];
    const char *last = take_letters(label, letters);
    if (!*label || strncmp(label, "Unnamed: ", strlen("Unnamed: ")) == 0) {
        return ROLE_UNNAMED;
    }
    if (strcmp(label, "#") == 0 || is_listed(" OBJECTID OID FID ", label) ||
        (is_listed(INDEXES, letters) && !strpbrk(label, "123456789"))) {
        return ROLE_INDEX;
    }
    if (is_listed(TIMES, last) || is_listed(TYPES, last)) {
        return is_listed(TIMES, last) ? ROLE_TIME : ROLE_TYPE;
    }
    if (has_stem_in(SOURCES, letters) || has_stem_in(TARGETS, letters)) {
        return has_stem_in(SOURCES, letters) ? ROLE_SOURCE : ROLE_TARGET;
    }
    if (strcmp(last, "id") == 0 || has_stem_in(SIDES, letters) ||
        has_stem_in(MORE_SIDES, letters)) {
        return ROLE_SIDE;
    }
    return has_stem_in(VALUES, last) || has_stem_in(MORE_VALUES, last) ? ROLE_MEASURE
                                                                       : ROLE_UNKNOWN;
}

/* Returns which way of naming a thing the label ends in, and cuts that off. */
static size_t strip_naming(char *word) {
    static const char *const NAMINGS[] = {"id", "name", "title", "label", "code", "key", "email"};
    for (size_t index = 0; index < COUNT_OF(NAMINGS); index++) {
        if (strcmp(word, NAMINGS[index]) == 0) {
            *word = '\0';
            return index + 1;
        }
        if (strip_suffix(word, NAMINGS[index])) {
            return index + 1;
        }
    }
    return 0;
}

bool bps_labels_name_one_thing(const char *first, const char *second) {
    char stems[2][WORD_BYTES];
    take_letters(first, stems[0]);
    take_letters(second, stems[1]);
    size_t first_naming = strip_naming(stems[0]);
    size_t second_naming = strip_naming(stems[1]);
    if (first_naming == second_naming) {
        const char *parts = " first last given family sur fore vor nach ";
        return first_naming > 1 && is_listed(parts, stems[0]) && is_listed(parts, stems[1]);
    }
    return strcmp(stems[0], stems[1]) == 0 || (second_naming > 1 && !*stems[1]);
}

bool bps_is_default_label(const char *text, size_t column) {
    static const struct {
        const char *prefix;
        size_t first;
    } STYLES[] = {{"V", 1},      {"X", 1},       {"Var", 1},     {"_c", 0},     {"_", 1},
                  {"_col", 0},   {"col", 0},     {"col", 1},     {"Column", 1}, {"column", 0},
                  {"column", 1}, {"column_", 0}, {"column_", 1}, {"f", 0}};
    for (size_t index = 0; index < COUNT_OF(STYLES); index++) {
        size_t length = strlen(STYLES[index].prefix);
        uint64_t number;
        if (strncmp(text, STYLES[index].prefix, length) == 0 &&
            bps_parse_unsigned(text + length, strlen(text + length), &number) &&
            number == column + STYLES[index].first) {
            return true;
        }
    }
    return false;
}

bool bps_is_type_name(const char *text) {
    static const char NAMES[] =
        " int uint integer bigint smallint tinyint long float double real decimal numeric string"
        " fixedstring str text char varchar bool boolean date datetime timestamp uuid enum array"
        " nullable lowcardinality ";
    char before_bracket[WORD_BYTES];
    char letters[WORD_BYTES];
    bps_format(before_bracket, sizeof before_bracket, "%.*s", (int)strcspn(text, "("), text);
    take_letters(before_bracket, letters);
    return is_listed(NAMES, letters);
}

const char *const *bps_value_labels(bool are_weights) {
    static const char *const LABELS[][6] = {{"weight", "rating", "value"},
                                            {"weight", "cost", "score", "rating", "value"}};
    return LABELS[are_weights];
}
