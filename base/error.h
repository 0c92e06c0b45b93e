/* A failure is a status and one printable line. Functions that can fail return false. */
#ifndef BPS_BASE_ERROR_H
#define BPS_BASE_ERROR_H

#include "base/ascii.h"
#include "bpstream.h"

#include <stdarg.h>
#include <stdbool.h>

#define BPS_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

enum { MESSAGE_BYTES = 1536 };

typedef struct {
    bpstream_status status;
    char message[MESSAGE_BYTES];
} Error;

/* Like vsnprintf in the C locale, which cuts what does not fit. */
void bps_vformat(char *text, size_t capacity, const char *format, va_list arguments)
    BPS_PRINTF(3, 0);
void bps_format(char *text, size_t capacity, const char *format, ...) BPS_PRINTF(3, 4);
void bps_append(char *text, size_t capacity, const char *format, ...) BPS_PRINTF(3, 4);

/* Escapes control characters, since messages quote the input. */
void bps_set_error(Error *error, bpstream_status status, const char *format, ...) BPS_PRINTF(3, 4);
/* "PATH: cannot ACTION: " and the text of errno. */
void bps_set_system_error(Error *error, const char *path, const char *action);

/* Macros, so that compilers and analysers see the false. */
#define BPS_FAIL(error, ...) (bps_set_error(error, __VA_ARGS__), bps_false())
#define BPS_FAIL_SYSTEM(error, path, action)                                                       \
    (bps_set_system_error(error, path, action), bps_false())

static inline bool bps_false(void) {
    return false;
}

#endif
