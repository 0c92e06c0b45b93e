/* Which edges to add decides how many reads are needed. Every vertex of both sides picks:
 *   steepest   its edge of greatest gain that the kernel lacks; these mend long graphs
 *   random     a missed edge; these nearly suffice on graphs without structure
 *   lightest   its missed edge to the neighbour with the fewest, as in Karp-Sipser; these find the
 *              hidden diagonal of triangular shapes
 * A spanning forest of the missed edges adds the rare bridge between dense parts. */
#include "passes/cardinality/columns.h"

#include "base/memory.h"
#include "base/random.h"
#include "passes/cardinality/misses.h"
#include "stream/joiner.h"

enum { AHEAD = 48, LEAST_SAMPLE = 64 };

typedef struct {
    Kernel *kernel;
    GeneratedColumns *generated;
    bool is_first;
    Random random;
    uint32_t *missed; /* the present record's, or a sample of them */
    size_t missed_count;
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

uint64_t bps_columns_bytes(const Shape *shape, uint64_t edge_budget) {
    return 8 * shape->numbers[ONLINE] +
           (sizeof(OfflineColumns) + (shape->max_degree > LEAST_SAMPLE ? 16 : 8)) *
               shape->numbers[OFFLINE] +
           4 * (online_share(edge_budget) +
                min64(shape->numbers[ONLINE], shape->numbers[OFFLINE]) / 3 + 1) +
           joiner_bytes(shape);
}

static void pick(Read *read, uint64_t *room, uint32_t online, uint32_t offline) {
    if (*room > 0) {
        --*room;
        read->generated->targets[read->generated->total++] = offline;
        read->generated->counts[online]++;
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
static bool joins_trees(Read *read, uint32_t *root, OfflineColumns *generated) {
    if (generated->misses == 0) {
        generated->component = *root;
        return true;
    }
    if (generated->component == *root) {
        return false;
    }
    uint32_t other = generated->component = find_root(read->links, generated->component);
    if (other == *root) {
        return false;
    }
    /* The older root stays, which keeps a giant component's root in place and its paths short. */
    read->links[max64(other, *root)] = (uint32_t)min64(other, *root) + 1;
    *root = (uint32_t)min64(other, *root);
    return true;
}

static void offer_missed(OfflineColumns *generated, uint32_t online, uint16_t weight,
                         uint64_t draw) {
    uint32_t misses = (uint32_t)min64(generated->misses + 1U, UINT16_MAX);
    bool lighter = (misses == 1) | (weight <= generated->lightest_misses);
    generated->random = select32(scale_draw(draw, misses) == 0, online, generated->random);
    generated->lightest = select32(lighter, online, generated->lightest);
    generated->lightest_misses = (uint16_t)select32(lighter, weight, generated->lightest_misses);
    generated->misses = (uint16_t)misses;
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
        lightest = min64(lightest, (uint64_t)read->generated->offline[missed[at]].misses << 32 |
                                       (uint32_t)~at);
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

static void pick_missed(Read *read, uint32_t online, uint32_t misses) {
    size_t chosen = choose_missed(read, online);
    uint16_t weight = (uint16_t)min64(misses, UINT16_MAX);
    uint32_t root = online;
    uint64_t draw = random_next(&read->random);
    for (size_t at = 0; at < read->missed_count; at++, draw += GOLDEN_GAMMA) {
        OfflineColumns *generated = &read->generated->offline[read->missed[at]];
        if (joins_trees(read, &root, generated) || at < chosen) {
            pick(read, &read->missed_room, online, read->missed[at]);
        }
        offer_missed(generated, online, weight, draw);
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

static bool read_block(void *state, const Block *block) {
    Read *read = state;
    GeneratedColumns *generated = read->generated;
    for (uint32_t record = 0, warm = block->starts[0]; record < block->records; record++) {
        uint32_t online = block->first + record;
        const Misses *misses = (const Misses *)block->notes + record;
        for (uint64_t end = min64(block->starts[record + 1] + (uint64_t)AHEAD, block_edges(block));
             warm < end; warm++) {
            prefetch(&generated->offline[block->neighbours[warm]]);
        }
        read->missed = block->neighbours + block->starts[record];
        read->missed_count = block->starts[record + 1] - block->starts[record];
        for (int root = ONLINE; root <= OFFLINE; root++) {
            generated->misses[root] += misses->by_root[root];
            bitset_add_if(generated->missed[root][ONLINE], online, misses->by_root[root] > 0);
        }
        if (misses->steepest != NO_VERTEX) {
            pick(read, &read->steepest_room, online, misses->steepest);
        }
        if (read->is_first && !kernel_has_capacities(read->kernel)) {
            pick_pair(read, online);
        }
        if (read->missed_count > 0) {
            pick_missed(read, online, misses->count);
        }
    }
    return true;
}

static void choose_offline_picks(OfflineColumns *own, uint64_t steepest, uint64_t lightest) {
    /* The spanning forest has the edge of a vertex that misses only one. */
    bool chooses = own->misses > 1;
    if (lightest && (!chooses || misses_of_claimant(lightest) < own->lightest_misses)) {
        own->lightest = claimant(lightest);
    } else if (!chooses) {
        own->lightest = NO_VERTEX;
    }
    own->steepest = claimant(steepest);
    own->random = chooses && own->random != own->steepest ? own->random : NO_VERTEX;
    own->lightest =
        own->lightest != own->steepest && own->lightest != own->random ? own->lightest : NO_VERTEX;
}

/* Keeps as many of the offline picks as there is room for. */
static void settle_offline_picks(GeneratedColumns *generated, const MissRead *found,
                                 uint64_t offlines, uint64_t room) {
    for (uint64_t offline = 0; offline < offlines; offline++) {
        choose_offline_picks(&generated->offline[offline],
                             found->steepest ? found->steepest[offline] : 0,
                             found->lightest ? found->lightest[offline] : 0);
    }
    for (size_t kind = 0; kind < OFFLINE_COLUMNS; kind++) {
        for (uint64_t offline = 0; offline < offlines; offline++) {
            uint32_t *online = offline_column(&generated->offline[offline], kind);
            *online = room > 0 ? *online : NO_VERTEX;
            room -= *online != NO_VERTEX;
            generated->total += *online != NO_VERTEX;
        }
    }
}

/* A sample has room for the random picks, even if few records are to share them. */
static uint64_t sample_size(const Read *read) {
    const Kernel *kernel = read->kernel;
    uint64_t onlines = kernel->numbers[ONLINE];
    uint64_t may_miss = min64(bitset_count(kernel->reached[ONLINE][ONLINE], onlines),
                              onlines - bitset_count(kernel->reached[OFFLINE][ONLINE], onlines));
    return LEAST_SAMPLE + 2 * read->generous / max64(may_miss, onlines / LEAST_SAMPLE + 1);
}

static bool allocate(Read *read, uint64_t online_picks) {
    Context *context = read->kernel->context;
    const uint64_t *numbers = read->kernel->numbers;
    GeneratedColumns *generated = read->generated;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        if (!BPS_ALLOCATE(context, generated->missed[ONLINE][side], bitset_words(numbers[side])) ||
            !BPS_ALLOCATE(context, generated->missed[OFFLINE][side], bitset_words(numbers[side]))) {
            return false;
        }
    }
    return BPS_ALLOCATE(context, generated->offline, numbers[OFFLINE]) &&
           BPS_ALLOCATE(context, generated->counts, numbers[ONLINE]) &&
           BPS_ALLOCATE(context, generated->targets, online_picks) &&
           BPS_ALLOCATE(context, read->links, numbers[ONLINE]);
}

bool bps_generate_columns(Source *source, Kernel *kernel, GeneratedColumns *generated) {
    const uint64_t *numbers = kernel->numbers;
    Read read = {.kernel = kernel,
                 .generated = generated,
                 .is_first = kernel_edges(kernel) == 0,
                 .random.key = random_at(random_key(source->context->settings.seed, FOR_KERNELS),
                                         source->reads)};
    *generated = (GeneratedColumns){0};
    uint64_t pairs = read.is_first && !kernel_has_capacities(kernel)
                         ? min64(numbers[ONLINE], numbers[OFFLINE])
                         : 0;
    uint64_t room = kernel->edge_budget - kernel->essential - pairs;
    read.steepest_room = read.is_first ? 0 : min64(numbers[ONLINE], online_share(room) / 2);
    read.missed_room = online_share(room) - read.steepest_room;
    /* Space that is empty anyway takes further random picks, but never crowds out the rest. */
    uint64_t empty = kernel->edge_budget - kernel_edges(kernel) - pairs;
    /* But a vertex with a large capacity may need many edges at once. */
    empty = max64(empty, kernel->graph.size - min64(kernel->graph.size, numbers[ONLINE]));
    read.generous = min64(empty, read.missed_room) / 2;
    bool ok = allocate(&read, online_share(room) + pairs);
    MissRead found = {
        *kernel,
        kernel_has_capacities(kernel),
        kernel->problem->capacities[ONLINE],
        sample_size(&read),
        ~read.random.key,
        read_block,
        &read,
        .missed = {generated->missed[ONLINE][OFFLINE], generated->missed[OFFLINE][OFFLINE]}};
    ok = ok && bps_find_misses(source, &found);
    if (ok) {
        settle_offline_picks(generated, &found, numbers[OFFLINE],
                             kernel->edge_budget - kernel->essential - generated->total);
    }
    bps_free(found.steepest);
    bps_free(found.lightest);
    bps_free(read.links);
    return ok;
}

void bps_columns_free(GeneratedColumns *generated) {
    bps_free(generated->counts);
    bps_free(generated->targets);
    bps_free(generated->offline);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(generated->missed[ONLINE][side]);
        bps_free(generated->missed[OFFLINE][side]);
    }
}
