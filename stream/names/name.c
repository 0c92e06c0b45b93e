#include "stream/names/name.h"

#include "base/settings.h"
#include "stream/simd/simd.h"

Name bps_name_from(const char *text, size_t length) {
    uint64_t value;
    if (length <= strlen("18446744073709551615") && bps_parse_unsigned(text, length, &value) &&
        (text[0] != '0' || length == 1)) {
        return integer_name(value);
    }
    return (Name){text, length};
}

int bps_compare_names(Name a, Name b) {
    if (!a.text != !b.text) {
        return a.text ? 1 : -1;
    }
    int order = a.text ? memcmp(a.text, b.text, min64(a.value, b.value)) : 0;
    return order ? order : (a.value > b.value) - (a.value < b.value);
}

uint64_t bps_name_code(Name name) {
    return name.text ? bps_checksum(name.text, name.value) : name.value;
}

char *bps_name_text(Name name, char text[BPSTREAM_MAX_NAME + 1]) {
    char *end = name.text ? mempcpy(text, name.text, name.value) : put_integer(text, name.value);
    *end = '\0';
    return text;
}

char *bps_put_escaped_text(char *at, Name name) {
    static const char ESCAPES[256] = {['\t'] = 't', ['\n'] = 'n', ['\r'] = 'r', ['\\'] = '\\'};
    for (size_t index = 0; index < name.value; index++) {
        char escape = ESCAPES[(unsigned char)name.text[index]];
        if (escape) {
            *at++ = '\\';
            *at++ = escape;
        } else {
            *at++ = name.text[index];
        }
    }
    return at;
}
