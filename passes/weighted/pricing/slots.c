#include "passes/weighted/pricing/slots.h"

#include "base/ranks.h"

#include <sched.h>

/* The first slot's vertex is the lock, as its cache line has to be fetched anyway. */
#define LOCKED BPSTREAM_NO_VERTEX

_Static_assert(OFFLINE_COLUMNS == 2, "the shared offer spells out both slots");

void bps_offer_to_shared(Slots slots, Slot offer) {
    uint32_t first;
    while ((first = __atomic_exchange_n(&slots[0].online, LOCKED, __ATOMIC_ACQUIRE)) == LOCKED) {
        sched_yield();
    }
    Slots own = {{slots[0].weight, first, slots[0].priority}, slots[1]};
    offer_to_offline(own, offer);
    slots[0].weight = own[0].weight;
    slots[0].priority = own[0].priority;
    slots[1].weight = own[1].weight;
    slots[1].online = own[1].online;
    POST(slots[1].priority, own[1].priority);
    __atomic_store_n(&slots[0].online, own[0].online, __ATOMIC_RELEASE);
}

void bps_join_slots(void *into, const void *from, size_t count) {
    for (size_t at = 0; at < count * OFFLINE_COLUMNS; at++) {
        offer_to_offline(((Slots *)into)[at / OFFLINE_COLUMNS], ((const Slot *)from)[at]);
    }
}

bool bps_merge_slots(Context *context, Slots *slots, uint64_t count) {
    return !slots || bps_merge(context, slots, count, sizeof *slots, bps_join_slots);
}
