/* By duality, no assignment weighs more than what each price has over its vertex's floors, plus
 * each edge's excess over its two prices. That holds for any prices. Given the offline ones, it is
 * least if an online price is the gain of the last edge that its vertex has room for. */
#include "passes/weighted/pricing/choice.h"

/* What a gain comes to in units, at the rounded offline prices. */
static inline int64_t whole_gain(const Pricing *pricing, int64_t gain) {
    const Packing packing = pricing->scale.packing;
    return (gain - pricing->request.rounding_offset + scaled_unit(packing) - 1) >>
           packing.fraction_bits;
}

Total bps_above_floors(const Scale *scale, int side, uint32_t vertex, int64_t units) {
    uint32_t minimum = minimum_of(scale->problem, side, vertex);
    bool wants_minimum_only = minimum > 0 && units < floor_of(scale, side, vertex, minimum) >>
                                                 scale->packing.fraction_bits;
    uint32_t pairs = wants_minimum_only ? minimum : capacity_of(scale->problem, side, vertex);
    return (Total)units * pairs - sum_of_floors(scale, side, vertex, pairs);
}

/* The gain of the last of the best edges that `best` has room for, or `price` if that is more. */
static inline int64_t last_gain(const PricedRow *row, TopK *best, int64_t price) {
    for (const PricedEdge *edge = row->edges; edge < row->edges + row->count; edge++) {
        if (best->room == 1) {
            price = greater(price, edge->gain);
        } else if (edge->gain > price) {
            top_k_offer(best, (Candidate){edge->gain, 0, 0});
            price = top_k_is_full(best) ? best->kept[0].gain : price;
        }
    }
    return price;
}

static Choice find_price(const Pricing *pricing, const PricedRow *row, int64_t bar) {
    const Scale *scale = &pricing->scale;
    uint32_t online = row->online;
    uint32_t capacity = online_capacity(pricing, online);
    uint32_t minimum = minimum_of(scale->problem, ONLINE, online);
    TopK best = {row->scratch, capacity, 0};
    int64_t price =
        last_gain(row, &best, greater(bar, floor_of(scale, ONLINE, online, capacity - 1)));
    if (best.count < minimum && minimum < capacity && bar < price) {
        best = (TopK){row->scratch, minimum, 0};
        price = last_gain(row, &best, greater(bar, floor_of(scale, ONLINE, online, 0)));
    }
    int64_t units = whole_gain(pricing, price);
    Total bound = bps_above_floors(scale, ONLINE, online, units);
    for (size_t at = 0; at < best.count; at++) {
        bound += whole_gain(pricing, best.kept[at].gain) - units;
    }
    return (Choice){bound, price, 0};
}

/* Leaves the edges that the kernel lacks. */
static void drop_known(const Pricing *pricing, PricedRow *row) {
    const Packing packing = pricing->scale.packing;
    const Arc *arc = known_row(&pricing->kernel, row->online);
    const Arc *end = arc + known_degree(&pricing->kernel, row->online);
    PricedEdge *edges = row->edges;
    if (arc == end) {
        return;
    }
    uint32_t count = 0;
    for (uint32_t at = 0, offered = row->count; at < offered;) {
        uint32_t known = arc < end ? end_of(packing, *arc) : NO_VERTEX;
        uint32_t offline = edges[at].offline;
        edges[count] = edges[at];
        count += offline < known;
        at += offline <= known;
        arc += known <= offline;
    }
    row->count = count;
}

static uint32_t find_violation(const Pricing *pricing, uint32_t online, const TopK *best) {
    int64_t top = best->kept[0].gain;
    for (size_t at = 1; at < best->count; at++) {
        top = greater(top, best->kept[at].gain);
    }
    bool is_first = pricing->request.is_first;
    int64_t violation =
        top - (is_first ? best->kept[0].gain : pricing->kernel.prices[ONLINE][online]);
    return is_first || violation > pricing->request.tolerance ? 1 + bit_length((uint64_t)violation)
                                                              : 0;
}

/* Most edges lose whatever their draw, so that is made last. */
static void offer_to_slots(const Pricing *pricing, const PricedRow *row, int64_t price) {
    const uint64_t key = pricing->request.key;
    Slots *slots = pricing->slots;
    for (const PricedEdge *edge = row->edges, *end = edge + row->count; edge < end; edge++) {
        uint32_t least = least_priority_of(slots[edge->offline]);
        if (~sort_key_of(price - edge->gain, 0) >= least) {
            uint32_t priority =
                ~sort_key_of(price - edge->gain, draw_for(key, row->online, edge->offline));
            if (priority >= least) {
                bps_offer_to_shared(slots[edge->offline],
                                    (Slot){edge->weight, row->online, priority});
            }
        }
    }
}

/* Returns the vertex's violation. */
static uint32_t keep_best(const Pricing *pricing, PricedRow *row, int64_t bar) {
    uint32_t online = row->online;
    TopK best = {row->scratch, most_columns(pricing, online), 0};
    PricedEdge *edges = row->edges;
    const uint64_t key = pricing->request.key;
    uint32_t count = row->count;
    for (uint32_t at = 0; at < count; at++) {
        if (edges[at].gain > bar) {
            uint32_t draw = draw_for(key, online, edges[at].offline);
            top_k_offer(&best, (Candidate){edges[at].gain, draw * 0x9e3779b9U, at});
            bar = top_k_is_full(&best) ? best.kept[0].gain - 1 : bar;
        }
    }
    for (size_t at = 0; at < best.count; at++) {
        edges[best.kept[at].item].is_chosen = true;
    }
    for (unsigned sample = 0; sample < pricing->request.samples; sample++) {
        edges[scale_draw(random_at(key + sample, online), count)].is_chosen = true;
    }
    row->count = 0;
    for (uint32_t at = 0; at < count; at++) {
        if (edges[at].is_chosen) {
            edges[row->count++] = edges[at];
        }
    }
    return best.count > 0 ? find_violation(pricing, online, &best) : 0;
}

Choice bps_choose_columns(const Pricing *pricing, PricedRow *row, int64_t rest) {
    if (online_capacity(pricing, row->online) == 0) {
        row->count = 0;
        return (Choice){.price = SHUT_PRICE};
    }
    int64_t bar = bar_of(pricing, row->online);
    Choice choice = find_price(pricing, row, greater(bar, rest));
    drop_known(pricing, row);
    if (pricing->slots) {
        offer_to_slots(pricing, row, choice.price);
    }
    choice.violation = row->count > 0 ? keep_best(pricing, row, bar) : 0;
    return choice;
}

void bps_take_choice(Pricing *pricing, uint32_t online, Choice choice) {
    PricingResult *result = &pricing->result;
    result->prices[online] = choice.price == SHUT_PRICE ? 0 : whole_gain(pricing, choice.price);
    result->bound += choice.bound;
    if (choice.violation > 0) {
        result->violations++;
        pricing->violation_bits[choice.violation - 1]++;
    }
}
