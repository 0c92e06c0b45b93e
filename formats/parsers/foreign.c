/* Texts that would split into fields, but are no graph that bpstream reads. */
#include "formats/parsers/detect.h"
#include "formats/parsers/parser.h"
#include "formats/text/token.h"
#include "formats/wrappers/members.h"

#define EXPORT_EDGES "which bpstream does not read; export its edges as CSV"
#define FETCH_AGAIN "so the download seems to have failed; fetch the file again"

static bool has(const Text *sample, const char *word) {
    return memmem(sample->at, min64((size_t)(sample->end - sample->at), 1024), word, strlen(word));
}

static bool begins(const char *text, const char *start) {
    return bps_starts_with_any(text, (const char *const[]){start, NULL});
}

static const char *markup(const Text *sample, const char *line) {
    if (!bps_starts_with_any(line, (const char *const[]){"<?xml", "<graphml", "<gexf", "<!doctype",
                                                         "<html", "<head>", "<Error>", NULL})) {
        return NULL;
    }
    if (has(sample, "<graphml") || has(sample, "<gexf")) {
        return has(sample, "<gexf") ? "GEXF, " EXPORT_EDGES : "GraphML, " EXPORT_EDGES;
    }
    return begins(line, "<?xml") && !has(sample, "<Error>") && !has(sample, "<html")
               ? "XML, " EXPORT_EDGES
               : "a web page, " FETCH_AGAIN;
}

static bool is_server_error(const char *line) {
    static const char *const REASONS[] = {"Not Found",
                                          "Forbidden",
                                          "Unauthorized",
                                          "Bad Request",
                                          "Bad Gateway",
                                          "Access Denied",
                                          "Invalid request",
                                          "Too Many Requests",
                                          "Service Unavailable",
                                          "Internal Server Error",
                                          "page not found",
                                          "Entry not found",
                                          NULL};
    const char *after_code =
        strspn(line, "0123456789") == 3 ? line + 3 + strspn(line + 3, ": ") : line;
    return bps_starts_with_any(after_code, REASONS) && bps_ends_with_any(after_code, REASONS);
}

static const char *json_document(Text sample) {
    int opening = text_peek(&sample);
    if (opening != '[' && opening != '{') {
        return NULL;
    }
    sample.at++;
    int next = bps_text_begin_content(&sample, "") ? text_peek(&sample) : END_OF_TEXT;
    if (next != '"' && (opening == '{' || (next != '[' && next != '{'))) {
        return NULL;
    }
    return has(&sample, "Not Found")
               ? "a server's error, " FETCH_AGAIN
               : "a JSON document, which bpstream does not read; write JSON "
                 "Lines, with one edge a line, as jq -c '.[]' does for an array";
}

static const char *graph_language(Text sample) {
    Token token;
    bps_read_word(&sample, &token);
    while (bps_token_is(&token, "creator") || bps_token_is(&token, "version")) {
        bps_text_end_line(&sample);
        bps_text_begin_content(&sample, "#");
        bps_read_word(&sample, &token);
    }
    if (!bps_token_is(&token, "graph") && !bps_token_is(&token, "digraph") &&
        !bps_token_is(&token, "strict")) {
        return NULL;
    }
    if (bps_text_begin_content(&sample, "") && text_peek(&sample) == '[') {
        return "GML, " EXPORT_EDGES;
    }
    bps_read_rest(&sample, &token);
    return token.length > 0 && token.text[token.length - 1] == '{' ? "Graphviz DOT, " EXPORT_EDGES
                                                                   : NULL;
}

static const char *foreign_kind(Text sample) {
    if (text_peek(&sample) == '#' && has(&sample, "# DATA TYPE: ")) {
        return "PrefLib data, which bpstream does not read; write a row for each voter and each "
               "alternative that it accepts";
    }
    if (!bps_text_begin_content(&sample, "#")) {
        return NULL;
    }
    Token line;
    Text rest = sample;
    bps_read_rest(&rest, &line);
    if (begins(line.text, "version https://git-lfs.")) {
        return "a Git LFS pointer, and not the data; fetch that with git lfs pull";
    }
    if (bps_starts_with_any(line.text, (const char *const[]){"\u250c\u2500", "\u250f\u2501",
                                                             "\u256d\u2500", "-[ RECORD ", NULL})) {
        return "a table drawn for people, which may be abridged; export it as CSV";
    }
    if (is_server_error(line.text) && sample.ended && !bps_text_begin_content(&rest, "")) {
        return "a server's error, " FETCH_AGAIN;
    }
    const char *kind = markup(&sample, line.text);
    kind = kind || bps_is_jsonl(sample) ? kind : json_document(sample);
    return kind ? kind : graph_language(sample);
}

bool bps_refuse_foreign(Text *text) {
    const char *kind = foreign_kind(bps_text_sample(text));
    return !kind || BPS_BAD_INPUT(text->context, "%s: is %s", text->label, kind);
}
