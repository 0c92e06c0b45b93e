/* Finds a text's format from its first lines, with the file's name as a hint. */
#ifndef BPS_FORMATS_PARSERS_DETECT_H
#define BPS_FORMATS_PARSERS_DETECT_H

#include "formats/text/text.h"

/* Fills the text's window. With `live`, a first line of records is enough, as the next one may be
 * waiting for an answer. The setting "format" overrides the result. */
bool bps_detect_format(Text *text, bool live, Format *format);
/* The same for a text with a frame. */
bool bps_choose_frame_format(Text *text, Format *format);

/* False for a text that is known to be something else, such as GraphML or an error page. */
bool bps_refuse_foreign(Text *text);

typedef struct {
    bool has_header;     /* the first line is two to four whole numbers */
    bool uniform;        /* every later line is as long as that one */
    bool fits_metis;     /* in range, symmetric, and of the right counts as far as can be seen */
    bool mirrors_itself; /* in range and symmetric, on some evidence */
    bool fits_hmetis;
    bool hmetis_convinces; /* too large to fit by chance */
} Numeric;

/* How a sample of whole numbers would read as METIS and as hMETIS. `whole` if it is all the text.
 */
Numeric bps_judge_numbers(Text sample, bool whole);

#endif
