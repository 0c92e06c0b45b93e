/* JSON Lines: an object or an array on each line. The offline member may be an array of names. */
#include "base/memory.h"
#include "formats/parsers/json_keys.h"
#include "formats/parsers/parser.h"

#include <inttypes.h>

typedef struct {
    Parser *parser;
    LongText text;
    JsonLine line;
    JsonKeys keys;
    bool has_keys;
    bool has_values; /* some line had one */
    bool warned_of_lengths;
    uint64_t repeated; /* 1 + the column of a used key that this line repeats, or 0 */
    Token online;
    Token token;
} Lines;

static bool is_name(const json_t *value) {
    return json_is_string(value) || json_is_integer(value);
}

/* Syntax alone tells; a first line that is longer than the sample is judged by its start. */
bool bps_is_jsonl(Text sample) {
    if (!bps_text_begin_content(&sample, "") || (*sample.at != '{' && *sample.at != '[')) {
        return false;
    }
    size_t length = min64(strcspn(sample.at, "\r\n"), (size_t)(sample.end - sample.at));
    JsonLine line = {0};
    if (!bps_parse_json(sample.context, sample.at, length, &line)) {
        bps_json_free(&line);
        return true; /* so that the parser meets the lack of memory, and no other format is read */
    }
    json_t *row = line.root;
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
    bps_json_free(&line);
    return is_row;
}

static const char *key_of(const Lines *lines, size_t column) {
    return json_string_value(json_array_get(lines->keys.keys, column));
}

static json_t *member_at(Lines *lines, size_t column) {
    const char *key = key_of(lines, column);
    bool repeats = false;
    json_t *member = key ? bps_json_member(&lines->line, key, &repeats)
                         : json_array_get(lines->line.root, column);
    lines->repeated = repeats ? column + 1 : lines->repeated;
    return member;
}

static bool begin(Lines *lines) {
    Parser *parser = lines->parser;
    const Table *table = &lines->keys.table;
    while (bps_text_refill(&parser->text)) {
    }
    if (parser->text.failed || !bps_find_json_keys(&parser->text, &lines->line, &lines->keys)) {
        return false;
    }
    bps_adopt_table(parser, table);
    bps_format(parser->description, DESCRIPTION_BYTES, "JSON Lines, '%s' against '%s'",
               table->titles[0], table->titles[1]);
    if (reads_values(parser->settings)) {
        bps_append(parser->description, DESCRIPTION_BYTES, ", weighed by '%s'",
                   table->titles[VALUE_TITLE]);
    }
    if (lines->keys.first_line > parser->text.line && parser->settings->header == HEADER_UNKNOWN) {
        bps_text_warn(&parser->text, parser->text.line,
                      "this line was skipped as a header; --no-header reads it");
    }
    return lines->has_keys = true;
}

static bool is_missing(const json_t *value) {
    return !value || json_is_null(value) ||
           (json_is_string(value) && json_string_length(value) == 0);
}

/* JSON has one kind of number, so 7.0 is 7. */
static bool spell_name(Text *text, const json_t *value, Token *token) {
    JsonKind kind = bps_spell_json(value, token);
    size_t sign = token->text[0] == '-';
    uint64_t whole;
    if (kind == JSON_IS_TEXT ||
        (kind == JSON_IS_NUMBER && !token->text[sign + strspn(token->text + sign, "0123456789")])) {
        return true;
    }
    if (kind == JSON_IS_NUMBER &&
        bps_parse_whole(token->text + sign, token->length - sign, &whole) &&
        whole < (uint64_t)1 << 53) {
        bps_format(token->text, TOKEN_BYTES, "%s%" PRIu64, sign && whole ? "-" : "", whole);
        token->length = strlen(token->text);
        return true;
    }
    return TEXT_FAIL(text, "%s",
                     kind == JSON_IS_SPOILED
                         ? "an endpoint has \\u0000, half a surrogate pair, or bytes that are no "
                           "UTF-8; correct it, or name the code page with --encoding"
                         : "an endpoint is neither a string nor a whole number; name the sides "
                           "with --columns, with a dot between nested keys");
}

static bool weigh(Lines *lines, bool *is_edge) {
    Parser *parser = lines->parser;
    const Settings *settings = parser->settings;
    const Table *table = &lines->keys.table;
    *is_edge = true;
    if (!heeds_values(settings) || settings->ranks) {
        return true;
    }
    const json_t *member = member_at(lines, table->value_column);
    Token *token = &lines->token;
    JsonKind kind = bps_spell_json(member, token);
    Value value;
    bool is_number =
        token->length < TOKEN_BYTES && bps_parse_value(token->text, token->length, &value);
    lines->has_values |= is_number;
    *is_edge = !bps_forbids_word(settings, json_is_null(member) ? "null" : token->text);
    if (!*is_edge || (!is_number && !reads_values(settings))) {
        return true;
    }
    if (kind == JSON_IS_OTHER || (kind == JSON_IS_ABSENT && !settings->skip_incomplete)) {
        return TEXT_FAIL(&parser->text,
                         "there is no number under '%s'; give one, or --skip-incomplete to leave "
                         "such rows out; --weight-column names other weights",
                         table->titles[VALUE_TITLE]);
    }
    /* JSON's own numbers have no doubtful marks. */
    return is_number && kind == JSON_IS_NUMBER
               ? bps_take_number(parser, &value, is_edge)
               : bps_take_value(parser, token->text, token->length, is_edge);
}

static size_t count_columns(const Lines *lines) {
    return json_array_size(lines->keys.are_arrays ? lines->line.root : lines->keys.keys);
}

static bool is_on_a_side(Lines *lines, const json_t *member) {
    const Table *table = &lines->keys.table;
    bool found = false;
    for (size_t at = 0; !found && at < count_columns(lines); at++) {
        found =
            (at == table->sides[0] || bps_place_of(table, at)) && member == member_at(lines, at);
    }
    return found;
}

static bool is_ruled_out(Lines *lines) {
    json_t *row = lines->line.root;
    void *next = json_object_iter(row);
    bool is_out = false;
    for (size_t at = 0; next || at < json_array_size(row); at++) {
        const json_t *member = next ? json_object_iter_value(next) : json_array_get(row, at);
        const char *word = json_string_value(member);
        if (word && (tells_of_conflict(word) || bps_forbids_word(lines->parser->settings, word)) &&
            !is_on_a_side(lines, member)) {
            is_out |= bps_rules_out_row(lines->parser, word);
        }
        next = next ? json_object_iter_next(row, next) : NULL;
    }
    return is_out;
}

static bool send_member(Lines *lines, Name online, const json_t *member, size_t place) {
    Parser *parser = lines->parser;
    Token *token = &lines->token;
    if (!json_is_array(member) && lines->keys.table.span_count == 0 && !parser->settings->ranks) {
        Name name;
        return spell_name(&parser->text, member, token) &&
               bps_token_name(&parser->text, token, &name) && send_edge(parser, online, name);
    }
    bool ok = true;
    for (size_t at = 0; ok && at < (json_is_array(member) ? json_array_size(member) : 1); at++) {
        const json_t *choice = json_is_array(member) ? json_array_get(member, at) : member;
        ok = (parser->settings->ranks && is_missing(choice)) ||
             (spell_name(&parser->text, choice, token) &&
              bps_send_choice(parser, online, token, place + at));
    }
    return ok;
}

static bool send_members(Lines *lines, Name online) {
    const Table *table = &lines->keys.table;
    bool ok = true;
    for (size_t at = 0; ok && at < count_columns(lines); at++) {
        size_t place = bps_place_of(table, at);
        const json_t *member = place ? member_at(lines, at) : NULL;
        ok = is_missing(member) || send_member(lines, online, member, place);
    }
    return ok;
}

static void watch_length(Lines *lines) {
    const Table *table = &lines->keys.table;
    const json_t *row = lines->line.root;
    if (table->sides_are_chosen || lines->warned_of_lengths) {
        return;
    }
    bool may_be_list =
        lines->keys.are_arrays && table->span_count == 0 && json_array_size(row) != table->fields;
    bool has_more_choices = table->span_count > 0 && json_object_size(row) > table->fields;
    if (may_be_list || has_more_choices) {
        bps_text_warn(&lines->parser->text, lines->parser->text.line, "%s; --columns decides",
                      may_be_list
                          ? "the rows differ in length, and only two members of each were read as "
                            "an edge; write a list of neighbours as [name, [a, b]]"
                          : "this line has keys that the first lacks, and those were not read");
        lines->warned_of_lengths = true;
    }
}

static bool take_row(Lines *lines) {
    Parser *parser = lines->parser;
    const Table *table = &lines->keys.table;
    json_t *const ends[2] = {member_at(lines, table->sides[0]), member_at(lines, table->sides[1])};
    if (is_missing(ends[0]) || (table->span_count == 0 && is_missing(ends[1]))) {
        char where[TITLE_BYTES + 16];
        bps_format(where, sizeof where, "under '%s'", table->titles[!is_missing(ends[0])]);
        return bps_skip_incomplete(parser, where);
    }
    watch_length(lines);
    parser->has_content = true;
    bool is_edge = false;
    Name name;
    return spell_name(&parser->text, ends[0], &lines->online) &&
           bps_token_name(&parser->text, &lines->online, &name) &&
           (is_ruled_out(lines) || weigh(lines, &is_edge)) &&
           (!is_edge || (table->span_count ? send_members(lines, name)
                                           : send_member(lines, name, ends[1], 1))) &&
           (!lines->repeated ||
            TEXT_FAIL(&parser->text, "the line has the key '%.60s' twice; keep one of them",
                      key_of(lines, lines->repeated - 1)));
}

static bool read_line(Lines *lines) {
    Text *text = &lines->parser->text;
    if (!bps_read_long_line(text, &lines->text) ||
        !bps_parse_json(text->context, lines->text.text, lines->text.length, &lines->line)) {
        return false;
    }
    if (!lines->line.root) {
        const char *problem = lines->line.error.text;
        const char *near = strstr(problem, " near ");
        return TEXT_FAIL(
            text, "the line is no JSON object or array (%.*s); write one whole on each line",
            (int)(near && strpbrk(near, "?\x7f\xef") ? (size_t)(near - problem) : strlen(problem)),
            problem);
    }
    return (lines->has_keys || begin(lines)) &&
           (text->line < lines->keys.first_line || take_row(lines)) && bps_text_end_line(text);
}

bool bps_parse_jsonl(Parser *parser) {
    Lines *lines = bps_allocate(parser->text.context, 1, sizeof *lines);
    if (!lines) {
        return false;
    }
    lines->parser = parser;
    bool ok = true;
    bps_format(parser->description, DESCRIPTION_BYTES, "JSON Lines");
    while (ok && bps_text_begin_content(&parser->text, "")) {
        ok = read_line(lines);
    }
    const Table *table = &lines->keys.table;
    if (ok && lines->has_keys && parser->settings->drop_zeros && !lines->has_values &&
        table->value_column < table->fields) {
        bps_text_warn(&parser->text, 1,
                      "--drop-zeros finds no values under '%s'; put them under the key 'weight'",
                      table->titles[VALUE_TITLE]);
    }
    parser->value_advice = NULL;
    json_decref(lines->keys.keys);
    bps_json_free(&lines->line);
    bps_free(lines->text.text);
    bps_free(lines);
    return ok && !parser->text.failed;
}
