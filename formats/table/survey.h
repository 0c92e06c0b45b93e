/* The rules that describe a table, and what they share. */
#ifndef BPS_FORMATS_TABLE_SURVEY_H
#define BPS_FORMATS_TABLE_SURVEY_H

#include "formats/table/sample.h"

typedef enum { IS_EDGE, PROBABLY_EDGE, PROBABLY_HEADER, IS_HEADER } RowKind;

typedef struct {
    Text *text;
    const Settings *settings;
    const Table *earlier;
    Origin origin;
    Table *table;
    size_t top;       /* the row of the sample that is the header, or else the first of the body */
    size_t body;      /* the first row below any titles, header and types */
    Text names;       /* the line that names the columns; its `at` is NULL if there is none */
    bool follows;     /* the earlier shard, for want of a header of its own */
    RowKind top_kind; /* if that is a guess; else IS_EDGE */
    bool has_row_names; /* if it is a matrix */
    bool has_index;     /* of a frame, which names the rows for sure */
    Text start;         /* of the sample */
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

static inline bool is_side(const Table *table, size_t column) {
    return column == table->sides[0] || bps_place_of(table, column);
}

static inline size_t last_side(const Table *table) {
    size_t last = max64(table->sides[0], table->sides[1]);
    for (size_t at = 0; at < table->span_count; at++) {
        last = max64(last, table->spans[at].last);
    }
    return last;
}

static inline bool is_numeric_column(const Column *column) {
    return column->numbers > 0 && column->numbers >= column->words;
}

/* The options for reading are the graph's, and do nothing for a table of vertices. */
static inline const char *for_graphs(const Survey *survey, const char *option) {
    return survey->table->shape == TABLE_OF_VERTICES ? "" : option;
}

/* dialect.c: sets the dialect, and takes the sample in it. */
void bps_find_dialect(Survey *survey, Text start);
/* The --delimiter that gives this dialect, as a shell needs it. */
const char *bps_delimiter_option(const Dialect *dialect, char option[8]);

/* header_row.c */
RowKind bps_judge_row(const Survey *survey, size_t index);

/* header.c: sets `top`, `body` and `names`, and the sides if --columns gives them. */
bool bps_find_header(Survey *survey);
/* Warns if that was a guess. */
void bps_announce_header(Survey *survey);
/* By its name on that line, in any case if not in the same. */
size_t bps_find_column(Text line, const Dialect *dialect, const char *wanted);

/* columns.c */
void bps_describe_columns(Survey *survey);
void bps_title_columns(Survey *survey);
enum { QUOTED_COLUMN_BYTES = TITLE_BYTES + 2 };
/* "'cost'", or "column 3" for one without a name. */
const char *bps_quote_column(const Survey *survey, size_t at, char quoted[QUOTED_COLUMN_BYTES]);
bool bps_column_rises(const Survey *survey, size_t at);
/* Whether the values of one column always go with the same of the other, on some evidence. */
bool bps_columns_are_twins(const Survey *survey, size_t first, size_t second);
/* Whether they share a value, or a form such as that of node17. */
bool bps_columns_resemble(const Survey *survey, size_t first, size_t second);

/* sides.c */
bool bps_find_sides(Survey *survey);

/* spans.c. The first tells whether `line` has every column that --columns gives by name. */
bool bps_resolve_columns(Survey *survey, Text line);
bool bps_add_span(Table *table, size_t first, size_t last);

/* list_signs.c: from "nothing speaks against it" to "much speaks for it". */
bool bps_may_list_names(const Survey *survey);
bool bps_may_list_choices(const Survey *survey);
bool bps_seem_to_list_names(const Survey *survey);
/* Whether a name in this column is in a later one too. */
bool bps_shares_a_name(const Survey *survey, size_t first);

/* choices.c */
#define RANKS_ADVICE "give --ranks if each row lists choices, the best first"
/* The sides under --ranks. */
bool bps_find_choices(Survey *survey);
bool bps_names_choices(const Table *table);
/* True if the rows seem to list choices or neighbours, and a warning said so. */
bool bps_warn_of_choices(Survey *survey);

/* value_column.c */
typedef struct {
    const char *noun;
    const char *advice;
    bool (*is_named)(const char *name); /* whether a column's name says that it holds such */
} Sought;

bool bps_find_value_column(Survey *survey);
/* The column under the first of `labels` that is there, or NO_COLUMN. */
size_t bps_find_labelled(const Survey *survey, const char *const *labels, bool among_sides);
/* The usual column, unless that cannot hold values or is part of a total. */
size_t bps_find_unlabelled(const Table *table, size_t usual);
/* Lists the other columns that might be meant. Beside one that `is_labelled`, those need a fitting
 * name. If it `is_odd`, this warns without any too. */
void bps_warn_of_rivals(const Survey *survey, const Sought *sought, bool is_labelled, bool is_odd);

/* vertex_table.c: both sides become the column of the names. */
bool bps_describe_vertex_table(Survey *survey, const VertexTable *wanted);
/* Whether a title is that of capacities or of minimums. */
bool bps_names_a_load(const char *name);

/* point_table.c */
RowKind bps_judge_point_row(const TableSample *sample, size_t index);
bool bps_describe_point_table(Survey *survey, PointColumns *set);

/* lists.c */
void bps_find_lists(Survey *survey);

/* matrix_signs.c */
typedef enum { NO_MATRIX, MAYBE_MATRIX, LIKELY_MATRIX, SURE_MATRIX } Likeness;
#define GUESSED_MATRIX                                                                             \
    "this was read as a matrix, and not as one edge a row, which is a guess; --format decides"
Likeness bps_judge_matrix(Survey *survey);
/* From column `first` on. */
bool bps_header_names_edges(const Survey *survey, size_t first);
/* OR-Library's: a count, and that many rows of as many values. It sets the rows and the columns. */
bool bps_is_wrapped_matrix(const Survey *survey, uint64_t size[2]);

/* matrix_layout.c */
void bps_lay_out_matrix(Survey *survey);
/* The columns that may stand before a matrix: empty ones, or pandas' index before the names. */
size_t bps_find_margin(const TableSample *sample);

/* index.c */
bpstream_index_use bps_judge_index(const Survey *survey, FrameIndex frame_index);

/* shapes.c */
/* As choice1, choice2 or 101, 102, 103 are, from column `first` to the last. */
bool bps_header_is_series(const Survey *survey, const SampleRow *row, size_t first);
/* True if the table seems to be something other than a list of edges, and a warning said so. */
bool bps_warn_of_shape(Survey *survey);
void bps_advise_adjlist(const Survey *survey, char *advice, size_t capacity);
void bps_advise_on_ragged_rows(Survey *survey);

#endif
