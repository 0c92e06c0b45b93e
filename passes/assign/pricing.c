/* For any prices from 0 up, no assignment has more units than each vertex's capacity times its
 * price, plus each edge's excess over its two prices. An online price is best set to the gain of
 * the last edge that the vertex has room for. */
#include "passes/assign/pricing.h"

#include "base/memory.h"
#include "base/random.h"

enum { OFFLINE_PICKS = 2, TIE_BITS = 10 };

typedef struct {
    double weight;
    uint32_t online;
    uint32_t rank; /* 0 while empty */
} Slot;

typedef struct {
    const Network *network;
    Pricing *pricing;
    const int64_t *offline_prices;
    Slot (*slots)[OFFLINE_PICKS]; /* by offline vertex, the best first */
    size_t pick_capacity;
    uint64_t offered;
    Random random;
    uint64_t excess_bits[65]; /* picks, by the length of their excess */
    uint32_t next_edge;       /* of the network */
    Candidate *gains;         /* of the present record */
    Candidate *kept;
} Read;

/* Beyond the room, an even sample is kept (Vitter's Algorithm R). */
static bool add_pick(Read *read, Edge edge) {
    Pricing *pricing = read->pricing;
    uint64_t place = read->offered++;
    if (place >= pricing->room) {
        place = random_below(&read->random, read->offered);
    } else if (pricing->pick_count++ == read->pick_capacity) {
        read->pick_capacity =
            min64(read->pick_capacity + read->pick_capacity / 4 + 4 * KIB, pricing->room);
        if (!bps_resize(read->network->context, &pricing->picks, read->pick_capacity,
                        sizeof edge)) {
            return false;
        }
    }
    if (place < pricing->room) {
        pricing->picks[place] = edge;
    }
    return true;
}

static inline uint32_t rank_of(int64_t excess, uint32_t tie) {
    float rounded = (float)excess;
    uint32_t bits;
    memcpy(&bits, &rounded, sizeof bits);
    bits = excess < 0 ? ~bits : bits | 1U << 31;
    return bits >> TIE_BITS << TIE_BITS | tie >> (32 - TIE_BITS);
}

static inline void offer_to_offline(Slot slots[OFFLINE_PICKS], Slot offer) {
    if (offer.rank > slots[1].rank) {
        bool is_first = offer.rank > slots[0].rank;
        slots[1] = is_first ? slots[0] : offer;
        slots[0] = is_first ? offer : slots[0];
    }
}

/* Keeps in `gains` the edges that gain more than `least`. */
static uint32_t find_gains(const Read *read, const Record *record, int64_t least) {
    const Grid grid = read->network->problem->grid;
    const int64_t *prices = read->offline_prices;
    Candidate *gains = read->gains;
    uint32_t count = 0;
    for (uint32_t at = 0; at < record->degree; at++) {
        int64_t gain = units_of(&grid, record->weights[at]) - prices[record->neighbours[at]];
        gains[count] = (Candidate){gain, 0, at};
        count += gain > least;
    }
    return count;
}

static int64_t add_to_bound(Read *read, uint32_t count, uint32_t capacity, int64_t price) {
    Best best = {read->kept, capacity, 0};
    for (uint32_t at = 0; at < count; at++) {
        if (read->gains[at].gain > price) {
            best_offer(&best, read->gains[at]);
        }
    }
    price = best_is_full(&best) ? best.kept[0].gain : price;
    Total bound = (Total)price * (capacity - (uint32_t)best.count);
    for (size_t at = 0; at < best.count; at++) {
        bound += best.kept[at].gain;
    }
    read->pricing->bound += bound;
    return price;
}

static inline bool is_in_network(Read *read, uint64_t key) {
    const Network *network = read->network;
    while (read->next_edge < network->edge_count && network->edges[read->next_edge].key < key) {
        read->next_edge++;
    }
    return read->next_edge < network->edge_count && network->edges[read->next_edge].key <= key + 1;
}

static bool pick_edges(Read *read, const Record *record, uint32_t count, int64_t price) {
    const Network *network = read->network;
    const Problem *problem = network->problem;
    uint32_t first_edge = read->next_edge;
    uint64_t key = random_next(&read->random);
    Best best = {read->kept, capacity_of(problem, ONLINE, record->online) + read->pricing->breadth,
                 0};
    for (Candidate *next = read->gains; next < read->gains + count; next++) {
        uint32_t offline = record->neighbours[next->item];
        double weight = record->weights[next->item];
        if (read->pricing->fills && (units_of(&network->grid, weight) <= 0 ||
                                     capacity_of(problem, OFFLINE, offline) == 0)) {
            continue;
        }
        if (is_in_network(read, new_edge(network, record->online, offline, 0).key)) {
            continue;
        }
        next->tie = (uint32_t)random_at(key, offline);
        best_offer(&best, *next);
        offer_to_offline(read->slots[offline],
                         (Slot){weight, record->online, rank_of(next->gain - price, next->tie)});
    }
    for (unsigned sample = 0; sample < read->pricing->samples; sample++) {
        uint32_t at = (uint32_t)random_below(&read->random, record->degree);
        const Edge edge =
            new_edge(network, record->online, record->neighbours[at], record->weights[at]);
        read->next_edge = first_edge;
        if (units_of(&network->grid, record->weights[at]) > 0 &&
            capacity_of(problem, OFFLINE, record->neighbours[at]) &&
            !is_in_network(read, edge.key) && !add_pick(read, edge)) {
            return false;
        }
    }
    for (const Candidate *pick = best.kept; pick < best.kept + best.count; pick++) {
        int64_t excess =
            pick->gain - network->vertices[record->online].price - withheld_bonus(network);
        read->excess_bits[excess > 0 ? bit_length((uint64_t)excess) : 0]++;
        if (!add_pick(read, new_edge(network, record->online, record->neighbours[pick->item],
                                     record->weights[pick->item]))) {
            return false;
        }
    }
    return true;
}

static bool price_record(void *state, const Record *record) {
    Read *read = state;
    const Network *network = read->network;
    uint32_t capacity = capacity_of(network->problem, ONLINE, record->online);
    int64_t *proven = &read->pricing->prices[record->online];
    if (capacity == 0) {
        *proven =
            record->degree > 0 && network->problem->grid.most > 0 ? network->problem->grid.most : 0;
        return true;
    }
    bool fills = read->pricing->fills;
    int64_t price = network->vertices[record->online].price + withheld_bonus(network);
    uint32_t count = find_gains(read, record, fills ? INT64_MIN : price);
    *proven = add_to_bound(read, count, capacity, record->degree ? price : 0);
    return count == 0 || pick_edges(read, record, count, fills ? *proven : price);
}

static void copy_offline_prices(const Network *network, Pricing *pricing) {
    for (uint32_t vertex = network->onlines; vertex < network->vertex_count; vertex++) {
        uint32_t capacity = capacity_of(network->problem, OFFLINE, vertex - network->onlines);
        int64_t price = capacity ? network->vertices[vertex].price : network->problem->grid.most;
        pricing->prices[vertex] = price > 0 ? price : 0;
        pricing->bound += (Total)pricing->prices[vertex] * capacity;
    }
}

/* From the last vertex down, so that the slots can give back their memory as the picks take more.
 */
static bool add_offline_picks(Read *read) {
    const Network *network = read->network;
    bool ok = true;
    for (uint32_t offline = network->vertex_count - network->onlines; ok && offline-- > 0;) {
        for (const Slot *slot = read->slots[offline];
             ok && slot < read->slots[offline] + OFFLINE_PICKS; slot++) {
            ok = !slot->rank ||
                 add_pick(read, new_edge(network, slot->online, offline, slot->weight));
        }
        ok = ok && (offline % (64 * KIB) ||
                    bps_resize(network->context, &read->slots, offline, sizeof *read->slots));
    }
    return ok;
}

static int64_t median_excess(const Read *read) {
    uint64_t left = 0;
    for (unsigned bits = 1; bits < COUNT_OF(read->excess_bits); bits++) {
        left += read->excess_bits[bits];
    }
    unsigned bits = 1;
    for (left /= 2; left > read->excess_bits[bits]; bits++) {
        left -= read->excess_bits[bits];
    }
    return (int64_t)1 << (bits - 1);
}

bool bps_price_edges(const Network *network, Pricing *pricing) {
    Context *context = network->context;
    const Source *source = network->problem->source;
    Read read = {.network = network,
                 .pricing = pricing,
                 .random.key =
                     random_at(random_key(context->settings.seed, FOR_KERNELS), source->reads)};
    bool ok = BPS_ALLOCATE(context, pricing->prices, network->vertex_count) &&
              BPS_ALLOCATE(context, read.slots, source->shape.numbers[OFFLINE]) &&
              BPS_ALLOCATE(context, read.gains, source->shape.max_degree) &&
              BPS_ALLOCATE(context, read.kept, source->shape.max_degree);
    if (ok) {
        copy_offline_prices(network, pricing);
        read.offline_prices = pricing->prices + network->onlines;
        ok = bps_scan_records(network->problem, "pricing", price_record, &read) &&
             add_offline_picks(&read);
    }
    pricing->typical_excess = median_excess(&read);
    bps_free(read.slots);
    bps_free(read.gains);
    bps_free(read.kept);
    return ok;
}
