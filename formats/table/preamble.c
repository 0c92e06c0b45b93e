#include "formats/table/preamble.h"

static void read_konect_kind(Text line, Preamble *preamble) {
    static const char *const KINDS[] = {"bip", "sym", "asym"};
    Token token;
    bps_read_word(&line, &token);
    for (size_t index = 0; index < COUNT_OF(KINDS); index++) {
        preamble->konect = bps_token_is(&token, KINDS[index]) ? KINDS[index] : preamble->konect;
    }
    bps_read_word(&line, &token);
    preamble->has_signs = !bps_token_is(&token, "unweighted") && !bps_token_is(&token, "dynamic");
    /* A Matrix Market banner, which --format edges takes for a comment. */
    bps_read_rest(&line, &token);
    if (!preamble->konect && has_word(token.text, "coordinate") &&
        (has_word(token.text, "symmetric") || has_word(token.text, "hermitian"))) {
        preamble->undirected_line = line.line;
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
    if (sample->end - at < 5 || !after_word(at, "sep=") || is_line_end(at[4]) ||
        !(at + 5 == sample->end || strchr("\"\r\n \t,;", at[5]))) {
        return false;
    }
    preamble->separator = at[4];
    return true;
}

void bps_read_preamble(Text *sample, const char *marks, Preamble *preamble) {
    *preamble = (Preamble){0};
    for (uint64_t comments = 0; bps_text_begin_line(sample); bps_text_end_line(sample)) {
        Text line = *sample;
        int first = text_skip_blanks(&line);
        if (is_line_end(first) || !strchr(marks, first)) {
            if (!is_line_end(first) && !read_separator_line(&line, preamble)) {
                return;
            }
            continue;
        }
        if (!strchr(preamble->marks, first)) {
            bps_append(preamble->marks, sizeof preamble->marks, "%c", first);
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
