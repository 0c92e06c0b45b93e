/* Finds the names of vertices, or the vertices of names, in any order and in bounded memory.
 *
 * If the side's names fit, they are loaded, and each answer comes at once. If not, the lookup is a
 * join on disk: first every question is asked, then all are resolved, a part of the names at a
 * time, and then the same questions, in the same order, get their answers. */
#ifndef BPS_STREAM_NAMES_LOOKUP_H
#define BPS_STREAM_NAMES_LOOKUP_H

#include "base/spool.h"
#include "stream/names/cursor.h"

typedef enum { NAME_BY_NUMBER, NUMBER_BY_NAME } Direction;

typedef struct {
    Spool names;
    Spool questions;
    Spool answers;
} LookupPart;

/* All zeros may be closed. */
typedef struct {
    Source *source;
    int side;
    Direction direction;
    const NameList *list; /* NULL for a join */
    NameIndex index;
    LookupPart *parts;
    uint32_t part_count;
    SpoolFile file;
} Lookup;

/* What a lookup takes with the names loaded. */
uint64_t bps_lookup_bytes(const Source *source, int side, Direction direction);
/* What it takes at the least, as a join. */
uint64_t bps_least_lookup_bytes(const Source *source, int side, Direction direction);
/* What is left for names when a job holds this much else. */
uint64_t bps_memory_for_names(const Source *source, uint64_t held_bytes);

bool bps_lookup_open(Lookup *lookup, Source *source, int side, Direction direction, uint64_t bytes);
void bps_lookup_close(Lookup *lookup);

static inline bool lookup_is_join(const Lookup *lookup) {
    return !lookup->list;
}

/* These three are for a join alone. */
bool bps_ask_name(Lookup *lookup, uint32_t vertex);
bool bps_ask_number(Lookup *lookup, Name name);
bool bps_lookup_resolve(Lookup *lookup);

bool bps_joined_name(Lookup *lookup, uint32_t vertex, Name *name);

/* A text is valid until the next call. */
static inline bool lookup_name(Lookup *lookup, uint32_t vertex, Name *name) {
    if (lookup->list) {
        *name = name_at(lookup->list, vertex);
        return true;
    }
    return bps_joined_name(lookup, vertex, name);
}

/* NO_VERTEX for a stranger. */
bool bps_lookup_number(Lookup *lookup, Name name, uint32_t *vertex);

/* Opens a lookup of the offline names, and has a join resolve every edge's. That takes a read. */
bool bps_lookup_neighbours(Lookup *lookup, Source *source, uint64_t bytes);

/* A name in a spool. */
bool bps_spool_name(Context *context, Spool *spool, Name name);
/* There must be another. A text is valid until the spool is read again. */
bool bps_unspool_name(Context *context, Spool *spool, Name *name);

#endif
