/* What the index of a data frame is. Its levels stand before the frame's own columns here. Most are
 * left over from sorting or filtering, but a pivot puts a matrix's rows there, and set_index or
 * groupby a side. */
#include "formats/table/survey.h"

typedef struct {
    size_t count;
    size_t named_sides;
    size_t numeric;
    size_t with_fractions;
    size_t measures; /* by their names */
    size_t numbered; /* whose titles are numbers */
} Census;

static Census take_census(const Survey *survey, size_t first, size_t end) {
    Census census = {0};
    for (size_t at = first; at < min64(end, DESCRIBED_COLUMNS); at++, census.count++) {
        const Column *column = &survey->table->columns[at];
        census.named_sides += names_a_side(column->role) && !strpbrk(column->name, "0123456789");
        census.numeric += !column->is_text;
        census.with_fractions += column->fractions > 0;
        census.measures += column->role == ROLE_MEASURE;
        census.numbered += is_numeric(&survey->sample.rows[0].cells[at]);
    }
    return census;
}

/* As a list of edges with whole numbers for names would be. */
static bool may_be_edges(const Survey *survey, Census own) {
    const Column *index = &survey->table->columns[0];
    const Column *ends = index + 1;
    bool repeat = min64(ends[0].distinct, ends[1].distinct) < body_rows(survey);
    return ends[0].fractions + ends[1].fractions == 0 &&
           (!index->is_text || index->kind == COLUMN_TIME || (repeat && own.count <= 3));
}

/* Beside an index of one level, and values only. */
static Likeness judge_as_matrix(const Survey *survey, Census own, bool is_pivoted) {
    const Column *index = &survey->table->columns[0];
    const SampleRow *top = &survey->sample.rows[0];
    bool is_named = index->role != ROLE_UNNAMED;
    bool is_numbered = own.numbered == own.count;
    bool has_places =
        is_numbered && top->cells[own.count].code <= own.count + 1 && bps_row_rises(top, 1);
    if (index->distinct < body_rows(survey) || own.named_sides >= 2) {
        return NO_MATRIX;
    }
    /* The title above the titles outlasts a reset_index, but the index's own does not. */
    if (is_pivoted && (is_named || index->is_text)) {
        return SURE_MATRIX;
    }
    if (own.count < 2 || bps_header_names_edges(survey, 1) ||
        (!index->is_text && !is_named && (!is_numbered || counts_from_zero(top, 1)))) {
        return NO_MATRIX;
    }
    if (is_numbered ? !has_places
                    : names_a_side(index->role) && bps_header_is_series(survey, top, 1)) {
        return SURE_MATRIX;
    }
    if (may_be_edges(survey, own)) {
        return MAYBE_MATRIX;
    }
    return own.count > 3                                     ? SURE_MATRIX
           : reads_values(survey->settings) || own.count > 2 ? LIKELY_MATRIX
                                                             : MAYBE_MATRIX;
}

static bool holds_a_side(const Survey *survey, size_t levels, Census index, Census own) {
    const Settings *settings = survey->settings;
    const Column *columns = survey->table->columns;
    bool is_leftover = columns[0].role == ROLE_UNNAMED && !columns[0].is_text && levels == 1;
    if (is_leftover || own.named_sides >= 2) {
        return false;
    }
    if (settings->ranks || columns[levels].choice) {
        return columns[levels].choice > 0 ||
               bps_header_is_series(survey, &survey->sample.rows[0], levels);
    }
    size_t values = max64(own.measures, reads_values(settings));
    return own.count < 2 + values || index.named_sides + own.named_sides >= 2 ||
           (levels > 1 && own.with_fractions + 2 > own.count);
}

bpstream_index_use bps_judge_index(const Survey *survey, FrameIndex frame_index) {
    const Settings *settings = survey->settings;
    const Table *table = survey->table;
    size_t levels = frame_index.levels;
    if (settings->columns[0][0] || levels >= described_columns(table)) {
        return BPSTREAM_INDEX_AS_COLUMNS;
    }
    const Census index = take_census(survey, 0, levels);
    const Census own = take_census(survey, levels, table->fields);
    bool may_be_matrix = own.numeric == own.count && levels == 1 && !settings->ranks &&
                         !settings->weight_column[0] && settings->format != FORMAT_EDGES;
    Likeness likeness = !may_be_matrix ? NO_MATRIX
                        : settings->format == FORMAT_MATRIX
                            ? SURE_MATRIX
                            : judge_as_matrix(survey, own, frame_index.is_pivoted);
    if (likeness == LIKELY_MATRIX) {
        bps_text_warn(survey->text, 1, GUESSED_MATRIX);
    }
    if (likeness >= LIKELY_MATRIX) {
        return BPSTREAM_INDEX_AS_ROWS;
    }
    if (settings->format != FORMAT_MATRIX && holds_a_side(survey, levels, index, own)) {
        return BPSTREAM_INDEX_AS_COLUMNS;
    }
    bool may_be_side = index.named_sides > 0 || levels > 1 || table->columns[0].is_text;
    if (settings->format == FORMAT_UNKNOWN && own.named_sides < 2 &&
        (likeness == MAYBE_MATRIX || (may_be_side && table->columns[0].kind != COLUMN_TIME))) {
        bps_text_warn(survey->text, 1,
                      "the index was not read; %sif it is a side, name it in --columns; "
                      "--format edges ends this warning",
                      may_be_matrix ? "if it is a matrix, give --format matrix; " : "");
    }
    return BPSTREAM_INDEX_UNREAD;
}
