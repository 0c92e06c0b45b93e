#include "formats/arrow/field.h"

#include "base/settings.h"
#include "formats/arrow/spelling.h"
#include "stream/cells.h"

#include <math.h>
#include <stdlib.h>

enum { VIEW_BYTES = 16, INLINE_BYTES = 12 };

/* "d:PRECISION,SCALE" and perhaps ",BITS". */
static FieldType decimal_type(const char *format) {
    const char *comma = strchr(format, ',');
    char *rest = NULL;
    long scale = comma ? strtol(comma + 1, &rest, 10) : -1;
    long bits = rest && *rest == ',' ? strtol(rest + 1, NULL, 10) : 128;
    return scale >= 0 && scale <= MOST_DECIMAL_DIGITS && (bits == 32 || bits == 64 || bits == 128)
               ? (FieldType){FIELD_DECIMAL, (unsigned)bits / 8, (int)scale, false}
               : (FieldType){0};
}

FieldType bps_field_type(const char *format) {
    static const struct {
        const char *start;
        FieldKind kind;
        unsigned width;
        int scale;
    } TYPES[] = {
        {"+r", FIELD_UNREADABLE, 0, 0}, {"+", FIELD_NESTED, 0, 0},    {"n", FIELD_CONSTANT, 0, 0},
        {"b", FIELD_TRUTH, 0, 0},       {"c", FIELD_SIGNED, 1, 0},    {"s", FIELD_SIGNED, 2, 0},
        {"i", FIELD_SIGNED, 4, 0},      {"l", FIELD_SIGNED, 8, 0},    {"C", FIELD_UNSIGNED, 1, 0},
        {"S", FIELD_UNSIGNED, 2, 0},    {"I", FIELD_UNSIGNED, 4, 0},  {"L", FIELD_UNSIGNED, 8, 0},
        {"e", FIELD_REAL, 2, 0},        {"f", FIELD_REAL, 4, 0},      {"g", FIELD_REAL, 8, 0},
        {"u", FIELD_TEXT, 4, 0},        {"z", FIELD_TEXT, 4, 0},      {"U", FIELD_TEXT, 8, 0},
        {"Z", FIELD_TEXT, 8, 0},        {"vu", FIELD_VIEW, 0, 0},     {"vz", FIELD_VIEW, 0, 0},
        {"tdD", FIELD_DATE, 4, -1},     {"tdm", FIELD_DATE, 8, 3},    {"tts", FIELD_CLOCK, 4, 0},
        {"ttm", FIELD_CLOCK, 4, 3},     {"ttu", FIELD_CLOCK, 8, 6},   {"ttn", FIELD_CLOCK, 8, 9},
        {"tss:", FIELD_MOMENT, 8, 0},   {"tsm:", FIELD_MOMENT, 8, 3}, {"tsu:", FIELD_MOMENT, 8, 6},
        {"tsn:", FIELD_MOMENT, 8, 9}};
    for (size_t at = 0; at < COUNT_OF(TYPES); at++) {
        size_t length = strlen(TYPES[at].start);
        if (strncmp(format, TYPES[at].start, length) == 0) {
            return (FieldType){TYPES[at].kind, TYPES[at].width, TYPES[at].scale,
                               TYPES[at].kind == FIELD_MOMENT && format[length]};
        }
    }
    uint64_t width;
    if (strncmp(format, "w:", 2) == 0 &&
        bps_parse_unsigned(format + 2, strlen(format + 2), &width) && width <= INT32_MAX) {
        return (FieldType){.kind = FIELD_BYTES, .width = (unsigned)width};
    }
    return *format == 'd' ? decimal_type(format) : (FieldType){0};
}

static bool is_integer(FieldType type) {
    return type.kind == FIELD_SIGNED || type.kind == FIELD_UNSIGNED;
}

void bps_type_field(Field *field, const ArrowSchema *schema) {
    const ArrowSchema *values = schema->dictionary ? schema->dictionary : schema;
    bps_format(field->format, sizeof field->format, "%s", values->format);
    field->type = bps_field_type(values->format);
    field->keys = schema->dictionary ? bps_field_type(schema->format) : (FieldType){0};
    if (schema->dictionary && (values->dictionary || !is_integer(field->keys))) {
        field->type = (FieldType){0};
    }
}

static bool fits(const ArrowArray *array, FieldType type) {
    if (type.kind == FIELD_CONSTANT) {
        return true;
    }
    int64_t buffers = type.kind == FIELD_TEXT || type.kind == FIELD_VIEW ? 3 : 2;
    return array && array->offset >= 0 && array->length >= 0 &&
           (array->length == 0 || (array->n_buffers >= buffers && array->buffers[1]));
}

static bool has_nulls(const ArrowArray *array) {
    return array->null_count != 0 && array->n_buffers > 0 && array->buffers[0];
}

bool bps_bind_field(Field *field, const ArrowArray *batch) {
    FieldType type = field->type;
    field->plain = NULL;
    if (type.kind == FIELD_CONSTANT) {
        return true;
    }
    const ArrowArray *array =
        (int64_t)field->child < batch->n_children ? batch->children[field->child] : NULL;
    bool has_keys = field->keys.width > 0;
    if (!array || !fits(array, has_keys ? field->keys : type) || array->length <= 0 ||
        batch->offset < 0 || array->length - batch->length < batch->offset ||
        (has_keys && !fits(array->dictionary, type))) {
        return false;
    }
    field->batch = batch;
    field->array = array;
    if (!has_keys && (is_integer(type) || type.kind == FIELD_REAL) && !has_nulls(array) &&
        !has_nulls(batch)) {
        field->plain =
            (const uint8_t *)array->buffers[1] + (array->offset + batch->offset) * type.width;
    }
    return true;
}

size_t bps_field_integers(const Field *field, size_t row, size_t count, uint64_t *integers) {
    const uint8_t *cells = field->type.kind == FIELD_REAL ? NULL : field->plain;
    unsigned width = field->type.width;
    uint64_t sign = cells && field->type.kind == FIELD_SIGNED ? (uint64_t)1 << (8 * width - 1) : 0;
    uint64_t all = 0;
    if (cells && width == sizeof *integers) {
        for (size_t at = 0; at < count; at++) {
            all |= integers[at] = load64(cells + (row + at) * sizeof *integers);
        }
        if (!(all & sign)) {
            return count;
        }
    }
    size_t at = 0;
    while (cells && at < count && !((integers[at] = unsigned_at(cells, width, row + at)) & sign)) {
        at++;
    }
    return at;
}

static double number_at(FieldType type, const uint8_t *cell) {
    char kind = (char)(type.kind == FIELD_REAL ? 'f' : type.kind == FIELD_SIGNED ? 'i' : 'u');
    return bps_cell_value((CellType){kind, (uint8_t)type.width, false}, cell);
}

bool bps_field_has_number(const Field *field, size_t row, double *value) {
    *value = field->plain ? number_at(field->type, field->plain + row * field->type.width) : NAN;
    return isfinite(*value);
}

static bool bit_at(const uint8_t *bits, size_t index) {
    return bits[index / 8] >> index % 8 & 1;
}

/* Steps `index` past the array's offset. */
static bool is_null(const ArrowArray *array, size_t *index) {
    *index += (size_t)array->offset;
    return has_nulls(array) && !bit_at(array->buffers[0], *index);
}

static const Spelling BROKEN = {"", BROKEN_CELL};

static Spelling text_at(const ArrowArray *array, unsigned width, size_t index) {
    int64_t start = signed_at(array->buffers[1], width, index);
    int64_t end = signed_at(array->buffers[1], width, index + 1);
    return start == end ? (Spelling){"", 0}
           : start < 0 || end < start || !array->buffers[2]
               ? BROKEN
               : (Spelling){(const char *)array->buffers[2] + start, (size_t)(end - start)};
}

/* The last buffer has the sizes of those between it and the views. */
static Spelling view_at(const ArrowArray *array, size_t index) {
    const char *view = (const char *)array->buffers[1] + index * VIEW_BYTES;
    int64_t length = load32(view);
    if (length <= INLINE_BYTES) {
        return (Spelling){view + 4, (size_t)length};
    }
    int64_t buffer = load32(view + 8);
    int64_t start = load32(view + 12);
    return buffer < array->n_buffers - 3 &&
                   start + length <=
                       signed_at(array->buffers[array->n_buffers - 1], 8, (size_t)buffer)
               ? (Spelling){(const char *)array->buffers[2 + buffer] + start, (size_t)length}
               : BROKEN;
}

static Spelling spell_fixed(FieldType type, const uint8_t *cell, char *space) {
    char *end;
    if (type.kind == FIELD_BYTES && type.width != UUID_BYTES) {
        return (Spelling){(const char *)cell, type.width};
    }
    if (type.kind == FIELD_BYTES) {
        end = bps_put_uuid(space, cell);
    } else if (type.kind == FIELD_REAL) {
        end = bps_put_real(space, number_at(type, cell));
    } else if (type.kind >= FIELD_DATE) {
        end = bps_put_time(space, type, signed_at(cell, type.width, 0));
    } else {
        end = bps_put_fixed_point(space, type, cell);
    }
    return end ? (Spelling){space, (size_t)(end - space)} : (Spelling){0};
}

Spelling bps_spell_field(const Field *field, size_t row, char space[SPELLING_BYTES]) {
    const ArrowArray *array = field->array;
    if (field->type.kind == FIELD_CONSTANT) {
        return field->constant;
    }
    if (is_null(field->batch, &row) || is_null(array, &row)) {
        return (Spelling){0};
    }
    if (field->keys.width > 0) {
        row = field->keys.kind == FIELD_SIGNED
                  ? (size_t)signed_at(array->buffers[1], field->keys.width, row)
                  : unsigned_at(array->buffers[1], field->keys.width, row);
        array = array->dictionary;
        if (row >= (size_t)array->length) {
            return BROKEN;
        }
        if (is_null(array, &row)) {
            return (Spelling){0};
        }
    }
    const uint8_t *cells = array->buffers[1];
    switch (field->type.kind) {
    case FIELD_TEXT:
        return text_at(array, field->type.width, row);
    case FIELD_VIEW:
        return view_at(array, row);
    case FIELD_TRUTH:
        return bit_at(cells, row) ? (Spelling){"true", 4} : (Spelling){"false", 5};
    default:
        return spell_fixed(field->type, cells + row * field->type.width, space);
    }
}
