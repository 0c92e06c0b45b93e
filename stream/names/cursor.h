/* Reads a side's names in the order of their numbers, holding one chunk of them. */
#ifndef BPS_STREAM_NAMES_CURSOR_H
#define BPS_STREAM_NAMES_CURSOR_H

#include "stream/source.h"

typedef struct NameReader NameReader;

/* All zeros may be closed. */
typedef struct {
    uint64_t next;      /* of consecutive integers */
    NameReader *reader; /* NULL for those, and for a list */
    const NameList *list;
} NameCursor;

/* About what an open one takes. */
#define NAME_CURSOR_BYTES (384 * KIB)

bool bps_cursor_open(NameCursor *cursor, Source *source, int side);
void bps_cursor_close(NameCursor *cursor);
bool bps_read_stored_name(NameReader *reader, Name *name);

/* There must be another. A text is valid until the next call. */
static inline bool cursor_read(NameCursor *cursor, Name *name) {
    *name = cursor->list ? name_at(cursor->list, cursor->next++) : integer_name(cursor->next++);
    return !cursor->reader || bps_read_stored_name(cursor->reader, name);
}

/* One vertex's name as text, in O(n). */
bool bps_find_name(Source *source, int side, uint32_t vertex, char text[BPSTREAM_MAX_NAME + 1]);

#endif
