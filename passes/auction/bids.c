/* Prices only rise, so a sifter may guess. But placing goes by the holders' weights, and there the
 * vertices that wait keep all their edges. */
#include "passes/auction/bids.h"

#include "base/memory.h"
#include "base/random.h"
#include "base/shared.h"
#include "base/sorter.h"
#include "passes/candidates.h"
#include "passes/matching.h"
#include "passes/records.h"
#include "stream/guessing.h"

#include <float.h>
#include <math.h>

typedef struct {
    Candidate bar;
    double lightest; /* of the whole record, in the first read */
} Note;

static float float_below(double value) {
    float near = (float)value;
    return near > value ? nextafterf(near, -FLT_MAX) : near;
}

/* Asked in the order of the keys. */
static bool is_held(Auction *auction, uint32_t online, uint32_t offline) {
    const KeyedValue *earlier = auction->earlier;
    size_t *next = &auction->next_earlier;
    while (*next < auction->earlier_count && earlier[*next].key < pair_key(online, offline)) {
        ++*next;
    }
    return *next < auction->earlier_count && earlier[*next].key == pair_key(online, offline) &&
           auction->holders.holds[earlier[*next].value].online == online;
}

static inline float peek_price(const float *prices, uint32_t offline) {
    float price;
    __atomic_load(&prices[offline], &price, __ATOMIC_RELAXED);
    return price;
}

static inline double scaled_weight(const Auction *auction, const Record *record, uint32_t at) {
    return record_weight(auction->problem, record, at) * auction->scale;
}

static inline Candidate candidate_of(uint64_t key, const Record *record, uint32_t at, double gain,
                                     float price) {
    uint32_t tie = (uint32_t)random_at(key, record->neighbours[at]) >> 1 | (uint32_t)(price == 0)
                                                                               << 31;
    return (Candidate){gain_of(gain), tie, at};
}

/* The next edge from `at` on that gains at least `least`. Nearly all the time goes here. */
static inline uint32_t next_gaining(const Auction *auction, const Record *record, bool is_priced,
                                    uint32_t at, double least) {
    const Record edges = *record;
    const float *prices = auction->prices;
    double scale = auction->scale;
    while (edges.values && at < edges.degree &&
           edges.values[at] * scale - (is_priced ? peek_price(prices, edges.neighbours[at]) : 0) <
               least) {
        at++;
    }
    return at;
}

/* The greatest gains above 0, at the present prices or at none. Ties matter only beside a bar. */
ALWAYS_INLINE void find_best_gains(const Auction *auction, const Record *record, bool is_priced,
                                   bool breaks_ties, TopK *best) {
    uint64_t key = random_at(auction->key, record->online);
    double least = DBL_TRUE_MIN;
    best->count = 0;
    for (uint32_t at = 0;
         (at = next_gaining(auction, record, is_priced, at, least)) < record->degree; at++) {
        float price = is_priced ? peek_price(auction->prices, record->neighbours[at]) : 0;
        double gain = scaled_weight(auction, record, at) - price;
        if (gain >= least) {
            top_k_offer(best, candidate_of(key, record, at, gain, price));
            least =
                top_k_is_full(best) ? value_of((uint64_t)best->kept[0].gain + !breaks_ties) : least;
        }
    }
}

/* Returns the lightest weight. Positive floats are in the order of their bits. */
static double note_extremes(const Auction *auction, const Record *record) {
    double lightest = INFINITY;
    for (uint32_t at = 0; at < record->degree; at++) {
        uint32_t *heaviest = &auction->heaviest[record->neighbours[at]];
        double weight = scaled_weight(auction, record, at);
        lightest = lighter(lightest, record_weight(auction->problem, record, at));
        if (weight > float_of(PEEK(*heaviest))) {
            uint32_t above = bits_of_float(-float_below(-weight));
            RAISE_SHARED(*heaviest, above);
        }
    }
    return lightest;
}

static Candidate keep_candidates(const Auction *auction, const Block *block, Walk *walk,
                                 const Record *record, uint64_t capacity) {
    TopK best = {block->scratch, capacity + 1 + block->breadth, 0};
    if (!is_worth_guessing(block, walk, best.room) ||
        (auction->waiting && shared_set_has(auction->waiting, record->online))) {
        keep_record(walk, block);
        return NO_BAR;
    }
    uint32_t *places = (uint32_t *)(best.kept + best.room);
    find_best_gains(auction, record, true, true, &best);
    const Candidate bar = bar_after(&best);
    uint32_t *end = add_places(places, &best);
    if (auction->heaviest) {
        best.room = capacity;
        find_best_gains(auction, record, false, false, &best);
        end = add_places(end, &best);
    }
    keep_places(walk, block, places, end);
    return bar;
}

static void sift_block(void *state, Block *block, unsigned thread) {
    (void)thread;
    const Auction *auction = state;
    WALK(walk, block) {
        const Record record = record_of_walk(auction->problem, block, &walk);
        uint32_t capacity = capacity_of(auction->problem, ONLINE, record.online);
        Note note = {NO_BAR, INFINITY};
        if (capacity > 0) {
            note.lightest = auction->heaviest ? note_extremes(auction, &record) : INFINITY;
            note.bar = keep_candidates(auction, block, &walk, &record, capacity);
        }
        ((Note *)block->notes)[walk.record] = note;
    }
}

/* While placing, an online vertex that was displaced. Else an offline one, above its price. */
static void learn_of_bid(void *state, uint64_t updates) {
    const Auction *auction = state;
    if (auction->waiting) {
        bitset_add(auction->waiting, updates);
    } else {
        auction->prices[updates >> 32] = float_of((uint32_t)updates);
    }
}

static void find_best_edges(Auction *auction, const Record *record, TopK *best) {
    const Holders *holders = &auction->holders;
    uint64_t key = random_at(auction->key, record->online);
    double least = DBL_TRUE_MIN;
    best->count = 0;
    for (uint32_t at = 0; at < record->degree; at++) {
        uint32_t offline = record->neighbours[at];
        double weight = scaled_weight(auction, record, at);
        double gain = weight - auction->prices[offline];
        if (gain < least) {
            continue;
        }
        if (auction->step != BIDDING) {
            gain = weight - (is_full(holders, offline)
                                 ? weakest_hold(holders, offline)->weight * auction->scale
                                 : 0);
        }
        if (gain >= least && !is_held(auction, record->online, offline)) {
            top_k_offer(best, candidate_of(key, record, at, gain, auction->prices[offline]));
            least = top_k_is_full(best) ? value_of((uint64_t)best->kept[0].gain) : least;
        }
    }
}

static bool bid(Auction *auction, const Record *record, uint32_t at, double next_best) {
    Holders *holders = &auction->holders;
    uint32_t offline = record->neighbours[at];
    double weight = scaled_weight(auction, record, at);
    float offer = float_below(auction->step == BIDDING
                                  ? fmin(weight, weight - next_best + auction->overbid * weight)
                                  : weight);
    if (auction->waiting && is_full(holders, offline)) {
        own_set_add(auction->waiting, weakest_hold(holders, offline)->online);
        update_sifters(record->block, weakest_hold(holders, offline)->online);
    }
    if (!bps_hold(holders, (Hold){record_weight(auction->problem, record, at),
                                  offer,
                                  record->online,
                                  offline,
                                  {0, 0}})) {
        return false;
    }
    if (auction->step != PLACING && is_full(holders, offline)) {
        float price = fmaxf(auction->prices[offline], weakest_hold(holders, offline)->offer);
        __atomic_store(&auction->prices[offline], &price, __ATOMIC_RELAXED);
        update_sifters(record->block, pair_key(offline, bits_of_float(price)));
    }
    auction->changes++;
    return true;
}

/* Ties are hashes, so two candidates can be equal. Which of them is taken then depends on the
 * heap's order, and so on the edges that were sifted out. */
static bool is_settled_by_guess(const TopK *best, Candidate bar) {
    const Candidate *kept = best->kept;
    return clears_bar(best, bar) && is_worse(kept[0], kept[1]) &&
           (best->count == 2 || is_worse(kept[0], kept[2]));
}

/* Here and below the worst go first, as a heap's own order depends on what was sifted out. */
static bool take_best_edges(Auction *auction, Record *record, uint32_t room, Candidate *bar) {
    bool bids = auction->step == BIDDING;
    bool is_guess = is_worse(NO_BAR, *bar);
    TopK best = {auction->kept, (size_t)room + (bids || is_guess), 0};
    size_t next_earlier = auction->next_earlier;
    find_best_edges(auction, record, &best);
    if (is_guess && !is_settled_by_guess(&best, *bar)) {
        if (!bps_restore_record(record)) {
            return false;
        }
        *bar = NO_BAR;
        auction->next_earlier = next_earlier;
        best.room = (size_t)room + bids;
        find_best_edges(auction, record, &best);
    }
    double next_best = best.count > room ? value_of((uint64_t)top_k_take_worst(&best).gain) : 0;
    bool ok = true;
    while (ok && best.count > 0) {
        ok = bid(auction, record, top_k_take_worst(&best).item, next_best);
    }
    return ok;
}

static void add_gains(TopK *best, Gains *gains) {
    while (best->count > 0) {
        add_gain(gains, value_of((uint64_t)top_k_take_worst(best).gain));
    }
}

static bool serve(void *state, Record *record) {
    Auction *auction = state;
    Note note = *(const Note *)record->note;
    TopK best = {auction->kept, capacity_of(auction->problem, ONLINE, record->online), 0};
    uint32_t room = (uint32_t)best.room - auction->holders.loads[ONLINE][record->online];
    if (best.room == 0) {
        return true;
    }
    if (room > 0 && !take_best_edges(auction, record, room, &note.bar)) {
        return false;
    }
    find_best_gains(auction, record, true, is_worse(NO_BAR, note.bar), &best);
    if (!clears_bar(&best, note.bar)) {
        if (!bps_restore_record(record)) {
            return false;
        }
        find_best_gains(auction, record, true, false, &best);
    }
    add_gains(&best, &auction->gains);
    if (auction->heaviest) {
        find_best_gains(auction, record, false, false, &best);
        add_gains(&best, &auction->best_weights);
        auction->lightest = lighter(auction->lightest, note.lightest);
    }
    return true;
}

static void keep_heavier(void *into, const void *from, size_t count) {
    uint32_t *kept = into;
    for (size_t at = 0; at < count; at++) {
        kept[at] = (uint32_t)max64(kept[at], ((const uint32_t *)from)[at]);
    }
}

static bool run_read(Source *source, void *state) {
    Auction *auction = state;
    const Sifter sifter = {sift_block,
                           sizeof(Note),
                           sizeof(Candidate),
                           .apply_update = learn_of_bid,
                           .scratch_edges = scratch_candidates(auction->problem),
                           .has_own_tastes = true};
    return bps_scan_records(auction->problem, auction->stage, &sifter, serve, auction) &&
           (!auction->heaviest ||
            bps_merge(source->context, auction->heaviest, source->shape.numbers[OFFLINE],
                      sizeof(uint32_t), keep_heavier));
}

static void serialise_read(Serialiser *serialiser, Source *source, void *state) {
    Auction *auction = state;
    const uint64_t *numbers = source->shape.numbers;
    auction->own_problem = serialiser->is_reading ? auction->own_problem : *auction->problem;
    auction->problem = serialiser->is_reading ? &auction->own_problem : auction->problem;
    bps_serialise_problem(serialiser, source, &auction->own_problem);
    SERIALISE(serialiser, auction->scale);
    SERIALISE(serialiser, auction->key);
    SERIALISE_ARRAY(serialiser, auction->prices, numbers[OFFLINE]);
    SERIALISE_IF_ANY(serialiser, auction->heaviest, numbers[OFFLINE]);
    SERIALISE_IF_ANY(serialiser, auction->waiting, bitset_words(numbers[ONLINE]));
}

const RemoteRead bps_auction_remote_read = {sizeof(Auction), serialise_read, run_read, BY_SCAN};

bool bps_read_bids(Auction *auction) {
    const Problem *problem = auction->problem;
    uint64_t onlines = problem->source->shape.numbers[ONLINE];
    auction->changes = auction->next_earlier = 0;
    auction->earlier_count = has_capacities(problem, ONLINE) ? auction->holders.count : 0;
    auction->earlier = auction->earlier_count ? bps_list_holds(&auction->holders) : NULL;
    bool ok = (auction->earlier || !auction->earlier_count) &&
              (auction->step != PLACING ||
               BPS_ALLOCATE(problem->source->context, auction->waiting, bitset_words(onlines)));
    for (uint64_t online = 0; auction->waiting && online < onlines; online++) {
        bitset_add_if(auction->waiting, online,
                      auction->holders.loads[ONLINE][online] <
                          capacity_of(problem, ONLINE, online));
    }
    ok = ok && bps_run_remote_read(problem->source, &bps_auction_remote_read, auction);
    bps_free(auction->earlier);
    bps_free(auction->waiting);
    auction->earlier = NULL;
    auction->waiting = NULL;
    return ok;
}
