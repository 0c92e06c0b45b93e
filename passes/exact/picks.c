/* Which edges to add decides how many reads are needed. Every vertex of both sides picks:
 *   steepest   its edge of greatest gain that the kernel lacks; these mend long graphs
 *   random     a missed edge; these nearly suffice on graphs without structure
 *   lightest   its missed edge to the neighbour with the fewest, as in Karp-Sipser; these find the
 *              hidden diagonal of triangular shapes
 * A spanning forest of the missed edges adds the rare bridge between dense parts. */
#include "passes/exact/picks.h"

#include "base/memory.h"
#include "base/random.h"
#include "stream/joiner.h"

enum { AHEAD = 48 };

typedef struct {
    Kernel *kernel;
    Picks *picks;
    bool is_first;
    Random random;
    uint32_t *missed; /* the present record's */
    size_t missed_count;
    size_t missed_capacity;
    uint32_t *links;        /* disjoint sets of online vertices: a parent + 1, or 0 at a root */
    uint64_t missed_room;   /* for the online vertices' picks among missed edges */
    uint64_t steepest_room; /* for their others */
    uint64_t generous;      /* of the first, to share out as extra random picks */
    uint64_t active;        /* records with missed edges so far */
} Read;

/* The rest of the room is left to the offline side. */
static uint64_t online_share(uint64_t room) {
    return room - room / 3;
}

uint64_t bps_picks_bytes(const Shape *shape, uint64_t capacity) {
    return 8 * shape->numbers[ONLINE] + sizeof(OfflinePicks) * shape->numbers[OFFLINE] +
           4 * (online_share(capacity) +
                min64(shape->numbers[ONLINE], shape->numbers[OFFLINE]) / 3 + 1) +
           2 * joiner_bytes(shape);
}

static void pick(Read *read, uint64_t *room, uint32_t online, uint32_t offline) {
    if (*room > 0) {
        --*room;
        read->picks->targets[read->picks->total++] = offline;
        read->picks->counts[online]++;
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
static bool joins_trees(Read *read, uint32_t *root, OfflinePicks *picks) {
    if (picks->misses == 0) {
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

static void offer_missed(OfflinePicks *picks, uint32_t online, uint16_t weight, uint64_t draw) {
    uint32_t misses = (uint32_t)min64(picks->misses + 1U, UINT16_MAX);
    bool lighter = (misses == 1) | (weight <= picks->lightest_misses);
    picks->random = select32(scale_draw(draw, misses) == 0, online, picks->random);
    picks->lightest = select32(lighter, online, picks->lightest);
    picks->lightest_misses = (uint16_t)select32(lighter, weight, picks->lightest_misses);
    picks->misses = (uint16_t)misses;
}

/* The generous edges left, spread over as many records as are likely still to miss some. */
static uint64_t random_quota(const Read *read, uint32_t online) {
    uint64_t later = read->kernel->numbers[ONLINE] - online;
    return max64(1, read->generous / (1 + later * (read->active + 1) / ((uint64_t)online + 1)));
}

/* Moves the online vertex's own picks to the front of its missed edges, and counts them. */
static size_t choose_missed(Read *read, uint32_t online) {
    uint32_t *missed = read->missed;
    size_t count = read->missed_count;
    size_t chosen = min64(count, random_quota(read, online) + 1);
    uint64_t lightest = UINT64_MAX; /* a count above a place, negated so that the last tie wins */
    for (size_t at = 0; at < count; at++) {
        lightest = min64(lightest,
                         (uint64_t)read->picks->offline[missed[at]].misses << 32 | (uint32_t)~at);
    }
    for (size_t at = 0; at < chosen; at++) {
        size_t from = at == 0 ? (uint32_t)~lightest : at + random_below(&read->random, count - at);
        uint32_t offline = missed[from];
        missed[from] = missed[at];
        missed[at] = offline;
    }
    read->generous -= min64(read->generous, chosen - 1);
    read->active++;
    return chosen;
}

static void pick_missed(Read *read, uint32_t online) {
    size_t chosen = choose_missed(read, online);
    uint16_t weight = (uint16_t)min64(read->missed_count, UINT16_MAX);
    uint32_t root = online;
    uint64_t draw = random_next(&read->random);
    for (size_t at = 0; at < read->missed_count; at++, draw += GOLDEN_GAMMA) {
        OfflinePicks *picks = &read->picks->offline[read->missed[at]];
        if (joins_trees(read, &root, picks) || at < chosen) {
            pick(read, &read->missed_room, online, read->missed[at]);
        }
        offer_missed(picks, online, weight, draw);
    }
}

static void pick_pair(Read *read, uint32_t online) {
    MatchedGraph *graph = &read->kernel->graph;
    uint32_t *mate = &graph->mates[ONLINE][online];
    for (size_t at = 0; at < read->missed_count && *mate == NO_VERTEX; at++) {
        if (graph->mates[OFFLINE][read->missed[at]] == NO_VERTEX) {
            *mate = read->missed[at];
            graph->mates[OFFLINE][*mate] = online;
            graph->size++;
        }
    }
    if (*mate != NO_VERTEX) {
        pick(read, &(uint64_t){1}, online, *mate);
    }
}

/* The online search's cover misses an edge from a reached online vertex to an unreached offline
 * one; the offline search's cover, one from an unreached online vertex to a reached offline one. */
static void find_missed(Read *read, uint32_t online, const uint32_t *neighbours, size_t degree) {
    /* Under capacities, a cover may leave out pairs. */
    const Adjacency *rows = &read->kernel->graph.edges[ONLINE];
    const uint32_t *held = rows->targets + rows->starts[online];
    size_t held_count = kernel_has_capacities(read->kernel) ? row_degree(rows, online) : 0;
    size_t next = 0;
    read->missed_count = 0;
    bool can_miss[2] = {bitset_has(read->kernel->reached[ONLINE][ONLINE], online),
                        !bitset_has(read->kernel->reached[OFFLINE][ONLINE], online)};
    for (size_t at = 0; (can_miss[ONLINE] || can_miss[OFFLINE]) && at < degree; at++) {
        uint32_t offline = neighbours[at];
        bool misses[2] = {!bitset_has(read->kernel->reached[ONLINE][OFFLINE], offline),
                          bitset_has(read->kernel->reached[OFFLINE][OFFLINE], offline)};
        bool is_missed = false;
        bool is_held = next < held_count && held[next] == offline;
        next += is_held;
        for (int root = ONLINE; root <= OFFLINE; root++) {
            if (can_miss[root] & misses[root] & !is_held) {
                read->picks->misses[root]++;
                bitset_add(read->picks->missed[root][ONLINE], online);
                bitset_add(read->picks->missed[root][OFFLINE], offline);
                is_missed = true;
            }
        }
        read->missed[read->missed_count] = offline;
        read->missed_count += is_missed;
    }
}

static void pick_steepest(Read *read, uint32_t online, const uint32_t *neighbours, size_t degree) {
    const Kernel *kernel = read->kernel;
    const Adjacency *rows = &kernel->graph.edges[ONLINE];
    const uint32_t *held = rows->targets + rows->starts[online];
    size_t held_count = row_degree(rows, online);
    uint32_t steepest = NO_VERTEX;
    int32_t most = INT32_MIN;
    for (size_t at = 0, next = 0; at < degree; at++) {
        uint32_t offline = neighbours[at];
        bool is_held = next < held_count && held[next] == offline;
        next += is_held;
        int32_t gain = is_held ? INT32_MIN : kernel_gain(kernel, online, offline);
        steepest = select32(gain > most, offline, steepest);
        most = gain > most ? gain : most;
        OfflinePicks *picks = &read->picks->offline[offline];
        picks->steepest = select32(gain > picks->steepest_gain, online, picks->steepest);
        picks->steepest_gain = gain > picks->steepest_gain ? gain : picks->steepest_gain;
    }
    if (steepest != NO_VERTEX) {
        pick(read, &read->steepest_room, online, steepest);
    }
}

static bool read_block(void *state, const Block *block) {
    Read *read = state;
    for (uint32_t record = 0, warm = block->starts[0]; record < block->records; record++) {
        uint32_t online = block->first + record;
        const uint32_t *neighbours = block->neighbours + block->starts[record];
        size_t degree = block->starts[record + 1] - block->starts[record];
        for (uint64_t end = min64(block->starts[record + 1] + (uint64_t)AHEAD, block_edges(block));
             warm < end; warm++) {
            prefetch(&read->picks->offline[block->neighbours[warm]]);
            prefetch(&read->kernel->potentials[OFFLINE][block->neighbours[warm]]);
        }
        if (degree > read->missed_capacity) {
            return bps_graph_changed(read->kernel->context);
        }
        find_missed(read, online, neighbours, degree);
        if (!read->is_first) {
            pick_steepest(read, online, neighbours, degree);
        } else if (!kernel_has_capacities(read->kernel)) {
            pick_pair(read, online);
        }
        if (read->missed_count > 0) {
            pick_missed(read, online);
        }
    }
    return true;
}

/* Keeps as many of the offline picks as there is room for, the most useful kind first. */
static void settle_offline_picks(Picks *picks, uint64_t offlines, uint64_t room) {
    for (uint64_t offline = 0; offline < offlines; offline++) {
        OfflinePicks *own = &picks->offline[offline];
        /* The spanning forest has the edge of a vertex that misses only one. */
        bool chooses = own->misses > 1;
        own->random = chooses && own->random != own->steepest ? own->random : NO_VERTEX;
        own->lightest = chooses && own->lightest != own->steepest && own->lightest != own->random
                            ? own->lightest
                            : NO_VERTEX;
    }
    static const size_t ORDER[OFFLINE_PICKS] = {0, 2, 1};
    for (size_t rank = 0; rank < OFFLINE_PICKS; rank++) {
        for (uint64_t offline = 0; offline < offlines; offline++) {
            uint32_t *online = &picks->offline[offline].onlines[ORDER[rank]];
            *online = room > 0 ? *online : NO_VERTEX;
            room -= *online != NO_VERTEX;
            picks->total += *online != NO_VERTEX;
        }
    }
}

static bool allocate(Read *read, uint64_t online_picks) {
    Context *context = read->kernel->context;
    const uint64_t *numbers = read->kernel->numbers;
    Picks *picks = read->picks;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        if (!BPS_ALLOCATE(context, picks->missed[ONLINE][side], bitset_words(numbers[side])) ||
            !BPS_ALLOCATE(context, picks->missed[OFFLINE][side], bitset_words(numbers[side]))) {
            return false;
        }
    }
    if (!BPS_ALLOCATE(context, picks->offline, numbers[OFFLINE])) {
        return false;
    }
    for (uint64_t offline = 0; offline < numbers[OFFLINE]; offline++) {
        picks->offline[offline] = (OfflinePicks){.steepest = NO_VERTEX, .steepest_gain = INT32_MIN};
    }
    return BPS_ALLOCATE(context, picks->counts, numbers[ONLINE]) &&
           BPS_ALLOCATE(context, picks->targets, online_picks) &&
           BPS_ALLOCATE(context, read->missed, read->missed_capacity) &&
           BPS_ALLOCATE(context, read->links, numbers[ONLINE]);
}

bool bps_pick_edges(Source *source, Kernel *kernel, Picks *picks) {
    const uint64_t *numbers = kernel->numbers;
    Read read = {.kernel = kernel,
                 .picks = picks,
                 .missed_capacity = source->shape.max_degree,
                 .is_first = kernel_edges(kernel) == 0,
                 .random.key = random_at(random_key(source->context->settings.seed, FOR_KERNELS),
                                         source->reads)};
    *picks = (Picks){0};
    uint64_t pairs = read.is_first && !kernel_has_capacities(kernel)
                         ? min64(numbers[ONLINE], numbers[OFFLINE])
                         : 0;
    uint64_t room = kernel->capacity - kernel->essential - pairs;
    read.steepest_room = read.is_first ? 0 : min64(numbers[ONLINE], online_share(room) / 2);
    read.missed_room = online_share(room) - read.steepest_room;
    /* Space that is empty anyway takes further random picks, but never crowds out the rest. */
    uint64_t empty = kernel->capacity - kernel_edges(kernel) - pairs;
    /* But a vertex with a large capacity may need many edges at once. */
    empty = max64(empty, kernel->graph.size - min64(kernel->graph.size, numbers[ONLINE]));
    read.generous = min64(empty, read.missed_room) / 2;
    bool ok = allocate(&read, online_share(room) + pairs) &&
              bps_scan_whole_records(source, &(Visitor){"reading", read_block, &read, NULL});
    if (ok) {
        settle_offline_picks(picks, numbers[OFFLINE],
                             kernel->capacity - kernel->essential - picks->total);
    }
    bps_free(read.missed);
    bps_free(read.links);
    return ok;
}

void bps_picks_free(Picks *picks) {
    bps_free(picks->counts);
    bps_free(picks->targets);
    bps_free(picks->offline);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(picks->missed[ONLINE][side]);
        bps_free(picks->missed[OFFLINE][side]);
    }
}
