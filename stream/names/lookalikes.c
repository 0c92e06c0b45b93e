#include "stream/names/lookalikes.h"

#include "base/memory.h"
#include "base/random.h"
#include "base/utf8.h"

#define EVERY_BYTE 0x0101010101010101U
#define CASE_BITS (EVERY_BYTE * ('a' - 'A'))

enum { ENDING_BITS = 17, NUMBER_BITS = 14, NUMBER_MASK = (1 << NUMBER_BITS) - 1, LEAST_SLOTS = 64 };

/* Latin, Greek and Cyrillic. */
static uint32_t lower_case(uint32_t point) {
    if (is_upper((int)point) || (point >= 0xc0 && point <= 0xde && point != 0xd7) ||
        (point >= 0x391 && point <= 0x3ab) || (point >= 0x410 && point <= 0x42f)) {
        return point + 0x20;
    }
    if ((point >= 0x139 && point <= 0x148) || (point >= 0x179 && point <= 0x17e)) {
        return point + point % 2;
    }
    if (point >= 0x100 && point <= 0x177 && point != 0x138) {
        return point | 1;
    }
    return point >= 0x400 && point <= 0x40f ? point + 0x50 : point;
}

static bool is_any_blank(uint32_t point) {
    return point == ' ' || point == '\t' || point == 0xa0 || (point >= 0x2000 && point <= 0x200a) ||
           point == 0x202f || point == 0x205f || point == 0x3000;
}

/* Leaves one plain blank between words, and none at the ends. Only lengths of 1 and 2 have cases.
 */
static size_t fold(Name name, bool lowers, char folded[BPSTREAM_MAX_NAME]) {
    char *put = folded;
    bool has_gap = false;
    for (size_t at = 0, bytes; at < name.value; at += max64(bytes, 1)) {
        uint32_t point;
        bytes = bps_decode_utf8(name.text + at, name.value - at, &point);
        if (bytes && (is_any_blank(point) || point == 0x200b || point == 0xfeff)) {
            has_gap |= is_any_blank(point) && put > folded;
            continue;
        }
        put = mempcpy(put, " ", has_gap);
        has_gap = false;
        point = lowers ? lower_case(point) : point;
        if (bytes == 2) {
            *put++ = (char)(0xc0 | point >> 6);
            *put++ = (char)(0x80 | (point & 0x3f));
        } else {
            put = mempcpy(put, bytes == 1 ? &(char){(char)point} : name.text + at, max64(bytes, 1));
        }
    }
    return (size_t)(put - folded);
}

static uint64_t word_at(Name name, size_t at) {
    uint64_t word = EVERY_BYTE * '0';
    return at + 8 <= name.value ? load64(name.text + at)
           : name.value >= 8    ? load64(name.text + name.value - 8)
                                : (memcpy(&word, name.text, name.value), word);
}

/* The top bit of each byte that is a capital, among bytes of ASCII. */
static uint64_t capitals_in(uint64_t word) {
    return (word + EVERY_BYTE * (0x80 - 'A')) & ~(word + EVERY_BYTE * (0x7f - 'Z')) &
           EVERY_BYTE << 7;
}

/* The top bit of each byte that is a control, no ASCII, or a blank before another. */
static uint64_t oddities_in(uint64_t word) {
    uint64_t blanks = ~(word + EVERY_BYTE * (0x7f - ' '));
    return (word | (word - EVERY_BYTE * ' ') | (blanks & blanks >> 8)) & EVERY_BYTE << 7;
}

/* Whether folding changes only its capitals. */
static bool is_simple(Name name) {
    uint64_t oddities = 0;
    for (size_t at = 0; at < name.value; at += 7) {
        oddities |= oddities_in(word_at(name, at));
    }
    return !oddities && *name.text != ' ' && name.text[name.value - 1] != ' ';
}

static bool ends_simply(Name name) {
    return name.value >= 8 && !oddities_in(load64(name.text + name.value - 8)) &&
           name.text[name.value - 1] != ' ' &&
           (name.text[name.value - 8] != ' ' ||
            (name.value > 8 && name.text[name.value - 9] > ' '));
}

/* A bit of the filter, by the last 8 bytes. */
static uint64_t ending_of(Name name) {
    return (word_at(name, name.value - min64(name.value, 8)) | CASE_BITS) * 0x9e3779b97f4a7c15U >>
           (64 - ENDING_BITS);
}

bool bps_is_folded(Name name) {
    if (!is_simple(name)) {
        char folded[BPSTREAM_MAX_NAME];
        return fold(name, true, folded) == name.value && memcmp(folded, name.text, name.value) == 0;
    }
    uint64_t capitals = 0;
    for (size_t at = 0; at < name.value; at += 8) {
        capitals |= capitals_in(word_at(name, at));
    }
    return !capitals;
}

/* It ignores the bit of each byte that makes a capital, so that most names need no folding. */
static uint64_t hash_of(Name name) {
    char folded[BPSTREAM_MAX_NAME];
    name = is_simple(name) ? name : (Name){folded, fold(name, true, folded)};
    uint64_t hash = name.value;
    for (size_t at = 0; at < name.value; at += 8) {
        hash = mix64(hash ^ (word_at(name, at) | CASE_BITS));
    }
    return hash;
}

static bool fold_alike(Name first, Name second, bool lowers) {
    char folded[2][BPSTREAM_MAX_NAME];
    size_t length = fold(first, lowers, folded[0]);
    return length == fold(second, lowers, folded[1]) && memcmp(folded[0], folded[1], length) == 0;
}

static void place(Lookalikes *set, uint32_t number) {
    uint64_t hash = hash_of(name_at(&set->names, number));
    size_t slot = hash & set->mask;
    while (set->slots[slot]) {
        slot = (slot + 1) & set->mask;
    }
    set->slots[slot] = (uint32_t)(hash >> 32) << NUMBER_BITS | (number + 1);
}

bool bps_lookalikes_add(Context *context, Lookalikes *set, Name name) {
    uint32_t count = (uint32_t)set->names.count;
    if (4 * (size_t)count >= set->mask) {
        size_t slots = max64(2 * (set->mask + 1), LEAST_SLOTS);
        bps_free(set->slots);
        if (!BPS_ALLOCATE(context, set->slots, slots)) {
            return false;
        }
        set->mask = slots - 1;
        for (uint32_t number = 0; number < count; number++) {
            place(set, number);
        }
    }
    if (!bps_list_append(context, &set->names, name) ||
        (!set->endings && !BPS_ALLOCATE(context, set->endings, bitset_words(1 << ENDING_BITS)))) {
        return false;
    }
    char folded[BPSTREAM_MAX_NAME];
    bitset_add(set->endings, ending_of((Name){folded, fold(name, true, folded)}));
    place(set, count);
    return true;
}

bool bps_find_lookalike(const Lookalikes *set, Name name, Name *twin) {
    /* Most names end simply, and unlike any in the set. */
    if (!set->endings || (ends_simply(name) && !bitset_has(set->endings, ending_of(name)))) {
        return false;
    }
    uint64_t hash = hash_of(name);
    for (size_t slot = hash & set->mask; set->slots[slot]; slot = (slot + 1) & set->mask) {
        if ((set->slots[slot] ^ (uint32_t)(hash >> 32) << NUMBER_BITS) <= NUMBER_MASK) {
            *twin = name_at(&set->names, (set->slots[slot] & NUMBER_MASK) - 1);
            if (bps_compare_names(*twin, name) != 0 && fold_alike(*twin, name, true)) {
                return true;
            }
        }
    }
    return false;
}

const char *bps_difference_between(Name first, Name second) {
    return fold_alike(first, second, false) ? "their blanks, such as a no-break space"
                                            : "letter case";
}

void bps_lookalikes_free(Lookalikes *set) {
    bps_list_free(&set->names);
    bps_free(set->slots);
    bps_free(set->endings);
    *set = (Lookalikes){0};
}
