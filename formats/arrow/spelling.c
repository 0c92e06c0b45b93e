#include "formats/arrow/spelling.h"

#include "base/error.h"
#include "formats/text/number.h"
#include "stream/names/name.h"

#include <inttypes.h>
#include <math.h>
#include <time.h>

enum { DAY_SECONDS = 86400 };

char *bps_put_uuid(char *at, const uint8_t *bytes) {
    static const char DIGITS[] = "0123456789abcdef";
    for (unsigned index = 0; index < UUID_BYTES; index++) {
        if (index >= 4 && index <= 10 && index % 2 == 0) {
            *at++ = '-';
        }
        *at++ = DIGITS[bytes[index] >> 4];
        *at++ = DIGITS[bytes[index] & 15];
    }
    return at;
}

char *bps_put_real(char *at, double value) {
    return isnan(value)   ? NULL
           : isinf(value) ? stpcpy(at, value < 0 ? "-inf" : "inf")
                          : bps_put_value(at, value);
}

char *bps_put_fixed_point(char *at, FieldType type, const uint8_t *cell) {
    if (type.kind == FIELD_UNSIGNED) {
        return put_integer(at, unsigned_at(cell, type.width, 0));
    }
    Total value = 0;
    if (type.width == sizeof value) {
        memcpy(&value, cell, sizeof value);
    } else {
        value = signed_at(cell, type.width, 0);
    }
    at = stpcpy(at, value < 0 ? "-" : "");
    if (type.scale == 0 && value == (int64_t)value) {
        return put_integer(at, (uint64_t)(value < 0 ? -value : value));
    }
    char digits[SPELLING_BYTES];
    int count = 0;
    for (; value != 0 || count <= type.scale; value /= 10) {
        digits[count++] = (char)('0' + (value < 0 ? -(value % 10) : value % 10));
    }
    while (count > 0) {
        at = stpcpy(at, count == type.scale ? "." : "");
        *at++ = digits[--count];
    }
    return at;
}

char *bps_put_time(char *at, FieldType type, int64_t ticks) {
    int64_t unit = bps_whole_power((int)greater(type.scale, 0));
    int64_t fraction = (ticks % unit + unit) % unit;
    time_t seconds = type.scale < 0 ? ticks * DAY_SECONDS : ticks / unit - (ticks % unit < 0);
    struct tm civil;
    if (!gmtime_r(&seconds, &civil) || civil.tm_year > INT32_MAX - 1900) {
        bps_format(at, SPELLING_BYTES, "%" PRId64, ticks);
        return at + strlen(at);
    }
    *at = '\0';
    if (type.kind != FIELD_CLOCK) {
        bps_format(at, SPELLING_BYTES, "%04d-%02d-%02d", civil.tm_year + 1900, civil.tm_mon + 1,
                   civil.tm_mday);
    }
    if (type.kind != FIELD_DATE) {
        int places = type.scale;
        for (; places > 0 && fraction % 10 == 0; fraction /= 10) {
            places--;
        }
        bool ends_day = type.kind == FIELD_CLOCK && seconds == DAY_SECONDS;
        bps_append(at, SPELLING_BYTES, "%s%02d:%02d:%02d%s%.*" PRId64 "%s", *at ? " " : "",
                   ends_day ? 24 : civil.tm_hour, civil.tm_min, civil.tm_sec, places ? "." : "",
                   places, fraction, type.has_zone ? "+00" : "");
    }
    return at + strlen(at);
}
