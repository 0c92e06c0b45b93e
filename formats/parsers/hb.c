/* Harwell-Boeing and Rutherford-Boeing (Duff, Grimes and Lewis, 1992 and 1997): a matrix by
 * columns, in Fortran's fields of fixed width. */
#include "base/file.h"
#include "base/memory.h"
#include "base/output.h"
#include "formats/parsers/fortran.h"
#include "formats/parsers/parser.h"

#include <inttypes.h>

enum { POINTERS, INDICES, VALUES, SPOOLED_ROWS = 1024 };

typedef struct {
    char type[4];
    uint64_t rows;
    uint64_t columns;
    uint64_t entries;
    uint64_t value_lines;
    FortranFormat formats[3];
} Header;

static bool read_type(Text *text, Header *header) {
    Token token;
    bps_read_word(text, &token);
    for (size_t at = 0; token.length == 3 && at < 3; at++) {
        header->type[at] = (char)(token.text[at] & ~('a' - 'A'));
    }
    return header->type[0] && header->type[1] && header->type[2] &&
           strchr("RCIPQ", header->type[0]) && strchr("SUHZR", header->type[1]) &&
           strchr("AE", header->type[2]);
}

bool bps_is_hb(Text sample) {
    Header header = {0};
    return bps_text_end_line(&sample) && bps_text_begin_line(&sample) &&
           is_digit(text_skip_blanks(&sample)) && bps_text_end_line(&sample) &&
           bps_text_begin_line(&sample) && read_type(&sample, &header) &&
           bps_text_end_line(&sample) && bps_text_begin_line(&sample) &&
           text_skip_blanks(&sample) == '(';
}

static bool read_formats(Text *text, Header *header, size_t wanted) {
    Token token;
    bps_read_rest(text, &token);
    const char *at = token.text;
    for (size_t index = 0; index < wanted; index++) {
        if (!bps_parse_fortran_format(&at, &header->formats[index])) {
            return TEXT_FAIL(text, "a Fortran format such as (16I5) is missing; correct the line");
        }
    }
    return bps_text_end_line(text);
}

static bool has_values(const Header *header) {
    return !strchr("PQ", header->type[0]);
}

static bool read_header(Text *text, Header *header) {
    uint64_t lines[5] = {0};
    bps_text_begin_line(text);
    bps_text_end_line(text);
    bps_text_begin_line(text);
    for (size_t index = 0; index < COUNT_OF(lines) && !text_line_done(text); index++) {
        bps_read_unsigned(text, "a count of lines", 0, UINT64_MAX, &lines[index]);
    }
    header->value_lines = lines[3];
    bps_text_end_line(text);
    if (!bps_text_begin_line(text) || !read_type(text, header)) {
        return TEXT_FAIL(text, "a Harwell-Boeing type such as RUA is missing; correct the line");
    }
    if (header->type[2] == 'E') {
        return TEXT_FAIL(
            text, "the matrix is in finite elements, which bpstream does not read; assemble it");
    }
    if (!bps_read_unsigned(text, "the row count", 0, MAX_VERTICES, &header->rows) ||
        !bps_read_unsigned(text, "the column count", 0, MAX_VERTICES, &header->columns) ||
        !bps_read_unsigned(text, "the entry count", 0, INT64_MAX / 2, &header->entries)) {
        return false;
    }
    if (strchr("SHZ", header->type[1]) && header->rows != header->columns) {
        return TEXT_FAIL(text, "a symmetric matrix must be square; correct the size or the type");
    }
    return bps_text_end_line(text) && bps_text_begin_line(text) &&
                   read_formats(text, header, 2 + has_values(header)) &&
                   (lines[4] == 0 || (bps_text_begin_line(text) && bps_text_end_line(text)))
               ? true
               : TEXT_FAIL(text, "the header is cut short; restore the file");
}

static bool next_index(FortranFields *fields, uint64_t least, uint64_t most, uint64_t *index) {
    return bps_next_fortran_field(fields) &&
           ((bps_token_unsigned(&fields->token, index) && *index >= least && *index <= most) ||
            TEXT_FAIL(fields->text,
                      "'%.40s' is out of range; it must be a whole number from %" PRIu64
                      " to %" PRIu64,
                      fields->token.text, least, most));
}

typedef struct {
    Parser *parser;
    Header header;
    FortranFields fields;
    uint64_t *ends; /* by column: one more than its last entry */
    size_t capacity;
    uint64_t column;
    Output *spool; /* the rows wait there if values decide which are edges */
} Boeing;

static void begin_section(Boeing *boeing, size_t section, uint64_t count) {
    bps_begin_fortran_section(&boeing->fields, &boeing->header.formats[section], section == VALUES,
                              count, boeing->header.value_lines);
    boeing->column = 0;
}

static bool read_pointers(Boeing *boeing) {
    const Header *header = &boeing->header;
    uint64_t pointer = 1;
    begin_section(boeing, POINTERS, header->columns + 1);
    bool ok = next_index(&boeing->fields, 1, 1, &pointer);
    for (uint64_t column = 0; ok && column < header->columns; column++) {
        ok =
            BPS_RESERVE(boeing->parser->text.context, boeing->ends, boeing->capacity, column + 1) &&
            next_index(&boeing->fields, pointer, header->entries + 1, &pointer);
        if (ok) {
            boeing->ends[column] = pointer - 1;
        }
    }
    return ok &&
           (pointer == header->entries + 1 || TEXT_FAIL(&boeing->parser->text,
                                                        "the columns have fewer than the %" PRIu64
                                                        " entries declared; correct the count",
                                                        header->entries));
}

static bool send_entry(Boeing *boeing, uint64_t entry, uint64_t row) {
    while (boeing->ends[boeing->column] <= entry) {
        boeing->column++;
    }
    const Name names[2] = {integer_name(row), integer_name(boeing->column + 1)};
    return strchr("SHZ", boeing->header.type[1])
               ? bps_send_both_ways(boeing->parser, names[0], names[1],
                                    boeing->header.type[1] == 'Z')
               : send_edge(boeing->parser, names[0], names[1]);
}

static bool read_indices(Boeing *boeing) {
    bool ok = true;
    begin_section(boeing, INDICES, boeing->header.entries);
    for (uint64_t entry = 0, row; ok && entry < boeing->header.entries; entry++) {
        ok = next_index(&boeing->fields, 1, boeing->header.rows, &row) &&
             (boeing->spool
                  ? bps_output_write(boeing->spool, &(uint32_t){(uint32_t)row}, sizeof(uint32_t))
                  : send_entry(boeing, entry, row));
    }
    return ok && (!boeing->spool || bps_output_flush(boeing->spool));
}

static bool read_values(Boeing *boeing) {
    const Output *spool = boeing->spool;
    uint64_t entries = boeing->header.entries;
    uint32_t rows[SPOOLED_ROWS];
    bool ok = true;
    begin_section(boeing, VALUES, entries << (boeing->header.type[0] == 'C'));
    for (uint64_t entry = 0; ok && entry < entries; entry++) {
        Value parts[2] = {{.nearest = 0}, {.nearest = 0}};
        bool is_edge = false;
        ok =
            bps_next_fortran_value(&boeing->fields, &parts[0]) &&
            (boeing->header.type[0] != 'C' || bps_next_fortran_value(&boeing->fields, &parts[1])) &&
            bps_take_number(boeing->parser, &parts[is_zero(&parts[0].decimal)], &is_edge) &&
            (!spool || entry % SPOOLED_ROWS ||
             bps_read_at(spool->fd, spool->label, rows,
                         min64(entries - entry, SPOOLED_ROWS) * sizeof *rows, entry * sizeof *rows,
                         &spool->context->error)) &&
            (!spool || !is_edge || send_entry(boeing, entry, rows[entry % SPOOLED_ROWS]));
    }
    return ok;
}

bool bps_parse_hb(Parser *parser) {
    Text *text = &parser->text;
    Boeing boeing = {.parser = parser, .fields.text = text};
    const Header *header = &boeing.header;
    if (!read_header(text, &boeing.header)) {
        return false;
    }
    bps_format(parser->description, DESCRIPTION_BYTES, "Harwell-Boeing or Rutherford-Boeing %s%s",
               header->type, strchr("SHZ", header->type[1]) ? ", mirrored" : "");
    bps_declare(parser, header->rows, header->columns);
    const Settings *settings = parser->settings;
    bool ok = ((has_values(header) && header->type[0] != 'C') ||
               bps_refuse_weights(parser, has_values(header) ? "the matrix is complex"
                                                             : "the matrix is a pattern")) &&
              (!has_values(header) || !heeds_values(settings) ||
               (boeing.spool = bps_output_temporary(text->context)) != NULL) &&
              read_pointers(&boeing) && read_indices(&boeing) &&
              (!has_values(header) || read_values(&boeing));
    /* Right-hand sides may follow; reading on checks the wrappers around them. */
    while (ok && bps_text_end_line(text) && bps_text_begin_line(text)) {
    }
    bps_output_free(boeing.spool);
    bps_free(boeing.ends);
    bps_free(boeing.fields.line.text);
    return ok && !text->failed;
}
