/* A forward and reverse auction with scaling (Bertsekas, Castanon and Tsaknakis, 1993), with
 * capacities. The sides bid in turn. A short vertex takes its best unused edges, and lowers its
 * price to a step below the next best. A full vertex of the other side lets its weakest edge go,
 * and raises its price to the next. The long tail of each phase is cut off, which is also what ends
 * price wars. */
#include "passes/assign/bidding.h"

#include "base/memory.h"

enum {
    STEP_RATIO = 6,
    MOST_WORK_AN_EDGE = 20, /* in one side's turn */
    FEW_BIDDERS = 10,
    MOST_WARS = 3,
    LOPSIDED_RATIO = 6,
    WAR_BIDDERS = 30,  /* more, when the work is used up, are a war */
    SETTLED_SHARE = 20 /* one pair in so many changing is few enough for shortest paths */
};

static void choose_at(Network *network, uint32_t vertex, int64_t tolerance) {
    enum { WAS_USED = 2 };
    Vertex *own = &network->vertices[vertex];
    Best best = {network->scratch, capacity_at(network, vertex), 0};
    uint32_t end = arcs_end(network, vertex);
    for (uint32_t arc = own->first_arc; arc < end; arc++) {
        uint32_t index = edge_of_arc(network, arc);
        const Edge *edge = &network->edges[index];
        bool was_used = is_used(edge);
        int64_t gain = gain_at(network, edge, vertex) + (was_used ? tolerance : 0);
        if (gain + was_used > 0 && best_may_keep(&best, gain)) {
            best_offer(&best, (Candidate){gain,
                                          was_used ? WAS_USED
                                                   : room_at(network, other_end(edge, vertex)) > 0,
                                          index});
        }
        if (was_used) {
            flip(network, index);
        }
    }
    int64_t price = best.count > 0 && best_is_full(&best) ? INT64_MAX : 0;
    for (size_t at = 0; at < best.count; at++) {
        int64_t gain = best.kept[at].gain - (best.kept[at].tie == WAS_USED ? tolerance : 0);
        price = gain < price ? gain : price;
        flip(network, best.kept[at].item);
    }
    own->price = price > 0 ? price : 0;
}

static void choose_on_side(Network *network, int side, int64_t tolerance) {
    for (uint32_t vertex = first_of(network, side); vertex < first_of(network, side + 1);
         vertex++) {
        choose_at(network, vertex, tolerance);
    }
}

void bps_choose_edges(Network *network) {
    choose_on_side(network, ONLINE, 0);
}

/* A bidder's mark is 1 while it waits. On the other side, the mark is a vertex's place in `offers`.
 */
typedef struct {
    Network *network;
    int64_t step;
    uint32_t *ring;
    uint64_t head;
    uint64_t waiting;
    Candidate *
        offers; /* a heap of the used edges of each vertex that has room for several, but not all */
} Bidding;

static inline uint32_t *place_in_line(const Bidding *bidding, uint64_t ahead) {
    uint64_t place = bidding->head + ahead;
    uint32_t count = bidding->network->vertex_count;
    return &bidding->ring[place - (place >= count ? count : 0)];
}

static inline void wait_in_line(Bidding *bidding, uint32_t vertex) {
    Vertex *own = &bidding->network->vertices[vertex];
    if (!own->mark) {
        own->mark = 1;
        *place_in_line(bidding, bidding->waiting++) = vertex;
    }
}

static inline void evict(Bidding *bidding, uint32_t vertex, uint32_t index) {
    flip(bidding->network, index);
    wait_in_line(bidding, other_end(&bidding->network->edges[index], vertex));
}

static inline void raise_price(Vertex *own, int64_t price) {
    own->price = price > own->price ? price : own->price;
}

static bool keeps_offers(const Network *network, uint32_t vertex) {
    return capacity_at(network, vertex) > 1 &&
           capacity_at(network, vertex) < arc_count(network, vertex);
}

/* Of a used edge; the weakest goes if there is then one too many. */
static inline void add_offer(Bidding *bidding, uint32_t vertex, Best *offers, uint32_t index) {
    const Candidate offer = {gain_at(bidding->network, &bidding->network->edges[index], vertex), 0,
                             index};
    if (best_is_full(offers)) {
        evict(bidding, vertex, is_worse(offers->kept[0], offer) ? offers->kept[0].item : index);
    }
    best_offer(offers, offer);
}

static inline void take(Bidding *bidding, uint32_t bidder, uint32_t index) {
    Network *network = bidding->network;
    uint32_t vertex = other_end(&network->edges[index], bidder);
    Vertex *own = &network->vertices[vertex];
    uint32_t capacity = capacity_at(network, vertex);
    if (capacity == 1 && own->load == 1) {
        evict(bidding, vertex, own->held);
    }
    flip(network, index);
    if (capacity == 1) {
        raise_price(own, gain_at(network, &network->edges[index], vertex));
    } else if (keeps_offers(network, vertex)) {
        Best offers = {bidding->offers + own->mark, capacity, own->load - 1};
        add_offer(bidding, vertex, &offers, index);
        raise_price(own, best_is_full(&offers) ? offers.kept[0].gain : 0);
    }
}

static inline int64_t lowered(const Bidding *bidding, int64_t price, int64_t next_best) {
    int64_t lower = next_best > bidding->step ? next_best - bidding->step : 0;
    return lower < price ? lower : price;
}

static void bid_for_one(Bidding *bidding, uint32_t vertex) {
    Network *network = bidding->network;
    Vertex *own = &network->vertices[vertex];
    int64_t first = 0;
    int64_t second = 0;
    uint32_t choice = NO_EDGE;
    for (uint32_t arc = own->first_arc, end = arcs_end(network, vertex); arc < end; arc++) {
        uint32_t index = edge_of_arc(network, arc);
        const Edge *edge = &network->edges[index];
        int64_t gain = is_used(edge) ? 0 : gain_at(network, edge, vertex);
        int64_t lesser = gain < first ? gain : first;
        second = lesser > second ? lesser : second;
        choice = select32(gain > first, index, choice);
        first = gain > first ? gain : first;
    }
    own->price = lowered(bidding, own->price, second);
    if (choice != NO_EDGE) {
        take(bidding, vertex, choice);
    }
}

static void bid_for_many(Bidding *bidding, uint32_t vertex, uint64_t wanted) {
    Network *network = bidding->network;
    Vertex *own = &network->vertices[vertex];
    Best best = {network->scratch, wanted + 1, 0};
    for (uint32_t arc = own->first_arc; arc < arcs_end(network, vertex); arc++) {
        uint32_t index = edge_of_arc(network, arc);
        const Edge *edge = &network->edges[index];
        int64_t gain = is_used(edge) ? 0 : gain_at(network, edge, vertex);
        if (gain > 0) {
            best_offer(&best, (Candidate){gain, 0, index});
        }
    }
    own->price =
        lowered(bidding, own->price, best_is_full(&best) ? best_take_worst(&best).gain : 0);
    for (size_t at = 0; at < best.count; at++) {
        take(bidding, vertex, best.kept[at].item);
    }
}

/* A bid follows three links, each of which is fetched some turns before the next. */
static inline void warm_next_turns(const Bidding *bidding) {
    enum { NEAR = 4, MIDDLE = 8, FAR = 12, MOST_ARCS = 12 };
    const Network *network = bidding->network;
    if (bidding->waiting <= FAR) {
        return;
    }
    const Vertex *far = &network->vertices[*place_in_line(bidding, FAR)];
    prefetch(far);
    prefetch(&far[1].first_arc);
    uint32_t arc = network->vertices[*place_in_line(bidding, MIDDLE)].first_arc;
    if (arc + MOST_ARCS < network->edge_count) {
        prefetch(&network->edges[arc]);
        prefetch(&network->edges[arc + 4]);
    }
    const Vertex *near = &network->vertices[*place_in_line(bidding, NEAR)];
    for (arc = near->first_arc;
         arc < min64(near[1].first_arc, (uint64_t)near->first_arc + MOST_ARCS); arc++) {
        prefetch(arc < network->edge_count
                     ? (const void *)&network->vertices[end_of(&network->edges[arc], OFFLINE)]
                     : &network->edges[edge_of_arc(network, arc)]);
    }
}

static void take_turn(Bidding *bidding) {
    Network *network = bidding->network;
    warm_next_turns(bidding);
    uint32_t vertex = *place_in_line(bidding, 0);
    bidding->head = (uint64_t)(place_in_line(bidding, 1) - bidding->ring);
    bidding->waiting--;
    network->vertices[vertex].mark = 0;
    network->work += arc_count(network, vertex) + 1;
    int64_t room = is_short(network, vertex) ? room_at(network, vertex) : 0;
    if (room == 1) {
        bid_for_one(bidding, vertex);
    } else if (room > 1) {
        bid_for_many(bidding, vertex, (uint64_t)room);
    }
}

static void gather_offers(Bidding *bidding, uint32_t vertex) {
    Network *network = bidding->network;
    Vertex *own = &network->vertices[vertex];
    Best offers = {keeps_offers(network, vertex) ? bidding->offers + own->mark : network->scratch,
                   capacity_at(network, vertex), 0};
    for (uint32_t arc = own->first_arc; arc < arcs_end(network, vertex); arc++) {
        if (is_used(&network->edges[edge_of_arc(network, arc)])) {
            add_offer(bidding, vertex, &offers, edge_of_arc(network, arc));
        }
    }
    raise_price(own, best_is_full(&offers) ? offers.kept[0].gain : 0);
}

static bool line_up(Bidding *bidding, int side) {
    Network *network = bidding->network;
    uint32_t places = 0;
    bidding->head = bidding->waiting = 0;
    for (uint32_t vertex = 0; vertex < network->vertex_count; vertex++) {
        bool bids = side_of(network, vertex) == side;
        network->vertices[vertex].mark = bids ? 0 : places;
        places += !bids && keeps_offers(network, vertex) ? capacity_at(network, vertex) : 0;
        if (bids && is_short(network, vertex)) {
            wait_in_line(bidding, vertex);
        }
    }
    if (!BPS_ALLOCATE(network->context, bidding->offers, places)) {
        return false;
    }
    for (uint32_t vertex = 0; vertex < network->vertex_count; vertex++) {
        if (side_of(network, vertex) != side &&
            (keeps_offers(network, vertex) || room_at(network, vertex) < 0)) {
            gather_offers(bidding, vertex);
        }
    }
    return true;
}

static bool let_side_bid(Bidding *bidding, int side, uint64_t work_an_edge, bool *is_war) {
    Network *network = bidding->network;
    uint64_t most_work = network->work + work_an_edge * network->edge_count;
    uint64_t few =
        min64(FEW_BIDDERS, (first_of(network, side + 1) - first_of(network, side)) / KIB);
    bool ok = line_up(bidding, side);
    for (uint64_t turn = 1; ok && bidding->waiting > few && network->work < most_work; turn++) {
        take_turn(bidding);
        ok = turn % (64 * KIB) || bps_progress(network->context, "solving", "bids", turn, 0);
    }
    *is_war |= bidding->waiting > few + WAR_BIDDERS && work_an_edge == MOST_WORK_AN_EDGE;
    bps_free(bidding->offers);
    return ok;
}

/* How the pairs lie. */
typedef struct {
    uint64_t pairs;
    int light_side;      /* whose vertices have fewer each */
    uint64_t heavy_load; /* of a vertex of the other */
    bool is_lopsided;
} Loads;

static Loads survey_loads(const Network *network) {
    uint64_t pairs = 0;
    uint64_t busy[2] = {1, 1};
    for (uint32_t vertex = 0; vertex < network->vertex_count; vertex++) {
        pairs += vertex < network->onlines ? network->vertices[vertex].load : 0;
        busy[side_of(network, vertex)] += network->vertices[vertex].load > 0;
    }
    int light = busy[OFFLINE] > LOPSIDED_RATIO * busy[ONLINE];
    uint64_t load = pairs / min64(busy[ONLINE], busy[OFFLINE]) + 1;
    return (Loads){pairs, light, load,
                   busy[light] > LOPSIDED_RATIO * busy[!light] && load > LOPSIDED_RATIO};
}

/* Compares each vertex's edges with those noted in its distance, and notes the new ones. */
static uint64_t count_changes(Network *network, int side) {
    uint64_t changes = 0;
    for (uint32_t vertex = first_of(network, side); vertex < first_of(network, side + 1);
         vertex++) {
        Vertex *own = &network->vertices[vertex];
        changes += own->distance != own->held;
        own->distance = own->held;
    }
    return changes;
}

/* A vertex with many pairs looks at all its arcs to win back a single one. So its price is set too
 * low instead, and the light side bids it up. */
static bool run_phase(Bidding *bidding, const Loads *loads, int64_t last_error, bool *is_war) {
    Network *network = bidding->network;
    int heavy = !loads->light_side;
    for (uint32_t vertex = first_of(network, heavy);
         loads->is_lopsided && vertex < first_of(network, heavy + 1); vertex++) {
        int64_t *price = &network->vertices[vertex].price;
        *price = *price > last_error ? *price - last_error : 0;
    }
    choose_on_side(network, loads->light_side, bidding->step);
    return let_side_bid(bidding, loads->light_side, MOST_WORK_AN_EDGE, is_war) &&
           let_side_bid(bidding, heavy, loads->is_lopsided ? 1 : MOST_WORK_AN_EDGE, is_war);
}

bool bps_approach_by_bidding(Network *network, int64_t step, int64_t last_step) {
    Bidding bidding = {.network = network, .step = step > last_step ? step : last_step};
    Loads loads = survey_loads(network);
    bool ok = BPS_ALLOCATE(network->context, bidding.ring, network->vertex_count);
    int64_t error = 0;
    for (unsigned wars_left = MOST_WARS; ok;) {
        bool is_war = false;
        ok = run_phase(&bidding, &loads, error, &is_war);
        error = bidding.step;
        loads = survey_loads(network);
        /* A war shows that some prices have further to go than such steps can take them. */
        bool goes_back = is_war && wars_left > 0 && bidding.step < INT64_MAX / 64;
        wars_left -= goes_back;
        /* A search costs the more, the more pairs a vertex has. */
        bool has_settled = count_changes(network, loads.light_side) * (1 + loads.heavy_load / 8) <=
                           loads.pairs / SETTLED_SHARE;
        if (!goes_back && (has_settled || bidding.step <= last_step)) {
            break;
        }
        bidding.step =
            goes_back ? bidding.step * STEP_RATIO
                      : (int64_t)max64((uint64_t)bidding.step / STEP_RATIO, (uint64_t)last_step);
    }
    for (uint32_t vertex = 0; vertex < network->vertex_count; vertex++) {
        network->vertices[vertex].distance = INT64_MAX;
    }
    bps_free(bidding.ring);
    return ok;
}
