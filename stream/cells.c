#include "stream/cells.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/random.h"
#include "stream/simd/simd.h"

#include <math.h>

enum { RUN_BYTES = 1 << 15, TURNED_ROWS = 256, TURNED_COLUMNS = 8 };

bool bps_parse_cell_type(const char *spelled, CellType *type) {
    const char foreign = htole16(1) == 1 ? '>' : '<';
    bool is_swapped = *spelled == foreign;
    spelled += *spelled && strchr("<>=|", *spelled);
    uint64_t bytes;
    if (!*spelled || !strchr("fiub", *spelled) ||
        !bps_parse_unsigned(spelled + 1, strlen(spelled + 1), &bytes)) {
        return false;
    }
    *type = (CellType){*spelled, (uint8_t)bytes, is_swapped && bytes > 1};
    return bytes == 1 ? *spelled != 'f'
                      : *spelled != 'b' && (bytes == 2 || bytes == 4 || bytes == 8 ||
                                            (*spelled == 'f' && bytes == sizeof(long double)));
}

void bps_cells_release(Cells *cells) {
    if (cells->is_file) {
        bps_discard_fd(&cells->fd);
    }
    bps_free(cells->owned);
    *cells = (Cells){0};
}

const double *bps_row_in_place(const Cells *cells, uint64_t row) {
    bool is_plain = cells->memory && cells->type.kind == 'f' &&
                    cells->type.bytes == sizeof(double) && !cells->type.is_swapped &&
                    cells->strides[1] == sizeof(double) &&
                    ((uintptr_t)cells->memory | (uintptr_t)cells->strides[0]) % sizeof(double) == 0;
    return is_plain ? (const void *)(cells->memory + (int64_t)row * cells->strides[0]) : NULL;
}

static double half_value(uint16_t bits) {
    int exponent = bits >> 10 & 31;
    double fraction = bits & 1023;
    double size = exponent == 31  ? (fraction == 0 ? INFINITY : NAN)
                  : exponent == 0 ? fraction * 0x1p-24
                                  : (fraction + 1024) * 0x1p-25 * (double)(1U << exponent);
    return bits >> 15 ? -size : size;
}

/* The first loop, with its constant stride, becomes vector code. */
#define WIDEN(Type, VALUE)                                                                         \
    for (size_t at = 0; stride == sizeof(Type) && at < count; at++) {                              \
        Type cell;                                                                                 \
        memcpy(&cell, from + at * sizeof cell, sizeof cell);                                       \
        to[at] = (double)(VALUE);                                                                  \
    }                                                                                              \
    for (size_t at = 0; stride != sizeof(Type) && at < count; at++) {                              \
        Type cell;                                                                                 \
        memcpy(&cell, from + (int64_t)at * stride, sizeof cell);                                   \
        to[at] = (double)(VALUE);                                                                  \
    }                                                                                              \
    return

static void widen_natively(CellType type, const char *from, int64_t stride, size_t count,
                           double *restrict to) {
    switch (type.kind << 8 | type.bytes) {
    case 'b' << 8 | 1:
        WIDEN(uint8_t, cell != 0);
    case 'u' << 8 | 1:
        WIDEN(uint8_t, cell);
    case 'u' << 8 | 2:
        WIDEN(uint16_t, cell);
    case 'u' << 8 | 4:
        WIDEN(uint32_t, cell);
    case 'u' << 8 | 8:
        WIDEN(uint64_t, cell);
    case 'i' << 8 | 1:
        WIDEN(int8_t, cell);
    case 'i' << 8 | 2:
        WIDEN(int16_t, cell);
    case 'i' << 8 | 4:
        WIDEN(int32_t, cell);
    case 'i' << 8 | 8:
        WIDEN(int64_t, cell);
    case 'f' << 8 | 2:
        WIDEN(uint16_t, half_value(cell));
    case 'f' << 8 | 4:
        WIDEN(float, cell);
    case 'f' << 8 | 8:
        WIDEN(double, cell);
    default:
        WIDEN(long double, cell);
    }
}

static void widen(CellType type, const char *from, int64_t stride, size_t count, double *to) {
    if (!type.is_swapped) {
        widen_natively(type, from, stride, count, to);
        return;
    }
    for (size_t at = 0; at < count; at++) {
        char turned[sizeof(long double)] = {0};
        for (size_t byte = 0; byte < type.bytes; byte++) {
            turned[byte] = from[(int64_t)at * stride + type.bytes - 1 - (int64_t)byte];
        }
        widen_natively(type, turned, type.bytes, 1, to + at);
    }
}

double bps_cell_value(CellType type, const void *cell) {
    double value;
    widen(type, cell, 0, 1, &value);
    return value;
}

/* Along a row if `axis` is 1, and else along a column. A file's strides are positive. */
static bool read_run(const Cells *cells, uint64_t row, uint64_t column, int axis, size_t count,
                     double *to, Error *error) {
    int64_t start = (int64_t)row * cells->strides[0] + (int64_t)column * cells->strides[1];
    int64_t stride = cells->strides[axis];
    if (!cells->is_file) {
        widen(cells->type, cells->memory + start, stride, count, to);
        return true;
    }
    char bytes[RUN_BYTES];
    for (size_t done = 0, part; done < count; done += part) {
        part = min64(count - done, (RUN_BYTES - cells->type.bytes) / (size_t)stride + 1);
        if (!bps_read_at(cells->fd, cells->label, bytes,
                         (part - 1) * (size_t)stride + cells->type.bytes,
                         cells->offset + (uint64_t)start + done * (size_t)stride, error)) {
            return false;
        }
        widen(cells->type, bytes, stride, part, to + done);
    }
    return true;
}

/* A cache line of columns at a time. */
static bool read_turned(const Cells *cells, Patch patch, double *values, Error *error) {
    double runs[TURNED_COLUMNS][TURNED_ROWS];
    for (size_t row = 0; row < patch.rows; row += TURNED_ROWS) {
        size_t rows = min64(patch.rows - row, TURNED_ROWS);
        for (size_t column = 0; column < patch.columns; column += TURNED_COLUMNS) {
            size_t columns = min64(patch.columns - column, TURNED_COLUMNS);
            for (size_t at = 0; at < columns; at++) {
                if (!read_run(cells, patch.row + row, patch.column + column + at, 0, rows, runs[at],
                              error)) {
                    return false;
                }
            }
            for (size_t down = 0; down < rows; down++) {
                for (size_t at = 0; at < columns; at++) {
                    values[(row + down) * patch.columns + column + at] = runs[at][down];
                }
            }
        }
    }
    return true;
}

bool bps_read_cells(const Cells *cells, Patch patch, double *values, Error *error) {
    if (patch.rows == 0 || patch.columns == 0) {
        return true;
    }
    if (cells->fill) {
        return cells->fill(cells->user, (uint32_t)patch.row, (uint32_t)patch.rows, values) == 0 ||
               BPS_FAIL(error, BPSTREAM_CANCELLED, "cancelled by the callback");
    }
    if (lies_by_columns(cells) || cells->columns == 1) {
        return read_turned(cells, patch, values, error);
    }
    bool is_one_run = cells->strides[0] == cells->strides[1] * (int64_t)patch.columns;
    for (size_t row = 0; row < (is_one_run ? 1 : patch.rows); row++) {
        if (!read_run(cells, patch.row + row, patch.column, 1,
                      patch.columns * (is_one_run ? patch.rows : 1), values + row * patch.columns,
                      error)) {
            return false;
        }
    }
    return true;
}

bool bps_choose_cell_columns(Context *context, Cells *cells, const size_t *columns, size_t count) {
    size_t run = 0;
    while (run < count && columns[run] == columns[0] + run) {
        run++;
    }
    if (run == count && cells->is_file) {
        cells->offset += columns[0] * (uint64_t)cells->strides[1];
        cells->columns = count;
        return true;
    }
    double *values = NULL;
    double *row = NULL;
    bool ok = BPS_ALLOCATE(context, values, cells->rows * count) &&
              BPS_ALLOCATE(context, row, cells->columns);
    for (uint64_t at = 0; ok && at < cells->rows; at++) {
        ok = bps_keep_going(context) &&
             bps_read_cells(cells, whole_rows(cells, at, 1), row, &context->error);
        for (size_t place = 0; place < count; place++) {
            values[at * count + place] = row[columns[place]];
        }
    }
    Cells chosen = cells_of_doubles(values, cells->rows, count);
    chosen.owned = values;
    memcpy(chosen.label, cells->label, sizeof chosen.label);
    bps_cells_release(cells);
    *cells = chosen;
    bps_free(row);
    return ok;
}

bool bps_hash_cells(Context *context, const Cells *cells, uint64_t *hash) {
    size_t rows = min64(MIB / sizeof(double) / max64(cells->columns, 1), cells->rows) + 1;
    double *values = NULL;
    bool ok = BPS_ALLOCATE(context, values, rows * cells->columns);
    *hash = random_at(random_at(*hash, cells->rows), cells->columns);
    for (uint64_t first = 0; ok && first < cells->rows; first += rows) {
        size_t count = min64(rows, cells->rows - first);
        ok = bps_read_cells(cells, whole_rows(cells, first, count), values, &context->error) &&
             bps_progress(context, "fingerprinting", "rows", first + count, cells->rows);
        for (size_t row = 0; ok && row < count; row++) {
            *hash = random_at(*hash, bps_checksum(values + row * cells->columns,
                                                  cells->columns * sizeof *values));
        }
    }
    bps_free(values);
    return ok;
}

Cells bps_thin_cells(const Cells *cells, uint32_t row_step, uint32_t column_step) {
    Cells thin = *cells;
    thin.rows = (cells->rows + row_step - 1) / row_step;
    thin.columns = (cells->columns + column_step - 1) / column_step;
    thin.strides[0] *= row_step;
    thin.strides[1] *= column_step;
    return thin;
}
