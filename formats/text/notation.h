/* How a text writes its values: which mark starts the decimals, and which groups thousands. One
 * value such as 1.200 cannot tell, so all of them are watched. */
#ifndef BPS_FORMATS_TEXT_NOTATION_H
#define BPS_FORMATS_TEXT_NOTATION_H

#include "formats/text/number.h"
#include "formats/text/text.h"

/* What the format leads one to expect. */
typedef enum { USUALLY_POINTS, USUALLY_COMMAS, EITHER_MARK, ONLY_WHOLES } Habit;

typedef struct {
    uint64_t line; /* 0 until there is one */
    char text[32];
} Example;

/* Zeros are ready for use. The arrays have the point first, and then the comma. */
typedef struct {
    Habit habit;
    bool counts;        /* the values are whole, so that 1.000 is more likely a thousand */
    unsigned patience;  /* how many values may follow a refusable one, for better advice */
    Example sure[2];    /* that this is the decimal mark */
    Example unclear[2]; /* 1.200 and 1,200 */
    Example grouped;    /* 1 200 or 1.200,5 */
    bool has_small_whole;
    bool has_large_whole; /* from 1000 on, so thousands are not grouped */
    bool has_hundreds;    /* an unclear value ends in 00, but not in 000 */
    bool has_units;       /* one does not end in 00 */
} Notation;

/* For a table, whose rows need no answer at once. */
Notation bps_notation_of_table(const char *delimiter);

/* False if it is no number, or if the text has failed. */
bool bps_read_number(Notation *notation, Text *text, const char *spelled, size_t length,
                     Value *value);
/* At the end: warns of marks that are in doubt, and refuses those that were read wrongly. */
bool bps_judge_notation(const Notation *notation, Text *text);

/* Whether it is a number under either decimal mark, with grouped thousands. */
bool bps_parse_grouped(const char *spelled, size_t length, Value *value);

#endif
