#include "passes/cardinality/misses.h"

#include "base/memory.h"
#include "base/random.h"
#include "base/shared.h"
#include "stream/sifter.h"

enum { AHEAD = 48 };

_Static_assert(sizeof(Misses) <= MOST_NOTE_BYTES / 2, "estimates go by it");

static uint32_t find_steepest(const MissRead *read, const Block *block, const Walk *walk) {
    const Kernel *kernel = &read->kernel;
    const Adjacency *rows = &kernel->graph.edges[ONLINE];
    uint32_t online = block->first + walk->record;
    const uint32_t *held = rows->targets + rows->starts[online];
    size_t held_count = row_degree(rows, online);
    uint32_t last = block_edges(block) - 1;
    uint32_t steepest = NO_VERTEX;
    int32_t most = INT32_MIN;
    for (size_t at = walk->begin, next = 0; at < walk->end; at++) {
        uint32_t later = block->neighbours[min64(at + AHEAD, last)];
        prefetch(&read->steepest[later]);
        prefetch(&kernel->potentials[OFFLINE][later]);
        uint32_t offline = block->neighbours[at];
        bool is_held = next < held_count && held[next] == offline;
        next += is_held;
        int32_t gain = is_held ? INT32_MIN : kernel_gain(kernel, online, offline);
        steepest = select32(gain > most, offline, steepest);
        most = gain > most ? gain : most;
        uint64_t claim = (uint64_t)((uint32_t)gain ^ 1U << 31) << 32 | ~online;
        claim = gain == INT32_MIN ? 0 : claim;
        RAISE_SHARED(read->steepest[offline], claim);
    }
    return steepest;
}

/* The online search's cover misses an edge from a reached online vertex to an unreached offline
 * one; the offline search's cover, one from an unreached online vertex to a reached offline one. */
static void keep_missed(const MissRead *read, const Block *block, Walk *walk, Misses *misses) {
    const Kernel *kernel = &read->kernel;
    uint32_t online = block->first + walk->record;
    /* Under capacities, a cover may leave out pairs. */
    const Adjacency *rows = &kernel->graph.edges[ONLINE];
    const uint32_t *held = rows->targets + rows->starts[online];
    size_t held_count = read->has_capacities ? row_degree(rows, online) : 0;
    size_t next = 0;
    bool can_miss[2] = {bitset_has(kernel->reached[ONLINE][ONLINE], online),
                        !bitset_has(kernel->reached[OFFLINE][ONLINE], online)};
    for (size_t at = walk->begin; (can_miss[ONLINE] || can_miss[OFFLINE]) && at < walk->end; at++) {
        uint32_t offline = block->neighbours[at];
        bool is_open[2] = {!bitset_has(kernel->reached[ONLINE][OFFLINE], offline),
                           bitset_has(kernel->reached[OFFLINE][OFFLINE], offline)};
        bool is_missed = false;
        bool is_held = next < held_count && held[next] == offline;
        next += is_held;
        for (int root = ONLINE; root <= OFFLINE; root++) {
            if (can_miss[root] & is_open[root] & !is_held) {
                misses->by_root[root]++;
                shared_set_add(read->missed[root], offline);
                is_missed = true;
            }
        }
        block->neighbours[walk->kept] = offline;
        walk->kept += is_missed;
    }
}

/* An edge that the sample leaves out may be its offline vertex's only one, so each makes a claim.
 * Returns how many are left. */
static uint32_t take_sample(const MissRead *read, uint32_t online, uint32_t *missed,
                            uint32_t count) {
    uint64_t most = read->sample + 2 * (uint64_t)load_in(read->capacities, online);
    if (count <= most) {
        return count;
    }
    uint64_t key = random_at(read->key, online);
    uint64_t weight = (uint64_t)(uint16_t)~min64(count, UINT16_MAX) << 48 | ~online;
    for (uint32_t at = 0; at < count; at++) {
        prefetch(&read->lightest[missed[min64(at + AHEAD, count - 1)]]);
        uint64_t claim = weight | (key + missed[at]) * GOLDEN_GAMMA >> 48 << 32;
        RAISE_SHARED(read->lightest[missed[at]], claim);
    }
    uint64_t stride = (count - 1) / max64(most, 1) + 1;
    uint32_t kept = 0;
    for (uint64_t at = scale_draw(key, stride); at < count; at += stride) {
        missed[kept++] = missed[at];
    }
    return kept;
}

static void sift_block(void *state, Block *block, unsigned thread) {
    (void)thread;
    const MissRead *read = state;
    WALK(walk, block) {
        Misses misses = {.steepest =
                             read->steepest ? find_steepest(read, block, &walk) : NO_VERTEX};
        uint32_t first = walk.kept;
        keep_missed(read, block, &walk, &misses);
        misses.count = walk.kept - first;
        walk.kept = first + take_sample(read, block->first + walk.record, block->neighbours + first,
                                        misses.count);
        ((Misses *)block->notes)[walk.record] = misses;
    }
}

static bool visit_block(void *state, const Block *block) {
    const MissRead *read = state;
    return read->visit(read->state, block);
}

static bool run_read(Source *source, void *state) {
    static const Sifter SIFTER = {sift_block, .note_bytes = sizeof(Misses)};
    MissRead *read = state;
    Context *context = source->context;
    uint64_t offlines = source->shape.numbers[OFFLINE];
    bool ok =
        (kernel_edges(&read->kernel) == 0 || BPS_ALLOCATE(context, read->steepest, offlines)) &&
        (source->shape.max_degree <= read->sample ||
         BPS_ALLOCATE(context, read->lightest, offlines)) &&
        bps_scan(source, &(Visitor){"reading", visit_block, read, &SIFTER}) &&
        bps_merge_sets(context, read->missed[ONLINE], offlines) &&
        bps_merge_sets(context, read->missed[OFFLINE], offlines) &&
        bps_merge_greatest(context, read->steepest, offlines) &&
        bps_merge_greatest(context, read->lightest, offlines);
    if (is_helping(context)) {
        bps_free(read->steepest);
        bps_free(read->lightest);
    }
    return ok;
}

static void serialise_read(Serialiser *serialiser, Source *source, void *state) {
    MissRead *read = state;
    const uint64_t *numbers = source->shape.numbers;
    Adjacency *rows = &read->kernel.graph.edges[ONLINE];
    memcpy(read->kernel.numbers, numbers, sizeof read->kernel.numbers);
    SERIALISE(serialiser, read->has_capacities);
    SERIALISE(serialiser, read->sample);
    SERIALISE(serialiser, read->key);
    bps_serialise_loads(serialiser, &read->capacities, numbers[ONLINE]);
    SERIALISE_ARRAY(serialiser, rows->starts, numbers[ONLINE] + 1);
    SERIALISE_ARRAY(serialiser, rows->targets, serialiser->ok ? kernel_edges(&read->kernel) : 0);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        SERIALISE_ARRAY(serialiser, read->kernel.potentials[side], numbers[side]);
        SERIALISE_ARRAY(serialiser, read->kernel.reached[ONLINE][side],
                        bitset_words(numbers[side]));
        SERIALISE_ARRAY(serialiser, read->kernel.reached[OFFLINE][side],
                        bitset_words(numbers[side]));
        SERIALISE_ARRAY(serialiser, read->missed[side], bitset_words(numbers[OFFLINE]));
    }
}

const RemoteRead bps_misses_remote_read = {sizeof(MissRead), serialise_read, run_read, BY_SCAN};

bool bps_find_misses(Source *source, MissRead *read) {
    return bps_run_remote_read(source, &bps_misses_remote_read, read);
}
