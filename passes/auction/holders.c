#include "passes/auction/holders.h"

#include "base/memory.h"
#include "base/sorter.h"

bool bps_holders_init(Holders *holders, const Problem *problem) {
    Context *context = problem->source->context;
    const uint64_t *numbers = problem->source->shape.numbers;
    *holders = (Holders){.problem = problem};
    return BPS_ALLOCATE(context, holders->weakest, numbers[OFFLINE]) &&
           BPS_ALLOCATE(context, holders->loads[ONLINE], numbers[ONLINE]) &&
           BPS_ALLOCATE(context, holders->loads[OFFLINE], numbers[OFFLINE]);
}

void bps_holders_free(Holders *holders) {
    bps_free(holders->holds);
    bps_free(holders->weakest);
    bps_free(holders->loads[ONLINE]);
    bps_free(holders->loads[OFFLINE]);
    *holders = (Holders){0};
}

void bps_serialise_holders(Serialiser *serialiser, Holders *holders) {
    const Problem *problem = holders->problem;
    const uint64_t *numbers = problem->source->shape.numbers;
    SERIALISE_UP_TO(serialiser, holders->count, min64(problem->pair_limit, MAX_VERTICES));
    uint64_t places = (uint64_t)holders->count + 1;
    SERIALISE_ARRAY(serialiser, holders->weakest, numbers[OFFLINE]);
    bps_expect_below(serialiser, holders->weakest, numbers[OFFLINE], places, false);
    if (holders->count > 0) {
        SERIALISE_ARRAY(serialiser, holders->holds, places);
        holders->capacity = max64(holders->capacity, places);
    }
    for (uint64_t place = 1; serialiser->is_reading && serialiser->ok && place < places; place++) {
        const Hold *hold = &holders->holds[place];
        if (bps_expect(serialiser, hold->online < numbers[ONLINE] &&
                                       hold->offline < numbers[OFFLINE] &&
                                       hold->children[0] < places && hold->children[1] < places)) {
            holders->loads[ONLINE][hold->online]++;
            holders->loads[OFFLINE][hold->offline]++;
        }
    }
}

static bool is_weaker(const Hold *a, const Hold *b) {
    return a->offer < b->offer || (a->offer == b->offer && a->weight < b->weight);
}

static uint32_t meld(Hold *holds, uint32_t first, uint32_t second) {
    uint32_t root = 0;
    uint32_t *link = &root;
    while (first && second) {
        bool first_leads = is_weaker(&holds[first], &holds[second]);
        uint32_t leader = first_leads ? first : second;
        second = first_leads ? second : first;
        first = holds[leader].children[1];
        holds[leader].children[1] = holds[leader].children[0];
        *link = leader;
        link = &holds[leader].children[0];
    }
    *link = first | second;
    return root;
}

static bool make_room(Holders *holders) {
    const Problem *problem = holders->problem;
    if ((uint64_t)holders->count + 1 < holders->capacity) {
        return true;
    }
    if (holders->count == MAX_VERTICES) {
        return BPS_BAD_USAGE(problem->source->context,
                             "the auction holds fewer than 2^32 pairs; lower the capacities");
    }
    holders->capacity =
        max64(min64(holders->capacity + holders->capacity / 8 + 4 * KIB, problem->pair_limit + 1),
              (uint64_t)holders->count + 2);
    return bps_resize(problem->source->context, &holders->holds, holders->capacity, sizeof(Hold));
}

bool bps_hold(Holders *holders, Hold hold) {
    uint32_t rest = holders->weakest[hold.offline];
    uint32_t place = rest;
    if (is_full(holders, hold.offline)) {
        const Hold *evicted = &holders->holds[place];
        holders->loads[ONLINE][evicted->online]--;
        rest = meld(holders->holds, evicted->children[0], evicted->children[1]);
    } else if (make_room(holders)) {
        place = ++holders->count;
        holders->loads[OFFLINE][hold.offline]++;
    } else {
        return false;
    }
    holders->holds[place] = hold;
    holders->loads[ONLINE][hold.online]++;
    holders->weakest[hold.offline] = meld(holders->holds, rest, place);
    return true;
}

double bps_held_weight(const Holders *holders) {
    long double weight = 0;
    for (uint64_t place = 1; place <= holders->count; place++) {
        weight += holders->holds[place].weight;
    }
    return (double)weight;
}

/* Takes over `pairs`, which is NULL after a failure. */
static KeyedValue *in_order(Context *context, KeyedValue *pairs, size_t count) {
    KeyedValue *scratch = pairs ? bps_allocate(context, count, sizeof *scratch) : NULL;
    if (!scratch) {
        bps_free(pairs);
        return NULL;
    }
    bps_sort_keyed(pairs, scratch, count);
    bps_free(scratch);
    return pairs;
}

KeyedValue *bps_list_holds(const Holders *holders) {
    Context *context = holders->problem->source->context;
    KeyedValue *list = bps_allocate(context, holders->count, sizeof *list);
    for (uint64_t place = 1; list && place <= holders->count; place++) {
        const Hold *hold = &holders->holds[place];
        list[place - 1] = (KeyedValue){pair_key(hold->online, hold->offline), place};
    }
    return in_order(context, list, holders->count);
}

KeyedValue *bps_holders_into_pairs(Holders *holders) {
    Context *context = holders->problem->source->context;
    size_t count = holders->count;
    /* A pair is smaller than a hold, so the pairs can overwrite the holds already passed. */
    uint8_t *bytes = (uint8_t *)holders->holds;
    for (size_t at = 0; at < count; at++) {
        const Hold *hold = &holders->holds[at + 1];
        const KeyedValue pair = {pair_key(hold->online, hold->offline), bits_of(hold->weight)};
        memcpy(bytes + at * sizeof pair, &pair, sizeof pair);
    }
    holders->holds = NULL;
    bps_holders_free(holders);
    if (!bps_resize(context, &bytes, count, sizeof(KeyedValue))) {
        bps_free(bytes);
        return NULL;
    }
    return in_order(context, (void *)bytes, count);
}
