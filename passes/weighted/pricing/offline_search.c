#include "passes/weighted/pricing/offline_search.h"

#include "base/memory.h"

struct OfflineLane {
    const OfflineSearch *owner;
    double *bars;
    Slots *slots;
};

static void take_offer(const OfflineLane *lane, GeneratedColumn column, double price) {
    const OfflineSearch *owner = lane->owner;
    double limit = owner->offer(owner->state, lane->slots ? lane->slots[column.offline] : NULL,
                                column, owner->search.sign * column.weight + price);
    lane->bars[column.offline] = fmax(lane->bars[column.offline], -limit);
}

static void offer_in_lane(void *lane, const Seeker *from, uint32_t offline, double weight) {
    take_offer(lane, (GeneratedColumn){from->vertex, offline, weight}, from->price);
}

static void begin_own(Seeker *seeker) {
    const OfflineLane *lane = seeker->search->state;
    seeker->limit = -lane->bars[seeker->vertex];
}

static void offer_to_own(Seeker *seeker, uint32_t online, double weight) {
    take_offer(seeker->search->state, (GeneratedColumn){online, seeker->vertex, weight},
               seeker->search->prices[online]);
    seeker->limit = -((const OfflineLane *)seeker->search->state)->bars[seeker->vertex];
}

bool bps_open_offline_search(OfflineSearch *offline, Source *source, Search *online) {
    Context *context = source->context;
    uint64_t count = source->shape.numbers[OFFLINE];
    bool has_lanes = !source->type->search->searches_either_side;
    offline->source = source;
    offline->lane_count = has_lanes ? bps_count_lanes(source, LANE_BYTES) : 1;
    online->lane_count = offline->lane_count;
    bool ok = BPS_ALLOCATE(context, offline->lanes, offline->lane_count) &&
              (!has_lanes || BPS_ALLOCATE(context, online->lanes, offline->lane_count));
    offline->search = (Search){.stage = online->stage,
                               .side = OFFLINE,
                               .sign = online->sign,
                               .ceiling = online->ceiling,
                               .key = ~online->key,
                               .lanes = online->lanes,
                               .state = offline->lanes,
                               .begin = begin_own,
                               .offer = offer_to_own};
    for (unsigned at = 0; ok && at < offline->lane_count; at++) {
        OfflineLane *lane = &offline->lanes[at];
        lane->owner = offline;
        ok = BPS_ALLOCATE(context, lane->bars, count) &&
             (!offline->has_slots || BPS_ALLOCATE(context, lane->slots, count));
        for (uint32_t vertex = 0; ok && vertex < count; vertex++) {
            lane->bars[vertex] = -offline->limit_of(offline->state, vertex);
        }
        if (has_lanes) {
            online->lanes[at] = (Lane){lane->bars, offer_in_lane, lane};
        }
    }
    return ok;
}

bool bps_finish_offline_search(OfflineSearch *offline, double *online_prices) {
    Source *source = offline->source;
    Context *context = source->context;
    const uint64_t *numbers = source->shape.numbers;
    OfflineLane *whole = offline->lanes;
    offline->search.prices = online_prices;
    if (!offline->search.lanes &&
        !(bps_hand_out(context, online_prices, numbers[ONLINE] * sizeof *online_prices) &&
          bps_search(source, &offline->search))) {
        return false;
    }
    for (const OfflineLane *lane = whole + 1; lane < whole + offline->lane_count; lane++) {
        bps_keep_higher(whole->bars, lane->bars, numbers[OFFLINE]);
        bps_join_slots(whole->slots, lane->slots, lane->slots ? numbers[OFFLINE] : 0);
    }
    return whole->slots ? bps_merge_slots(context, whole->slots, numbers[OFFLINE])
                        : bps_merge_highest(context, whole->bars, numbers[OFFLINE]);
}

double bps_final_limit(const OfflineSearch *offline, uint32_t vertex) {
    return -offline->lanes->bars[vertex];
}

Slots *bps_close_offline_search(OfflineSearch *offline) {
    Slots *slots = offline->lanes ? offline->lanes->slots : NULL;
    for (unsigned at = 0; offline->lanes && at < offline->lane_count; at++) {
        bps_free(offline->lanes[at].bars);
        bps_free(at > 0 ? offline->lanes[at].slots : NULL);
    }
    bps_free(offline->lanes);
    bps_free(offline->search.lanes);
    return slots;
}
