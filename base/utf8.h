/* Reading UTF-8, and showing any bytes so that they cannot steer a terminal. */
#ifndef BPS_BASE_UTF8_H
#define BPS_BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The bytes of the character that starts a text of `length`, or 0 if that is no UTF-8. */
size_t bps_decode_utf8(const char *text, size_t length, uint32_t *point);
/* Goes by the form of the bytes alone, so it passes surrogates and other points out of range. */
bool bps_is_utf8(const char *text, size_t length);

enum { SHOWN_BYTES = sizeof "\\xff" };

/* Puts the first character, or \xNN for a control or a stray byte, and steps `text` past it.
 * Returns the end. */
char *bps_put_shown(char *at, const char **text, size_t length);
/* The same for as much of a terminated text as fits. */
void bps_show(char *shown, size_t capacity, const char *text);

#endif
