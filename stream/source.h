/* The interface between storage and algorithms. A source yields a graph as blocks of records, in
 * arrival order, as often as it is scanned. A record is an online vertex's sorted, distinct
 * neighbours; it may span blocks. Packed files, generators, memory and callbacks are all sources.
 */
#ifndef BPS_STREAM_SOURCE_H
#define BPS_STREAM_SOURCE_H

#include "base/context.h"
#include "stream/names/list.h"
#include "stream/simd/simd.h"
#include "stream/values.h"

#define NO_VERTEX BPSTREAM_NO_VERTEX
#define MAX_VERTICES (UINT32_MAX - 1)

enum { ONLINE = BPSTREAM_ONLINE, OFFLINE = BPSTREAM_OFFLINE };

static inline const char *side_word(int side) {
    return side == ONLINE ? "online" : "offline";
}

typedef struct Guessing Guessing;
typedef struct Sifter Sifter;

typedef struct {
    uint32_t first;   /* the online vertex of record 0 */
    uint32_t records; /* at least 1 */
    /* The last record goes on in the next block. Without a sifter, both parts have edges. */
    bool unfinished;
    uint32_t *starts; /* record r is neighbours[starts[r]] up to neighbours[starts[r + 1]] */
    uint32_t *neighbours;
    double *values; /* beside the neighbours, if the source gives them; else NULL */

    /* The rest is for a visitor with a sifter. */
    void *notes; /* one for each record */
    size_t note_bytes;
    void *scratch;
    uint32_t breadth;   /* the candidates of a guess; 0 if the sifter may not guess */
    uint64_t place;     /* where the source can read the block again */
    Guessing *guessing; /* in a visit; NULL unless the scan has guesses */
} Block;

static inline uint32_t block_edges(const Block *block) {
    return block->starts[block->records];
}

/* Whether the block holds the end of its record `record`. */
static inline bool record_ends(const Block *block, uint32_t record) {
    return record + 1 < block->records || !block->unfinished;
}

typedef struct {
    const char *stage; /* for progress */
    bool (*visit)(void *state, const Block *block);
    void *state;
    const Sifter *sifter; /* NULL to visit all edges, as the source cuts them into blocks */
} Visitor;

typedef struct {
    uint64_t numbers[2];  /* by side: vertex numbers are below this */
    uint64_t vertices[2]; /* what the input declared, or else how many occur */
    bool has_values;
    /* The rest holds once the source is measured. */
    uint64_t linked[2]; /* vertices with an edge */
    uint64_t edges;
    uint64_t max_degree;
    ValueRange range;
    bool by_name; /* arrival order is name order because the input had none */
} Shape;

static inline void make_complete(Shape *shape, uint64_t online, uint64_t offline) {
    shape->numbers[ONLINE] = shape->vertices[ONLINE] = online;
    shape->numbers[OFFLINE] = shape->vertices[OFFLINE] = offline;
    shape->edges = online * offline;
    shape->linked[ONLINE] = offline ? online : 0;
    shape->linked[OFFLINE] = shape->max_degree = online ? offline : 0;
}

static inline bool is_complete(const Shape *shape) {
    return shape->edges == shape->numbers[ONLINE] * shape->numbers[OFFLINE];
}

/* All zeros lets every value pass. */
typedef struct {
    double sign; /* -1 for costs */
    double least;
} Cutoff;

typedef struct Source Source;
typedef struct SearchType SearchType;

typedef struct {
    /* A source with threads runs the visitor's sifter on them. Any other ignores it. */
    bool (*scan)(Source *source, const Visitor *visitor);
    /* Frees what the source holds, but not the source. May be NULL. */
    void (*release)(Source *source);
    const SearchType *search; /* NULL if it can only be scanned */
    /* Tells its graph from any other. NULL if that takes a scan. */
    bool (*fingerprint)(Source *source, uint64_t *fingerprint);
} SourceType;

/* All zeros names a side's vertices by their numbers. */
typedef struct {
    Source *holder; /* the source that stores the names; NULL for consecutive integers */

    uint64_t first;  /* of those */
    uint64_t bytes;  /* at most what the names take once loaded */
    bool are_loaded; /* in the holder; else that is a packed file */
} Naming;

struct Source {
    const SourceType *type;
    Context *context;
    Shape shape;
    bool measured;
    /* Its edges may be too many to scan even once. Its range then only holds their weights. */
    bool is_implicit;
    bool has_cutoff;              /* such a source may then lack some pairs */
    bool lies_on_a_line;          /* its vertices are points in one dimension, and in order */
    uint64_t search_bytes;        /* about what each thread of a search takes */
    const Magnitudes *magnitudes; /* NULL, or those of all its values */
    bool has_no_gaps;             /* every number is a vertex, with or without an edge */
    bool gives_values;   /* as the present job has asked; a source that is no file always does */
    uint64_t reads;      /* since a job last zeroed it */
    uint64_t beside_job; /* whole MiB that the process held when the present job began */
    /* NULL, or two sets, by side, to which the next scan adds the vertices that have an edge. */
    uint64_t *const *census;
    uint64_t packed_bytes;
    Naming namings[2];
    uint64_t blocks; /* 0 unless the source decodes on threads */
    NameList names[2];
    /* Not stored when it is packed. */
    NameList edgeless[2];    /* vertices that the input named without an edge */
    bool counts_sides_apart; /* any declared size is known to be a range of names */
    Source *uncut;           /* NULL, or the source of which this one leaves out some edges */
    Cutoff cutoff;           /* which */
    /* NULL, or the source that was thinned by these steps to make it; or arranged, if they are 0.
     */
    Source *origin;
    uint32_t steps[2];
    bool is_shared;       /* every rank has opened it */
    uint64_t fingerprint; /* 0 until it is known */
};

/* The source that has the same vertices, and every edge that made them known. */
static inline Source *whole_of(Source *source) {
    return source->uncut ? source->uncut : source;
}

/* `bytes` is the size of a struct that begins with a Source. */
void *bps_source_new(Context *context, const SourceType *type, size_t bytes, uint64_t online,
                     uint64_t offline);
void bps_source_free(Source *source);

/* One read of the graph. The first one measures the source. */
bool bps_scan(Source *source, const Visitor *visitor);
/* A read that measures nothing, and so needs no memory per vertex. */
bool bps_scan_plainly(Source *source, const Visitor *visitor);
/* A read that counts the whole shape afresh, whatever the source claims. */
bool bps_scan_and_count(Source *source, const Visitor *visitor, Shape *counted);
/* Reads the graph only if its shape is not yet known. */
bool bps_measure(Source *source);
/* One read. The set of the side's vertices that have an edge, or NULL on failure. */
uint64_t *bps_find_linked(Source *source, int side);
/* Of all its edges and values, whatever a cut-off leaves of them. Of a file, its names too. */
bool bps_fingerprint(Source *source, uint64_t *fingerprint);
/* Loads all of a side's names, and keeps them. NULL on failure. */
const NameList *bps_source_names(Source *source, int side);

#define GRAPH_CHANGED                                                                              \
    "the graph changed between two reads, or its totals are wrong; it must stay the same"

static inline bool bps_graph_changed(Context *context) {
    return BPS_BAD_INPUT(context, GRAPH_CHANGED);
}

/* Notes what the process holds beside the job. */
void bps_begin_job(Source *source);

unsigned bps_scan_threads(const Source *source);
/* Blocks in flight during a scan. */
unsigned bps_scan_slots(const Source *source);
/* An estimate of a scan's resident buffers. */
uint64_t bps_scan_bytes(const Source *source);
/* The most that they take of `memory`, on any number of threads. A choice that shapes a result
 * must go by this. */
uint64_t bps_scan_allowance(const Source *source, uint64_t memory);
/* Refuses a job that needs `bytes` beside those buffers, and names a size that would do. */
bool bps_require_scan_memory(Source *source, const char *job, uint64_t bytes);

/* Counts what can be counted without memory per vertex. */
typedef struct {
    uint64_t records;
    uint64_t linked;
    uint64_t edges;
    uint64_t max_degree;
    uint64_t first_degree; /* of the first record to end, which may have begun earlier */
    uint64_t open_degree;  /* of an unfinished record */
    ValueRange range;
} Tally;

void bps_tally(Tally *tally, const Block *block);
/* Adds that of the blocks which follow. */
void bps_join_tallies(Tally *tally, const Tally *next);

#endif
