/* Bound  No assignment is worth more than what each price has over each of its vertex's floors,
 * plus each edge's excess over its two prices. An online price is best set to the gain of the last
 * edge that the vertex has room for. */
#include "base/memory.h"
#include "passes/optimum/choice.h"

/* What a gain comes to at the rounded offline prices. */
static inline int64_t whole_gain(const Read *read, int64_t gain) {
    const Packing packing = read->network->packing;
    return (gain - read->pricing->rounding + ticks_a_unit(packing) - 1) >> packing.tick_bits;
}

/* What a price of so many units has over the vertex's floors, where it is above them. */
static Total above_floors(const Network *network, const Side *side, uint32_t vertex,
                          int64_t units) {
    uint32_t minimum = minimum_at(side, vertex);
    uint32_t pairs =
        minimum > 0 && units < true_floor_at(side, vertex, minimum) >> network->packing.tick_bits
            ? minimum
            : capacity_at(side, vertex);
    return (Total)units * pairs - sum_of_floors(network->packing, side, vertex, pairs);
}

/* The gain of the last of the best edges that there is room for, or else `price` if that is more.
 */
static inline int64_t last_gain(const Read *read, Best *best, int64_t price) {
    for (const Passed *edge = read->passed; edge < read->passed + read->passed_count; edge++) {
        if (best->room == 1) {
            price = greater(price, edge->gain);
        } else if (edge->gain > price) {
            best_offer(best, (Candidate){edge->gain, 0, 0});
            price = best_is_full(best) ? best->kept[0].gain : price;
        }
    }
    return price;
}

/* Returns the vertex's best price. */
static int64_t add_to_bound(Read *read, uint32_t online, int64_t bar) {
    const Side *own = &read->network->sides[ONLINE];
    uint32_t capacity = capacity_at(own, online);
    uint32_t minimum = minimum_at(own, online);
    Best best = {read->kept, capacity, 0};
    int64_t price = last_gain(read, &best, greater(bar, true_floor_at(own, online, capacity - 1)));
    if (best.count < minimum && minimum < capacity && bar < price) {
        best = (Best){read->kept, minimum, 0};
        price = last_gain(read, &best, greater(bar, true_floor_at(own, online, 0)));
    }
    int64_t units = read->pricing->prices[online] = whole_gain(read, price);
    read->pricing->bound += above_floors(read->network, own, online, units);
    for (size_t at = 0; at < best.count; at++) {
        read->pricing->bound += whole_gain(read, best.kept[at].gain) - units;
    }
    return price;
}

/* Leaves the edges that the kernel lacks. */
static void drop_known(Read *read, uint32_t online) {
    const Side *own = &read->network->sides[ONLINE];
    const Packing packing = read->network->packing;
    const Arc *arc = row_begin(own, online);
    const Arc *end = row_end(own, online);
    if (arc == end) {
        return;
    }
    uint32_t count = 0;
    for (uint32_t at = 0; at < read->passed_count;) {
        uint32_t known = arc < end ? end_of(packing, *arc) : NO_VERTEX;
        uint32_t offline = read->passed[at].offline;
        read->passed[count] = read->passed[at];
        count += offline < known;
        at += offline <= known;
        arc += known <= offline;
    }
    read->passed_count = count;
}

static void note_fault(Read *read, uint32_t online, const Best *best) {
    int64_t top = best->kept[0].gain;
    for (size_t at = 1; at < best->count; at++) {
        top = greater(top, best->kept[at].gain);
    }
    bool is_first = read->pricing->is_first;
    int64_t fault =
        top - (is_first ? best->kept[0].gain : read->network->sides[ONLINE].prices[online]);
    if (is_first || fault > read->pricing->tolerance) {
        read->pricing->faults++;
        read->fault_bits[bit_length((uint64_t)fault)]++;
    }
}

static void pick_edges(Read *read, uint32_t online, int64_t bar, int64_t price) {
    Pricing *pricing = read->pricing;
    Best best = {read->kept, most_picks(read, online), 0};
    const Passed *passed = read->passed;
    const uint64_t key = pricing->key;
    Slots *slots = read->slots;
    /* Most edges lose whatever their draw. */
    for (uint32_t at = 0, count = read->passed_count; at < count; at++) {
        if (passed[at].gain > bar) {
            uint32_t draw = draw_for(key, online, passed[at].offline);
            best_offer(&best, (Candidate){passed[at].gain, draw * 0x9e3779b9U, at});
            bar = best_is_full(&best) ? best.kept[0].gain - 1 : bar;
        }
    }
    for (const Passed *edge = passed, *end = passed + read->passed_count; slots && edge < end;
         edge++) {
        if (~rank_of(price - edge->gain, 0) > slots[edge->offline][OFFLINE_PICKS - 1].merit) {
            uint32_t draw = draw_for(key, online, edge->offline);
            offer_to_offline(slots[edge->offline],
                             (Slot){edge->weight, online, ~rank_of(price - edge->gain, draw)});
        }
    }
    if (best.count > 0) {
        note_fault(read, online, &best);
    }
    for (size_t at = 0; at < best.count + pricing->samples; at++) {
        const Passed *edge =
            &read->passed[at < best.count ? best.kept[at].item
                                          : random_below(&read->random, read->passed_count)];
        add_pick(read, (Pick){online, edge->offline, edge->weight});
    }
}

int64_t bps_choose_edges(Read *read, uint32_t online, int64_t rest) {
    if (capacity_at(&read->network->sides[ONLINE], online) == 0) {
        return SHUT_PRICE;
    }
    int64_t bar = bar_of(read, online);
    int64_t price = add_to_bound(read, online, greater(bar, rest));
    drop_known(read, online);
    if (read->passed_count > 0) {
        pick_edges(read, online, bar, price);
    }
    read->passed_count = 0;
    return price;
}

static void take_prices(const Network *network, int which, Pricing *pricing) {
    const Side *side = &network->sides[which];
    int64_t *prices = pricing->prices + (which == OFFLINE ? network->sides[ONLINE].count : 0);
    unsigned tick_bits = network->packing.tick_bits;
    for (uint32_t vertex = 0; vertex < side->count; vertex++) {
        prices[vertex] = (side->prices[vertex] + pricing->rounding) >> tick_bits;
        pricing->bound += above_floors(network, side, vertex, prices[vertex]);
    }
}

/* From the last vertex down, so that the slots give back their memory as the picks take more. */
static bool add_offline_picks(Read *read) {
    bool ok = true;
    for (uint32_t offline = read->network->sides[OFFLINE].count; ok && offline-- > 0;) {
        for (const Slot *slot = read->slots[offline];
             slot < read->slots[offline] + OFFLINE_PICKS && slot->merit; slot++) {
            add_pick(read, (Pick){slot->online, offline, slot->weight});
        }
        ok = offline % (64 * KIB) ||
             bps_resize(read->network->context, &read->slots, offline, sizeof *read->slots);
    }
    return ok;
}

static int64_t median_fault(const Read *read) {
    unsigned bits = 0;
    for (uint64_t left = read->pricing->faults / 2; left > read->fault_bits[bits]; bits++) {
        left -= read->fault_bits[bits];
    }
    return ((int64_t)1 << min64(bits, 61)) / 2;
}

bool bps_price_edges(const Network *network, const Grid *grid, Pricing *pricing) {
    Context *context = network->context;
    Read read = {.network = network, .grid = grid, .pricing = pricing, .random.key = pricing->key};
    bool ok = BPS_ALLOCATE(context, pricing->prices, vertex_count(network)) &&
              BPS_ALLOCATE(context, pricing->picks, pricing->room);
    if (ok) {
        take_prices(network, OFFLINE, pricing);
        ok = (pricing->searches ? bps_seek_edges : bps_sift_edges)(&read) &&
             (!read.slots || add_offline_picks(&read));
    }
    pricing->pick_count = min64(read.offered, pricing->room);
    pricing->usual_fault = median_fault(&read);
    bps_free(read.slots);
    bps_free(read.passed);
    bps_free(read.kept);
    return ok;
}

bool bps_price_kernel(const Network *network, Pricing *pricing) {
    const Side *rows = &network->sides[ONLINE];
    if (!BPS_ALLOCATE(network->context, pricing->prices, vertex_count(network))) {
        return false;
    }
    take_prices(network, ONLINE, pricing);
    take_prices(network, OFFLINE, pricing);
    for (uint32_t row = 0; row < rows->count; row++) {
        for (const Arc *arc = row_begin(rows, row); arc < row_end(rows, row); arc++) {
            int64_t gain = gain_on(network->packing, *arc, network->sides[OFFLINE].prices);
            pricing->bound += greater(gain - rows->prices[row], 0) >> network->packing.tick_bits;
        }
    }
    return true;
}
