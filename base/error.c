#include "base/error.h"

#include "base/utf8.h"

#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>

/* For this thread alone. Without one, which no C library has to allocate, the host's serves. */
static locale_t enter_plain_locale(void) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : plain;
}

static void leave_plain_locale(locale_t hosts) {
    if (hosts) {
        freelocale(uselocale(hosts));
    }
}

void bps_vformat(char *text, size_t capacity, const char *format, va_list arguments) {
    locale_t hosts = enter_plain_locale();
    if (vsnprintf(text, capacity, format, arguments) < 0) {
        text[0] = '\0';
    }
    leave_plain_locale(hosts);
}

void bps_format(char *text, size_t capacity, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    bps_vformat(text, capacity, format, arguments);
    va_end(arguments);
}

void bps_append(char *text, size_t capacity, const char *format, ...) {
    size_t used = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    bps_vformat(text + used, capacity - used, format, arguments);
    va_end(arguments);
}

void bps_set_error(Error *error, bpstream_status status, const char *format, ...) {
    char raw[MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    bps_vformat(raw, sizeof raw, format, arguments);
    va_end(arguments);

    error->status = status;
    bps_show(error->message, MESSAGE_BYTES, raw);
}

static const char *advice_for(const char *path, int code) {
    switch (code) {
    case ENOENT:
    case ENOTDIR:
        return "; check the path";
    case EISDIR:
        return "; name a file";
    case ENOSPC:
    case EDQUOT:
    case EFBIG:
        return strstr(path, "(--tmpdir)")
                   ? "; free some space there, or name a larger folder with --tmpdir"
                   : "; free some space, or write elsewhere";
    case EACCES:
        return "; check the permissions";
    default:
        return "";
    }
}

void bps_set_system_error(Error *error, const char *path, const char *action) {
    int code = errno;
    char buffer[128];
    locale_t hosts = enter_plain_locale();
    bps_set_error(error, code == EPIPE ? BPSTREAM_CLOSED_PIPE : BPSTREAM_IO_ERROR,
                  "%s: cannot %s: %s%s", path, action, strerror_r(code, buffer, sizeof buffer),
                  advice_for(path, code));
    leave_plain_locale(hosts);
}
