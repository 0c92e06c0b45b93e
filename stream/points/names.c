#include "stream/points/names.h"

#include "base/memory.h"

#include <stdlib.h>

static int by_name(const void *left, const void *right, void *names) {
    const uint32_t rows[2] = {*(const uint32_t *)left, *(const uint32_t *)right};
    int order = bps_compare_names(name_at(names, rows[0]), name_at(names, rows[1]));
    return order ? order : (rows[0] > rows[1]) - (rows[0] < rows[1]);
}

static bool check_repeats(Context *context, const PointSet *set, const uint32_t *order) {
    for (uint64_t at = 1; at < set->names.count; at++) {
        Name name = name_at(&set->names, order[at]);
        char text[BPSTREAM_MAX_NAME + 1];
        if (bps_compare_names(name, name_at(&set->names, order[at - 1])) == 0) {
            return BPS_BAD_INPUT(context,
                                 "%s: two points are named '%.80s'; choose other names with "
                                 "--name-column, or give --no-row-names to number the rows",
                                 set->cells.label, bps_name_text(name, text));
        }
    }
    return true;
}

static bool reorder(Context *context, PointSet *set, const uint32_t *order) {
    const Cells *cells = &set->cells;
    PointSet sorted = {.titles = set->titles};
    double *values = bps_allocate(context, cells->rows * cells->columns, sizeof *values);
    sorted.cells = cells_of_doubles(values, cells->rows, cells->columns);
    sorted.cells.owned = values;
    memcpy(sorted.cells.label, cells->label, sizeof cells->label);
    set->titles = (NameList){0};
    bool ok = values != NULL;
    for (uint64_t at = 0; ok && at < cells->rows; at++) {
        ok = bps_read_cells(cells, whole_rows(cells, order[at], 1), values + at * cells->columns,
                            &context->error) &&
             bps_list_append(context, &sorted.names, name_at(&set->names, order[at]));
    }
    bps_point_set_free(set);
    *set = sorted;
    return ok;
}

bool bps_settle_point_names(Context *context, PointSet *set, int side) {
    NameList *names = &set->names;
    uint64_t rising = 1;
    while (names->entries && rising < names->count &&
           bps_compare_names(name_at(names, rising - 1), name_at(names, rising)) < 0) {
        rising++;
    }
    if (!names->entries || rising >= names->count) {
        return true;
    }
    uint32_t *order = NULL;
    if (!BPS_ALLOCATE(context, order, names->count)) {
        return false;
    }
    for (uint32_t row = 0; row < names->count; row++) {
        order[row] = row;
    }
    qsort_r(order, names->count, sizeof *order, by_name, names);
    bool ok =
        check_repeats(context, set, order) && (side == ONLINE || reorder(context, set, order));
    bps_free(order);
    return ok;
}
