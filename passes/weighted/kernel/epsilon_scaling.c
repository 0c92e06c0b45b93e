/* The epsilon-scaling auction (Bertsekas, 1988). A phase releases the pairs that are more than
 * epsilon from their vertex's best choice, and then gives each side a turn of bids. Epsilon falls
 * from phase to phase, until rounding the prices to whole units leaves so few vertices short that
 * shortest paths can finish the job. A partial solve stops after its first phases. */
#include "passes/weighted/kernel/epsilon_scaling.h"

#include "passes/weighted/kernel/bidding.h"
#include "passes/weighted/kernel/paths.h"
#include "passes/weighted/tuning.h"

/* A bid looks at all its vertex's arcs, so the side with fewer of them each goes first. */
static int light_side(const Network *network) {
    uint64_t linked[2] = {0, 0};
    for (int side = ONLINE; side <= OFFLINE; side++) {
        for (uint32_t vertex = 0; vertex < network->sides[side].count; vertex++) {
            linked[side] += degree_at(&network->sides[side], vertex) > 0;
        }
    }
    return linked[OFFLINE] > linked[ONLINE] + linked[ONLINE] / LIGHTER_ONE_IN ? OFFLINE : ONLINE;
}

/* Bids are measured in sweeps: the work of one look at every edge. */
static uint64_t sweep_of(const Network *network) {
    return edge_count(network) + vertex_count(network) / 2;
}

typedef struct {
    Network *network;
    const AuctionPlan *plan;
    int64_t epsilon;
    bool is_contested; /* the latest phase was a long one */
    unsigned raises;   /* of epsilon, which must come to an end */
} Auction;

/* Bids, with a global price update whenever they drag on. If that brings hardly any bidder a pair,
 * the prices are wrong by far more than epsilon, which is raised. Each update lets the turn leave
 * more to later ones. */
static bool take_turn(Auction *auction, int side) {
    Network *network = auction->network;
    uint64_t most_few = vertex_count(network) / MOST_LEFT_SHORT_ONE_IN;
    Turn turn = {.side = side,
                 .epsilon = auction->epsilon,
                 .adds_epsilon = auction->is_contested,
                 .few = auction->plan->may_leave_short,
                 .most_work = auction->plan->sweeps_per_update * sweep_of(network),
                 .tail = most_few / FIRST_TAIL_ONE_IN,
                 .tail_work = SWEEPS_IN_A_TAIL * sweep_of(network)};
    for (uint64_t left, before = UINT64_MAX;; before = left) {
        if (!bps_bid(network, &turn, &left)) {
            return false;
        }
        if (left <= turn.few) {
            return true;
        }
        if (left > before - before / STUCK_ONE_IN && left > STUCK_BIDDERS &&
            auction->raises < MOST_RAISES && auction->epsilon < MOST_SCALED / 64) {
            auction->raises++;
            turn.epsilon = auction->epsilon *= EPSILON_RAISE;
        }
        if (!bps_update_prices_globally(network, side, turn.epsilon)) {
            return false;
        }
        turn.adds_epsilon = true;
        turn.tail = most_few;
        turn.few = min64(2 * turn.few, max64(turn.few, most_few));
    }
}

static bool run_phase(Auction *auction, int first) {
    Network *network = auction->network;
    uint64_t before = network->work;
    bps_release_pairs(network, first, auction->epsilon);
    bool ok = take_turn(auction, first) && take_turn(auction, !first);
    auction->is_contested = network->work - before > CONTESTED_SWEEPS * sweep_of(network);
    return ok;
}

/* The pairs that the kernel lets a side have, within these loads. */
static uint64_t room_within(const Side *side, Loads loads) {
    uint64_t room = 0;
    for (uint32_t vertex = 0; vertex < side->count; vertex++) {
        room += min64(load_in(loads, vertex), degree_at(side, vertex));
    }
    return room;
}

/* Prices that rise until the plentiful side gives up have far to go, so the scarce side bids. The
 * others' minimums are left to their own turn, unless they take all that the bidders have. */
static int set_first_prices(Network *network) {
    Side *sides = network->sides;
    const uint64_t rooms[2] = {room_within(&sides[ONLINE], sides[ONLINE].capacities),
                               room_within(&sides[OFFLINE], sides[OFFLINE].capacities)};
    int light = light_side(network);
    int first = rooms[!light] < rooms[light] - rooms[light] / SCARCER_ONE_IN ? !light : light;
    Side *other = &sides[!first];
    bool is_tight =
        room_within(other, other->minimums) >= rooms[first] - rooms[first] / TIGHT_ONE_IN;
    for (uint32_t vertex = 0; vertex < other->count; vertex++) {
        uint32_t capacity = capacity_at(other, vertex);
        other->prices[vertex] =
            capacity ? floor_at(other, vertex, is_tight ? 0 : capacity - 1) : SHUT_PRICE;
    }
    return first;
}

static bool solve_partly(Auction *auction) {
    Network *network = auction->network;
    const AuctionPlan *plan = auction->plan;
    int side = plan->ignores_prices ? set_first_prices(network) : light_side(network);
    bool ok = run_phase(auction, side);
    for (unsigned phase = 1; ok && phase < plan->phases && auction->epsilon > plan->last_epsilon;
         phase++) {
        auction->epsilon = greater(auction->epsilon / EPSILON_RATIO, 1);
        ok = run_phase(auction, side);
    }
    return ok;
}

/* Two prices within epsilon of each other may be rounded apart, so the boundary goes where few lie.
 */
int64_t bps_choose_rounding(const Network *network, int64_t epsilon) {
    enum { BIN_BITS = 8, BINS = 1 << BIN_BITS };
    const Side *side = &network->sides[OFFLINE];
    int64_t unit = scaled_unit(network->packing);
    uint64_t counts[BINS] = {0};
    for (uint32_t vertex = 0; vertex < side->count; vertex++) {
        counts[(side->prices[vertex] & (unit - 1)) * BINS >> network->packing.fraction_bits]++;
    }
    /* Three turns of the bins, summed twice, give any triangle of weights in four terms. */
    uint64_t ramps[3 * BINS + 1] = {0};
    for (uint64_t bin = 0, sum = 0; bin < 3 * (uint64_t)BINS; bin++) {
        sum += counts[bin % BINS];
        ramps[bin + 1] = ramps[bin] + sum;
    }
    int64_t reach = epsilon < unit / 2 ? epsilon * BINS / unit + 1 : BINS / 2;
    int64_t boundary = BINS / 2;
    uint64_t least = UINT64_MAX;
    for (int64_t turn = 0; turn < BINS; turn++) {
        int64_t bin = (BINS / 2 + turn) % BINS;
        const uint64_t *ramp = ramps + BINS + bin;
        uint64_t near = ramp[reach] - ramp[0] - ramp[-1] + ramp[-reach - 1];
        boundary = near < least ? bin : boundary;
        least = min64(least, near);
    }
    return (BINS - boundary) % BINS * unit / BINS;
}

/* The units that shortest paths would have to mend after this rounding, up to `most`. */
static uint64_t count_violations(const Network *network, int64_t rounding, uint64_t most) {
    const Packing packing = network->packing;
    const Side *online_side = &network->sides[ONLINE];
    const Side *offline_side = &network->sides[OFFLINE];
    int64_t whole = -scaled_unit(packing);
    uint64_t violations = 0;
    for (uint32_t offline = 0; has_minimums(offline_side) && offline < offline_side->count;
         offline++) {
        uint32_t wanted =
            (uint32_t)min64(minimum_at(offline_side, offline), degree_at(offline_side, offline));
        violations += is_short(offline_side, offline)
                          ? wanted - min64(wanted, load_at(offline_side, offline))
                          : 0;
    }
    for (uint32_t online = 0; online < online_side->count && violations <= most; online++) {
        int64_t best = last_floor(online_side, online);
        int64_t weakest =
            room_at(online_side, online) > 0 ? next_floor(online_side, online) : SHUT_PRICE;
        for (const Arc *arc = row_begin(online_side, online); arc < row_end(online_side, online);
             arc++) {
            int64_t price = (offline_side->prices[end_of(packing, *arc)] + rounding) & whole;
            int64_t gain = scaled_weight_of(packing, *arc) - price;
            bool used = is_used(packing, *arc, online_side->mates[online]);
            best = !used && gain > best ? gain : best;
            weakest = used && gain < weakest ? gain : weakest;
        }
        violations += best > weakest;
    }
    return violations;
}

static void round_prices(Network *network, int64_t rounding) {
    const Side *side = &network->sides[OFFLINE];
    for (uint32_t vertex = 0; vertex < side->count; vertex++) {
        side->prices[vertex] = (side->prices[vertex] + rounding) & -scaled_unit(network->packing);
    }
}

static bool solve_fully(Auction *auction) {
    Network *network = auction->network;
    int light = light_side(network);
    /* Through a few vertices with many edges each, every path searches much of the kernel. */
    uint64_t few = min64(network->sides[ONLINE].count / VERTICES_PER_PATH,
                         network->sides[OFFLINE].count / HUBS_PER_PATH);
    int64_t rounding = bps_choose_rounding(network, auction->epsilon);
    while (auction->epsilon > 0 && count_violations(network, rounding, few) > few) {
        if (!run_phase(auction, light)) {
            return false;
        }
        int64_t epsilon = auction->epsilon;
        rounding = bps_choose_rounding(network, epsilon);
        auction->epsilon = epsilon > EPSILON_RATIO ? epsilon / EPSILON_RATIO : epsilon > 1;
    }
    round_prices(network, rounding);
    bps_release_pairs(network, ONLINE, 0);
    return bps_augment_by_paths(network);
}

bool bps_solve_network(Network *network, const AuctionPlan *plan, AuctionReport *report) {
    Auction auction = {network, plan, plan->epsilon, plan->is_contested, 0};
    uint64_t work_before = network->work;
    network->sides[ONLINE].lowest = plan->lowest_floors[ONLINE];
    network->sides[OFFLINE].lowest = plan->lowest_floors[OFFLINE];
    bool ok = plan->phases > 0 ? solve_partly(&auction) : solve_fully(&auction);
    network->context->work += edge_count(network) + network->work - work_before;
    *report = (AuctionReport){auction.epsilon, auction.is_contested};
    return ok;
}
