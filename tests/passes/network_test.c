/* The kernel of the exact solver for weights, alone. Its results are judged by the duality of
 * linear programs, from a table of the weights that the solver never sees. */
#include "passes/weighted/kernel/bidding.h"
#include "passes/weighted/kernel/bucket_queue.h"
#include "passes/weighted/kernel/edges.h"
#include "passes/weighted/kernel/epsilon_scaling.h"
#include "passes/weighted/kernel/paths.h"
#include "tests/support/support.h"

enum { MOST = 150, TRIALS = 300 };

typedef struct {
    Random random;
    Context *context;
    Adjacency rows;
    bpstream_graph *graph;
    uint32_t capacities[2][MOST];
    int64_t weights[MOST][MOST]; /* 0 for an edge that the network has not been given */
    Problem problem;
    Prices prices;
    Scale scale;
    Network network;
} Trial;

static Trial trial;

static void draw_capacities(int side) {
    uint64_t kind = random_below(&trial.random, 4);
    for (size_t vertex = 0; vertex < MOST; vertex++) {
        trial.capacities[side][vertex] =
            kind < 2 ? 1 : (uint32_t)random_below(&trial.random, kind == 2 ? 4 : 40);
    }
    trial.problem.capacities[side] = (Loads){kind ? trial.capacities[side] : NULL, 1};
}

static void open_trial(uint64_t seed) {
    static const double heaviest[] = {1, 2, 5, 100, 1e9};
    trial = (Trial){.random.key = seed, .context = new_context("seed=1")};
    trial.rows = random_graph(trial.context, &trial.random, MOST);
    trial.graph = open_rows(trial.context, &trial.rows);
    trial.problem = plain_problem(trial.graph->source);
    draw_capacities(ONLINE);
    draw_capacities(OFFLINE);
    cr_assert(bps_settle_problem(&trial.problem));
    trial.problem.range = (ValueRange){1, heaviest[seed % COUNT_OF(heaviest)], 0, true};
    trial.scale = bps_first_scale(&trial.problem, &trial.prices);
    cr_assert(bps_lay_floors(&trial.scale) && bps_network_init(&trial.network, &trial.scale));
}

static void close_trial(void) {
    bps_network_free(&trial.network);
    bpstream_graph_free(trial.graph);
    bps_adjacency_free(&trial.rows);
    bpstream_context_free(trial.context);
}

/* About half of the graph's edges, some of which the network may have already. */
static void add_some_edges(void) {
    static GeneratedColumn columns[MOST * MOST];
    size_t count = 0;
    for (uint32_t online = trial.rows.rows; online-- > 0;) {
        for (uint64_t at = trial.rows.starts[online]; at < trial.rows.starts[online + 1]; at++) {
            uint32_t offline = trial.rows.targets[at];
            int64_t *weight = &trial.weights[online][offline];
            if (random_below(&trial.random, 2) && trial.capacities[ONLINE][online] &&
                trial.capacities[OFFLINE][offline]) {
                uint64_t draw = random_below(&trial.random, (uint64_t)trial.problem.range.most);
                *weight = *weight ? *weight : 1 + (int64_t)draw;
                columns[count++] = (GeneratedColumn){online, offline, (double)*weight};
            }
        }
    }
    bps_network_drop_index(&trial.network);
    cr_assert(bps_add_columns(&trial.network, &trial.scale, columns, count) &&
              bps_network_index(&trial.network));
}

static int64_t any_epsilon(void) {
    uint64_t most = (uint64_t)trial.problem.range.most << trial.scale.packing.fraction_bits;
    return 1 + (int64_t)(most >> random_below(&trial.random, bit_length(most)));
}

static int64_t reduced_cost_of(uint32_t online, uint32_t offline) {
    const Side *sides = trial.network.sides;
    return sides[ONLINE].prices[online] + sides[OFFLINE].prices[offline] -
           trial.weights[online][offline] * scaled_unit(trial.scale.packing);
}

static bool uses(int side, uint32_t vertex, uint32_t end) {
    const Side *own = &trial.network.sides[side];
    Arc arc = *find_arc(trial.scale.packing, own, vertex, end);
    cr_assert_eq(end_of(trial.scale.packing, arc), end);
    return is_used(trial.scale.packing, arc, own->mates[vertex]);
}

/* Checks the loads, and that no reduced cost is wrong by more than epsilon. Returns the scaled
 * amount by which the bound that the prices prove exceeds the pairs. */
static Total checked_gap(int64_t epsilon) {
    const Side *sides = trial.network.sides;
    uint32_t loads[2][MOST] = {{0}};
    Total gap = 0;
    bool ok = true;
    for (uint32_t online = 0; online < trial.rows.rows; online++) {
        for (uint32_t offline = 0; offline < trial.rows.columns; offline++) {
            if (trial.weights[online][offline]) {
                bool used = uses(ONLINE, online, offline);
                int64_t reduced_cost = reduced_cost_of(online, offline);
                ok = ok && used == uses(OFFLINE, offline, online) &&
                     (used ? reduced_cost <= 0 : reduced_cost >= -epsilon);
                loads[ONLINE][online] += used;
                loads[OFFLINE][offline] += used;
                gap += greater(-reduced_cost, 0) -
                       used * trial.weights[online][offline] * scaled_unit(trial.scale.packing);
            }
        }
    }
    for (int side = ONLINE; side <= OFFLINE; side++) {
        for (uint32_t vertex = 0; vertex < sides[side].count; vertex++) {
            ok = ok && loads[side][vertex] == load_at(&sides[side], vertex) &&
                 loads[side][vertex] <= trial.capacities[side][vertex] &&
                 sides[side].prices[vertex] >= 0;
            gap += (Total)sides[side].prices[vertex] * trial.capacities[side][vertex];
        }
    }
    cr_assert(ok, "seed %d", (int)trial.random.key);
    return gap;
}

Test(network, each_solving_goes_on_from_the_last_to_a_proof) {
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        open_trial(seed);
        for (int round = 0; round < 3; round++) {
            add_some_edges();
            const AuctionPlan plan = {any_epsilon(), .lowest_floors = {NO_LOWEST, NO_LOWEST},
                                      .sweeps_per_update = 12};
            cr_assert(bps_solve_network(&trial.network, &plan, &(AuctionReport){0}));
            cr_assert(checked_gap(0) == 0, "seed %d, round %d", (int)seed, round);
        }
        close_trial();
    }
}

Test(network, bids_and_global_updates_keep_epsilon_optimality) {
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        open_trial(seed);
        add_some_edges();
        for (int side = ONLINE; side <= OFFLINE; side++) {
            const Turn turn = {
                side, any_epsilon(), seed % 2, 0, 1 + random_below(&trial.random, 3000), 2, 500};
            uint64_t left;
            bps_release_pairs(&trial.network, side, turn.epsilon);
            checked_gap(turn.epsilon);
            cr_assert(bps_bid(&trial.network, &turn, &left));
            checked_gap(turn.epsilon);
            cr_assert(bps_update_prices_globally(&trial.network, side, turn.epsilon));
            checked_gap(turn.epsilon);
        }
        close_trial();
    }
}

Test(network, paths_alone_reach_a_proof_whose_prices_can_be_lowered) {
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        open_trial(seed);
        add_some_edges();
        bps_release_pairs(&trial.network, (int)(seed % 2), 0);
        cr_assert(bps_augment_by_paths(&trial.network) && checked_gap(0) == 0, "seed %d",
                  (int)seed);
        uint32_t *holders;
        cr_assert(bps_lower_offline_prices(&trial.network, &holders) && checked_gap(0) == 0);
        for (uint32_t offline = 0; offline < trial.rows.columns; offline++) {
            cr_assert(trial.capacities[OFFLINE][offline] == 0 ||
                          (holders[offline] == NO_VERTEX
                               ? trial.network.sides[OFFLINE].prices[offline] == 0
                               : reduced_cost_of(holders[offline], offline) == 0),
                      "seed %d", (int)seed);
        }
        bps_free(holders);
        close_trial();
    }
}

Test(network, the_queue_gives_out_its_nodes_by_their_last_distance) {
    enum { NODES = 500 };
    Context *context = new_context("seed=1");
    for (uint64_t seed = 0; seed < 60; seed++) {
        Random random = {.key = seed};
        BucketQueue queue;
        bool is_out[NODES] = {false};
        cr_assert(bps_queue_init(&queue, context, NODES));
        queue_lower(&queue, 0, 0);
        while (queue.due_head < queue.due_count || bps_queue_advance(&queue)) {
            uint32_t node = queue.due[queue.due_head++];
            int64_t least = FAR_AWAY;
            for (uint32_t other = 0; other < NODES; other++) {
                least = is_out[other] ? least : lesser(least, queue.labels[other].distance);
            }
            cr_assert(!is_out[node] && queue.labels[node].distance == least &&
                      queue.level == least);
            is_out[node] = true;
            for (int edge = 0; edge < 8; edge++) {
                uint32_t next = (uint32_t)random_below(&random, NODES);
                int64_t distance = least + (int64_t)random_below(&random, 2ULL << seed % 54);
                if (distance < queue.labels[next].distance) {
                    queue_lower(&queue, next, distance);
                }
            }
        }
        for (uint32_t node = 0; node < NODES; node++) {
            cr_assert_eq(is_out[node], queue.labels[node].distance != FAR_AWAY);
        }
        bps_queue_free(&queue);
    }
    bpstream_context_free(context);
}
