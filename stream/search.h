/* A source with too many edges to hand over can be searched: it offers each vertex only the edges
 * that are cheap at given prices.
 *
 * An edge costs its weight times a sign. A vertex is offered every edge whose cost, plus the price
 * of its other end, is below the vertex's limit, which may fall with each offer. The sum is a
 * double, so a limit must allow for that rounding. The offers do not depend on the threads. */
#ifndef BPS_STREAM_SEARCH_H
#define BPS_STREAM_SEARCH_H

#include "stream/source.h"

typedef struct Search Search;

/* A tree begins with the aligned run of so many vertices that has the hint. */
enum { HINTED_RUN = 16 };

/* One vertex's part in a search. */
typedef struct {
    const Search *search;
    void *state;
    uint32_t vertex;
    double limit;
    double price;   /* its own, for the offers back; an offer may change it */
    uint32_t hint;  /* NO_VERTEX, or a vertex near which good edges are likely */
    uint32_t probe; /* NO_VERTEX, or a vertex whose edge is wanted at any cost */
    double probed;  /* the weight of that; NaN if there is none */
    uint64_t count; /* of its edges, if the search only counts */
    uint64_t work;  /* the edges that a tree has looked at for it */
    /* The start of its state that `take` needs. That gets nothing else but the vertex and count. */
    size_t result_bytes;
} Seeker;

/* A source that passes over all edges anyway serves the offline vertices at the same time. Each of
 * its threads is a lane, with limits of its own. */
typedef struct {
    double *bars; /* by offline vertex: its limit, negated */
    void (*offer)(void *state, const Seeker *from, uint32_t offline, double weight);
    void *state;
} Lane;

struct Search {
    const char *stage;
    int side;             /* that seeks; ONLINE unless the source searches either side */
    const double *prices; /* of the other side; an infinite one takes its vertex out */
    double sign;
    double ceiling;   /* no edge that costs more is wanted */
    uint64_t key;     /* for the order among ties */
    bool only_counts; /* it offers nothing to the seekers, and rough weights to the lanes */
    Lane *lanes;      /* NULL, or one for each thread */
    unsigned lane_count;
    void *state;
    size_t (*state_bytes)(const Search *search, uint32_t vertex); /* may be NULL */
    /* These three run on any thread, and each may be NULL. A seeker begins without a limit. */
    void (*begin)(Seeker *seeker);
    void (*offer)(Seeker *seeker, uint32_t other, double weight);
    void (*end)(Seeker *seeker);
    /* On the caller's thread, vertex by vertex. May be NULL. */
    bool (*take)(const Seeker *seeker);
};

/* What a source has prepared for one search. */
typedef struct Searcher Searcher;

struct Searcher {
    size_t batch; /* the most seekers that it wants at a time */
    /* For consecutive vertices, on any thread. */
    bool (*seek)(Searcher *searcher, unsigned thread, Seeker *seekers, size_t count, Error *error);
    void (*release)(Searcher *searcher);
};

/* All that it returns is NULL after a failure. */
struct SearchType {
    /* NULL, or the same graph with near vertices numbered alike, which alone can be searched.
     * `orders` gets, by side and new number, the old one. The source keeps all three. */
    Source *(*arrange)(Source *source, const uint32_t *orders[2]);
    /* NULL, or the graph of every so many vertices, by side, to be freed before this one. */
    Source *(*thin)(Source *source, const uint32_t steps[2]);
    Searcher *(*open)(Source *source, const Search *search, unsigned threads);
    /* Then it has no lanes, and it offers each vertex its ties in an order of their own. */
    bool searches_either_side;
    bool needs_own_thread; /* it calls back */
};

unsigned bps_search_threads(const Source *source);
/* Those of them that the memory allows, if a lane has so many bytes for each offline vertex. */
unsigned bps_count_lanes(const Source *source, size_t lane_bytes);
/* It is for the caller to count the read. */
bool bps_search(Source *source, const Search *search);

#endif
