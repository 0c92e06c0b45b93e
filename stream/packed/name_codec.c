/* An entry starts with a varint code. Odd: a text, of length code / 2. Even: an integer, which is
 * code / 2 above the one before or, for code 0, follows as a varint of its own. */
#include "stream/packed/name_codec.h"

static uint8_t *put_varint(uint8_t *at, uint64_t value) {
    for (; value >= 0x80; value >>= 7) {
        *at++ = (uint8_t)(value | 0x80);
    }
    *at++ = (uint8_t)value;
    return at;
}

static const uint8_t *get_varint(const uint8_t *at, const uint8_t *end, uint64_t *value) {
    *value = 0;
    for (unsigned shift = 0; at < end && (shift < 63 || *at <= 1); shift += 7) {
        *value |= (uint64_t)(*at & 0x7f) << shift;
        if (*at++ < 0x80) {
            return at;
        }
    }
    return NULL;
}

uint8_t *bps_encode_name(uint8_t *at, Name name, uint64_t *previous) {
    if (name.text) {
        return mempcpy(put_varint(at, name.value * 2 + 1), name.text, name.value);
    }
    uint64_t rise = name.value > *previous ? name.value - *previous : 0;
    *previous = name.value;
    return rise && rise <= INT64_MAX ? put_varint(at, rise * 2)
                                     : put_varint(put_varint(at, 0), name.value);
}

const uint8_t *bps_decode_name(const uint8_t *at, const uint8_t *end, Name *name,
                               uint64_t *previous) {
    uint64_t code;
    at = get_varint(at, end, &code);
    if (!at) {
        return NULL;
    }
    if (code % 2) {
        size_t length = code / 2;
        if (length == 0 || length > BPSTREAM_MAX_NAME || length > (size_t)(end - at) ||
            memchr(at, '\0', length)) {
            return NULL;
        }
        *name = bps_name_from((const char *)at, length);
        return name->text ? at + length : NULL;
    }
    if (code == 0) {
        at = get_varint(at, end, previous);
    } else if (__builtin_add_overflow(*previous, code / 2, previous)) {
        return NULL;
    }
    *name = integer_name(*previous);
    return at;
}
