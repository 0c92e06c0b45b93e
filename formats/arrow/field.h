/* A typed column: what its Arrow format means, and the cells of its present array. */
#ifndef BPS_FORMATS_ARROW_FIELD_H
#define BPS_FORMATS_ARROW_FIELD_H

#include "base/bits.h"
#include "formats/arrow/abi.h"

enum { SPELLING_BYTES = 96, TYPE_NAME_BYTES = 64 };

typedef enum {
    FIELD_UNREADABLE,
    FIELD_NESTED,
    FIELD_CONSTANT, /* in no array; a column of nulls is one too */
    FIELD_TEXT,
    FIELD_VIEW,
    FIELD_TRUTH,
    /* The rest have `width` bytes a cell. */
    FIELD_SIGNED,
    FIELD_UNSIGNED,
    FIELD_REAL,
    FIELD_DECIMAL,
    FIELD_BYTES,
    FIELD_DATE,
    FIELD_CLOCK,
    FIELD_MOMENT
} FieldKind;

typedef struct {
    FieldKind kind;
    unsigned width; /* for a text, of its offsets */
    int scale;      /* the decimal places of a number, or of a time's seconds; -1 for days */
    bool has_zone;
} FieldType;

FieldType bps_field_type(const char *format);

/* Not terminated. */
typedef struct {
    const char *text; /* NULL for a null or a NaN */
    size_t length;    /* or BROKEN_CELL, if the array points outside itself */
} Spelling;

#define BROKEN_CELL SIZE_MAX

typedef enum {
    UNUSED,
    USED_AS_WORD /* which may rule its row out */,
    USED_AS_VALUE,
    USED_AS_NAME
} FieldUse;

typedef struct {
    const char *name;
    const char *title; /* the same, but empty for an index that pandas had no name for */
    char format[TYPE_NAME_BYTES];
    FieldType type;
    FieldType keys; /* of a dictionary; their width is 0 if there is none */
    FieldUse use;
    bool is_partition;
    size_t child; /* its place in a batch */
    Spelling constant;

    const ArrowArray *batch;
    const ArrowArray *array;
    const uint8_t *plain; /* the batch's cells, if they are numbers and none is null */
} Field;

/* Sets the format, the type and the keys. */
void bps_type_field(Field *field, const ArrowSchema *schema);
/* Whether the batch has an array that fits the type. */
bool bps_bind_field(Field *field, const ArrowArray *batch);
/* As CSV would have the cell, in `space` or in the array. */
Spelling bps_spell_field(const Field *field, size_t row, char space[SPELLING_BYTES]);

static inline bool is_readable(const Field *field) {
    return field->type.kind > FIELD_NESTED;
}

static inline uint64_t unsigned_at(const uint8_t *cells, unsigned width, size_t index) {
    return width == 8   ? load64(cells + 8 * index)
           : width == 4 ? load32(cells + 4 * index)
           : width == 2 ? cells[2 * index] | (uint64_t)cells[2 * index + 1] << 8
                        : cells[index];
}

static inline int64_t signed_at(const uint8_t *cells, unsigned width, size_t index) {
    unsigned spare = 64 - 8 * width;
    return (int64_t)(unsigned_at(cells, width, index) << spare) >> spare;
}

/* The commonest cells need no spelling. Copies up to `count` integers from 0 up, and returns how
 * many there are before any other cell. */
size_t bps_field_integers(const Field *field, size_t row, size_t count, uint64_t *integers);
/* Whether this is such a cell, and finite. */
bool bps_field_has_number(const Field *field, size_t row, double *value);

#endif
