/* Which missed edges to keep decides how many reads are needed. Three kinds are kept:
 *   random     each vertex's; they nearly suffice on graphs without structure
 *   lightest   each vertex's edge to the neighbour with the fewest missed edges, as in Karp-Sipser;
 *              they find the hidden diagonal of triangular shapes
 *   spanning   a forest of the missed edges; it catches the rare bridge between dense parts */
#include "passes/exact/kernel_read.h"

#include "base/memory.h"
#include "base/sort.h"

/* An offline vertex's picks, in one cache access. The counts saturate. */
typedef struct {
    uint32_t component; /* an online vertex that its first missed edge joined it to */
    uint32_t random;
    uint32_t lightest;
    uint16_t lightest_count;
    uint16_t count;
} Picks;

typedef struct {
    Kernel *kernel;
    Misses *misses;
    bool first;
    bool whole;
    SortedSet missed; /* the present record's, so that no pick depends on where blocks end */
    uint64_t *taken;  /* the matched offline vertices, in the first read */
    Picks *picks;
    uint32_t *links;   /* disjoint sets of online vertices: a parent + 1, or 0 at a root */
    uint64_t room;     /* edges that may still be added */
    uint64_t reserved; /* of those, for the offline picks */
    uint64_t generous; /* of those, to share out as extra random picks */
    uint64_t active;   /* records with missed edges so far */
} Read;

static void add(Read *read, uint32_t online, uint32_t offline) {
    if (read->room > read->reserved) {
        read->room--;
        kernel_add(read->kernel, online, offline);
    }
}

static uint32_t find_root(uint32_t *links, uint32_t vertex) {
    while (links[vertex]) {
        uint32_t parent = links[vertex] - 1;
        links[vertex] = links[parent] ? links[parent] : links[vertex];
        vertex = links[vertex] - 1;
    }
    return vertex;
}

/* Whether this edge joins two trees of the forest. `root` is that of the online vertex. */
static bool joins_trees(Read *read, uint32_t *root, uint32_t offline) {
    Picks *picks = &read->picks[offline];
    if (picks->count == 0) {
        picks->component = *root;
        return true;
    }
    if (picks->component == *root) {
        return false;
    }
    uint32_t other = picks->component = find_root(read->links, picks->component);
    if (other == *root) {
        return false;
    }
    /* The older root stays, which keeps a giant component's root in place and its paths short. */
    read->links[max64(other, *root)] = (uint32_t)min64(other, *root) + 1;
    *root = (uint32_t)min64(other, *root);
    return true;
}

static void offer_to_offline(Picks *picks, uint32_t online, uint16_t weight, uint64_t draw) {
    uint32_t count = (uint32_t)min64(picks->count + 1U, UINT16_MAX);
    bool lighter = (count == 1) | (weight <= picks->lightest_count);
    picks->random = select32(scale_draw(draw, count) == 0, online, picks->random);
    picks->lightest = select32(lighter, online, picks->lightest);
    picks->lightest_count = (uint16_t)select32(lighter, weight, picks->lightest_count);
    picks->count = (uint16_t)count;
}

/* The generous edges left, spread over as many records as are likely still to miss some. */
static uint64_t random_quota(const Read *read, uint32_t online) {
    uint64_t later = read->kernel->numbers[ONLINE] - online;
    return max64(1, read->generous / (1 + later * (read->active + 1) / ((uint64_t)online + 1)));
}

/* Moves the online vertex's own picks to the front of its missed edges, and counts them. */
static size_t pick_for_online(Read *read, uint32_t online) {
    uint32_t *missed = read->missed.values;
    size_t count = read->missed.count;
    size_t picked = min64(count, random_quota(read, online) + 1);
    uint64_t lightest = UINT64_MAX; /* a count above a place, negated so that the last tie wins */
    for (size_t at = 0; at < count; at++) {
        lightest = min64(lightest, (uint64_t)read->picks[missed[at]].count << 32 | (uint32_t)~at);
    }
    for (size_t at = 0; at < picked; at++) {
        size_t from =
            at == 0 ? (uint32_t)~lightest : at + random_below(&read->kernel->random, count - at);
        uint32_t offline = missed[from];
        missed[from] = missed[at];
        missed[at] = offline;
    }
    read->generous -= min64(read->generous, picked - 1);
    read->active++;
    return picked;
}

static void keep_some(Read *read, uint32_t online) {
    size_t picked = pick_for_online(read, online);
    uint16_t weight = (uint16_t)min64(read->missed.count, UINT16_MAX);
    uint32_t root = online;
    uint64_t draw = random_next(&read->kernel->random);
    for (size_t at = 0; at < read->missed.count; at++, draw += GOLDEN_GAMMA) {
        uint32_t offline = read->missed.values[at];
        if (joins_trees(read, &root, offline) || at < picked) {
            add(read, online, offline);
        }
        offer_to_offline(&read->picks[offline], online, weight, draw);
    }
}

static void match_greedily(Read *read, uint32_t online) {
    MatchedGraph *graph = &read->kernel->graph;
    uint64_t *taken = read->taken;
    for (size_t at = 0; at < read->missed.count && graph->mates[ONLINE][online] == NO_VERTEX;
         at++) {
        uint32_t offline = read->missed.values[at];
        if (!bitset_has(taken, offline)) {
            bitset_add(taken, offline);
            graph->mates[ONLINE][online] = offline;
            graph->mates[OFFLINE][offline] = online;
            graph->size++;
        }
    }
}

static void finish_record(Read *read, uint32_t online) {
    if (read->first) {
        match_greedily(read, online);
    }
    if (!read->whole) {
        keep_some(read, online);
    }
    for (size_t at = 0; read->whole && at < read->missed.count; at++) {
        add(read, online, read->missed.values[at]);
    }
    read->missed.count = 0;
}

/* An empty kernel's covers are empty, and so miss every edge. */
static void collect_all(Read *read, const Block *block, uint32_t record) {
    enum { AHEAD = 96 };
    uint64_t *linked = read->misses->missed[ONLINE][OFFLINE];
    uint32_t *missed = read->missed.values + read->missed.count;
    for (size_t at = block->starts[record], end = block->starts[record + 1],
                edges = block_edges(block);
         at < end; at++) {
        if (read->picks && at + AHEAD < edges) {
            prefetch(&read->picks[block->neighbours[at + AHEAD]]);
        }
        *missed++ = block->neighbours[at];
        bitset_add(linked, block->neighbours[at]);
    }
    read->missed.count = (size_t)(missed - read->missed.values);
    if (read->missed.count > 0) {
        bitset_add(read->misses->missed[ONLINE][ONLINE], block->first + record);
    }
}

static void note_miss(Read *read, int root, uint32_t online, uint32_t offline) {
    bitset_add(read->misses->missed[root][ONLINE], online);
    bitset_add(read->misses->missed[root][OFFLINE], offline);
}

/* The online search's cover misses an edge from a reached online vertex to an unreached offline
 * one; the offline search's cover, one from an unreached online vertex to a reached offline one. */
static void collect_missed(Read *read, const Block *block, uint32_t record) {
    const Kernel *kernel = read->kernel;
    uint32_t online = block->first + record;
    bool reached = bitset_has(kernel->reached[ONLINE][ONLINE], online);
    size_t end = block->starts[record + 1];
    for (size_t from = block->starts[record]; from < end; from += 64) {
        uint64_t marked = bitset_window(block->marks, from, end);
        for (uint64_t bits = reached ? UINT64_MAX >> (64 - min64(end - from, 64)) : marked; bits;
             bits &= bits - 1) {
            uint32_t offline = block->neighbours[from + lowest_bit(bits)];
            if (bitset_has(kernel->reached[ONLINE][OFFLINE], offline)) {
                continue;
            }
            if (reached) {
                note_miss(read, ONLINE, online, offline);
            }
            if (marked & bits & -bits) {
                note_miss(read, OFFLINE, online, offline);
            }
            prefetch(&read->picks[offline]);
            read->missed.values[read->missed.count++] = offline;
        }
    }
}

static bool read_block(void *state, const Block *block) {
    Read *read = state;
    SortedSet *missed = &read->missed;
    if (!BPS_RESERVE(read->kernel->context, missed->values, missed->capacity,
                     missed->count + block_edges(block) + 1)) {
        return false;
    }
    for (uint32_t record = 0; record < block->records; record++) {
        if (read->first) {
            collect_all(read, block, record);
        } else if (!bitset_has(read->kernel->reached[OFFLINE][ONLINE], block->first + record)) {
            collect_missed(read, block, record);
        }
        if (missed->count > 0 && record_ends(block, record)) {
            finish_record(read, block->first + record);
        }
    }
    return true;
}

static void add_offline_picks(Read *read) {
    const Kernel *kernel = read->kernel;
    read->reserved = 0;
    for (uint32_t offline = 0; offline < kernel->numbers[OFFLINE]; offline++) {
        if (read->picks[offline].count > 1) {
            add(read, read->picks[offline].lightest, offline);
        }
    }
    for (uint32_t offline = 0; offline < kernel->numbers[OFFLINE]; offline++) {
        const Picks *picks = &read->picks[offline];
        if (picks->count > 1 && picks->random != picks->lightest) {
            add(read, picks->random, offline);
        }
    }
}

static void add_matching(Kernel *kernel) {
    for (uint32_t online = 0; online < kernel->numbers[ONLINE]; online++) {
        if (kernel->graph.mates[ONLINE][online] != NO_VERTEX) {
            kernel_add(kernel, online, kernel->graph.mates[ONLINE][online]);
        }
    }
}

static bool prepare(Read *read) {
    const Kernel *kernel = read->kernel;
    Context *context = kernel->context;
    const uint64_t *numbers = kernel->numbers;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        if (!BPS_ALLOCATE(context, read->misses->missed[ONLINE][side],
                          bitset_words(numbers[side])) ||
            !BPS_ALLOCATE(context, read->misses->missed[OFFLINE][side],
                          bitset_words(numbers[side]))) {
            return false;
        }
    }
    if (!BPS_ALLOCATE(context, read->taken, bitset_words(numbers[OFFLINE]))) {
        return false;
    }
    for (uint32_t offline = 0; read->first && offline < numbers[OFFLINE]; offline++) {
        if (kernel->graph.mates[OFFLINE][offline] != NO_VERTEX) {
            bitset_add(read->taken, offline);
        }
    }
    read->room = kernel->capacity;
    if (read->whole) {
        return true;
    }
    uint64_t usual = 3 * (numbers[ONLINE] + numbers[OFFLINE]);
    read->room -= read->first ? min64(numbers[ONLINE], numbers[OFFLINE]) : kernel->essential;
    read->reserved = min64(numbers[OFFLINE], read->room / 3);
    read->generous = read->room / 4 + (read->room - min64(read->room, usual)) / 2;
    return BPS_ALLOCATE(context, read->picks, numbers[OFFLINE]) &&
           BPS_ALLOCATE(context, read->links, numbers[ONLINE]);
}

bool bps_kernel_read(Source *source, Kernel *kernel, bool first, bool whole, Misses *misses) {
    Read read = {.kernel = kernel, .misses = misses, .first = first, .whole = whole};
    bool ok = prepare(&read) &&
              bps_scan(source, &(Visitor){"reading", read_block, &read,
                                          first ? NULL : kernel->reached[OFFLINE][OFFLINE]});
    if (ok && !whole) {
        add_offline_picks(&read);
        if (first) {
            add_matching(kernel);
        }
    }
    bps_set_free(&read.missed);
    bps_free(read.picks);
    bps_free(read.links);
    bps_free(read.taken);
    return ok;
}

void bps_misses_free(Misses *misses) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(misses->missed[ONLINE][side]);
        bps_free(misses->missed[OFFLINE][side]);
    }
}
