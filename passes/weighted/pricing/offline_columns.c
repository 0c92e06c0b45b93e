/* The offline vertices' columns in a search. No bound rests on them, so doubles may rank them. */
#include "passes/weighted/pricing/by_search.h"
#include "passes/weighted/pricing/offline_search.h"

static double limit_at_offline(const void *state, uint32_t offline) {
    const Seeking *seeking = state;
    const Pricing *pricing = seeking->read->pricing;
    const Scale *scale = seeking->read->scale;
    int64_t widest =
        scale->settled ? 4 * scale->most * scaled_unit(scale->packing) : 2 * MOST_SCALED;
    int64_t threshold = pricing->is_first ? widest
                        : pricing->thresholds
                            ? lesser(threshold_of(pricing->thresholds[OFFLINE][offline]), widest)
                            : 0;
    return (double)threshold * seeking->approximation.quantum - seeking->blur -
           seeking->prices[OFFLINE][offline];
}

/* Returns the offline vertex's new limit. */
static double offer_to_slots(const void *state, Slots slots, GeneratedColumn column,
                             double priced_cost) {
    const Seeking *seeking = state;
    const Read *read = seeking->read;
    double price = seeking->prices[OFFLINE][column.offline];
    double scaled =
        fmax(fmin((priced_cost + price) / seeking->approximation.quantum, 0x1p62), -0x1p62);
    const Slot offer = {
        column.weight, column.online,
        ~rank_of((int64_t)scaled, draw_for(read->pricing->key, column.online, column.offline))};
    if (offer.merit >= slots[OFFLINE_COLUMNS - 1].merit &&
        !has_edge(read->network, column.online, column.offline) &&
        scaled_weight_at(read->scale, column.online, column.offline, column.weight) != UNUSABLE) {
        offer_to_offline(slots, offer);
    }
    if (slots[OFFLINE_COLUMNS - 1].merit == 0) {
        return INFINITY;
    }
    double reduced_cost = reduced_cost_of_rank(~slots[OFFLINE_COLUMNS - 1].merit);
    double width = fabs(reduced_cost) * 0x1p-12 + 2; /* of a rank */
    return seeking->draws_for_ties
               ? (reduced_cost + width) * seeking->approximation.quantum - price +
                     (fabs(price) + fabs(priced_cost) + fabs(column.weight) +
                      seeking->approximation.unit) *
                         RELATIVE_ERROR
               : (reduced_cost - width) * seeking->approximation.quantum - price - seeking->blur;
}

bool bps_search_both_sides(Seeking *seeking, Search *search) {
    Read *read = seeking->read;
    Source *source = read->scale->problem->source;
    OfflineSearch back = {.state = seeking,
                          .network = read->network,
                          .limit_of = limit_at_offline,
                          .offer = offer_to_slots,
                          .has_slots = true};
    bool ok = bps_open_offline_search(&back, source, search) && bps_search(source, search) &&
              bps_finish_offline_search(&back, seeking->prices[ONLINE]);
    read->slots = bps_close_offline_search(&back);
    return ok;
}
