#include "formats/parsers/fortran.h"

#include <stdlib.h>

enum { MAX_DEPTH = 8, LARGEST_NUMBER = 1000000 };

typedef struct {
    const char *at;
    FortranFormat *format;
    uint32_t gap;
    int scale;
} Reader;

static uint32_t take_number(Reader *reader, uint32_t otherwise) {
    uint32_t number = 0;
    reader->at += strspn(reader->at, " ");
    bool has_digits = is_digit(*reader->at);
    for (; is_digit(*reader->at); reader->at++) {
        number = (uint32_t)min64(number * 10 + (uint32_t)(*reader->at - '0'), LARGEST_NUMBER);
    }
    reader->at += strspn(reader->at, " ");
    return has_digits ? number : otherwise;
}

static bool add_run(Reader *reader, FortranRun run) {
    FortranFormat *format = reader->format;
    if (reader->gap > 0 && run.count > 1) {
        FortranRun first = run;
        first.count = 1;
        first.gap = reader->gap;
        format->runs[format->count] = first;
        format->count += format->count + 1 < MAX_FORTRAN_RUNS;
        run.count--;
        reader->gap = 0;
    }
    run.gap = reader->gap;
    reader->gap = 0;
    format->runs[format->count++] = run;
    return format->count < MAX_FORTRAN_RUNS && run.width > 0 && run.width < TOKEN_BYTES / 2;
}

/* I5, F8.3, ES25.16E3 and their kin. */
static bool take_descriptor(Reader *reader, char letter, uint32_t count) {
    reader->at += strspn(reader->at, "SNsn");
    FortranRun run = {.count = count, .width = take_number(reader, 0)};
    if (*reader->at == '.') {
        reader->at++;
        run.decimals = (int)take_number(reader, 0);
    }
    if (to_lower(*reader->at) == 'e' && is_digit(reader->at[1])) {
        reader->at++;
        take_number(reader, 0);
    }
    run.decimals = letter == 'i' ? 0 : run.decimals;
    run.scale = letter == 'i' ? 0 : reader->scale;
    return add_run(reader, run);
}

/* Up to and past the closing bracket. A group is read again for each of its repeats. */
// NOLINTNEXTLINE(misc-no-recursion): at most MAX_DEPTH deep
static bool take_group(Reader *reader, unsigned depth) {
    bool ok = depth < MAX_DEPTH;
    while (ok && *(reader->at += strspn(reader->at, ", :")) != ')' && *reader->at) {
        bool is_negative = *reader->at == '-';
        reader->at += is_negative || *reader->at == '+';
        uint32_t count = take_number(reader, 1);
        char letter = to_lower(*reader->at);
        const char *inside = reader->at += letter != '\0';
        if (letter == '(') {
            reader->format->reverts_to = depth ? reader->format->reverts_to : reader->format->count;
            for (uint32_t turn = 0; ok && turn < max64(count, 1); turn++) {
                size_t before = reader->format->count;
                reader->at = inside;
                ok = take_group(reader, depth + 1);
                turn = reader->format->count == before ? count : turn;
            }
        } else if (letter == 'p') {
            reader->scale = is_negative ? -(int)count : (int)count;
        } else if (letter == 'x') {
            reader->gap = (uint32_t)min64(reader->gap + count, LARGEST_NUMBER);
        } else if (letter == 'b' || letter == 's' || letter == '/') {
            reader->at += strspn(inside, "NnPpSsZz"); /* these say nothing of a field's place */
        } else {
            ok = letter && strchr("ifedg", letter) &&
                 take_descriptor(reader, letter, (uint32_t)max64(count, 1));
        }
    }
    reader->at += *reader->at == ')';
    return ok;
}

bool bps_parse_fortran_format(const char **text, FortranFormat *format) {
    const char *bracket = strchr(*text, '(');
    Reader reader = {.at = bracket ? bracket + 1 : *text, .format = format};
    format->count = format->reverts_to = 0;
    bool ok = bracket && take_group(&reader, 0) && format->reverts_to < format->count;
    *text = reader.at;
    return ok;
}

void bps_begin_fortran_section(FortranFields *fields, const FortranFormat *format, bool are_values,
                               uint64_t wanted, uint64_t lines) {
    fields->format = format;
    fields->are_values = are_values;
    fields->wanted = wanted;
    fields->lines = lines;
    fields->left = 0;
    fields->is_loose = false;
    fields->is_first = true;
}

/* Of the line's fields in the format's places. */
typedef struct {
    uint64_t all;
    uint64_t begun;
    size_t widest;
    bool are_aligned; /* each is blank, or is one number that ends where the field does */
} Places;

static bool is_aligned(const char *field, size_t width) {
    size_t at = min64(strspn(field, " "), width);
    bool is_number = at == width || field[width - 1] != ' ';
    for (at++; at < width; at++) {
        is_number &= field[at] != ' ' || strchr("EeDd+- ", field[at - 1]);
    }
    return is_number;
}

static Places look_at_places(const FortranFields *fields, size_t length) {
    const FortranFormat *format = fields->format;
    Places places = {.are_aligned = true};
    size_t at = 0;
    for (const FortranRun *run = format->runs + fields->run; run < format->runs + format->count;
         run++) {
        places.all += run->count;
        places.widest = max64(places.widest, run->width);
        for (uint32_t field = 0; field < run->count && at + run->gap < length; field++) {
            at += run->gap + run->width;
            places.begun++;
            places.are_aligned &=
                at <= length && is_aligned(fields->line.text + at - run->width, run->width);
        }
    }
    places.are_aligned &= at == length;
    return places;
}

/* Some writers miscount their widths, so blanks decide where the fields are not in their places. */
static void split_line(FortranFields *fields, bool is_ended) {
    const char *line = fields->line.text;
    size_t length = fields->line.length;
    while (length > 0 && is_blank(line[length - 1])) {
        length--;
    }
    const Places places = look_at_places(fields, length);
    uint64_t words = 0;
    bool are_narrow = true;
    for (const char *at = line; *(at += strspn(at, " \t")); words++) {
        are_narrow &= strcspn(at, " \t") <= places.widest;
        at += strcspn(at, " \t");
    }
    fields->is_loose |= are_narrow && !places.are_aligned;
    fields->by_words = are_narrow && (fields->is_loose || !fields->are_values);
    fields->left = fields->by_words ? words : places.begun;
    /* Blank fields at a line's end, if the declared lines leave no other room for them. */
    uint64_t full = min64(places.all, fields->wanted);
    if (fields->are_values && !fields->by_words && fields->left < full && is_ended &&
        fields->lines > 0 && fields->lines == (fields->wanted - 1) / places.all + 1) {
        if (!fields->warned_of_blanks) {
            bps_text_warn(fields->text, fields->text->line,
                          "the line lacks values, which were read as zeros, as Fortran does");
        }
        fields->warned_of_blanks = true;
        fields->left = full;
    }
}

static bool begin_line(FortranFields *fields) {
    Text *text = fields->text;
    if (fields->line.text && !bps_text_end_line(text)) {
        return false;
    }
    if (!bps_text_begin_line(text)) {
        return TEXT_FAIL(text, "the matrix is cut short; restore the file");
    }
    if (!bps_read_long_line(text, &fields->line)) {
        return false;
    }
    fields->at = fields->taken = 0;
    fields->run = fields->is_first ? 0 : fields->format->reverts_to;
    split_line(fields, text_peek(text) != END_OF_TEXT);
    fields->is_first &= fields->left == 0;
    fields->lines -= fields->lines > 0 && fields->left > 0;
    return true;
}

const FortranRun *bps_next_fortran_field(FortranFields *fields) {
    while (fields->left == 0) {
        if (!begin_line(fields)) {
            return NULL;
        }
    }
    const char *line = fields->line.text;
    const FortranRun *run = &fields->format->runs[fields->run];
    size_t at = fields->at + (fields->by_words ? strspn(line + fields->at, " \t") : run->gap);
    at = min64(at, fields->line.length);
    size_t length =
        fields->by_words ? strcspn(line + at, " \t") : min64(run->width, fields->line.length - at);
    token_clear(&fields->token);
    bps_token_append(&fields->token, line + at, length);
    bps_token_trim(&fields->token);
    fields->at = at + length;
    fields->left--;
    fields->wanted--;
    if (!fields->by_words && ++fields->taken == run->count) {
        fields->run++;
        fields->taken = 0;
    }
    return run;
}

bool bps_next_fortran_value(FortranFields *fields, Value *value) {
    const FortranRun *run = bps_next_fortran_field(fields);
    if (!run) {
        return false;
    }
    char number[TOKEN_BYTES + 32] = "0";
    size_t length = 0;
    size_t exponent = 0;
    for (const char *at = fields->token.text; *at; at++) {
        bool follows_digits =
            length > 0 && !exponent && (is_digit(number[length - 1]) || number[length - 1] == '.');
        /* Fortran drops the letter before an exponent of three digits. */
        if (follows_digits && strchr("EeDdQq+-", *at)) {
            exponent = length;
            number[length++] = 'e';
            number[length] = *at;
            length += *at == '+' || *at == '-';
        } else if (*at != ' ') {
            number[length++] = *at;
        }
    }
    number[length += length == 0] = '\0';
    int shift = (strpbrk(number, ".,") ? 0 : run->decimals) + (exponent ? 0 : run->scale);
    bool ok = bps_parse_value(number, length, value);
    bool is_shifted = ok && shift && value->decimal.digits > 0;
    if (is_shifted && fields->by_words && !fields->warned_of_places &&
        reads_values(&fields->text->context->settings)) {
        bps_text_warn(fields->text, fields->text->line,
                      "'%.40s' is not where its format puts it, and was read as it stands, without "
                      "implied decimals or a scale factor",
                      fields->token.text);
        fields->warned_of_places = true;
    }
    if (is_shifted && !fields->by_words) {
        long power = exponent ? strtol(number + exponent + 1, NULL, 10) : 0;
        length = exponent ? exponent : length;
        bps_format(number + length, sizeof number - length, "e%ld",
                   (power > -INT_MAX && power < INT_MAX ? power - shift : power));
        ok = bps_parse_value(number, strlen(number), value);
    }
    return ok || TEXT_FAIL(fields->text, "the value '%.40s' is not a number; correct it",
                           fields->token.text);
}
