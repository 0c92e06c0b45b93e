#include "stream/names/list.h"

#include "base/memory.h"
#include "base/random.h"

static bool append_text(Context *context, NameList *list, Name name) {
    uint16_t length = (uint16_t)name.value;
    size_t end = list->texts_used + sizeof length + length;
    if (!BPS_RESERVE(context, list->texts, list->texts_capacity, end)) {
        return false;
    }
    memcpy(mempcpy(list->texts + list->texts_used, &length, sizeof length), name.text, length);
    bitset_add(list->is_text, list->count);
    list->entries[list->count++] = list->texts_used;
    list->texts_used = end;
    list->longest_text = max64(list->longest_text, length);
    return true;
}

bool bps_list_append(Context *context, NameList *list, Name name) {
    bool consecutive = !list->entries;
    if (consecutive && !name.text) {
        list->first = list->count ? list->first : name.value;
        if (name.value >= list->first && name.value - list->first == list->count) {
            list->count++;
            return true;
        }
    }
    /* The last test is for the static analyser, which cannot see that reserving sets it. */
    if (!BPS_RESERVE(context, list->is_text, list->is_text_capacity, bitset_words(list->count)) ||
        !BPS_RESERVE(context, list->entries, list->capacity, list->count + 1) || !list->entries) {
        return false;
    }
    for (uint64_t number = 0; consecutive && number < list->count; number++) {
        list->entries[number] = list->first + number;
    }
    if (name.text) {
        return append_text(context, list, name);
    }
    list->entries[list->count++] = name.value;
    return true;
}

void bps_list_free(NameList *list) {
    bps_free(list->entries);
    bps_free(list->is_text);
    bps_free(list->texts);
    *list = (NameList){0};
}

static uint64_t hash_name(Name name) {
    return mix64(bps_name_code(name) + GOLDEN_GAMMA);
}

bool bps_index_update(Context *context, NameIndex *index, const NameList *list) {
    if (!list->entries) {
        return true;
    }
    if (list->count * 3 > index->mask * 2) {
        size_t slots = (size_t)1 << bit_length(max64(list->count * 2, 32));
        bps_index_free(index);
        if (!BPS_ALLOCATE(context, index->slots, slots)) {
            return false;
        }
        index->mask = slots - 1;
    }
    while (index->indexed < list->count) {
        uint64_t hash = hash_name(name_at(list, index->indexed));
        size_t slot = hash & index->mask;
        while (index->slots[slot]) {
            slot = (slot + 1) & index->mask;
        }
        index->slots[slot] = hash >> 32 << 32 | ++index->indexed;
    }
    return true;
}

uint32_t bps_index_find(const NameIndex *index, const NameList *list, Name name) {
    if (!index->slots) {
        bool inside = !list->entries && !name.text && name.value >= list->first &&
                      name.value - list->first < list->count;
        return inside ? (uint32_t)(name.value - list->first) : BPSTREAM_NO_VERTEX;
    }
    uint64_t hash = hash_name(name);
    for (size_t slot = hash & index->mask; index->slots[slot]; slot = (slot + 1) & index->mask) {
        uint32_t number = (uint32_t)index->slots[slot] - 1;
        if (index->slots[slot] >> 32 == hash >> 32 &&
            bps_compare_names(name_at(list, number), name) == 0) {
            return number;
        }
    }
    return BPSTREAM_NO_VERTEX;
}

void bps_index_warm(const NameIndex *index, const NameList *list, const Name *names, size_t count) {
    enum { AT_ONCE = 64, CACHED_SLOTS = 1 << 14 };
    uint64_t found[AT_ONCE];
    count = index->mask < CACHED_SLOTS ? 0 : min64(count, AT_ONCE);
    for (size_t at = 0; at < count; at++) {
        found[at] = hash_name(names[at]);
        prefetch(&index->slots[found[at] & index->mask]);
    }
    for (size_t at = 0; at < count; at++) {
        size_t slot = found[at] & index->mask;
        while (index->slots[slot] && index->slots[slot] >> 32 != found[at] >> 32) {
            slot = (slot + 1) & index->mask;
        }
        found[at] = max64((uint32_t)index->slots[slot], 1) - 1;
        prefetch(&list->entries[found[at]]);
    }
}

void bps_index_free(NameIndex *index) {
    bps_free(index->slots);
    *index = (NameIndex){0};
}
