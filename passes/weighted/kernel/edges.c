#include "passes/weighted/kernel/edges.h"

#include "base/helper.h"
#include "base/memory.h"
#include "base/sort.h"
#include "base/top_k.h"

#define LAST_RANK UINT32_MAX

enum { FEW_KEPT = 6, EDGES_FOR_A_THREAD = 1 << 16 };

static inline uint32_t rank_at(const Network *network, uint64_t key, int side, uint32_t vertex,
                               Arc arc) {
    uint32_t end = end_of(network->packing, arc);
    int64_t slack = network->sides[side].prices[vertex] -
                    gain_on(network->packing, arc, network->sides[!side].prices);
    return rank_of(greater(slack, 0),
                   side == ONLINE ? draw_for(key, vertex, end) : draw_for(key, end, vertex));
}

typedef struct {
    const Network *network;
    const Pruning *pruning;
    int side;
} Ranking;

/* The rank of the last of the vertex's `count` tightest unused edges. */
static uint32_t last_kept(const Ranking *ranking, uint32_t vertex, size_t count,
                          Candidate *scratch) {
    const Network *network = ranking->network;
    const Side *own = &network->sides[ranking->side];
    uint32_t few[FEW_KEPT] = {LAST_RANK, LAST_RANK, LAST_RANK, LAST_RANK, LAST_RANK, LAST_RANK};
    Best best = {scratch, count, 0};
    for (const Arc *arc = row_begin(own, vertex), *end = row_end(own, vertex); arc < end; arc++) {
        uint32_t rank = rank_at(network, ranking->pruning->key, ranking->side, vertex, *arc) |
                        -(uint32_t)is_used(network->packing, *arc, own->mates[vertex]);
        if (count > FEW_KEPT) {
            best_offer(&best, (Candidate){-(int64_t)rank, 0, 0});
            continue;
        }
        for (size_t at = 0; at < FEW_KEPT; at++) {
            uint32_t less = rank < few[at] ? rank : few[at];
            rank ^= few[at] ^ less;
            few[at] = less;
        }
    }
    return count > FEW_KEPT ? (uint32_t)-best.kept[0].gain : few[count - 1];
}

/* Ranks at each vertex, and not slacks, compare edges: the weights at one may dwarf those at
 * another. */
static bool rank_side(Context *context, void *state) {
    const Ranking *ranking = state;
    const Pruning *pruning = ranking->pruning;
    const Side *own = &ranking->network->sides[ranking->side];
    Candidate *scratch = NULL;
    size_t room = 0;
    bool ok = true;
    for (uint32_t vertex = 0; ok && vertex < own->count; vertex++) {
        uint32_t load = load_at(own, vertex);
        size_t count = (size_t)(pruning->share * (1 + 0.25 * (load - (load > 0))) +
                                draw_for(pruning->key, vertex, NO_VERTEX) * 0x1p-32);
        bool keeps_all = count > degree_at(own, vertex) - load;
        ok = keeps_all || count <= FEW_KEPT || BPS_RESERVE(context, scratch, room, count);
        pruning->reaches[ranking->side][vertex] = keeps_all ? LAST_RANK
                                                  : count == 0 || !ok
                                                      ? 0
                                                      : last_kept(ranking, vertex, count, scratch);
    }
    bps_free(scratch);
    return ok;
}

bool bps_resize_rows(Network *network, uint64_t edges) {
    return bps_resize(network->context, &network->sides[ONLINE].arcs, edges, sizeof(Arc)) &&
           (!network->weights ||
            bps_resize(network->context, &network->weights, edges, sizeof(double)));
}

static bool drop_slackest(Network *network, const Pruning *pruning) {
    const Packing packing = network->packing;
    Side *rows = &network->sides[ONLINE];
    uint32_t kept = 0;
    for (uint32_t row = 0, at = 0; row < rows->count; rows->starts[++row] = kept) {
        for (uint32_t end = rows->starts[row + 1]; at < end; at++) {
            Arc arc = rows->arcs[at];
            uint32_t column = end_of(packing, arc);
            uint32_t rank = rank_at(network, pruning->key, ONLINE, row, arc);
            rows->arcs[kept] = arc;
            if (network->weights) {
                network->weights[kept] = network->weights[at];
            }
            kept += is_used(packing, arc, rows->mates[row]) |
                    (rank <= pruning->reaches[ONLINE][row]) |
                    (rank <= pruning->reaches[OFFLINE][column]) |
                    (pruning->holders && pruning->holders[column] == row);
        }
    }
    return bps_resize_rows(network, kept);
}

static uint32_t reach_at_rank(uint32_t rank) {
    float slack = rank ? slack_of_rank(rank) : 0;
    uint64_t reach = rank == LAST_RANK || slack > 0x1p61F ? 2 * MOST_TICKS : (uint64_t)slack;
    uint32_t shift = (uint32_t)max64(bit_length(reach), REACH_BITS) - REACH_BITS;
    return shift << REACH_BITS | (uint32_t)(reach >> shift);
}

bool bps_prune_network(Network *network, Pruning *pruning) {
    Context *context = network->context;
    const Side *sides = network->sides;
    Ranking rankings[2] = {{network, pruning, ONLINE}, {network, pruning, OFFLINE}};
    bool ok = BPS_ALLOCATE(context, pruning->reaches[ONLINE], sides[ONLINE].count) &&
              BPS_ALLOCATE(context, pruning->reaches[OFFLINE], sides[OFFLINE].count) &&
              bps_run_both(context, rank_side, &rankings[ONLINE], &rankings[OFFLINE],
                           edge_count(network) >= EDGES_FOR_A_THREAD);
    bps_network_drop_index(network);
    ok = ok && (!pruning->drops || drop_slackest(network, pruning));
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        for (uint32_t vertex = 0; vertex < sides[side].count; vertex++) {
            pruning->reaches[side][vertex] = reach_at_rank(pruning->reaches[side][vertex]);
        }
    }
    return ok;
}

/* Moves each row up, and leaves a gap after it. `gaps` has their lengths, then their places. */
static void spread_rows(Network *network, uint32_t *gaps, uint32_t end) {
    Side *rows = &network->sides[ONLINE];
    for (uint32_t row = rows->count; row-- > 0;) {
        uint32_t from = rows->starts[row + 1];
        rows->starts[row + 1] = end;
        end = gaps[row] = end - gaps[row];
        while (from > rows->starts[row]) {
            rows->arcs[--end] = rows->arcs[--from];
            if (network->weights) {
                network->weights[end] = network->weights[from];
            }
        }
    }
}

/* Sorts each row, and closes up where an edge came twice; a used arc sorts last. */
static bool tidy_rows(Network *network) {
    const Packing packing = network->packing;
    Side *rows = &network->sides[ONLINE];
    KeyedValue *items = NULL;
    uint32_t most = 0;
    for (uint32_t row = 0; row < rows->count; row++) {
        most = (uint32_t)max64(most, degree_at(rows, row));
    }
    if (!BPS_ALLOCATE(network->context, items, 2 * (uint64_t)most)) {
        return false;
    }
    uint32_t kept = 0;
    for (uint32_t row = 0, begin = 0; row < rows->count; rows->starts[++row] = kept) {
        uint32_t degree = rows->starts[row + 1] - begin;
        for (uint32_t at = 0; at < degree; at++, begin++) {
            items[at] = (KeyedValue){rows->arcs[begin],
                                     network->weights ? bits_of(network->weights[begin]) : 0};
        }
        bps_sort_keyed(items, items + most, degree);
        for (uint32_t at = 0; at < degree; at++) {
            rows->arcs[kept] = items[at].key;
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

bool bps_add_picks(Network *network, const Grid *grid, const Pick *picks, size_t count) {
    Side *rows = &network->sides[ONLINE];
    uint64_t edges = edge_count(network) + count;
    if (edges > MOST_NETWORK_EDGES) {
        return BPS_FAIL(&network->context->error, BPSTREAM_NO_MEMORY,
                        "the exact solver holds fewer than 2^31 edges, and this job needs more; "
                        "leave out --exact, or lower the capacities");
    }
    uint32_t *gaps = NULL;
    if (!bps_resize_rows(network, edges) || !BPS_ALLOCATE(network->context, gaps, rows->count)) {
        return false;
    }
    for (const Pick *pick = picks; pick < picks + count; pick++) {
        gaps[pick->online]++;
    }
    spread_rows(network, gaps, (uint32_t)edges);
    DecimalCache cache = {0};
    for (const Pick *pick = picks; pick < picks + count; pick++) {
        int64_t worth;
        bps_find_worths(grid, pick->online, &pick->offline, &pick->weight, 1, &worth, &cache);
        uint32_t at = gaps[pick->online]++;
        rows->arcs[at] = new_arc(network->packing, pick->offline, worth);
        if (network->weights) {
            network->weights[at] = pick->weight;
        }
    }
    bps_free(gaps);
    return tidy_rows(network);
}

bool bps_regrid_network(Network *network, const Grid *grid) {
    const Packing packing = network->packing = grid->packing;
    Side *rows = &network->sides[ONLINE];
    DecimalCache cache = {0};
    uint32_t kept = 0;
    bps_network_drop_index(network);
    for (uint32_t row = 0, at = 0; row < rows->count; rows->starts[++row] = kept) {
        for (uint32_t end = rows->starts[row + 1]; at < end; at++) {
            Arc old = rows->arcs[at];
            uint32_t column = end_of(packing, old);
            int64_t worth;
            bps_find_worths(grid, row, &column, &network->weights[at], 1, &worth, &cache);
            rows->arcs[kept] = new_arc(packing, column, worth) | (old & used_bit(packing));
            network->weights[kept] = network->weights[at];
            if ((old | used_bit(packing)) == rows->mates[row]) {
                rows->mates[row] = rows->arcs[kept] | used_bit(packing);
            }
            kept += worth != UNUSABLE;
        }
    }
    return bps_resize_rows(network, kept);
}
