#include "stream/points/listing.h"

#include "base/memory.h"
#include "base/sort.h"
#include "stream/blocker.h"

/* The source to search, and by its numbers the true ones, or NULL. */
static Source *searchable(Source *source, const uint32_t *orders[2]) {
    const SearchType *type = source->type->search;
    orders[ONLINE] = orders[OFFLINE] = NULL;
    return type->arrange ? type->arrange(source, orders) : source;
}

static bool search_unpriced(Source *source, Search search) {
    double *prices = NULL;
    bool ok = BPS_ALLOCATE(source->context, prices, source->shape.numbers[!search.side]);
    search.prices = prices;
    search.sign = ((Points *)source)->sign;
    search.ceiling = INFINITY;
    ok = ok && bps_search(source, &search);
    bps_free(prices);
    return ok;
}

static bool add_count(const Seeker *seeker) {
    Shape *shape = seeker->search->state;
    int side = seeker->search->side;
    shape->linked[side] += seeker->count > 0;
    shape->edges += side == ONLINE ? seeker->count : 0;
    shape->max_degree = max64(shape->max_degree, side == ONLINE ? seeker->count : 0);
    return true;
}

static void mark_linked(void *bars, const Seeker *from, uint32_t offline, double weight) {
    (void)from;
    (void)weight;
    ((double *)bars)[offline] = INFINITY;
}

static bool count_with_lanes(Source *source, Search search, Shape *shape) {
    uint64_t count = shape->numbers[OFFLINE];
    unsigned threads = search.lane_count = bps_count_lanes(source, sizeof(double));
    uint64_t *linked = NULL;
    double *bars = NULL;
    bool ok = BPS_ALLOCATE(source->context, search.lanes, threads) &&
              BPS_ALLOCATE(source->context, bars, threads * count);
    for (uint64_t at = 0; ok && at < threads * count; at++) {
        bars[at] = -INFINITY;
    }
    for (unsigned lane = 0; ok && lane < threads; lane++) {
        search.lanes[lane] = (Lane){bars + lane * count, mark_linked, bars + lane * count};
    }
    ok = ok && search_unpriced(source, search) &&
         BPS_ALLOCATE(source->context, linked, bitset_words(count));
    for (uint64_t at = 0; ok && at < threads * count; at++) {
        bitset_add_if(linked, at % count, bars[at] > 0);
    }
    ok = ok && bps_merge_sets(source->context, linked, count);
    shape->linked[OFFLINE] = ok ? bitset_count(linked, count) : 0;
    bps_free(linked);
    bps_free(search.lanes);
    bps_free(bars);
    return ok;
}

static bool count_pairs(Source *source, void *state) {
    (void)state;
    const uint32_t *orders[2];
    Source *searched = searchable(source, orders);
    Shape shape = source->shape;
    Search search = {.stage = "counting", .only_counts = true, .state = &shape, .take = add_count};
    shape.edges = shape.max_degree = shape.linked[ONLINE] = shape.linked[OFFLINE] = 0;
    bool ok = searched != NULL;
    if (ok && searched->type->search->searches_either_side) {
        for (; ok && search.side <= OFFLINE; search.side++) {
            ok = search_unpriced(searched, search);
        }
    } else {
        ok = ok && count_with_lanes(searched, search, &shape);
    }
    if (ok) {
        source->shape = searched->shape = shape;
    }
    return ok;
}

const RemoteRead bps_counting_remote_read = {.run = count_pairs, .way = BY_SEARCH};

bool bps_count_pairs(Source *source) {
    return is_helping(source->context) ||
           bps_run_remote_read(source, &bps_counting_remote_read, NULL);
}

typedef struct {
    const uint32_t *const *orders;
    uint32_t *places; /* by true online number, the searched one */
    uint64_t room;
    Blocker *blocker;
    Context *context;
} Listing;

static size_t bytes_of_list(const Search *search, uint32_t vertex) {
    (void)vertex;
    const Listing *listing = search->state;
    return (listing->orders[OFFLINE] ? 2 : 1) * listing->room * sizeof(KeyedValue);
}

static void begin_list(Seeker *seeker) {
    const Listing *listing = seeker->search->state;
    seeker->vertex = listing->places ? listing->places[seeker->vertex] : seeker->vertex;
}

static void add_to_list(Seeker *seeker, uint32_t offline, double weight) {
    const Listing *listing = seeker->search->state;
    const uint32_t *order = listing->orders[OFFLINE];
    if (seeker->count++ < listing->room) {
        ((KeyedValue *)seeker->state)[seeker->count - 1] =
            (KeyedValue){order ? order[offline] : offline, bits_of(weight)};
    }
}

static void sort_list(Seeker *seeker) {
    const Listing *listing = seeker->search->state;
    KeyedValue *edges = seeker->state;
    seeker->result_bytes = min64(seeker->count, listing->room) * sizeof *edges;
    if (listing->orders[OFFLINE] && seeker->count <= listing->room) {
        bps_sort_keyed(edges, edges + listing->room, seeker->count);
    }
}

static bool take_list(const Seeker *seeker) {
    const Listing *listing = seeker->search->state;
    const KeyedValue *edges = seeker->state;
    Blocker *blocker = listing->blocker;
    bool ok = seeker->count <= listing->room || bps_graph_changed(listing->context);
    for (const KeyedValue *edge = edges; ok && edge < edges + seeker->count; edge++) {
        ok = blocker->values
                 ? blocker_add_valued(blocker, (uint32_t)edge->key, value_of(edge->value))
                 : blocker_add_one(blocker, (uint32_t)edge->key);
    }
    return ok && blocker_end_record(blocker);
}

/* Only rank 0 has a blocker. */
static bool list_pairs(Source *source, void *blocker) {
    const uint32_t *orders[2];
    Source *searched = searchable(source, orders);
    uint64_t count = source->shape.numbers[ONLINE];
    Listing listing = {orders, NULL, source->shape.max_degree, blocker, source->context};
    bool ok = searched && (!orders[ONLINE] || BPS_ALLOCATE(source->context, listing.places, count));
    for (uint32_t place = 0; ok && orders[ONLINE] && place < count; place++) {
        listing.places[orders[ONLINE][place]] = place;
    }
    ok = ok && search_unpriced(searched, (Search){.state = &listing,
                                                  .state_bytes = bytes_of_list,
                                                  .begin = begin_list,
                                                  .offer = add_to_list,
                                                  .end = sort_list,
                                                  .take = take_list});
    bps_free(listing.places);
    return ok;
}

const RemoteRead bps_listing_remote_read = {.run = list_pairs, .way = BY_SEARCH};

static bool produce(Source *source, Blocker *blocker) {
    return bps_run_remote_read(source, &bps_listing_remote_read, blocker);
}

bool bps_scan_pairs(Source *source, const Visitor *visitor) {
    return bps_scan_by_records(source, visitor, produce);
}
