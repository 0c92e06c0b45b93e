/* The rows and cells of a table, for the survey and the parser alike. */
#include "formats/table/table.h"

#include <strings.h>

bool bps_begin_table_row(Text *text, const char *delimiter, void (*on_comment)(void *state),
                         void *state) {
    while (bps_text_begin_line(text)) {
        int first;
        while (is_blank(first = text_peek(text)) && !(first == '\t' && *delimiter == '\t')) {
            text->at++;
        }
        bool is_comment = first == '#' || first == '%';
        if (!is_comment && !is_line_end(first)) {
            return true;
        }
        if (is_comment && on_comment) {
            on_comment(state);
        }
        bps_text_end_line(text);
    }
    return false;
}

bool bps_read_cell(Text *text, const char *delimiter, size_t column, bool endless, Token *token,
                   bool *more) {
    bool among_blanks = *delimiter == ' ';
    if (among_blanks && column >= 2 && text_peek(text) == '{') {
        bps_read_rest(text, token);
        *more = false;
        return !text->failed;
    }
    if (!bps_read_field(text, delimiter, endless, token, more)) {
        return false;
    }
    *more = *more && !(among_blanks && column >= 1 && text_peek(text) == '#');
    return true;
}

static void read_konect_kind(Text line, Preamble *preamble) {
    static const char *const KINDS[] = {"bip", "sym", "asym"};
    Token token;
    bps_read_word(&line, &token);
    for (size_t index = 0; index < COUNT_OF(KINDS); index++) {
        preamble->konect = bps_token_is(&token, KINDS[index]) ? KINDS[index] : preamble->konect;
    }
}

static void read_konect_counts(Text line, Preamble *preamble) {
    uint64_t counts[3];
    for (size_t index = 0; index < COUNT_OF(counts); index++) {
        if (!bps_read_unsigned(&line, "", 0, UINT64_MAX, &counts[index])) {
            return;
        }
    }
    preamble->counts_line = line.line;
    preamble->rows = counts[0];
    memcpy(preamble->vertices, counts + 1, sizeof preamble->vertices);
}

/* SNAP writes "# Undirected graph: ..." and "# Nodes: 7115 Edges: 103689". */
static void read_snap_comment(Text line, Preamble *preamble) {
    Token token;
    bps_read_word(&line, &token);
    if (bps_token_is(&token, "undirected")) {
        preamble->undirected_line = line.line;
    }
    if (bps_token_is(&token, "nodes:")) {
        bps_read_word(&line, &token);
        bps_read_word(&line, &token);
        if (bps_token_is(&token, "edges:") &&
            bps_read_unsigned(&line, "", 0, UINT64_MAX, &preamble->rows)) {
            preamble->counts_line = line.line;
        }
    }
}

static bool read_separator_line(const Text *sample, Preamble *preamble) {
    const char *at = sample->at + (*sample->at == '"');
    if (sample->end - at < 5 || strncasecmp(at, "sep=", 4) != 0 || is_line_end(at[4]) ||
        !(at + 5 == sample->end || strchr("\"\r\n \t,;", at[5]))) {
        return false;
    }
    preamble->separator = at[4];
    return true;
}

void bps_read_preamble(Text *sample, Preamble *preamble) {
    *preamble = (Preamble){0};
    for (uint64_t comments = 0; bps_text_begin_line(sample); bps_text_end_line(sample)) {
        Text line = *sample;
        int first = text_skip_blanks(&line);
        if (first != '#' && first != '%') {
            if (!is_line_end(first) && !read_separator_line(&line, preamble)) {
                return;
            }
            continue;
        }
        line.at++;
        preamble->last_comment = line;
        if (first == '#' && !preamble->konect) {
            read_snap_comment(line, preamble);
        } else if (comments == 0) {
            read_konect_kind(line, preamble);
        } else if (comments == 1 && preamble->konect) {
            read_konect_counts(line, preamble);
        }
        comments++;
    }
}
