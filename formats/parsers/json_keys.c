#include "formats/parsers/json_keys.h"

#include "base/memory.h"
#include "formats/table/sample.h"
#include "formats/table/sketch.h"

json_t *bps_json_member(const JsonLine *line, const char *key, bool *repeats) {
    uint64_t place;
    json_t *row = line->root;
    json_t *member = json_object_get(row, key);
    for (const char *dot; !member && (dot = strchr(key, '.')) != NULL; key = dot + 1) {
        *repeats |= bps_json_repeats(line, row, key, (size_t)(dot - key));
        row = json_object_getn(row, key, (size_t)(dot - key));
        member = json_object_get(row, dot + 1);
    }
    *repeats |= line->repeats_keys && bps_json_repeats(line, row, key, strlen(key));
    return !member && bps_parse_unsigned(key, strlen(key), &place) ? json_array_get(row, place - 1)
                                                                   : member;
}

static bool add_key(Context *context, json_t *keys, const char *key) {
    return json_array_append_new(keys, json_string_nocheck(key)) == 0 ||
           bps_out_of_memory(&context->error);
}

/* A setting may name a nested key, or one that the first line lacks. */
static bool add_named_keys(Context *context, json_t *keys, const JsonLine *line) {
    const Settings *settings = &context->settings;
    const char *const lists[] = {settings->columns[0], settings->columns[1],
                                 settings->weight_column};
    char item[COLUMNS_BYTES];
    bool ok = true;
    for (size_t index = 0; index < COUNT_OF(lists); index++) {
        for (const char *rest = lists[index]; ok && bps_next_item(&rest, item, sizeof item);) {
            bool is_known = !item[strspn(item, "0123456789-")];
            for (size_t at = 0; at < json_array_size(keys); at++) {
                const char *key = json_string_value(json_array_get(keys, at));
                is_known |= strcmp(key, item) == 0 ||
                            (is_word(key, item) && json_object_get(line->root, key));
            }
            ok = is_known || add_key(context, keys, item);
        }
    }
    return ok;
}

static bool sketch_keys(Sketch *sketch, JsonKeys *keys, const JsonLine *line) {
    Context *context = sketch->context;
    bool ok = (keys->keys = json_array()) != NULL || bps_out_of_memory(&context->error);
    for (void *at = json_object_iter(line->root); ok && at;
         at = json_object_iter_next(line->root, at)) {
        ok = bps_json_is_renamed(json_object_iter_key(at)) ||
             add_key(context, keys->keys, json_object_iter_key(at));
    }
    ok = ok && add_named_keys(context, keys->keys, line);
    for (size_t at = 0; ok && at < json_array_size(keys->keys); at++) {
        const char *key = json_string_value(json_array_get(keys->keys, at));
        ok = bps_sketch_cell(sketch, key, strlen(key));
    }
    return ok && bps_sketch_end_row(sketch);
}

/* An object or a truth can be neither a side nor a value, and so stands as an empty cell. */
static bool sketch_row(Sketch *sketch, const JsonKeys *keys, const JsonLine *line) {
    size_t count = json_array_size(keys->are_arrays ? line->root : keys->keys);
    bool ok = true;
    for (size_t at = 0; ok && at < count; at++) {
        json_t *member =
            keys->are_arrays
                ? json_array_get(line->root, at)
                : bps_json_member(line, json_string_value(json_array_get(keys->keys, at)),
                                  &(bool){false});
        Token token;
        bps_spell_json(member, &token);
        const char *text = json_is_array(member)  ? "[1,2]"
                           : json_is_null(member) ? "null"
                                                  : token.text;
        ok = bps_sketch_cell(sketch, text, strlen(text));
    }
    return ok && bps_sketch_end_row(sketch);
}

bool bps_find_json_keys(Text *text, const JsonLine *first, JsonKeys *keys) {
    Sketch sketch = {.context = text->context};
    JsonLine line = {0};
    uint64_t lines[SAMPLE_ROWS + 1] = {text->line};
    size_t count = 1;
    keys->are_arrays = json_is_array(first->root);
    bool ok =
        (keys->are_arrays || sketch_keys(&sketch, keys, first)) && sketch_row(&sketch, keys, first);
    Text sample = bps_text_sample(text);
    for (; ok && count < SAMPLE_ROWS && bps_text_end_line(&sample) &&
           bps_text_begin_content(&sample, "");
         count++) {
        size_t length = min64(strcspn(sample.at, "\r\n"), (size_t)(sample.end - sample.at));
        lines[count] = sample.line;
        ok = bps_parse_json(text->context, sample.at, length, &line) &&
             (!line.root || sketch_row(&sketch, keys, &line));
    }
    bps_json_free(&line);
    if (!bps_survey_sketch(&sketch, ok, text->label,
                           &(Request){.origin = keys->are_arrays ? FROM_ARRAYS : FROM_OBJECTS},
                           &keys->table)) {
        text->failed = true;
        return false;
    }
    size_t above = keys->are_arrays ? keys->table.first_line - 1 : 0;
    keys->first_line = above < count ? lines[above] : lines[count - 1] + 1;
    return true;
}
