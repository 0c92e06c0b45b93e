/* JSON Lines: an object or an array on each line. The offline member may be an array of names. */
#include "base/memory.h"
#include "formats/parsers/parser.h"

#include <inttypes.h>
#include <jansson.h>
#include <math.h>

enum { KEY_BYTES = sizeof((Settings *)0)->columns[0], FLAGS = JSON_REJECT_DUPLICATES };

typedef struct {
    Parser *parser;
    LongText line;
    char keys[2][KEY_BYTES]; /* for arrays, places from 1 */
    char value_key[KEY_BYTES];
} Lines;

static bool is_name(const json_t *value) {
    return json_is_string(value) || json_is_number(value);
}

/* Syntax alone tells; a first line that is longer than the sample is judged by its start. */
bool bps_is_jsonl(Text sample) {
    if (!bps_text_begin_content(&sample, "") || (*sample.at != '{' && *sample.at != '[')) {
        return false;
    }
    size_t length = min64(strcspn(sample.at, "\r\n"), (size_t)(sample.end - sample.at));
    json_error_t error;
    json_t *row = json_loadb(sample.at, length, JSON_DECODE_INT_AS_REAL, &error);
    size_t names = 0;
    const char *key;
    json_t *member;
    json_object_foreach(row, key, member) {
        names += is_name(member) || json_is_null(member);
    }
    Text rest = sample;
    bool has_more =
        bps_text_end_line(&rest) && bps_text_begin_content(&rest, "") && *rest.at == *sample.at;
    bool is_row = json_is_array(row) ? json_array_size(row) >= 2 && is_name(json_array_get(row, 0))
                                     : json_object_size(row) >= 2 && (names >= 2 || has_more);
    json_decref(row);
    return is_row;
}

/* By key, by a path such as actor.login, or by place. */
static json_t *member_of(json_t *row, const char *key) {
    uint64_t place;
    json_t *member = json_object_get(row, key);
    for (const char *dot; !member && (dot = strchr(key, '.')) != NULL; key = dot + 1) {
        row = json_object_getn(row, key, (size_t)(dot - key));
        member = json_object_get(row, dot + 1);
    }
    return !member && bps_parse_unsigned(key, strlen(key), &place) ? json_array_get(row, place - 1)
                                                                   : member;
}

/* Counts the keys that fit, and copies the first `most`. */
static size_t collect_keys(json_t *row, bool (*accepts)(Role), char (*keys)[KEY_BYTES],
                           size_t most) {
    size_t found = 0;
    const char *key;
    json_t *member;
    json_object_foreach(row, key, member) {
        bool fits = !json_is_object(member) && !json_is_boolean(member) &&
                    strlen(key) < KEY_BYTES && !(found == 0 && most == 2 && json_is_array(member));
        if (fits && accepts(bps_role_of(key)) &&
            !(found == 1 && bps_labels_name_one_thing(keys[0], key))) {
            if (found < most) {
                bps_format(keys[found], KEY_BYTES, "%s", key);
            }
            found++;
        }
    }
    return found;
}

static bool is_any(Role role) {
    (void)role;
    return true;
}

static bool is_source(Role role) {
    return role == ROLE_SOURCE;
}

static bool is_target(Role role) {
    return role == ROLE_TARGET;
}

static bool may_be_side(Role role) {
    return role != ROLE_TIME && role != ROLE_MEASURE && role != ROLE_TYPE;
}

static bool guess_keys(Lines *lines, json_t *row) {
    Text *text = &lines->parser->text;
    char(*keys)[KEY_BYTES] = lines->keys;
    if ((collect_keys(row, is_source, keys, 1) == 1 &&
         collect_keys(row, is_target, keys + 1, 1) == 1) ||
        collect_keys(row, names_a_side, keys, 2) == 2 ||
        (json_object_size(row) == 2 && collect_keys(row, is_any, keys, 2) == 2)) {
        return true;
    }
    if (collect_keys(row, names_a_side, keys, 2) < 2 &&
        collect_keys(row, may_be_side, keys, 2) < 2) {
        return TEXT_FAIL(text, "no two keys look like the sides; name them with --columns, with a "
                               "dot between nested keys");
    }
    bps_text_warn(text, text->line,
                  "'%s' and '%s' were read as the sides, which is a guess; --columns decides",
                  keys[0], keys[1]);
    return true;
}

static void key_at(json_t *row, const char *wanted, char key[KEY_BYTES]) {
    uint64_t place = 0;
    const char *name;
    json_t *member;
    bps_format(key, KEY_BYTES, "%s", wanted);
    if (!json_object_get(row, wanted) && bps_parse_unsigned(wanted, strlen(wanted), &place)) {
        json_object_foreach(row, name, member) {
            if (--place == 0) {
                bps_format(key, KEY_BYTES, "%s", name);
            }
        }
    }
}

static void choose_value_key(Lines *lines, json_t *row) {
    const Settings *settings = lines->parser->settings;
    const char *wanted = settings->weight_column;
    for (const char *const *name = bps_value_labels(reads_values(settings)); !*wanted && *name;
         name++) {
        wanted = json_object_get(row, *name) ? *name : wanted;
    }
    if (*wanted || reads_values(settings)) {
        key_at(row, *wanted ? wanted : "3", lines->value_key);
    } else {
        bps_format(lines->value_key, KEY_BYTES, "3");
    }
}

static bool choose_keys(Lines *lines, json_t *row) {
    const Settings *settings = lines->parser->settings;
    if (settings->columns[0][0] || json_is_array(row)) {
        key_at(row, settings->columns[0][0] ? settings->columns[0] : "1", lines->keys[0]);
        key_at(row, settings->columns[0][0] ? settings->columns[1] : "2", lines->keys[1]);
    } else if (!guess_keys(lines, row)) {
        return false;
    }
    choose_value_key(lines, row);
    bps_format(lines->parser->description, DESCRIPTION_BYTES, "JSON Lines, '%.60s' against '%.60s'",
               lines->keys[0], lines->keys[1]);
    if (reads_values(settings)) {
        bps_append(lines->parser->description, DESCRIPTION_BYTES, ", weighed by '%.60s'",
                   lines->value_key);
    }
    return true;
}

static bool is_missing(const json_t *value) {
    return !value || json_is_null(value) ||
           (json_is_string(value) && json_string_length(value) == 0);
}

/* JSON has one kind of number, so 7.0 is 7. */
static bool name_of(Text *text, const json_t *value, Token *token, Name *name) {
    token_clear(token);
    double real = json_real_value(value);
    if (json_is_string(value)) {
        bps_token_append(token, json_string_value(value), json_string_length(value));
    } else if (json_is_integer(value) ||
               (json_is_real(value) && fabs(real) < 0x1p53 && real == floor(real))) {
        bps_format(token->text, TOKEN_BYTES, "%" PRId64,
                   json_is_real(value) ? (int64_t)real : (int64_t)json_integer_value(value));
        token->length = strlen(token->text);
    } else {
        return TEXT_FAIL(text, "an endpoint is neither a string nor a whole number; name the sides "
                               "with --columns, with a dot between nested keys");
    }
    return bps_token_name(text, token, name);
}

/* ClickHouse can write a line of names and one of types. */
static bool is_heading(json_t *const ends[2], uint64_t line) {
    bool (*test)(const char *) = line == 1 ? bps_is_column_label : bps_is_type_name;
    bool is_so = true;
    for (int side = 0; side < 2; side++) {
        const char *text = json_string_value(ends[side]);
        is_so = is_so && text && test(text) && (line > 1 || !strpbrk(text, "0123456789"));
    }
    return is_so;
}

static bool weigh(Lines *lines, json_t *row, bool *is_edge) {
    Parser *parser = lines->parser;
    const Settings *settings = parser->settings;
    const json_t *value =
        settings->drop_zeros || reads_values(settings) ? member_of(row, lines->value_key) : NULL;
    *is_edge = !(settings->drop_zeros && json_is_number(value) && json_number_value(value) == 0);
    parser->sink->value = json_number_value(value);
    if (!reads_values(settings)) {
        return true;
    }
    if (value &&
        (value == member_of(row, lines->keys[0]) || value == member_of(row, lines->keys[1]))) {
        return TEXT_FAIL(&parser->text, "'%s' is a side; name the weights with --weight-column",
                         lines->value_key);
    }
    Decimal decimal;
    if (json_is_string(value)) {
        return bps_read_weight(&parser->text, json_string_value(value), false, &decimal) &&
               bps_take_value(parser, &decimal, is_edge);
    }
    return json_is_number(value) ||
           TEXT_FAIL(
               &parser->text,
               "there is no number under '%s'; give one, or name the weights with --weight-column",
               lines->value_key);
}

static bool take_row(Lines *lines, json_t *row) {
    Parser *parser = lines->parser;
    json_t *ends[2] = {member_of(row, lines->keys[0]), member_of(row, lines->keys[1])};
    if (json_is_array(row) && parser->text.line <= 2 && is_heading(ends, parser->text.line) &&
        parser->settings->header != HEADER_ABSENT) {
        bps_text_warn(&parser->text, parser->text.line,
                      "this line was skipped as a header; --no-header reads it");
        return true;
    }
    if (is_missing(ends[0]) || is_missing(ends[1])) {
        char where[KEY_BYTES + 16];
        bps_format(where, sizeof where, "under '%s'", lines->keys[!is_missing(ends[0])]);
        return bps_skip_incomplete(parser, where);
    }
    bool is_edge;
    Token tokens[2];
    Name names[2];
    bool ok = weigh(lines, row, &is_edge) && name_of(&parser->text, ends[0], &tokens[0], &names[0]);
    size_t count = json_is_array(ends[1]) ? json_array_size(ends[1]) : 1;
    for (size_t at = 0; ok && at < count && is_edge; at++) {
        ok = name_of(&parser->text, json_is_array(ends[1]) ? json_array_get(ends[1], at) : ends[1],
                     &tokens[1], &names[1]) &&
             send_edge(parser, names[0], names[1]);
    }
    parser->has_content = true;
    return ok;
}

static bool read_line(Lines *lines) {
    Text *text = &lines->parser->text;
    if (!bps_read_long_line(text, &lines->line)) {
        return false;
    }
    json_error_t error;
    json_t *row = json_loadb(lines->line.text, lines->line.length, FLAGS, &error);
    if (!row && json_error_code(&error) == json_error_out_of_memory) {
        return bps_out_of_memory(&text->context->error);
    }
    bool ok = row ? (*lines->keys[0] || choose_keys(lines, row)) && take_row(lines, row)
                  : TEXT_FAIL(text, "the line is no JSON object or array (%s); %s", error.text,
                              json_error_code(&error) == json_error_numeric_overflow
                                  ? "write numbers from 2^63 on as strings"
                                  : "write one whole on each line");
    json_decref(row);
    return ok && bps_text_end_line(text);
}

bool bps_parse_jsonl(Parser *parser) {
    Lines lines = {.parser = parser};
    bool ok = true;
    bps_format(parser->description, DESCRIPTION_BYTES, "JSON Lines");
    while (ok && bps_text_begin_content(&parser->text, "")) {
        ok = read_line(&lines);
    }
    bps_free(lines.line.text);
    return ok && !parser->text.failed;
}
