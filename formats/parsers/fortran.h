/* Numbers in Fortran's formatted input: fields of fixed width, with implied decimals and scale
 * factors. */
#ifndef BPS_FORMATS_PARSERS_FORTRAN_H
#define BPS_FORMATS_PARSERS_FORTRAN_H

#include "formats/text/field.h"

enum { MAX_FORTRAN_RUNS = 128 };

/* Equal fields, one after another. */
typedef struct {
    uint32_t count;
    uint32_t gap; /* before each */
    uint32_t width;
    int decimals; /* implied where a field has no point */
    int scale;    /* a power of ten that divides a field without an exponent */
} FortranRun;

typedef struct {
    size_t count;
    size_t reverts_to; /* the run at which later lines start */
    FortranRun runs[MAX_FORTRAN_RUNS];
} FortranFormat;

/* Reads the next format in brackets, such as (16I5) or (1P,3(1X,E12.4)), and steps past it. */
bool bps_parse_fortran_format(const char **text, FortranFormat *format);

/* The fields of a text. Zeros but for the text are ready for a section. */
typedef struct {
    Text *text;
    const FortranFormat *format;
    bool are_values;
    uint64_t wanted; /* fields that are yet to come */
    uint64_t lines;  /* that are yet to come, as declared */
    LongText line;
    bool by_words; /* this line does not keep to the format */
    bool is_loose; /* nor did an earlier one */
    bool is_first;
    bool warned_of_blanks;
    bool warned_of_places;
    size_t at;
    size_t run;
    uint32_t taken; /* of that run */
    uint64_t left;  /* on the line */
    Token token;
} FortranFields;

void bps_begin_fortran_section(FortranFields *fields, const FortranFormat *format, bool are_values,
                               uint64_t wanted, uint64_t lines);
/* Leaves it in the token. Returns its run, or NULL on failure. */
const FortranRun *bps_next_fortran_field(FortranFields *fields);
bool bps_next_fortran_value(FortranFields *fields, Value *value);

#endif
