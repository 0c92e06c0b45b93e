/* The offline vertices' picks in a search. No bound rests on them, so doubles may rank them. */
#include "passes/weighted/pricing/by_search.h"
#include "passes/weighted/pricing/offline_search.h"

static double reach_at(const void *state, uint32_t offline) {
    const Seeking *seeking = state;
    const Pricing *pricing = seeking->read->pricing;
    const Grid *grid = seeking->read->grid;
    int64_t widest = grid->settled ? 4 * grid->most * ticks_a_unit(grid->packing) : 2 * MOST_TICKS;
    int64_t reach = pricing->is_first ? widest
                    : pricing->reaches
                        ? lesser(reach_of(pricing->reaches[OFFLINE][offline]), widest)
                        : 0;
    return (double)reach * seeking->scale.tick - seeking->blur - seeking->prices[OFFLINE][offline];
}

/* Returns the offline vertex's new limit. */
static double offer_to_slots(const void *state, Slots slots, Pick pick, double priced_cost) {
    const Seeking *seeking = state;
    const Read *read = seeking->read;
    double price = seeking->prices[OFFLINE][pick.offline];
    double ticks = fmax(fmin((priced_cost + price) / seeking->scale.tick, 0x1p62), -0x1p62);
    const Slot offer = {
        pick.weight, pick.online,
        ~rank_of((int64_t)ticks, draw_for(read->pricing->key, pick.online, pick.offline))};
    if (offer.merit >= slots[OFFLINE_PICKS - 1].merit &&
        !has_edge(read->network, pick.online, pick.offline) &&
        worth_at(read->grid, pick.online, pick.offline, pick.weight) != UNUSABLE) {
        offer_to_offline(slots, offer);
    }
    if (slots[OFFLINE_PICKS - 1].merit == 0) {
        return INFINITY;
    }
    double slack = slack_of_rank(~slots[OFFLINE_PICKS - 1].merit);
    double width = fabs(slack) * 0x1p-12 + 2; /* of a rank */
    return seeking->draws_for_ties
               ? (slack + width) * seeking->scale.tick - price +
                     (fabs(price) + fabs(priced_cost) + fabs(pick.weight) + seeking->scale.unit) *
                         ROUGHNESS
               : (slack - width) * seeking->scale.tick - price - seeking->blur;
}

bool bps_search_both_sides(Seeking *seeking, Search *search) {
    Read *read = seeking->read;
    Source *source = read->grid->problem->source;
    OfflineSearch back = {.state = seeking,
                          .network = read->network,
                          .limit_of = reach_at,
                          .offer = offer_to_slots,
                          .has_slots = true};
    bool ok = bps_open_offline_search(&back, source, search) && bps_search(source, search) &&
              bps_finish_offline_search(&back, seeking->prices[ONLINE]);
    read->slots = bps_close_offline_search(&back);
    return ok;
}
