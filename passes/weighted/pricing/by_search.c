/* A pricing read by a search. Each online vertex keeps the best few edges that it is offered, by
 * their exact gains, and tells the source in doubles how good another must be. So the source's
 * arithmetic can cost time, but never an edge.
 *
 * Where prices are off, everybody's best edges lead to the same few places, and hold no other price
 * in check. So in a tree some columns are the best near the vertex's partner (Schmitzer, 2016). */
#include "passes/weighted/pricing/by_search.h"

#include "base/memory.h"

#include <stdlib.h>

enum { NEAR_COLUMNS = 3 };

/* An online vertex's state. Its edges and the heap of their places follow it. */
typedef struct {
    TopK best;
    int64_t rest; /* no edge that it has not kept gains more, but for the blur */
    double settled;
    Passed near[NEAR_COLUMNS]; /* the best first */
    size_t near_count;
} Keeper;

/* For edges that the kernel lacks. */
static size_t room_of(const Seeking *seeking, uint32_t online) {
    const Read *read = seeking->read;
    const Side *own = &read->network->sides[ONLINE];
    uint64_t room = min64(most_columns(read, online), seeking->most_new);
    bool has_near = !seeking->draws_for_ties && own->mates[online] && read->network->is_warm;
    return capacity_at(own, online) == 0 ? 0
           : has_near                    ? max64(room, NEAR_COLUMNS + 2) - NEAR_COLUMNS
                                         : room;
}

static size_t most_edges(const Seeking *seeking, uint32_t online) {
    return room_of(seeking, online) + degree_at(&seeking->read->network->sides[ONLINE], online);
}

static size_t bytes_of_keeper(const Search *search, uint32_t online) {
    return sizeof(Keeper) +
           most_edges(search->state, online) * (sizeof(Passed) + sizeof(Candidate));
}

static Passed *edges_of(Keeper *keeper) {
    return (Passed *)(keeper + 1);
}

static void raise_bar(Seeker *seeker, int64_t gain, double blur) {
    const Seeking *seeking = seeker->search->state;
    Keeper *keeper = seeker->state;
    keeper->rest = gain;
    seeker->limit =
        fmin(seeker->limit,
             -approximate_price(&seeking->approximation, ONLINE, keeper->settled, gain) - blur);
}

static void begin_keeper(Seeker *seeker) {
    const Seeking *seeking = seeker->search->state;
    const Read *read = seeking->read;
    const Pricing *pricing = read->pricing;
    uint32_t online = seeker->vertex;
    Keeper *keeper = seeker->state;
    size_t room = room_of(seeking, online);
    *keeper =
        (Keeper){.best = {(Candidate *)(edges_of(keeper) + most_edges(seeking, online)), room, 0},
                 .rest = UNUSABLE};
    seeker->price = INFINITY;
    if (room == 0) {
        seeker->limit = -INFINITY;
        return;
    }
    keeper->settled = bps_settled_part(&seeking->approximation, ONLINE, online);
    int64_t bar = greater(bar_of(read, online), seeking->least_gain);
    raise_bar(seeker, bar, bar > seeking->least_gain ? seeking->blur : -seeking->blur);
    seeker->price =
        approximate_price(&seeking->approximation, ONLINE, keeper->settled,
                          pricing->is_first ? bar : read->network->sides[ONLINE].prices[online]);
    uint32_t count = read->network->sides[OFFLINE].count;
    if (pricing->is_first) {
        seeker->probe = pricing->probes ? pricing->probes[online]
                                        : (uint32_t)(((uint64_t)online + count / 2) % count);
    }
    Arc mate = read->network->sides[ONLINE].mates[online];
    uint32_t partner = mate              ? end_of(read->network->packing, mate)
                       : pricing->probes ? seeker->probe
                                         : NO_VERTEX;
    if (partner != NO_VERTEX && !seeking->draws_for_ties) {
        /* A little aside, so that the runs are tied to each other. */
        uint64_t aside =
            (uint64_t)partner + draw_for(pricing->key, online, NO_VERTEX) % (HINTED_RUN + 1);
        seeker->hint = (uint32_t)min64(aside - min64(aside, HINTED_RUN / 2), count - 1);
    }
}

static int64_t gain_at(const Read *read, uint32_t online, uint32_t offline, double weight) {
    return scaled_weight_at(read->scale, online, offline, weight) -
           read->network->sides[OFFLINE].prices[offline];
}

/* A violation within the leeway counts as a tie. */
static int64_t gain_within_leeway(const Read *read, uint32_t online, uint32_t offline,
                                  double weight) {
    int64_t gain = gain_at(read, online, offline, weight);
    int64_t price = read->network->sides[ONLINE].prices[online];
    return gain > price && gain <= price + read->scale->leeway * scaled_unit(read->scale->packing)
               ? price
               : gain;
}

static void keep_near_edge(Keeper *keeper, Passed edge) {
    for (Passed *near = keeper->near; near < keeper->near + keeper->near_count; near++) {
        if (edge.gain > near->gain) {
            const Passed loser = *near;
            *near = edge;
            edge = loser;
        }
    }
    if (keeper->near_count < NEAR_COLUMNS && edge.gain > UNUSABLE / 2) {
        keeper->near[keeper->near_count++] = edge;
    }
}

static void keep_edge(Seeker *seeker, uint32_t offline, double weight) {
    const Seeking *seeking = seeker->search->state;
    const Read *read = seeking->read;
    Keeper *keeper = seeker->state;
    TopK *best = &keeper->best;
    if (has_edge(read->network, seeker->vertex, offline)) {
        return;
    }
    bool was_full = top_k_is_full(best);
    const Candidate edge = {gain_within_leeway(read, seeker->vertex, offline, weight),
                            draw_for(read->pricing->key, seeker->vertex, offline) * 0x9e3779b9U,
                            was_full ? best->kept[0].item : (uint32_t)best->count};
    if (seeker->hint / HINTED_RUN == offline / HINTED_RUN) {
        keep_near_edge(keeper, (Passed){edge.gain, weight, offline, false});
    }
    if (was_full ? !is_worse(best->kept[0], edge) : edge.gain <= keeper->rest) {
        return;
    }
    edges_of(keeper)[edge.item] = (Passed){edge.gain, weight, offline, false};
    top_k_offer(best, edge);
    if (top_k_is_full(best)) {
        raise_bar(seeker, best->kept[0].gain,
                  seeking->draws_for_ties
                      ? -seeking->approximation.unit * (read->scale->is_exact ? 0x1p-10 : 0.5)
                      : seeking->blur);
    }
    if (seeker->search->lanes) {
        bool is_single = capacity_at(&read->network->sides[ONLINE], seeker->vertex) == 1;
        seeker->price =
            fmax(seeker->price, approximate_price(&seeking->approximation, ONLINE, keeper->settled,
                                                  is_single ? edge.gain : keeper->rest));
    }
}

static int by_offline(const void *left, const void *right) {
    return ((const Passed *)left)->offline < ((const Passed *)right)->offline ? -1 : 1;
}

static void sort_edges(Passed *edges, size_t count) {
    enum { FEW = 32 };
    if (count > FEW) {
        qsort(edges, count, sizeof *edges, by_offline);
        return;
    }
    for (size_t next = 1; next < count; next++) {
        const Passed edge = edges[next];
        size_t at = next;
        for (; at > 0 && edges[at - 1].offline > edge.offline; at--) {
            edges[at] = edges[at - 1];
        }
        edges[at] = edge;
    }
}

/* The kernel's own edges count for the bound, and need no weights. */
static Offers gather_offers(const Network *network, uint32_t online, Keeper *keeper) {
    const Side *own = &network->sides[ONLINE];
    Passed *edges = edges_of(keeper);
    size_t count = keeper->best.count;
    for (const Arc *arc = row_begin(own, online); arc < row_end(own, online); arc++) {
        edges[count] = (Passed){gain_on(network->packing, *arc, network->sides[OFFLINE].prices), 0,
                                end_of(network->packing, *arc), false};
        count += edges[count].gain > keeper->rest;
    }
    sort_edges(edges, count);
    return (Offers){online, (uint32_t)count, edges, keeper->best.kept};
}

/* It takes the keeper's place, and the vertex's columns follow it. */
typedef struct {
    Choice choice;
    double approximate;
    int64_t probe_reduced_cost;
} Found;

_Static_assert(sizeof(Found) + (NEAR_COLUMNS + 1) * sizeof(GeneratedColumn) <= sizeof(Keeper),
               "the picks must not catch up with the edges that they are made of");

static void add_found(Seeker *seeker, uint32_t offline, double weight) {
    memcpy((char *)seeker->state + seeker->result_bytes,
           &(GeneratedColumn){seeker->vertex, offline, weight}, sizeof(GeneratedColumn));
    seeker->result_bytes += sizeof(GeneratedColumn);
}

static void end_keeper(Seeker *seeker) {
    const Seeking *seeking = seeker->search->state;
    const Read *read = seeking->read;
    uint32_t online = seeker->vertex;
    Offers offers = gather_offers(read->network, online, seeker->state);
    const Keeper keeper = *(Keeper *)seeker->state;
    int64_t rest = keeper.rest > seeking->least_gain ? keeper.rest + seeking->blurred : UNUSABLE;
    Found found = {bps_choose_edges(read, &offers, rest), INFINITY, 0};
    int64_t price = found.choice.price;
    if (price != SHUT_PRICE) {
        found.approximate =
            approximate_price(&seeking->approximation, ONLINE, keeper.settled, price);
    }
    seeker->result_bytes = sizeof found;
    for (const Passed *column = offers.passed; column < offers.passed + offers.count; column++) {
        add_found(seeker, column->offline, column->weight);
    }
    for (const Passed *near = keeper.near; near < keeper.near + keeper.near_count; near++) {
        if (near->gain < keeper.rest) {
            add_found(seeker, near->offline, near->weight);
        }
    }
    if (!isnan(seeker->probed) &&
        gain_at(read, online, seeker->probe, seeker->probed) > UNUSABLE / 2) {
        found.probe_reduced_cost =
            greater(price - gain_at(read, online, seeker->probe, seeker->probed), 0);
        add_found(seeker, seeker->probe, seeker->probed);
    }
    memcpy(seeker->state, &found, sizeof found);
}

static bool take_edges(const Seeker *seeker) {
    const Seeking *seeking = seeker->search->state;
    Read *read = seeking->read;
    const Found *found = seeker->state;
    bps_take_choice(read, seeker->vertex, found->choice);
    read->pricing->probe_reduced_cost +=
        found->probe_reduced_cost / (int64_t)read->network->sides[ONLINE].count;
    if (seeking->prices[ONLINE]) {
        seeking->prices[ONLINE][seeker->vertex] = found->approximate;
    }
    const GeneratedColumn *columns = (const GeneratedColumn *)(found + 1);
    for (size_t at = 0; at < (seeker->result_bytes - sizeof *found) / sizeof *columns; at++) {
        add_column(read, columns[at]);
    }
    return true;
}

/* Less than half a unit cannot change a rounded scaled weight, and so hides nothing at whole
 * prices. While bids are rough, so may the search be. */
static void choose_blur(Seeking *seeking) {
    const Scale *scale = seeking->read->scale;
    const Pricing *pricing = seeking->read->pricing;
    int64_t unit = scaled_unit(scale->packing);
    bool is_rough = pricing->tolerance > 0;
    double scaled =
        is_rough ? (double)pricing->tolerance / 2 : (double)unit * (0.45 + (double)scale->leeway);
    seeking->blur = scaled * seeking->approximation.quantum;
    bool are_whole = !is_rough && !(pricing->is_first && seeking->read->network->is_warm);
    seeking->blurred = are_whole ? 0 : (int64_t)scaled + 1 + (scale->is_exact ? 0 : unit);
}

static int64_t least_gain(const Read *read) {
    const Side *side = &read->network->sides[OFFLINE];
    int64_t most = -MOST_SCALED;
    for (uint32_t vertex = 0; vertex < side->count; vertex++) {
        most = capacity_at(side, vertex) ? greater(most, side->prices[vertex]) : most;
    }
    return greater((read->scale->least - 2) * scaled_unit(read->scale->packing) - most,
                   UNUSABLE / 2);
}

bool bps_price_by_search(Read *read) {
    const Problem *problem = read->scale->problem;
    const Network *network = read->network;
    Source *source = problem->source;
    Seeking seeking = {.read = read,
                       .approximation = bps_approximation(read->scale, network),
                       .most_new =
                           2 * (problem->pair_limit / max64(source->shape.linked[ONLINE], 1) + 1) +
                           read->pricing->breadth,
                       .least_gain = least_gain(read),
                       .draws_for_ties = !source->type->search->searches_either_side};
    choose_blur(&seeking);
    seeking.prices[OFFLINE] = bps_approximate_prices(&seeking.approximation, network, OFFLINE);
    Search search = {.stage = "pricing",
                     .prices = seeking.prices[OFFLINE],
                     .sign = merit_of(problem, -1),
                     .ceiling = -useless_merit(problem),
                     .key = read->pricing->key,
                     .state = &seeking,
                     .state_bytes = bytes_of_keeper,
                     .begin = begin_keeper,
                     .offer = keep_edge,
                     .end = end_keeper,
                     .take = take_edges};
    source->reads++;
    bool ok = seeking.prices[OFFLINE] &&
              (seeking.draws_for_ties || BPS_ALLOCATE(source->context, seeking.prices[ONLINE],
                                                      network->sides[ONLINE].count)) &&
              bps_search_both_sides(&seeking, &search);
    bps_free(seeking.prices[ONLINE]);
    bps_free(seeking.prices[OFFLINE]);
    return ok;
}
