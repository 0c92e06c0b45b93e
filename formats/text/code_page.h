/* Names that are not UTF-8, in a file that does not say what they are. */
#ifndef BPS_FORMATS_TEXT_CODE_PAGE_H
#define BPS_FORMATS_TEXT_CODE_PAGE_H

#include <stddef.h>

/* Converts up to BPSTREAM_MAX_NAME bytes in place and terminates them. Returns the new length, cut
 * to `capacity`. */
size_t bps_from_windows_1252(char *text, size_t length, size_t capacity);

#endif
