/* The offline vertices' columns in a search. No bound rests on them, so doubles may rank them. */
#include "passes/weighted/pricing/by_search.h"
#include "passes/weighted/pricing/offline_search.h"

static double limit_at_offline(const void *state, uint32_t offline) {
    const SearchPricing *job = state;
    const PricingRequest *request = &job->pricing->request;
    const Scale *scale = &job->pricing->scale;
    int64_t widest =
        scale->settled ? 4 * scale->most * scaled_unit(scale->packing) : 2 * MOST_SCALED;
    int64_t threshold = request->is_first ? widest
                        : request->thresholds[OFFLINE]
                            ? lesser(threshold_of(request->thresholds[OFFLINE][offline]), widest)
                            : 0;
    return (double)threshold * job->approximation.quantum - job->margin -
           job->prices[OFFLINE][offline];
}

/* Returns the offline vertex's new limit. */
static double offer_to_slots(const void *state, Slots slots, GeneratedColumn column,
                             double priced_cost) {
    const SearchPricing *job = state;
    const Pricing *pricing = job->pricing;
    double price = job->prices[OFFLINE][column.offline];
    double scaled = fmax(fmin((priced_cost + price) / job->approximation.quantum, 0x1p62), -0x1p62);
    const Slot offer = {column.weight, column.online,
                        ~sort_key_of((int64_t)scaled, draw_for(pricing->request.key, column.online,
                                                               column.offline))};
    if (offer.priority >= slots[OFFLINE_COLUMNS - 1].priority &&
        !is_known(pricing, column.online, column.offline) &&
        scaled_weight_at(&pricing->scale, column.online, column.offline, column.weight) !=
            UNUSABLE) {
        offer_to_offline(slots, offer);
    }
    if (slots[OFFLINE_COLUMNS - 1].priority == 0) {
        return INFINITY;
    }
    double reduced_cost = reduced_cost_of_key(~slots[OFFLINE_COLUMNS - 1].priority);
    double width = fabs(reduced_cost) * 0x1p-12 + 2; /* of a sort key */
    return job->draws_for_ties
               ? (reduced_cost + width) * job->approximation.quantum - price +
                     (fabs(price) + fabs(priced_cost) + fabs(column.weight) +
                      job->approximation.unit) *
                         RELATIVE_ERROR
               : (reduced_cost - width) * job->approximation.quantum - price - job->margin;
}

bool bps_search_both_sides(SearchPricing *job, Search *search) {
    Pricing *pricing = job->pricing;
    Source *source = pricing->scale.problem->source;
    OfflineSearch back = {
        .state = job, .limit_of = limit_at_offline, .offer = offer_to_slots, .has_slots = true};
    bool ok = bps_open_offline_search(&back, source, search) && bps_search(source, search) &&
              bps_finish_offline_search(&back, job->prices[ONLINE]);
    pricing->slots = bps_close_offline_search(&back);
    return ok;
}
