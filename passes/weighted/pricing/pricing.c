/* Bound  No assignment is worth more than what each price has over each of its vertex's floors,
 * plus each edge's excess over its two prices. An online price is best set to the gain of the last
 * edge that the vertex has room for. */
#include "base/memory.h"

#include "passes/weighted/pricing/choice.h"
#include "passes/weighted/pricing/rank_copy.h"

/* What a gain comes to at the rounded offline prices. */
static inline int64_t whole_gain(const Read *read, int64_t gain) {
    const Packing packing = read->network->packing;
    return (gain - read->pricing->rounding + scaled_unit(packing) - 1) >> packing.fraction_bits;
}

/* What a price of so many units has over the vertex's floors, where it is above them. */
static Total above_floors(const Network *network, const Side *side, uint32_t vertex,
                          int64_t units) {
    uint32_t minimum = minimum_at(side, vertex);
    uint32_t pairs = minimum > 0 && units < true_floor_at(side, vertex, minimum) >>
                                        network->packing.fraction_bits
                         ? minimum
                         : capacity_at(side, vertex);
    return (Total)units * pairs - sum_of_floors(network->packing, side, vertex, pairs);
}

/* The gain of the last of the best edges that there is room for, or else `price` if that is more.
 */
static inline int64_t last_gain(const Offers *offers, TopK *best, int64_t price) {
    for (const Passed *edge = offers->passed; edge < offers->passed + offers->count; edge++) {
        if (best->room == 1) {
            price = greater(price, edge->gain);
        } else if (edge->gain > price) {
            top_k_offer(best, (Candidate){edge->gain, 0, 0});
            price = top_k_is_full(best) ? best->kept[0].gain : price;
        }
    }
    return price;
}

static Choice find_price(const Read *read, const Offers *offers, int64_t bar) {
    const Side *own = &read->network->sides[ONLINE];
    uint32_t online = offers->online;
    uint32_t capacity = capacity_at(own, online);
    uint32_t minimum = minimum_at(own, online);
    TopK best = {offers->kept, capacity, 0};
    int64_t price =
        last_gain(offers, &best, greater(bar, true_floor_at(own, online, capacity - 1)));
    if (best.count < minimum && minimum < capacity && bar < price) {
        best = (TopK){offers->kept, minimum, 0};
        price = last_gain(offers, &best, greater(bar, true_floor_at(own, online, 0)));
    }
    int64_t units = whole_gain(read, price);
    Total bound = above_floors(read->network, own, online, units);
    for (size_t at = 0; at < best.count; at++) {
        bound += whole_gain(read, best.kept[at].gain) - units;
    }
    return (Choice){bound, price, 0};
}

/* Leaves the edges that the kernel lacks. */
static void drop_known(const Read *read, Offers *offers) {
    const Side *own = &read->network->sides[ONLINE];
    const Packing packing = read->network->packing;
    const Arc *arc = row_begin(own, offers->online);
    const Arc *end = row_end(own, offers->online);
    Passed *passed = offers->passed;
    if (arc == end) {
        return;
    }
    uint32_t count = 0;
    for (uint32_t at = 0, offered = offers->count; at < offered;) {
        uint32_t known = arc < end ? end_of(packing, *arc) : NO_VERTEX;
        uint32_t offline = passed[at].offline;
        passed[count] = passed[at];
        count += offline < known;
        at += offline <= known;
        arc += known <= offline;
    }
    offers->count = count;
}

static uint32_t find_violation(const Read *read, uint32_t online, const TopK *best) {
    int64_t top = best->kept[0].gain;
    for (size_t at = 1; at < best->count; at++) {
        top = greater(top, best->kept[at].gain);
    }
    bool is_first = read->pricing->is_first;
    int64_t violation =
        top - (is_first ? best->kept[0].gain : read->network->sides[ONLINE].prices[online]);
    return is_first || violation > read->pricing->tolerance ? 1 + bit_length((uint64_t)violation)
                                                            : 0;
}

/* Most edges lose whatever their draw. */
static void offer_to_slots(const Read *read, const Offers *offers, int64_t price) {
    const uint64_t key = read->pricing->key;
    Slots *slots = read->slots;
    for (const Passed *edge = offers->passed, *end = edge + offers->count; edge < end; edge++) {
        uint32_t least = least_merit_of(slots[edge->offline]);
        if (~rank_of(price - edge->gain, 0) >= least) {
            uint32_t merit =
                ~rank_of(price - edge->gain, draw_for(key, offers->online, edge->offline));
            if (merit >= least) {
                bps_offer_to_shared(slots[edge->offline],
                                    (Slot){edge->weight, offers->online, merit});
            }
        }
    }
}

/* Returns the vertex's violation. */
static uint32_t choose_columns(const Read *read, Offers *offers, int64_t bar) {
    uint32_t online = offers->online;
    TopK best = {offers->kept, most_columns(read, online), 0};
    Passed *passed = offers->passed;
    const uint64_t key = read->pricing->key;
    uint32_t count = offers->count;
    for (uint32_t at = 0; at < count; at++) {
        if (passed[at].gain > bar) {
            uint32_t draw = draw_for(key, online, passed[at].offline);
            top_k_offer(&best, (Candidate){passed[at].gain, draw * 0x9e3779b9U, at});
            bar = top_k_is_full(&best) ? best.kept[0].gain - 1 : bar;
        }
    }
    for (size_t at = 0; at < best.count; at++) {
        passed[best.kept[at].item].is_chosen = true;
    }
    for (unsigned sample = 0; sample < read->pricing->samples; sample++) {
        passed[scale_draw(random_at(key + sample, online), count)].is_chosen = true;
    }
    offers->count = 0;
    for (uint32_t at = 0; at < count; at++) {
        if (passed[at].is_chosen) {
            passed[offers->count++] = passed[at];
        }
    }
    return best.count > 0 ? find_violation(read, online, &best) : 0;
}

Choice bps_choose_edges(const Read *read, Offers *offers, int64_t rest) {
    if (capacity_at(&read->network->sides[ONLINE], offers->online) == 0) {
        offers->count = 0;
        return (Choice){.price = SHUT_PRICE};
    }
    int64_t bar = bar_of(read, offers->online);
    Choice choice = find_price(read, offers, greater(bar, rest));
    drop_known(read, offers);
    if (read->slots) {
        offer_to_slots(read, offers, choice.price);
    }
    choice.violation = offers->count > 0 ? choose_columns(read, offers, bar) : 0;
    return choice;
}

void bps_take_choice(Read *read, uint32_t online, Choice choice) {
    Pricing *pricing = read->pricing;
    pricing->prices[online] = choice.price == SHUT_PRICE ? 0 : whole_gain(read, choice.price);
    pricing->bound += choice.bound;
    if (choice.violation > 0) {
        pricing->violations++;
        read->violation_bits[choice.violation - 1]++;
    }
}

static void take_prices(const Network *network, int which, Pricing *pricing) {
    const Side *side = &network->sides[which];
    int64_t *prices = pricing->prices + (which == OFFLINE ? network->sides[ONLINE].count : 0);
    unsigned fraction_bits = network->packing.fraction_bits;
    for (uint32_t vertex = 0; vertex < side->count; vertex++) {
        prices[vertex] = (side->prices[vertex] + pricing->rounding) >> fraction_bits;
        pricing->bound += above_floors(network, side, vertex, prices[vertex]);
    }
}

/* From the last vertex down, so that the slots give back their memory as the columns take more. */
static bool add_offline_columns(Read *read) {
    bool ok = true;
    for (uint32_t offline = read->network->sides[OFFLINE].count; ok && offline-- > 0;) {
        for (const Slot *slot = read->slots[offline];
             slot < read->slots[offline] + OFFLINE_COLUMNS && slot->merit; slot++) {
            add_column(read, (GeneratedColumn){slot->online, offline, slot->weight});
        }
        ok = offline % (64 * KIB) ||
             bps_resize(read->network->context, &read->slots, offline, sizeof *read->slots);
    }
    return ok;
}

static int64_t median_violation(const Read *read) {
    unsigned bits = 0;
    for (uint64_t left = read->pricing->violations / 2; left > read->violation_bits[bits]; bits++) {
        left -= read->violation_bits[bits];
    }
    return ((int64_t)1 << min64(bits, 61)) / 2;
}

typedef struct {
    Read read;
    /* What it points to on the other ranks. */
    RankCopy copy;
    Pricing pricing;
    uint32_t *thresholds[2];
    Magnitudes magnitudes;
} SharedRead;

static void serialise_read(Serialiser *serialiser, Source *source, void *state) {
    SharedRead *shared = state;
    Read *read = &shared->read;
    read->pricing = serialiser->is_reading ? &shared->pricing : read->pricing;
    Pricing *pricing = read->pricing;
    bps_serialise_rank_copy(serialiser, source, &shared->copy, &read->scale, &read->network, false);
    SERIALISE_RAW(serialiser, *pricing);
    SERIALISE_IF_ANY(serialiser, pricing->probes, source->shape.numbers[ONLINE]);
    for (int side = ONLINE; pricing->thresholds && side <= OFFLINE; side++) {
        shared->thresholds[side] = serialiser->is_reading ? NULL : pricing->thresholds[side];
        SERIALISE_ARRAY(serialiser, shared->thresholds[side], source->shape.numbers[side]);
    }
    if (serialiser->is_reading) {
        pricing->thresholds = pricing->thresholds ? shared->thresholds : NULL;
        pricing->magnitudes = pricing->magnitudes ? &shared->magnitudes : NULL;
    }
}

static bool run_read(Source *source, void *state) {
    Read *read = state;
    bool ok = (read->pricing->searches ? bps_price_by_search : bps_price_by_scan)(read);
    if (is_helping(source->context)) {
        bps_free(read->slots);
    }
    return ok;
}

const RemoteRead bps_scan_pricing_remote_read = {sizeof(SharedRead), serialise_read, run_read,
                                                 BY_SCAN};
const RemoteRead bps_search_pricing_remote_read = {sizeof(SharedRead), serialise_read, run_read,
                                                   BY_SEARCH};

bool bps_price_edges(const Network *network, const Scale *scale, Pricing *pricing) {
    Context *context = network->context;
    SharedRead shared = {
        .read = {
            .network = network, .scale = scale, .pricing = pricing, .random.key = pricing->key}};
    Read *read = &shared.read;
    bool ok = BPS_ALLOCATE(context, pricing->prices, vertex_count(network)) &&
              BPS_ALLOCATE(context, pricing->columns, pricing->room);
    if (ok) {
        take_prices(network, OFFLINE, pricing);
        ok = bps_run_remote_read(scale->problem->source,
                                 pricing->searches ? &bps_search_pricing_remote_read
                                                   : &bps_scan_pricing_remote_read,
                                 &shared) &&
             (!read->slots || add_offline_columns(read));
    }
    pricing->column_count = min64(read->offered, pricing->room);
    pricing->usual_violation = median_violation(read);
    bps_free(read->slots);
    return ok;
}

bool bps_price_kernel(const Network *network, Pricing *pricing) {
    const Side *online_side = &network->sides[ONLINE];
    if (!BPS_ALLOCATE(network->context, pricing->prices, vertex_count(network))) {
        return false;
    }
    take_prices(network, ONLINE, pricing);
    take_prices(network, OFFLINE, pricing);
    for (uint32_t online = 0; online < online_side->count; online++) {
        for (const Arc *arc = row_begin(online_side, online); arc < row_end(online_side, online);
             arc++) {
            int64_t gain = gain_on(network->packing, *arc, network->sides[OFFLINE].prices);
            pricing->bound +=
                greater(gain - online_side->prices[online], 0) >> network->packing.fraction_bits;
        }
    }
    return true;
}
