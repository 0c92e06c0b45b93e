/* Graphs that the caller's arrays stand for: dense matrices, and points. */
#include "api/handles.h"
#include "base/memory.h"
#include "formats/table/point_columns.h"
#include "formats/table/sketch.h"
#include "stream/points/dense.h"
#include "stream/points/points.h"

#include <inttypes.h>

struct bpstream_array {
    Context *context;
    Cells cells;
    const char *names; /* NULL, or of the rows */
    const char *titles;
};

static bpstream_status wrap_cells(Context *context, bool ok, Cells cells, bpstream_array **array) {
    *array = ok ? bps_allocate(context, 1, sizeof **array) : NULL;
    if (*array) {
        **array = (bpstream_array){.context = context, .cells = cells};
    }
    return status_of(context, *array != NULL);
}

bpstream_status bpstream_array_new(bpstream_context *context, const void *cells, const char *type,
                                   uint32_t rows, uint32_t columns, ptrdiff_t row_bytes,
                                   ptrdiff_t column_bytes, bpstream_array **array) {
    Cells given = {
        .rows = rows, .columns = columns, .strides = {row_bytes, column_bytes}, .memory = cells};
    bool ok = (type && bps_parse_cell_type(type, &given.type) && (cells || !rows || !columns)) ||
              BPS_BAD_USAGE(context, "give cells, and a type of real numbers such as f8, f4 or i4");
    return wrap_cells(context, ok, given, array);
}

bpstream_status bpstream_array_from_callback(bpstream_context *context, uint32_t rows,
                                             uint32_t columns, bpstream_fill_fn *fill, void *user,
                                             bpstream_array **array) {
    return wrap_cells(context, fill || BPS_BAD_USAGE(context, "give a function that fills rows"),
                      (Cells){.rows = rows, .columns = columns, .fill = fill, .user = user}, array);
}

void bpstream_array_label(bpstream_array *array, const char *names, const char *titles) {
    array->names = names;
    array->titles = titles;
}

void bpstream_array_free(bpstream_array *array) {
    bps_free(array);
}

bpstream_status bpstream_open_dense(const bpstream_array *cells, bpstream_graph **graph) {
    Context *context = cells->context;
    Cells copy = cells->cells;
    char description[DESCRIPTION_BYTES] = "a dense matrix";
    bps_format(copy.label, sizeof copy.label, "the matrix");
    bps_describe_cut(&context->settings, description, sizeof description);
    bool ok = !context->settings.points ||
              BPS_BAD_USAGE(context, "a matrix is no points; unset \"points\"");
    return bps_wrap_source(context, ok ? bps_dense_source(context, &copy, 0) : NULL, description,
                           graph);
}

static bool take_labels(Context *context, const char *texts, uint64_t count, NameList *list) {
    bool ok = true;
    for (; ok && texts && list->count < count; texts += strlen(texts) + 1) {
        size_t length = strnlen(texts, BPSTREAM_MAX_NAME + 1);
        ok = ((length > 0 && length <= BPSTREAM_MAX_NAME) ||
              BPS_BAD_INPUT(context,
                            "row or column %" PRIu64 " has no valid name; give 1 to %d bytes",
                            list->count, BPSTREAM_MAX_NAME)) &&
             bps_list_append(context, list, bps_name_from(texts, length));
    }
    return ok;
}

static bool take_set(Context *context, const bpstream_array *array, int side, PointSet *set) {
    set->cells = array->cells;
    bps_format(set->cells.label, sizeof set->cells.label, "the %s points", side_word(side));
    return ((context->settings.points && array->context == context && !array->cells.fill) ||
            BPS_BAD_USAGE(
                context,
                "set \"points\", and give two arrays of this context that are in memory")) &&
           take_labels(context, array->names, array->cells.rows, &set->names) &&
           take_labels(context, array->titles, array->cells.columns, &set->titles);
}

bpstream_status bpstream_open_points(const bpstream_array *online, const bpstream_array *offline,
                                     bpstream_graph **graph) {
    Context *context = online->context;
    PointSet sets[2] = {{.cells.rows = 0}, {.cells.rows = 0}};
    Source *source = take_set(context, online, ONLINE, &sets[ONLINE]) &&
                             take_set(context, offline, OFFLINE, &sets[OFFLINE])
                         ? bps_points_source(context, sets)
                         : NULL;
    char description[DESCRIPTION_BYTES] = "";
    if (source) {
        bps_describe_points(source, description, sizeof description);
        bps_describe_cut(&context->settings, description, sizeof description);
    }
    bps_point_set_free(&sets[ONLINE]);
    bps_point_set_free(&sets[OFFLINE]);
    return bps_wrap_source(context, source, description, graph);
}

static bool survey_frame(Context *context, size_t columns, size_t rows, const char *cells,
                         PointColumns *set) {
    Table table;
    return !cells || columns == 0
               ? bps_plain_point_columns(context, set, columns)
               : bps_survey_cells(context, &(CellTexts){cells, columns, rows + 1, 0}, set->label,
                                  (Request){TABLE_OF_POINTS, .points = set}, &table);
}

bpstream_status bpstream_describe_points(bpstream_context *context, const size_t columns[2],
                                         const size_t rows[2], const char *const cells[2],
                                         int *const uses[2]) {
    PointColumns sets[2] = {{.label = "the online points"}, {.label = "the offline points"}};
    bool ok = true;
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        ok = survey_frame(context, columns[side], rows[side], cells[side], &sets[side]);
    }
    ok = ok && bps_choose_point_columns(context, sets);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        for (size_t at = 0; ok && at < columns[side]; at++) {
            uses[side][at] = at == sets[side].name_column ? BPSTREAM_ONLINE_COLUMN
                             : at < sets[side].count      ? (int)sets[side].columns[at].place
                                                          : 0;
        }
        bps_free(sets[side].columns);
    }
    return status_of(context, ok);
}
