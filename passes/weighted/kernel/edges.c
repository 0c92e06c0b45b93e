#include "passes/weighted/kernel/edges.h"

#include "base/helper.h"
#include "base/memory.h"
#include "base/sort.h"
#include "base/top_k.h"
#include "passes/weighted/tuning.h"

#define LAST_KEY UINT32_MAX

enum {
    FEW_KEPT = 6,                /* so many are found without a heap, and without branches */
    EDGES_FOR_A_THREAD = 1 << 16 /* fewer are ranked sooner than a thread starts */
};

static inline uint32_t sort_key_at(const Network *network, uint64_t key, int side, uint32_t vertex,
                                   Arc arc) {
    uint32_t end = end_of(network->packing, arc);
    int64_t reduced_cost = network->sides[side].prices[vertex] -
                           gain_on(network->packing, arc, network->sides[!side].prices);
    return sort_key_of(greater(reduced_cost, 0),
                       side == ONLINE ? draw_for(key, vertex, end) : draw_for(key, end, vertex));
}

typedef struct {
    const Network *network;
    const Pruning *pruning;
    int side;
} SidePruning;

/* The sort key of the last of the vertex's `count` tightest unused edges. */
static uint32_t last_kept(const SidePruning *job, uint32_t vertex, size_t count,
                          Candidate *scratch) {
    const Network *network = job->network;
    const Side *own = &network->sides[job->side];
    uint32_t few[FEW_KEPT] = {LAST_KEY, LAST_KEY, LAST_KEY, LAST_KEY, LAST_KEY, LAST_KEY};
    TopK best = {scratch, count, 0};
    for (const Arc *arc = row_begin(own, vertex), *end = row_end(own, vertex); arc < end; arc++) {
        uint32_t sort_key = sort_key_at(network, job->pruning->key, job->side, vertex, *arc) |
                            -(uint32_t)is_used(network->packing, *arc, own->mates[vertex]);
        if (count > FEW_KEPT) {
            top_k_offer(&best, (Candidate){-(int64_t)sort_key, 0, 0});
            continue;
        }
        for (size_t at = 0; at < FEW_KEPT; at++) {
            uint32_t less = sort_key < few[at] ? sort_key : few[at];
            sort_key ^= few[at] ^ less;
            few[at] = less;
        }
    }
    return count > FEW_KEPT ? (uint32_t)-best.kept[0].gain : few[count - 1];
}

/* Each vertex has its own threshold, as the weights at one may dwarf those at another. */
static bool find_thresholds(Context *context, void *state) {
    const SidePruning *job = state;
    const Pruning *pruning = job->pruning;
    const Side *own = &job->network->sides[job->side];
    Candidate *scratch = NULL;
    size_t room = 0;
    bool ok = true;
    for (uint32_t vertex = 0; ok && vertex < own->count; vertex++) {
        uint32_t load = load_at(own, vertex);
        size_t count =
            (size_t)(pruning->share * (1 + (double)(load - (load > 0)) / PAIRS_PER_SHARE) +
                     draw_for(pruning->key, vertex, NO_VERTEX) * 0x1p-32);
        bool keeps_all = count > degree_at(own, vertex) - load;
        ok = keeps_all || count <= FEW_KEPT || BPS_RESERVE(context, scratch, room, count);
        pruning->thresholds[job->side][vertex] = keeps_all ? LAST_KEY
                                                 : count == 0 || !ok
                                                     ? 0
                                                     : last_kept(job, vertex, count, scratch);
    }
    bps_free(scratch);
    return ok;
}

bool bps_resize_rows(Network *network, uint64_t edges) {
    return bps_resize(network->context, &network->sides[ONLINE].arcs, edges, sizeof(Arc)) &&
           (!network->weights ||
            bps_resize(network->context, &network->weights, edges, sizeof(double)));
}

static bool drop_loosest(Network *network, const Pruning *pruning) {
    const Packing packing = network->packing;
    Side *online_side = &network->sides[ONLINE];
    uint32_t kept = 0;
    for (uint32_t online = 0, at = 0; online < online_side->count;
         online_side->starts[++online] = kept) {
        for (uint32_t end = online_side->starts[online + 1]; at < end; at++) {
            Arc arc = online_side->arcs[at];
            uint32_t offline = end_of(packing, arc);
            uint32_t sort_key = sort_key_at(network, pruning->key, ONLINE, online, arc);
            online_side->arcs[kept] = arc;
            if (network->weights) {
                network->weights[kept] = network->weights[at];
            }
            kept += is_used(packing, arc, online_side->mates[online]) |
                    (sort_key <= pruning->thresholds[ONLINE][online]) |
                    (sort_key <= pruning->thresholds[OFFLINE][offline]) |
                    (pruning->holders && pruning->holders[offline] == online);
        }
    }
    return bps_resize_rows(network, kept);
}

static uint32_t threshold_at_key(uint32_t sort_key) {
    float reduced_cost = sort_key ? reduced_cost_of_key(sort_key) : 0;
    uint64_t threshold =
        sort_key == LAST_KEY || reduced_cost > 0x1p61F ? 2 * MOST_SCALED : (uint64_t)reduced_cost;
    uint32_t shift = (uint32_t)max64(bit_length(threshold), THRESHOLD_BITS) - THRESHOLD_BITS;
    return shift << THRESHOLD_BITS | (uint32_t)(threshold >> shift);
}

bool bps_prune_network(Network *network, Pruning *pruning) {
    Context *context = network->context;
    const Side *sides = network->sides;
    SidePruning jobs[2] = {{network, pruning, ONLINE}, {network, pruning, OFFLINE}};
    bool ok = BPS_ALLOCATE(context, pruning->thresholds[ONLINE], sides[ONLINE].count) &&
              BPS_ALLOCATE(context, pruning->thresholds[OFFLINE], sides[OFFLINE].count) &&
              bps_run_both(context, find_thresholds, &jobs[ONLINE], &jobs[OFFLINE],
                           edge_count(network) >= EDGES_FOR_A_THREAD);
    bps_network_drop_index(network);
    ok = ok && (!pruning->drops || drop_loosest(network, pruning));
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        for (uint32_t vertex = 0; vertex < sides[side].count; vertex++) {
            pruning->thresholds[side][vertex] = threshold_at_key(pruning->thresholds[side][vertex]);
        }
    }
    return ok;
}

/* Moves each row up, and leaves a gap after it. `gaps` has their lengths, then their places. */
static void spread_rows(Network *network, uint32_t *gaps, uint32_t end) {
    Side *online_side = &network->sides[ONLINE];
    for (uint32_t online = online_side->count; online-- > 0;) {
        uint32_t from = online_side->starts[online + 1];
        online_side->starts[online + 1] = end;
        end = gaps[online] = end - gaps[online];
        while (from > online_side->starts[online]) {
            online_side->arcs[--end] = online_side->arcs[--from];
            if (network->weights) {
                network->weights[end] = network->weights[from];
            }
        }
    }
}

/* Sorts each row, and closes up where an edge came twice; a used arc sorts last. */
static bool tidy_rows(Network *network) {
    const Packing packing = network->packing;
    Side *online_side = &network->sides[ONLINE];
    KeyedValue *items = NULL;
    uint32_t most = 0;
    for (uint32_t online = 0; online < online_side->count; online++) {
        most = (uint32_t)max64(most, degree_at(online_side, online));
    }
    if (!BPS_ALLOCATE(network->context, items, 2 * (uint64_t)most)) {
        return false;
    }
    uint32_t kept = 0;
    for (uint32_t online = 0, begin = 0; online < online_side->count;
         online_side->starts[++online] = kept) {
        uint32_t degree = online_side->starts[online + 1] - begin;
        for (uint32_t at = 0; at < degree; at++, begin++) {
            items[at] = (KeyedValue){online_side->arcs[begin],
                                     network->weights ? bits_of(network->weights[begin]) : 0};
        }
        bps_sort_keyed(items, items + most, degree);
        for (uint32_t at = 0; at < degree; at++) {
            online_side->arcs[kept] = items[at].key;
            if (network->weights) {
                network->weights[kept] = value_of(items[at].value);
            }
            kept += at + 1 == degree ||
                    end_of(packing, items[at].key) != end_of(packing, items[at + 1].key);
        }
    }
    bps_free(items);
    return bps_resize_rows(network, kept);
}

bool bps_add_columns(Network *network, const Scale *scale, const GeneratedColumn *columns,
                     size_t count) {
    Side *online_side = &network->sides[ONLINE];
    uint64_t edges = edge_count(network) + count;
    if (edges > MOST_NETWORK_EDGES) {
        return BPS_FAIL(&network->context->error, BPSTREAM_NO_MEMORY,
                        "the exact solver holds fewer than 2^31 edges, and this job needs more; "
                        "leave out --exact, or lower the capacities");
    }
    uint32_t *gaps = NULL;
    if (!bps_resize_rows(network, edges) ||
        !BPS_ALLOCATE(network->context, gaps, online_side->count)) {
        return false;
    }
    for (const GeneratedColumn *column = columns; column < columns + count; column++) {
        gaps[column->online]++;
    }
    spread_rows(network, gaps, (uint32_t)edges);
    DecimalCache cache = {0};
    for (const GeneratedColumn *column = columns; column < columns + count; column++) {
        int64_t scaled;
        bps_scale_weights(scale, column->online, &column->offline, &column->weight, 1, &scaled,
                          &cache);
        uint32_t at = gaps[column->online]++;
        online_side->arcs[at] = new_arc(network->packing, column->offline, scaled);
        if (network->weights) {
            network->weights[at] = column->weight;
        }
    }
    bps_free(gaps);
    return tidy_rows(network);
}

bool bps_rescale_network(Network *network, const Scale *scale) {
    const Packing packing = scale->packing;
    bps_network_set_scale(network, scale);
    Side *online_side = &network->sides[ONLINE];
    DecimalCache cache = {0};
    uint32_t kept = 0;
    bps_network_drop_index(network);
    for (uint32_t online = 0, at = 0; online < online_side->count;
         online_side->starts[++online] = kept) {
        for (uint32_t end = online_side->starts[online + 1]; at < end; at++) {
            Arc old = online_side->arcs[at];
            uint32_t offline = end_of(packing, old);
            int64_t scaled;
            bps_scale_weights(scale, online, &offline, &network->weights[at], 1, &scaled, &cache);
            online_side->arcs[kept] = new_arc(packing, offline, scaled) | (old & used_bit(packing));
            network->weights[kept] = network->weights[at];
            if ((old | used_bit(packing)) == online_side->mates[online]) {
                online_side->mates[online] = online_side->arcs[kept] | used_bit(packing);
            }
            kept += scaled != UNUSABLE;
        }
    }
    return bps_resize_rows(network, kept);
}
