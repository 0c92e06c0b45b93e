#include "formats/point_files.h"

#include "base/memory.h"
#include "formats/opening.h"
#include "formats/parsers/detect.h"
#include "formats/parsers/npy.h"
#include "formats/parsers/parser.h"
#include "formats/parsers/point_rows.h"
#include "stream/packed/reader.h"

/* Both are open at once, as their columns are chosen together. */
typedef struct {
    ByteStream *bytes;
    bool is_array;
    Text text;
    Table table;
} PointFile;

static bool open_table(Context *context, PointFile *file, PointColumns *columns) {
    Text *text = &file->text;
    if (!bps_begin_text(&file->bytes, context->settings.encoding, text)) {
        return false;
    }
    while (!text->frame && bps_text_refill(text)) {
    }
    if (text->failed || !bps_refuse_foreign(text)) {
        return false;
    }
    if (bps_is_jsonl(bps_text_sample(text)) || bps_is_mtx(bps_text_sample(text))) {
        return TEXT_FAIL(
            text, "this is no table of points; give one point a row, as CSV or as a .npy file");
    }
    return bps_survey(text, &(Request){.shape = TABLE_OF_POINTS, .points = columns},
                      &file->table) &&
           (columns->count > 0 ||
            BPS_BAD_INPUT(context, "%s: has no rows; check the export or the download",
                          text->label));
}

static bool open_file(Context *context, const char *path, PointFile *file, PointColumns *columns,
                      PointSet *set) {
    FileStream *plain;
    if (!bps_open_bytes(context, path, &file->bytes, &plain)) {
        return false;
    }
    columns->label = file->bytes->label;
    if (bps_packed_layout(file->bytes->peeked, file->bytes->peek_end) != NOT_PACKED) {
        return BPS_BAD_INPUT(context, "%s: is a packed graph, and no points; leave out --points",
                             columns->label);
    }
    if (plain && !bps_unwrap(&file->bytes, true)) {
        return false;
    }
    file->is_array = bps_is_npy(file->bytes);
    set->names.first = file->is_array;
    return file->is_array ? bps_read_npy(file->bytes, plain, true, &set->cells) &&
                                bps_plain_point_columns(context, columns, set->cells.columns)
                          : open_table(context, file, columns);
}

static bool take_titles(Context *context, const PointColumns *columns, size_t *chosen,
                        PointSet *set) {
    for (size_t at = 0; at < columns->count; at++) {
        if (columns->columns[at].place) {
            chosen[columns->columns[at].place - 1] = at;
        }
    }
    bool ok = true;
    for (size_t place = 0; ok && place < columns->dimensions; place++) {
        const char *title = columns->columns[chosen[place]].title;
        ok = bps_list_append(context, &set->titles,
                             *title ? (Name){title, strlen(title)}
                                    : integer_name(chosen[place] + 1));
    }
    return ok;
}

/* Its coordinates would be taken for the names. */
static bool check_own_loads(Context *context, const PointColumns *columns, int side) {
    const Settings *settings = &context->settings;
    return columns->name_column != NO_COLUMN ||
           (strcmp(settings->capacities[side].path, columns->label) != 0 &&
            strcmp(settings->minimums[side].path, columns->label) != 0) ||
           BPS_BAD_INPUT(
               context,
               "%s: to serve as a table of loads too, it needs a column of names; add an id",
               columns->label);
}

static bool read_points(Context *context, PointFile *file, const PointColumns *columns,
                        PointSet *set) {
    size_t *chosen = NULL;
    bool ok =
        (!file->is_array || columns->name_column == NO_COLUMN ||
         BPS_BAD_USAGE(
             context,
             "%s: an array's rows are named from 1; leave out --name-column, or give it a name",
             columns->label)) &&
        BPS_ALLOCATE(context, chosen, columns->dimensions) &&
        take_titles(context, columns, chosen, set) &&
        (file->is_array ? bps_choose_cell_columns(context, &set->cells, chosen, columns->dimensions)
                        : bps_read_point_rows(&file->text, &file->table, columns, set));
    if (ok && set->cells.rows == 0) {
        bps_warn_of_input(
            context,
            "%s: warning: has no points, so the graph is empty; check the export or the download",
            columns->label);
    }
    bps_free(chosen);
    return ok;
}

Source *bps_open_point_files(Context *context, const char *const *paths, size_t count,
                             char *description, size_t capacity, Remarks *remarks) {
    PointFile *files = NULL;
    PointColumns columns[2] = {{0}, {0}};
    PointSet sets[2] = {{.cells.rows = 0}, {.cells.rows = 0}};
    bool ok = (count == 2 ||
               BPS_BAD_USAGE(context,
                             "--points takes two files, the online points and the offline ones")) &&
              BPS_ALLOCATE(context, files, 2);
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        ok = open_file(context, paths[side ^ context->settings.transpose], &files[side],
                       &columns[side], &sets[side]);
    }
    ok = ok && bps_choose_point_columns(context, columns) &&
         check_own_loads(context, &columns[ONLINE], ONLINE) &&
         check_own_loads(context, &columns[OFFLINE], OFFLINE) &&
         read_points(context, &files[ONLINE], &columns[ONLINE], &sets[ONLINE]) &&
         read_points(context, &files[OFFLINE], &columns[OFFLINE], &sets[OFFLINE]);
    Source *source = ok ? bps_points_source(context, sets) : NULL;
    if (source) {
        bps_describe_points(source, description, capacity);
        bps_describe_point_columns(columns, description, capacity);
    }
    for (int side = ONLINE; files && side <= OFFLINE; side++) {
        bps_note_column(&remarks->columns[side], files[side].text.frame, columns[side].name_column);
        bps_point_set_free(&sets[side]);
        bps_free(columns[side].columns);
        bps_text_close(&files[side].text);
        bps_bytes_free(files[side].bytes);
    }
    bps_free(files);
    return source;
}
