#include "formats/parsers/npy.h"

#include "base/file.h"
#include "stream/points/dense.h"

#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>

enum { MAGIC_BYTES = 6, PREFIX_BYTES = 12, MOST_HEADER_BYTES = 4096 };

static bool refuse(Context *context, const Cells *cells, const char *fault) {
    return BPS_BAD_INPUT(context, "%s: %s", cells->label, fault);
}

#define DAMAGED "the header of this .npy file is cut or damaged; save the array again"

/* In Python's spelling of a dictionary. Empty if the key is missing. */
static const char *value_of_key(const char *header, const char *key) {
    const char *at = strstr(header, key);
    at = at ? at + strlen(key) : "";
    return at + strspn(at, "'\": ");
}

/* Returns how many there are, or more than 2 for what is no tuple of numbers. */
static size_t parse_shape(const char *at, uint64_t sizes[2]) {
    size_t count = 0;
    if (*at++ != '(') {
        return SIZE_MAX;
    }
    for (; *(at += strspn(at, " ,L")) != ')'; count++) {
        size_t digits = strspn(at, "0123456789");
        if (count == 2 || !bps_parse_unsigned(at, digits, &sizes[count])) {
            return SIZE_MAX;
        }
        at += digits;
    }
    return count;
}

static bool parse_header(Context *context, const char *header, bool allows_vector, Cells *cells) {
    const char *order = value_of_key(header, "fortran_order");
    const char *type = value_of_key(header, "descr");
    const char *shape = value_of_key(header, "shape");
    bool by_columns = strncmp(order, "True", strlen("True")) == 0;
    if (!*type || *shape != '(' || (!by_columns && strncmp(order, "False", strlen("False")) != 0)) {
        return refuse(context, cells, DAMAGED);
    }
    char spelled[16];
    bps_format(spelled, min64(sizeof spelled, strcspn(type, "'\"") + 1), "%s", type);
    if (!bps_parse_cell_type(spelled, &cells->type)) {
        return refuse(context, cells,
                      "the array holds no plain real numbers; save it as floats or integers");
    }
    uint64_t sizes[2] = {0, 1};
    size_t count = parse_shape(shape, sizes);
    if (count != 2 && !(count == 1 && allows_vector)) {
        return BPS_BAD_INPUT(
            context, "%s: the array has the shape %.*s; save it with two dimensions, %s",
            cells->label, (int)min64(strcspn(shape, ")") + 1, 60), shape,
            allows_vector ? "a point in each row" : "an online vertex in each row");
    }
    if (max64(sizes[0], sizes[1]) > UINT32_MAX) {
        return refuse(context, cells, "the array has 2^32 rows or columns, or more; give fewer");
    }
    cells->rows = sizes[0];
    cells->columns = sizes[1];
    cells->strides[!by_columns] = cells->type.bytes;
    cells->strides[by_columns] = (int64_t)(cells->type.bytes * max64(sizes[!by_columns], 1));
    return true;
}

static bool read_header(Context *context, uint64_t size, bool allows_vector, Cells *cells) {
    uint8_t prefix[PREFIX_BYTES];
    char header[MOST_HEADER_BYTES + 1];
    if (size < PREFIX_BYTES) {
        return refuse(context, cells, DAMAGED);
    }
    if (!bps_read_at(cells->fd, cells->label, prefix, sizeof prefix, 0, &context->error)) {
        return false;
    }
    uint8_t version = prefix[MAGIC_BYTES];
    uint64_t start = version == 1 ? PREFIX_BYTES - 2 : PREFIX_BYTES;
    uint64_t length = load32(prefix + MAGIC_BYTES + 2) & (version == 1 ? UINT16_MAX : UINT32_MAX);
    if (version < 1 || version > 3 || start + length > size) {
        return refuse(context, cells, DAMAGED);
    }
    cells->offset = start + length;
    length = min64(length, MOST_HEADER_BYTES);
    header[length] = '\0';
    return bps_read_at(cells->fd, cells->label, header, length, start, &context->error) &&
           parse_header(context, header, allows_vector, cells);
}

static bool keep_file(ByteStream *bytes, const FileStream *file, Cells *cells) {
    Output *spool = NULL;
    if (bytes != &file->stream || !file->whole_file) {
        spool = bps_spool_bytes(bytes);
        if (!spool) {
            return false;
        }
    }
    cells->fd = fcntl(spool ? spool->fd : file->fd, F_DUPFD_CLOEXEC, 0);
    cells->is_file =
        cells->fd >= 0 || BPS_FAIL_SYSTEM(&bytes->context->error, cells->label, "open");
    bps_output_free(spool);
    return cells->is_file;
}

bool bps_read_npy(ByteStream *bytes, const FileStream *file, bool allows_vector, Cells *cells) {
    Context *context = bytes->context;
    struct stat status;
    bps_format(cells->label, sizeof cells->label, "%s", bytes->label);
    if (!keep_file(bytes, file, cells) ||
        !(fstat(cells->fd, &status) == 0 ||
          BPS_FAIL_SYSTEM(&context->error, cells->label, "read")) ||
        !read_header(context, (uint64_t)status.st_size, allows_vector, cells)) {
        return false;
    }
    Total needed = (Total)cells->rows * cells->columns * cells->type.bytes;
    uint64_t held = (uint64_t)status.st_size - cells->offset;
    return needed == held ||
           BPS_BAD_INPUT(
               context, "%s: has %s bytes than its %" PRIu64 " rows of %" PRIu64 " need; %s",
               cells->label, needed > held ? "fewer" : "more", cells->rows, cells->columns,
               needed > held ? "it was cut, so fetch or save it again"
                             : "save one array in a file");
}

Source *bps_open_npy_matrix(ByteStream *bytes, const FileStream *file) {
    enum { EDGE_COLUMNS = 3 };
    Context *context = bytes->context;
    Cells cells = {0};
    if (!bps_read_npy(bytes, file, false, &cells)) {
        bps_cells_release(&cells);
        return NULL;
    }
    uint64_t narrow = min64(cells.rows, cells.columns);
    if (narrow > 1 && narrow <= EDGE_COLUMNS && max64(cells.rows, cells.columns) > 2 * narrow &&
        (cells.type.kind != 'f' || narrow == EDGE_COLUMNS) && cells.type.kind != 'b' &&
        context->settings.format != FORMAT_MATRIX) {
        bps_warn_of_input(
            context,
            "%s: warning: this narrow array was read as a matrix; if it lists edges, write them "
            "as CSV; --format matrix ends this warning",
            cells.label);
    }
    if (context->settings.transpose) {
        const Cells given = cells;
        cells.rows = given.columns;
        cells.columns = given.rows;
        cells.strides[0] = given.strides[1];
        cells.strides[1] = given.strides[0];
    }
    return bps_dense_source(context, &cells, 1);
}
