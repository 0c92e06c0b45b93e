/* An offline vertex's columns in a pricing read. The outcome does not depend on the order of the
 * offers, so threads may share the slots, and lanes and ranks may merge theirs. */
#ifndef BPS_PASSES_WEIGHTED_PRICING_SLOTS_H
#define BPS_PASSES_WEIGHTED_PRICING_SLOTS_H

#include "base/context.h"
#include "base/shared.h"
#include "passes/weighted/tuning.h"

typedef struct {
    double weight;
    uint32_t online;
    uint32_t priority; /* a sort key, inverted; 0 while empty */
} Slot;

/* The best first. */
typedef Slot Slots[OFFLINE_COLUMNS];

static inline void offer_to_offline(Slots slots, Slot offer) {
    for (Slot *slot = slots; slot < slots + OFFLINE_COLUMNS; slot++) {
        if (offer.priority > slot->priority ||
            (offer.priority == slot->priority && offer.online < slot->online)) {
            const Slot loser = *slot;
            *slot = offer;
            offer = loser;
        }
    }
}

/* No offer of less priority is taken. */
static inline uint32_t least_priority_of(const Slots slots) {
    return PEEK(slots[OFFLINE_COLUMNS - 1].priority);
}

/* Beside other threads. */
void bps_offer_to_shared(Slots slots, Slot offer);
/* Of `count` vertices. */
void bps_join_slots(void *into, const void *from, size_t count);
/* Those of all ranks. They may be NULL. */
bool bps_merge_slots(Context *context, Slots *slots, uint64_t count);

#endif
