/* Names by number, and an index that finds the number of a name. */
#ifndef BPS_STREAM_NAMES_LIST_H
#define BPS_STREAM_NAMES_LIST_H

#include "base/context.h"
#include "stream/names/name.h"

/* While its names are consecutive integers, a list takes no memory. All zeros is an empty list. */
typedef struct {
    uint64_t count;
    uint64_t first;    /* of the consecutive integers */
    uint64_t *entries; /* NULL while consecutive; else integers, or places in `texts` */
    size_t capacity;
    uint64_t *is_text;
    size_t is_text_capacity;
    char *texts; /* each a 16-bit length, then its bytes */
    size_t texts_used;
    size_t texts_capacity;
    size_t longest_text;
} NameList;

/* A text is valid until the list grows. */
static inline Name name_at(const NameList *list, uint64_t number) {
    if (!list->entries) {
        return integer_name(list->first + number);
    }
    if (!bitset_has(list->is_text, number)) {
        return integer_name(list->entries[number]);
    }
    uint16_t length;
    const char *stored = list->texts + list->entries[number];
    memcpy(&length, stored, sizeof length);
    return (Name){stored + sizeof length, length};
}

bool bps_list_append(Context *context, NameList *list, Name name);
void bps_list_free(NameList *list);

/* Open addressing over a list. All zeros is an empty index. */
typedef struct {
    uint64_t *slots; /* the high half of the name's hash, then its number + 1 */
    size_t mask;
    uint64_t indexed;
} NameIndex;

/* Catches up with the names appended since. */
bool bps_index_update(Context *context, NameIndex *index, const NameList *list);
/* The name's number, or BPSTREAM_NO_VERTEX. */
uint32_t bps_index_find(const NameIndex *index, const NameList *list, Name name);
/* Brings into the cache what finding these names will touch. */
void bps_index_warm(const NameIndex *index, const NameList *list, const Name *names, size_t count);
void bps_index_free(NameIndex *index);

#endif
