#include "base/error.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

void bps_vformat(char *text, size_t capacity, const char *format, va_list arguments) {
    if (vsnprintf(text, capacity, format, arguments) < 0) {
        text[0] = '\0';
    }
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
    size_t used = 0;
    for (const char *at = raw; *at && used + sizeof "\\xff" < MESSAGE_BYTES; at++) {
        unsigned char byte = (unsigned char)*at;
        if (starts_control(at)) {
            byte = byte == 0xc2 ? (unsigned char)*++at : byte;
            bps_format(error->message + used, sizeof "\\xff", "\\x%02x", byte);
            used += strlen("\\xff");
        } else {
            error->message[used++] = *at;
        }
    }
    error->message[used] = '\0';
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
    bps_set_error(error, code == EPIPE ? BPSTREAM_CLOSED_PIPE : BPSTREAM_IO_ERROR,
                  "%s: cannot %s: %s%s", path, action, strerror_r(code, buffer, sizeof buffer),
                  advice_for(path, code));
}
