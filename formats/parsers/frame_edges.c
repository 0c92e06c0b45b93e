/* A frame with one edge a row, whose cells go to the sink without becoming text. */
#include "formats/arrow/frame.h"
#include "formats/parsers/edge_row.h"

typedef struct {
    Parser *parser;
    Frame *frame;
    const Field *ends[2];
    const Field *value; /* NULL if values do not count */
    bool has_words;     /* in other columns, which may rule a row out */
    size_t at_once;
    Token *token;
    char spaces[2][SPELLING_BYTES];
} Rows;

/* An empty name stands for none. */
static inline bool read_name(Rows *rows, int side, Name *name) {
    const Field *field = rows->ends[side];
    Spelling cell;
    *name = integer_name(0);
    if (bps_field_integers(field, rows->frame->row, 1, &name->value)) {
        return true;
    }
    if (!bps_frame_cell(rows->frame, field, rows->spaces[side], &cell)) {
        return false;
    }
    *name = cell.length ? bps_name_from(cell.text, cell.length) : (Name){"", 0};
    return cell.length <= BPSTREAM_MAX_NAME ||
           TEXT_FAIL(&rows->parser->text,
                     "the name in the column '%.80s' is longer than %d bytes; shorten it",
                     field->title, BPSTREAM_MAX_NAME);
}

static bool read_token(Rows *rows, const Field *field) {
    char space[SPELLING_BYTES];
    Spelling cell;
    token_clear(rows->token);
    bool ok = bps_frame_cell(rows->frame, field, space, &cell);
    if (ok && cell.text) {
        bps_token_append(rows->token, cell.text, cell.length);
    }
    return ok;
}

static bool weigh(Rows *rows, bool *is_edge) {
    Parser *parser = rows->parser;
    const Token *token = rows->token;
    Value value = {.nearest = 0};
    if (!bps_field_has_number(rows->value, rows->frame->row, &value.nearest)) {
        if (!read_token(rows, rows->value)) {
            return false;
        }
        if (token->length == 0 && bps_forbids_missing(parser->settings)) {
            *is_edge = false;
            return true;
        }
        if (rows->value->type.kind != FIELD_TRUTH || token->length == 0 ||
            bps_forbids_word(parser->settings, token->text)) {
            return bps_take_field_value(parser, token->text, token->length, is_edge);
        }
        value.nearest = *token->text == 't';
    }
    value.decimal.digits = value.nearest != 0;
    return bps_take_number(parser, &value, is_edge);
}

static bool check_words(Rows *rows, bool *is_edge) {
    const Frame *frame = rows->frame;
    for (const Field *field = frame->fields; field < frame->fields + frame->count; field++) {
        if (field->use == USED_AS_WORD) {
            if (!read_token(rows, field)) {
                return false;
            }
            *is_edge &= !bps_rules_out_row(rows->parser, rows->token->text);
        }
    }
    return true;
}

static bool skip_incomplete(Rows *rows, int side) {
    char where[TITLE_BYTES + 32];
    bps_format(where, sizeof where, "in the column '%.60s'", rows->ends[side]->title);
    return bps_skip_incomplete(rows->parser, where);
}

static bool take_row(Rows *rows, RowWatch *watch) {
    Name names[2];
    frame_locate(rows->frame, &rows->parser->text);
    if (!read_name(rows, ONLINE, &names[ONLINE]) || !read_name(rows, OFFLINE, &names[OFFLINE])) {
        return false;
    }
    for (int side = ONLINE; side <= OFFLINE; side++) {
        if (names[side].text && names[side].value == 0) {
            return skip_incomplete(rows, side);
        }
    }
    if (!watch_is_calm(watch)) {
        token_clear(rows->token);
        bps_watch_row(watch, names, rows->token);
    }
    bool is_edge = true;
    return (!rows->has_words || check_words(rows, &is_edge)) &&
           (!rows->value || !is_edge || weigh(rows, &is_edge)) &&
           (!is_edge || send_edge(rows->parser, names[ONLINE], names[OFFLINE]));
}

/* As far as take_row could do nothing but send them. Leaves the frame at the last one. */
static bool take_plain_rows(Rows *rows) {
    enum { AT_ONCE = 1024 };
    Frame *frame = rows->frame;
    RecordSink *sink = rows->parser->sink;
    uint64_t ends[2][AT_ONCE];
    size_t count = min64(frame->pause - frame->row - 1, rows->at_once);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        count = bps_field_integers(rows->ends[side], frame->row + 1, count, ends[side]);
    }
    /* Where other cells are frequent, most of a long copy would be wasted. */
    rows->at_once = min64(2 * count + 1, AT_ONCE);
    frame->row += count;
    return count == 0 || sink->edges(sink, ends[ONLINE], ends[OFFLINE], count);
}

bool bps_read_frame_edges(Edges *edges) {
    Parser *parser = edges->parser;
    const Table *table = &edges->table;
    Frame *frame = parser->text.frame;
    Rows rows = {.parser = parser, .frame = frame, .token = &edges->value};
    size_t last = max64(table->sides[0], table->sides[1]);
    if (last >= frame->count) {
        return TEXT_FAIL(&parser->text, "the table has no column %zu; an edge needs two columns",
                         last + 1);
    }
    for (size_t at = 0; at < frame->count; at++) {
        rows.value = frame->fields[at].use == USED_AS_VALUE ? &frame->fields[at] : rows.value;
        rows.has_words |= frame->fields[at].use == USED_AS_WORD;
    }
    rows.ends[ONLINE] = &frame->fields[table->sides[0]];
    rows.ends[OFFLINE] = &frame->fields[table->sides[1]];
    edges->first.fields = frame->count;
    bool ok = true;
    for (bool has_row; ok && (ok = frame_next_row(frame, &has_row)) && has_row;) {
        ok = take_row(&rows, &edges->watch) &&
             (rows.value || rows.has_words || !parser->sink->edges ||
              !watch_is_calm(&edges->watch) || take_plain_rows(&rows));
    }
    parser->text.label = frame->stream.label;
    return ok;
}
