/* What pandas says of its index in the metadata of Arrow and Parquet. */
#include "base/memory.h"
#include "formats/arrow/frame.h"

#include <jansson.h>

/* Whoever counts the columns counts them as they are stored. */
static bool counts_columns(const Settings *settings) {
    const char *const lists[] = {settings->columns[0], settings->columns[1], settings->features,
                                 settings->weight_column, settings->name_column};
    bool counts = false;
    for (size_t at = 0; at < COUNT_OF(lists); at++) {
        char item[COLUMNS_BYTES];
        for (const char *rest = lists[at]; bps_next_item(&rest, item, sizeof item);) {
            counts |= is_digit(*item) && !item[strspn(item, "0123456789- ")];
        }
    }
    return counts;
}

/* Only this list is parsed, as the rest may have fractions, which Jansson reads by the locale. */
static bool find_list(Context *context, Spelling notes, const char *key, json_t **list) {
    const char *end = notes.text + notes.length;
    const char *at = memmem(notes.text, notes.length, key, strlen(key));
    at = at ? memchr(at, '[', (size_t)(end - at)) : NULL;
    json_error_t error;
    *list = at ? json_loadb(at, (size_t)(end - at), JSON_DISABLE_EOF_CHECK, &error) : NULL;
    return !at || *list || json_error_code(&error) != json_error_out_of_memory ||
           bps_out_of_memory(&context->error);
}

static void put_first(Frame *frame, const char *name) {
    for (size_t at = frame->index.levels; name && at < frame->count; at++) {
        Field level = frame->fields[at];
        if (strcmp(level.name, name) == 0) {
            bool is_unnamed = after_word(name, "__index_level_");
            level.title =
                is_unnamed && !*frame->stream.context->settings.columns[0] ? "" : level.title;
            memmove(frame->fields + 1, frame->fields, at * sizeof level);
            frame->fields[0] = level;
            frame->index.levels++;
            return;
        }
    }
}

bool bps_frame_put_index_first(Frame *frame, const char *notes, size_t length) {
    Context *context = frame->stream.context;
    json_t *levels = NULL;
    json_t *axes = NULL;
    bool ok = counts_columns(&context->settings) ||
              (find_list(context, (Spelling){notes, length}, "\"index_columns\"", &levels) &&
               find_list(context, (Spelling){notes, length}, "\"column_indexes\"", &axes));
    for (size_t level = json_array_size(levels); level-- > 0;) {
        const json_t *stored = json_array_get(levels, level);
        const char *range = json_string_value(json_object_get(stored, "name"));
        put_first(frame, json_string_value(stored));
        if (range) {
            bps_warn_of_input(
                context,
                "%s: warning: pandas kept the index '%.60s' only as a range, which is not read; if "
                "it names the rows or a side, store it with index=True or preserve_index=True",
                frame->stream.label, range);
        }
    }
    frame->index.is_pivoted = json_is_string(json_object_get(json_array_get(axes, 0), "name"));
    json_decref(levels);
    json_decref(axes);
    return ok;
}

void bps_frame_drop_index(Frame *frame) {
    frame->count -= frame->index.levels;
    memmove(frame->fields, frame->fields + frame->index.levels,
            frame->count * sizeof *frame->fields);
    frame->index.levels = 0;
}
