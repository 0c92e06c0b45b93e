/* Pricing by a search. Each online vertex keeps the best few edges that it is offered, by their
 * exact gains, and tells the source in doubles how good another must be. So the source's arithmetic
 * can cost time, but never an edge.
 *
 * Where prices are off, everybody's best edges lead to the same few places, and hold no other price
 * in check. So in a tree some columns are the best near the vertex's partner (Schmitzer, 2016). */
#include "passes/weighted/pricing/by_search.h"

#include "base/memory.h"

#include <stdlib.h>

/* An online vertex's state. Its edges and the heap of their places follow it. */
typedef struct {
    TopK best;
    int64_t rest; /* no edge that it has not kept gains more, but for the margin */
    double settled;
    PricedEdge near[NEAR_COLUMNS]; /* the best first */
    size_t near_count;
} VertexState;

/* For edges that the kernel lacks. */
static size_t room_of(const SearchPricing *job, uint32_t online) {
    const Pricing *pricing = job->pricing;
    uint64_t room = min64(most_columns(pricing, online), job->most_new);
    bool has_near = !job->draws_for_ties && pricing->request.looks_near_partners &&
                    pricing->kernel.partners[online] != NO_VERTEX;
    return online_capacity(pricing, online) == 0 ? 0
           : has_near                            ? max64(room, NEAR_COLUMNS + 2) - NEAR_COLUMNS
                                                 : room;
}

static size_t most_edges(const SearchPricing *job, uint32_t online) {
    return room_of(job, online) + known_degree(&job->pricing->kernel, online);
}

static size_t bytes_of_vertex(const Search *search, uint32_t online) {
    return sizeof(VertexState) +
           most_edges(search->state, online) * (sizeof(PricedEdge) + sizeof(Candidate));
}

static PricedEdge *edges_of(VertexState *own) {
    return (PricedEdge *)(own + 1);
}

static void raise_bar(Seeker *seeker, int64_t gain, double margin) {
    const SearchPricing *job = seeker->search->state;
    VertexState *own = seeker->state;
    own->rest = gain;
    seeker->limit =
        fmin(seeker->limit,
             -approximate_price(&job->approximation, ONLINE, own->settled, gain) - margin);
}

static void begin_vertex(Seeker *seeker) {
    const SearchPricing *job = seeker->search->state;
    const Pricing *pricing = job->pricing;
    const PricingRequest *request = &pricing->request;
    uint32_t online = seeker->vertex;
    VertexState *own = seeker->state;
    size_t room = room_of(job, online);
    *own = (VertexState){.best = {(Candidate *)(edges_of(own) + most_edges(job, online)), room, 0},
                         .rest = UNUSABLE};
    seeker->price = INFINITY;
    if (room == 0) {
        seeker->limit = -INFINITY;
        return;
    }
    own->settled = bps_settled_part(&job->approximation, ONLINE, online);
    int64_t bar = greater(bar_of(pricing, online), job->least_gain);
    raise_bar(seeker, bar, bar > job->least_gain ? job->margin : -job->margin);
    seeker->price =
        approximate_price(&job->approximation, ONLINE, own->settled,
                          request->is_first ? bar : pricing->kernel.prices[ONLINE][online]);
    uint32_t count = (uint32_t)numbers_of(&pricing->scale)[OFFLINE];
    seeker->probe = request->probes ? request->probes[online] : NO_VERTEX;
    uint32_t partner = pricing->kernel.partners[online];
    partner = partner == NO_VERTEX ? seeker->probe : partner;
    if (partner != NO_VERTEX && !job->draws_for_ties) {
        /* The hint is moved a little at random, so that near columns also join a leaf of the tree
         * to its neighbours. */
        uint64_t aside =
            (uint64_t)partner + draw_for(request->key, online, NO_VERTEX) % (HINTED_RUN + 1);
        seeker->hint = (uint32_t)min64(aside - min64(aside, HINTED_RUN / 2), count - 1);
    }
}

static int64_t gain_at(const Pricing *pricing, uint32_t online, uint32_t offline, double weight) {
    return scaled_weight_at(&pricing->scale, online, offline, weight) -
           pricing->kernel.prices[OFFLINE][offline];
}

/* A violation within the leeway counts as a tie. */
static int64_t gain_within_leeway(const Pricing *pricing, uint32_t online, uint32_t offline,
                                  double weight) {
    int64_t gain = gain_at(pricing, online, offline, weight);
    int64_t price = pricing->kernel.prices[ONLINE][online];
    return gain > price &&
                   gain <= price + pricing->scale.leeway * scaled_unit(pricing->scale.packing)
               ? price
               : gain;
}

static void keep_near_edge(VertexState *own, PricedEdge edge) {
    for (PricedEdge *near = own->near; near < own->near + own->near_count; near++) {
        if (edge.gain > near->gain) {
            const PricedEdge loser = *near;
            *near = edge;
            edge = loser;
        }
    }
    if (own->near_count < NEAR_COLUMNS && edge.gain > UNUSABLE / 2) {
        own->near[own->near_count++] = edge;
    }
}

static void keep_edge(Seeker *seeker, uint32_t offline, double weight) {
    const SearchPricing *job = seeker->search->state;
    const Pricing *pricing = job->pricing;
    VertexState *own = seeker->state;
    TopK *best = &own->best;
    if (is_known(pricing, seeker->vertex, offline)) {
        return;
    }
    bool was_full = top_k_is_full(best);
    const Candidate edge = {gain_within_leeway(pricing, seeker->vertex, offline, weight),
                            draw_for(pricing->request.key, seeker->vertex, offline) * 0x9e3779b9U,
                            was_full ? best->kept[0].item : (uint32_t)best->count};
    if (seeker->hint / HINTED_RUN == offline / HINTED_RUN) {
        keep_near_edge(own, (PricedEdge){edge.gain, weight, offline, false});
    }
    if (was_full ? !is_worse(best->kept[0], edge) : edge.gain <= own->rest) {
        return;
    }
    edges_of(own)[edge.item] = (PricedEdge){edge.gain, weight, offline, false};
    top_k_offer(best, edge);
    if (top_k_is_full(best)) {
        raise_bar(seeker, best->kept[0].gain,
                  job->draws_for_ties
                      ? -job->approximation.unit * (pricing->scale.is_exact ? 0x1p-10 : 0.5)
                      : job->margin);
    }
    if (seeker->search->lanes) {
        bool is_single = online_capacity(pricing, seeker->vertex) == 1;
        seeker->price =
            fmax(seeker->price, approximate_price(&job->approximation, ONLINE, own->settled,
                                                  is_single ? edge.gain : own->rest));
    }
}

static int by_offline(const void *left, const void *right) {
    return ((const PricedEdge *)left)->offline < ((const PricedEdge *)right)->offline ? -1 : 1;
}

static void sort_edges(PricedEdge *edges, size_t count) {
    enum { FEW = 32 };
    if (count > FEW) {
        qsort(edges, count, sizeof *edges, by_offline);
        return;
    }
    for (size_t next = 1; next < count; next++) {
        const PricedEdge edge = edges[next];
        size_t at = next;
        for (; at > 0 && edges[at - 1].offline > edge.offline; at--) {
            edges[at] = edges[at - 1];
        }
        edges[at] = edge;
    }
}

/* The kernel's own edges count for the bound, and need no weights. */
static PricedRow gather_row(const Pricing *pricing, uint32_t online, VertexState *own) {
    const Packing packing = pricing->scale.packing;
    const Arc *known = known_row(&pricing->kernel, online);
    PricedEdge *edges = edges_of(own);
    size_t count = own->best.count;
    for (const Arc *arc = known; arc < known + known_degree(&pricing->kernel, online); arc++) {
        edges[count] = (PricedEdge){gain_on(packing, *arc, pricing->kernel.prices[OFFLINE]), 0,
                                    end_of(packing, *arc), false};
        count += edges[count].gain > own->rest;
    }
    sort_edges(edges, count);
    return (PricedRow){online, (uint32_t)count, edges, own->best.kept};
}

/* It takes the place of the vertex's state, and its columns follow it. */
typedef struct {
    Choice choice;
    double approximate;
    int64_t probe_reduced_cost;
} Found;

_Static_assert(sizeof(Found) + (NEAR_COLUMNS + 1) * sizeof(GeneratedColumn) <= sizeof(VertexState),
               "the columns must not catch up with the edges that they are made of");

static void add_found(Seeker *seeker, uint32_t offline, double weight) {
    memcpy((char *)seeker->state + seeker->result_bytes,
           &(GeneratedColumn){seeker->vertex, offline, weight}, sizeof(GeneratedColumn));
    seeker->result_bytes += sizeof(GeneratedColumn);
}

static void end_vertex(Seeker *seeker) {
    const SearchPricing *job = seeker->search->state;
    const Pricing *pricing = job->pricing;
    uint32_t online = seeker->vertex;
    PricedRow row = gather_row(pricing, online, seeker->state);
    const VertexState own = *(VertexState *)seeker->state;
    int64_t rest = own.rest > job->least_gain ? own.rest + job->hidden : UNUSABLE;
    Found found = {bps_choose_columns(pricing, &row, rest), INFINITY, 0};
    int64_t price = found.choice.price;
    if (price != SHUT_PRICE) {
        found.approximate = approximate_price(&job->approximation, ONLINE, own.settled, price);
    }
    seeker->result_bytes = sizeof found;
    for (const PricedEdge *column = row.edges; column < row.edges + row.count; column++) {
        add_found(seeker, column->offline, column->weight);
    }
    for (const PricedEdge *near = own.near; near < own.near + own.near_count; near++) {
        if (near->gain < own.rest) {
            add_found(seeker, near->offline, near->weight);
        }
    }
    if (!isnan(seeker->probed) &&
        gain_at(pricing, online, seeker->probe, seeker->probed) > UNUSABLE / 2) {
        found.probe_reduced_cost =
            greater(price - gain_at(pricing, online, seeker->probe, seeker->probed), 0);
        add_found(seeker, seeker->probe, seeker->probed);
    }
    memcpy(seeker->state, &found, sizeof found);
}

static bool take_edges(const Seeker *seeker) {
    const SearchPricing *job = seeker->search->state;
    Pricing *pricing = job->pricing;
    const Found *found = seeker->state;
    bps_take_choice(pricing, seeker->vertex, found->choice);
    pricing->result.probe_reduced_cost +=
        found->probe_reduced_cost / (int64_t)numbers_of(&pricing->scale)[ONLINE];
    if (job->prices[ONLINE]) {
        job->prices[ONLINE][seeker->vertex] = found->approximate;
    }
    const GeneratedColumn *columns = (const GeneratedColumn *)(found + 1);
    for (size_t at = 0; at < (seeker->result_bytes - sizeof *found) / sizeof *columns; at++) {
        add_column(pricing, columns[at]);
    }
    return true;
}

/* Less than half a unit cannot change a rounded scaled weight, and so hides nothing at whole
 * prices. While the kernel is solved only to within epsilon, the search need be no finer. */
static void choose_margin(SearchPricing *job) {
    const Scale *scale = &job->pricing->scale;
    const PricingRequest *request = &job->pricing->request;
    int64_t unit = scaled_unit(scale->packing);
    bool is_approximate = request->tolerance > 0;
    double scaled = is_approximate ? (double)request->tolerance / 2
                                   : (double)unit * (0.45 + (double)scale->leeway);
    job->margin = scaled * job->approximation.quantum;
    job->hidden =
        request->has_whole_prices ? 0 : (int64_t)scaled + 1 + (scale->is_exact ? 0 : unit);
}

static int64_t least_gain(const Pricing *pricing) {
    const int64_t *prices = pricing->kernel.prices[OFFLINE];
    int64_t most = -MOST_SCALED;
    for (uint32_t vertex = 0; vertex < numbers_of(&pricing->scale)[OFFLINE]; vertex++) {
        most = capacity_of(pricing->scale.problem, OFFLINE, vertex) ? greater(most, prices[vertex])
                                                                    : most;
    }
    return greater((pricing->scale.least - 2) * scaled_unit(pricing->scale.packing) - most,
                   UNUSABLE / 2);
}

bool bps_price_by_search(Pricing *pricing) {
    const Problem *problem = pricing->scale.problem;
    Source *source = problem->source;
    SearchPricing job = {
        .pricing = pricing,
        .approximation = bps_approximation(&pricing->scale, pricing->kernel.prices[OFFLINE]),
        .most_new = 2 * (problem->pair_limit / max64(source->shape.linked[ONLINE], 1) + 1) +
                    pricing->request.breadth,
        .least_gain = least_gain(pricing),
        .draws_for_ties = !source->type->search->searches_either_side};
    choose_margin(&job);
    job.prices[OFFLINE] =
        bps_approximate_prices(&job.approximation, OFFLINE, pricing->kernel.prices[OFFLINE]);
    Search search = {.stage = "pricing",
                     .prices = job.prices[OFFLINE],
                     .sign = merit_of(problem, -1),
                     .ceiling = -useless_merit(problem),
                     .key = pricing->request.key,
                     .state = &job,
                     .state_bytes = bytes_of_vertex,
                     .begin = begin_vertex,
                     .offer = keep_edge,
                     .end = end_vertex,
                     .take = take_edges};
    source->reads++;
    bool ok = job.prices[OFFLINE] &&
              (job.draws_for_ties ||
               BPS_ALLOCATE(source->context, job.prices[ONLINE], source->shape.numbers[ONLINE])) &&
              bps_search_both_sides(&job, &search);
    bps_free(job.prices[ONLINE]);
    bps_free(job.prices[OFFLINE]);
    return ok;
}
