/* The rules that describe a table, and what they share. */
#ifndef BPS_FORMATS_TABLE_SURVEY_H
#define BPS_FORMATS_TABLE_SURVEY_H

#include "formats/table/sample.h"

typedef struct {
    Text *text;
    const Settings *settings;
    const Table *earlier;
    Table *table;
    size_t top;   /* the row of the sample that is the header, or else the first of the body */
    size_t body;  /* the first row below any titles, header and types */
    Text names;   /* the line that names the columns; its `at` is NULL if there is none */
    bool follows; /* the earlier shard, for want of a header of its own */
    TableSample sample;
} Survey;

static inline size_t body_rows(const Survey *survey) {
    return survey->sample.count - survey->body;
}

static inline const Cell *body_cell(const Survey *survey, size_t row, size_t column) {
    return cell_at(&survey->sample.rows[survey->body + row], column);
}

static inline size_t described_columns(const Table *table) {
    return min64(table->fields, DESCRIBED_COLUMNS);
}

/* dialect.c: sets the dialect, and takes the sample in it. */
void bps_find_dialect(Survey *survey, Text start);
/* The --delimiter that gives this dialect, as a shell needs it. */
const char *bps_delimiter_option(const Dialect *dialect, char option[8]);

/* header_row.c */
typedef enum { IS_EDGE, PROBABLY_EDGE, PROBABLY_HEADER, IS_HEADER } RowKind;
RowKind bps_judge_row(const Survey *survey, size_t index);

/* header.c: sets `top`, `body` and `names`, and the sides if --columns gives them. */
bool bps_find_header(Survey *survey);
/* By its name on that line, in any case if not in the same. */
size_t bps_find_column(Text line, const Dialect *dialect, const char *wanted);

/* columns.c */
void bps_describe_columns(Survey *survey);
/* Whether the values of one column always go with the same of the other, on some evidence. */
bool bps_columns_are_twins(const Survey *survey, size_t first, size_t second);
/* Whether they share a value, or a form such as that of node17. */
bool bps_columns_resemble(const Survey *survey, size_t first, size_t second);

/* sides.c */
bool bps_find_sides(Survey *survey);

/* value_column.c */
bool bps_find_value_column(Survey *survey);

/* shapes.c */
bool bps_has_matrix_values(const Survey *survey);
void bps_lay_out_matrix(Survey *survey);
/* True if the table seems to be something other than a list of edges, and a warning said so. */
bool bps_warn_of_shape(Survey *survey);
void bps_advise_on_ragged_rows(Survey *survey);

#endif
