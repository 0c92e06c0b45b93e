/* METIS and hMETIS have no signature, but their first line makes claims that the rest can test. */
#include "base/random.h"
#include "formats/parsers/detect.h"
#include "formats/text/token.h"

typedef struct {
    uint64_t numbers[4];
    size_t count;
} Header;

typedef struct {
    uint64_t rows;
    uint64_t blank_rows; /* at the end */
    uint64_t entries;
    uint64_t long_rows; /* of three or more neighbours */
    uint64_t inner;     /* entries between two different rows of the sample */
    uint64_t imbalance; /* 0 if each of those has its mirror image */
    bool in_range;
    bool uniform;
} Rows;

typedef struct {
    size_t header_count;
    uint64_t leading;
    uint64_t stride;
    uint64_t limit;     /* of the neighbours */
    uint64_t most_rows; /* what follows them is not looked at */
    uint64_t inner_rows;
} Reading;

static void read_row(Text *sample, const Reading *reading, Rows *rows) {
    uint64_t row = ++rows->rows;
    uint64_t words = 0;
    for (; !text_line_done(sample); words++) {
        Token token;
        uint64_t neighbour;
        bps_read_word(sample, &token);
        if (words < reading->leading || (words - reading->leading) % reading->stride != 0) {
            continue;
        }
        rows->entries++;
        if (!bps_token_unsigned(&token, &neighbour) || neighbour == 0 ||
            neighbour > reading->limit) {
            rows->in_range = false;
        } else if (neighbour != row && max64(neighbour, row) <= reading->inner_rows) {
            rows->inner++;
            rows->imbalance += mix64(row << 32 | neighbour) - mix64(neighbour << 32 | row);
        }
    }
    rows->blank_rows = words ? 0 : rows->blank_rows + 1;
    rows->long_rows += words >= reading->leading + 3;
    rows->uniform &= words == 0 || words == reading->header_count;
}

static Rows read_rows(Text sample, const Reading *reading, bool count_blank_rows) {
    Rows rows = {.in_range = true, .uniform = true};
    for (; rows.rows < reading->most_rows && bps_text_begin_line(&sample);
         bps_text_end_line(&sample)) {
        if (text_skip_blanks(&sample) != '%' && (count_blank_rows || !text_line_done(&sample))) {
            read_row(&sample, reading, &rows);
        }
    }
    return rows;
}

static bool is_code(uint64_t code, uint64_t most) {
    return code <= most && code % 10 <= 1 && code / 10 % 10 <= 1;
}

static void judge_metis(Text sample, const Header *header, bool whole, Numeric *numeric) {
    enum { CONVINCING_ENTRIES = 16 };
    uint64_t vertices = header->numbers[0];
    uint64_t code = header->numbers[2];
    Reading reading = {header->count, code / 100 + code / 10 % 10 * max64(header->numbers[3], 1),
                       1 + code % 10, vertices,
                       UINT64_MAX,    0};
    reading.inner_rows = read_rows(sample, &reading, true).rows;
    Rows rows = read_rows(sample, &reading, true);
    bool sound = is_code(code, 111) && rows.in_range && rows.imbalance == 0 &&
                 rows.rows - rows.blank_rows <= vertices;
    numeric->uniform = rows.uniform && rows.entries > 0;
    numeric->fits_metis =
        sound && (!whole || (rows.rows + 1 >= vertices && rows.entries == 2 * header->numbers[1] &&
                             rows.rows > 0));
    numeric->mirrors_itself = sound && rows.inner >= (whole ? 4 : CONVINCING_ENTRIES);
}

static bool fits_hmetis(Text sample, const Header *header, bool whole, bool *convincing) {
    uint64_t nets = header->numbers[0];
    uint64_t code = header->numbers[2];
    Reading reading = {header->count, code % 10, 1, header->numbers[1], nets, 0};
    Rows rows = read_rows(sample, &reading, false);
    reading.most_rows = UINT64_MAX;
    uint64_t lines = read_rows(sample, &reading, false).rows;
    uint64_t declared = nets + (code >= 10 ? header->numbers[1] : 0);
    *convincing = nets >= 3 && (rows.long_rows >= 2 || nets > 8);
    return header->count <= 3 && is_code(code, 11) && rows.in_range &&
           (whole ? lines == declared : lines <= declared);
}

Numeric bps_judge_numbers(Text sample, bool whole) {
    Numeric numeric = {0};
    Header header = {0};
    bps_text_begin_content(&sample, "%");
    for (; !text_line_done(&sample); header.count++) {
        if (header.count == COUNT_OF(header.numbers) ||
            !bps_read_unsigned(&sample, "", 0, UINT64_MAX, &header.numbers[header.count])) {
            return numeric;
        }
    }
    numeric.has_header = header.count >= 2;
    if (numeric.has_header && bps_text_end_line(&sample)) {
        judge_metis(sample, &header, whole, &numeric);
        numeric.fits_hmetis = fits_hmetis(sample, &header, whole, &numeric.hmetis_convinces);
    }
    return numeric;
}
