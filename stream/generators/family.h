/* A family of graphs: its keys, its sizes, and any one record on demand. */
#ifndef BPS_STREAM_GENERATORS_FAMILY_H
#define BPS_STREAM_GENERATORS_FAMILY_H

#include "base/random.h"
#include "base/sort.h"
#include "stream/blocker.h"

enum { MAX_KEYS = 3 };

/* A seeded permutation of [0, size) that needs no table. */
typedef struct {
    uint64_t size;
    uint64_t keys[4];
    unsigned bits;
} Permutation;

Permutation bps_permutation(uint64_t size, uint64_t key);
uint32_t bps_permute(const Permutation *permutation, uint64_t value);

/* Where a family puts the record that it is asked for. */
typedef struct {
    Context *context;
    Blocker *blocker; /* NULL to gather the record in `set` instead */
    SortedSet set;
    SortedSet *nearness; /* NULL, or gets a weight for each neighbour */
    uint64_t seed;
    Permutation hubs;
    uint32_t *table; /* the family's own, for one read */
} Row;

/* Neighbours [begin, end), above all earlier ones. */
bool bps_row_span(Row *row, uint64_t begin, uint64_t end);

typedef struct {
    const char *name;
    uint64_t least;
    uint64_t most;
    uint64_t fallback; /* when the key is left out: a value, REQUIRED or AS_FIRST_KEY */
} Key;

#define REQUIRED UINT64_MAX
#define AS_FIRST_KEY (UINT64_MAX - 1)
#define COUNT_KEY(name)                                                                            \
    { name, 1, MAX_VERTICES, REQUIRED }

typedef struct {
    const char *name;
    Key keys[MAX_KEYS];
    /* Sets the vertices by side. Returns NULL, or why the keys are impossible together. */
    const char *(*size)(const uint64_t *keys, uint64_t numbers[2]);
    bool (*record)(const uint64_t *keys, uint64_t online, Row *row);
    /* NULL, or fills the row's table. */
    bool (*prepare)(const uint64_t *keys, Row *row);
} Family;

/* Each list ends with a NULL name. */
extern const Family bps_paper_families[];
extern const Family bps_random_families[];
extern const Family bps_shaped_families[];

#endif
