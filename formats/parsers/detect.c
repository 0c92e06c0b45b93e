#include "formats/parsers/detect.h"

#include "formats/parsers/parser.h"
#include "formats/wrappers/members.h"

#define COMMENTS "#%"

static Format format_by_name(const char *label) {
    static const char *const WRAPPERS[] = {".gz", ".zst", ".zstd", ".bz2", ".xz", NULL};
    static const struct {
        Format format;
        const char *const ends[6];
    } HINTS[] = {
        {FORMAT_ADJ, {".adj"}},
        {FORMAT_ADJLIST, {".adjlist"}},
        {FORMAT_EDGES, {".csv", ".tsv", ".edges", ".edgelist", ".el"}},
        {FORMAT_MTX, {".mtx", ".mm"}},
        {FORMAT_METIS, {".graph", ".metis", ".mgraph"}},
        {FORMAT_HMETIS, {".hgr", ".hmetis"}},
        {FORMAT_LIBSVM, {".svm", ".libsvm", ".svmlight"}},
        {FORMAT_DIMACS, {".asn"}},
        {FORMAT_JSONL, {".jsonl", ".ndjson"}},
    };
    char name[NAME_MAX + 1];
    bps_format(name, sizeof name, "%s", bps_base_name(label));
    while (bps_ends_with_any(name, WRAPPERS)) {
        *strrchr(name, '.') = '\0';
    }
    for (size_t index = 0; index < COUNT_OF(HINTS); index++) {
        if (bps_ends_with_any(name, HINTS[index].ends)) {
            return HINTS[index].format;
        }
    }
    return FORMAT_UNKNOWN;
}

/* NetworkX's second comment is the time: "# GMT Mon Jan  1 ...". */
static bool has_networkx_header(Text sample) {
    const char *const stamp = "# GMT ";
    return text_peek(&sample) == '#' && bps_text_end_line(&sample) &&
           bps_text_begin_line(&sample) && (size_t)(sample.end - sample.at) > strlen(stamp) &&
           strncmp(sample.at, stamp, strlen(stamp)) == 0;
}

static bool is_feature(const Token *token) {
    size_t digits = strspn(token->text, "0123456789");
    return after_word(token->text, "qid:") ||
           (digits > 0 && token->text[digits] == ':' &&
            bps_classify_number(token->text + digits + 1) != NOT_A_NUMBER);
}

typedef struct {
    size_t lines;
    size_t with_colon;    /* "name: ..." */
    size_t tight_colon;   /* "1:2 3" */
    size_t with_features; /* "1 3:0.5" */
    size_t lone_numbers;
    size_t with_delimiter;
} Votes;

static bool ends_in_one_colon(const Token *token) {
    return token->length > 0 && token->text[token->length - 1] == ':' &&
           (token->length == 1 || token->text[token->length - 2] != ':');
}

static bool has_name_and_colon(Text line) {
    Token token;
    if (text_peek(&line) == '"') {
        return bps_read_quoted(&line, ESCAPES, &token) && text_skip_blanks(&line) == ':' &&
               line.at[1] != ':';
    }
    do {
        bps_read_word(&line, &token);
    } while (token.length > 0 && !ends_in_one_colon(&token) && !strpbrk(token.text, ",;|{#\"") &&
             text_peek(&line) != '\t');
    return ends_in_one_colon(&token) && !strpbrk(token.text, ",;{");
}

static bool is_label_list(const Token *token) {
    return token->length > 1 && token->text[token->length - 1] == ',' &&
           strspn(token->text, "0123456789,") == token->length;
}

static void vote(Text line, Votes *votes) {
    Token first;
    Token second;
    votes->lines++;
    votes->with_colon += has_name_and_colon(line);
    Text rest = line;
    bps_read_rest(&rest, &first);
    votes->with_delimiter += strpbrk(first.text, ",;|\t") != NULL;
    bps_read_word(&line, &first);
    bool before_tab = text_peek(&line) == '\t';
    bps_read_word(&line, &second);
    /* Some writers put a blank after the comma between two labels. */
    Token feature = second;
    for (bool more = is_label_list(&first); more;) {
        more = is_label_list(&feature);
        bps_read_word(&line, &feature);
    }
    bool is_label = strspn(first.text, "0123456789+-.,eE") == first.length;
    votes->with_features +=
        (is_label || is_feature(&first)) && (is_feature(&second) || is_feature(&feature));
    votes->lone_numbers += is_label && (second.length == 0 || second.text[0] == '#');
    votes->tight_colon +=
        is_feature(&first) && !before_tab && !strchr(second.text, ':') && !strchr(first.text, ',');
}

static Format format_of_records(Text *text, Format hint) {
    enum { MAX_LINES = 200 };
    Text sample = bps_text_sample(text);
    Votes votes = {0};
    for (; votes.lines < MAX_LINES && bps_text_begin_content(&sample, COMMENTS);
         bps_text_end_line(&sample)) {
        vote(sample, &votes);
    }
    if (votes.with_features > 0 && 2 * (votes.with_features + votes.lone_numbers) >= votes.lines) {
        return FORMAT_LIBSVM;
    }
    size_t adjacent = votes.with_colon + (hint == FORMAT_LIBSVM ? 0 : votes.tight_colon);
    bool is_delimited = hint == FORMAT_EDGES && votes.with_delimiter == votes.lines;
    if (adjacent == 0 || 2 * adjacent < votes.lines || is_delimited) {
        return FORMAT_UNKNOWN;
    }
    if (votes.with_colon == 0 && hint != FORMAT_ADJ) {
        bps_text_warn(text, 1,
                      "read as adjacency text, with a colon after each first name, which is a "
                      "guess; --format decides");
    }
    return FORMAT_ADJ;
}

/* A wrong guess here meets the declared counts, and so ends in an error, not in a wrong graph. */
static Format format_of_numbers(Text *text, Format hint) {
    Numeric numeric = bps_judge_numbers(bps_text_sample(text), text->ended);
    if (hint == FORMAT_METIS || hint == FORMAT_HMETIS) {
        if (numeric.has_header &&
            (!numeric.uniform ||
             (hint == FORMAT_METIS ? numeric.fits_metis : numeric.fits_hmetis))) {
            return hint;
        }
        bps_text_warn(text, 1,
                      "read as an edge list, as it does not fit the format that its name suggests; "
                      "--format decides");
        return FORMAT_EDGES;
    }
    bool is_metis = numeric.uniform ? numeric.fits_metis && numeric.mirrors_itself
                                    : numeric.fits_metis || numeric.mirrors_itself;
    if (!is_metis && (numeric.uniform || !numeric.fits_hmetis || !numeric.hmetis_convinces)) {
        return FORMAT_EDGES;
    }
    if (!is_metis || numeric.uniform) {
        bps_text_warn(text, 1, "read as %s, which is a guess; --format decides",
                      is_metis ? "METIS" : "hMETIS");
    }
    text->advice = is_metis ? " (it was taken for METIS; --format decides)"
                            : " (it was taken for hMETIS; --format decides)";
    return is_metis ? FORMAT_METIS : FORMAT_HMETIS;
}

static Format judge_window(Text *text, Format hint) {
    const Settings *settings = &text->context->settings;
    Text sample = bps_text_sample(text);
    if (bps_is_mtx(sample)) {
        return FORMAT_MTX;
    }
    if (!settings->delimiter[0] && bps_is_jsonl(sample)) {
        return FORMAT_JSONL;
    }
    if (settings->delimiter[0] || settings->columns[0][0] || settings->quoting != QUOTING_UNKNOWN ||
        settings->comments.are_set) {
        return hint == FORMAT_JSONL && !settings->delimiter[0] ? hint : FORMAT_EDGES;
    }
    if (bps_is_pajek(sample) || bps_is_hb(sample)) {
        return bps_is_pajek(sample) ? FORMAT_PAJEK : FORMAT_HB;
    }
    if (bps_is_dimacs(sample)) {
        return FORMAT_DIMACS;
    }
    Format records = format_of_records(text, hint);
    if (records != FORMAT_UNKNOWN) {
        return records;
    }
    if (settings->ranks && hint != FORMAT_ADJLIST && hint != FORMAT_JSONL) {
        return FORMAT_EDGES;
    }
    if (hint == FORMAT_MTX && !bps_may_be_size_line(sample)) {
        return FORMAT_EDGES;
    }
    if (hint != FORMAT_UNKNOWN && hint != FORMAT_METIS && hint != FORMAT_HMETIS) {
        return hint;
    }
    if (has_networkx_header(sample)) {
        return FORMAT_ADJLIST;
    }
    return settings->header == HEADER_UNKNOWN ? format_of_numbers(text, hint) : FORMAT_EDGES;
}

static bool has_whole_line(const Text *text) {
    Text sample = bps_text_sample(text);
    return bps_text_begin_content(&sample, COMMENTS) && strpbrk(sample.at, "\r\n");
}

/* Comments that fill the window would hide the first row, so let them go. */
static void fill_window(Text *text) {
    for (;;) {
        while (bps_text_refill(text)) {
        }
        Text sample = bps_text_sample(text);
        if (text->ended || text->failed || bps_is_mtx(sample) ||
            text->context->settings.comments.are_set || bps_text_begin_content(&sample, COMMENTS)) {
            return;
        }
        bps_text_begin_content(text, COMMENTS);
    }
}

/* These are surveyed in a full window. */
static bool is_table(Format format, const Settings *settings) {
    return format == FORMAT_EDGES || format == FORMAT_MATRIX || format == FORMAT_BASKETS ||
           (format == FORMAT_ADJLIST && bps_names_a_dialect(settings));
}

bool bps_choose_frame_format(Text *text, Format *format) {
    const Settings *settings = &text->context->settings;
    *format = settings->format == FORMAT_UNKNOWN ? FORMAT_EDGES : settings->format;
    if (settings->delimiter[0] || settings->header == HEADER_ABSENT || settings->decimal_mark[0] ||
        settings->quoting != QUOTING_UNKNOWN || settings->comments.are_set ||
        settings->encoding[0]) {
        bps_text_warn(text, 1,
                      "is no text, so --delimiter, --no-header, --quote, --comments, --decimal and "
                      "--encoding have no effect");
    }
    return *format == FORMAT_EDGES || *format == FORMAT_MATRIX ||
           TEXT_FAIL(text, "is a table of columns; give --format edges or matrix, or leave it out");
}

bool bps_detect_format(Text *text, bool live, Format *format) {
    Format hint = format_by_name(text->label);
    *format = text->context->settings.format;
    if (*format != FORMAT_UNKNOWN && !is_table(*format, &text->context->settings)) {
        return true;
    }
    if (live && *format == FORMAT_UNKNOWN) {
        while (!has_whole_line(text) && bps_text_refill(text)) {
        }
        *format = strchr("{[", *text->at) ? FORMAT_UNKNOWN : format_of_records(text, hint);
        if (*format != FORMAT_UNKNOWN) {
            return !text->failed;
        }
    }
    fill_window(text);
    if (text->stopped_at_nul) {
        while (bps_text_end_line(text)) {
            bps_text_begin_line(text);
        }
    }
    if (!text->failed && *format == FORMAT_UNKNOWN) {
        if (!bps_refuse_foreign(text)) {
            return false;
        }
        *format = judge_window(text, hint);
    }
    return !text->failed;
}
