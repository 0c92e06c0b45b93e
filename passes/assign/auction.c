/* Bertsekas's auction on the stream. An arrival with room takes its best edges at the present
 * prices, and offers for each what would leave it no better than its next best, plus a share of the
 * weight. A full vertex costs its weakest holder's offer. The last read places whoever can still
 * add weight.
 *
 * Guarantee  Half the optimum. If the bound has not shown that by the last read, that read starts
 *            afresh, placing only, which gives half (Fisher, Nemhauser and Wolsey, 1978).
 * Bound      Prices only rise, so the gains seen in any read, and the prices after it, bound all.
 * State      16 bytes an offline vertex, 4 an online one, and 28 a pair. */
#include "passes/assign/auction.h"

#include "base/memory.h"
#include "base/random.h"
#include "base/sorter.h"
#include "passes/assign/best.h"
#include "passes/assign/gain_bound.h"
#include "passes/assign/holders.h"

#include <float.h>
#include <math.h>

/* As shares of an edge's weight. Large ones settle sooner, and small ones nearer to the optimum. */
#define FIRST_OVERBID 0.1
#define OVERBID_DECAY 0.8
#define LEAST_OVERBID 0.02
/* Covers the rounding of the bound's sum. */
#define BOUND_MARGIN 0x1p-44

typedef enum { BIDDING, PLACING, PLACING_AFRESH } Step;

typedef struct {
    const Problem *problem;
    Step step;
    double scale; /* brings the weights near 1, so that prices can be floats */
    double overbid;
    uint64_t key;
    float *prices;
    Holders holders;
    uint64_t changes;
    Gains gains;
    /* The first read finds two more bounds, each with one side's prices at 0. */
    Gains best_weights;
    double lightest;
    float *heaviest; /* by offline vertex; NULL in later reads */
    /* If an arrival can have several: the holds before this read, in order. */
    KeyedValue *earlier;
    size_t earlier_count;
    size_t next_earlier;
    Candidate *kept;
} Auction;

uint64_t bps_auction_bytes(const Shape *shape, uint64_t pairs) {
    return 4 * shape->numbers[ONLINE] + 16 * shape->numbers[OFFLINE] + sizeof(Hold) * pairs +
           (sizeof(Candidate) + 12) * shape->max_degree;
}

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

/* The `count` greatest above 0. `prices` may be NULL. */
static void add_best_gains(const Auction *auction, const Record *record, uint32_t count,
                           const float *prices, Gains *gains) {
    Best best = {auction->kept, count, 0};
    double least = 0;
    for (uint32_t at = 0; at < record->degree; at++) {
        double gain =
            record->weights[at] * auction->scale - (prices ? prices[record->neighbours[at]] : 0);
        if (gain > least) {
            best_offer(&best, (Candidate){gain_of(gain), 0, at});
            least = best_is_full(&best) ? value_of((uint64_t)best.kept[0].gain) : 0;
        }
    }
    for (size_t at = 0; at < best.count; at++) {
        add_gain(gains, value_of((uint64_t)best.kept[at].gain));
    }
}

static void find_best_edges(Auction *auction, const Record *record, Best *best) {
    const Holders *holders = &auction->holders;
    uint64_t key = random_at(auction->key, record->online);
    double least = DBL_TRUE_MIN;
    for (uint32_t at = 0; at < record->degree; at++) {
        uint32_t offline = record->neighbours[at];
        double weight = record->weights[at] * auction->scale;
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
            uint32_t tie = (uint32_t)random_at(key, offline) >> 1 |
                           (uint32_t)(auction->prices[offline] == 0) << 31;
            best_offer(best, (Candidate){gain_of(gain), tie, at});
            least = best_is_full(best) ? value_of((uint64_t)best->kept[0].gain) : least;
        }
    }
}

static bool take_best_edges(Auction *auction, const Record *record, uint32_t room) {
    Holders *holders = &auction->holders;
    bool bids = auction->step == BIDDING;
    Best best = {auction->kept, (size_t)room + bids, 0};
    find_best_edges(auction, record, &best);
    double next_best =
        bids && best_is_full(&best) ? value_of((uint64_t)best_take_worst(&best).gain) : 0;
    for (const Candidate *choice = best.kept; choice < best.kept + best.count; choice++) {
        uint32_t offline = record->neighbours[choice->item];
        double weight = record->weights[choice->item] * auction->scale;
        float offer = float_below(
            bids ? fmin(weight, weight - next_best + auction->overbid * weight) : weight);
        if (!bps_hold(
                holders,
                (Hold){record->weights[choice->item], offer, record->online, offline, {0, 0}})) {
            return false;
        }
        if (auction->step != PLACING && is_full(holders, offline)) {
            auction->prices[offline] =
                fmaxf(auction->prices[offline], weakest_hold(holders, offline)->offer);
        }
        auction->changes++;
    }
    return true;
}

static bool serve(void *state, const Record *record) {
    Auction *auction = state;
    uint32_t capacity = capacity_of(auction->problem, ONLINE, record->online);
    uint32_t room = capacity - auction->holders.loads[ONLINE][record->online];
    if (capacity == 0) {
        return true;
    }
    if (room > 0 && !take_best_edges(auction, record, room)) {
        return false;
    }
    add_best_gains(auction, record, capacity, auction->prices, &auction->gains);
    if (auction->heaviest) {
        add_best_gains(auction, record, capacity, NULL, &auction->best_weights);
    }
    for (uint32_t at = 0; auction->heaviest && at < record->degree; at++) {
        float *heaviest = &auction->heaviest[record->neighbours[at]];
        double weight = record->weights[at] * auction->scale;
        auction->lightest = lighter(auction->lightest, record->weights[at]);
        *heaviest = weight > *heaviest ? -float_below(-weight) : *heaviest;
    }
    return true;
}

static bool start(Auction *auction) {
    const Problem *problem = auction->problem;
    for (uint64_t offline = 0; offline < problem->source->shape.numbers[OFFLINE]; offline++) {
        auction->prices[offline] = capacity_of(problem, OFFLINE, offline) ? 0 : FLT_MAX;
    }
    return bps_holders_init(&auction->holders, problem);
}

static double bound_after_read(const Auction *auction) {
    const Problem *problem = auction->problem;
    long double room = 0;
    long double prices = 0;
    long double heaviest = 0;
    for (uint64_t offline = 0; offline < problem->source->shape.numbers[OFFLINE]; offline++) {
        long double capacity = capacity_of(problem, OFFLINE, offline);
        room += capacity;
        prices += capacity * auction->prices[offline];
        heaviest += auction->heaviest ? capacity * auction->heaviest[offline] : 0;
    }
    long double bound = prices + least_bound(&auction->gains, room);
    if (auction->heaviest) {
        bound = fminl(fminl(bound, heaviest), least_bound(&auction->best_weights, room));
    }
    return (double)(bound / auction->scale) * (1 + BOUND_MARGIN);
}

static bool read_once(Auction *auction, Matching *matching) {
    const Problem *problem = auction->problem;
    char stage[16];
    bps_format(stage, sizeof stage, "pass %u", matching->passes + 1);
    auction->key =
        random_at(random_key(problem->source->context->settings.seed, FOR_TIES), matching->passes);
    auction->overbid =
        matching->passes ? fmax(auction->overbid * OVERBID_DECAY, LEAST_OVERBID) : FIRST_OVERBID;
    memset(&auction->gains, 0, sizeof auction->gains);
    auction->changes = auction->next_earlier = 0;
    auction->earlier_count = has_capacities(problem, ONLINE) ? auction->holders.count : 0;
    auction->earlier = auction->earlier_count ? bps_list_holds(&auction->holders) : NULL;
    bool ok = (auction->earlier || !auction->earlier_count) &&
              bps_scan_records(problem, stage, serve, auction);
    bps_free(auction->earlier);
    auction->earlier = NULL;
    matching->weight_bound = fmin(matching->weight_bound, bound_after_read(auction));
    bps_free(auction->heaviest);
    auction->heaviest = NULL;
    return ok;
}

/* The holders' pairs become the matching's, unless that has heavier ones. */
static bool hand_over(Auction *auction, Matching *matching) {
    double weight = bps_held_weight(&auction->holders);
    if (matching->pairs && weight <= matching->weight) {
        return true;
    }
    bps_free(matching->pairs);
    matching->size = auction->holders.count;
    matching->weight = weight;
    matching->pairs = bps_holders_into_pairs(&auction->holders);
    return matching->pairs != NULL;
}

static bool run_reads(Auction *auction, unsigned reads, Matching *matching) {
    for (bool is_last = false; !is_last;) {
        is_last = matching->passes + 1 == reads;
        auction->step = !is_last                                         ? BIDDING
                        : 2 * matching->weight >= matching->weight_bound ? PLACING
                                                                         : PLACING_AFRESH;
        if ((auction->step == PLACING_AFRESH && reads > 1 &&
             !(hand_over(auction, matching) && start(auction))) ||
            !read_once(auction, matching)) {
            return false;
        }
        if (!matching->pairs) {
            matching->size = auction->holders.count;
            matching->weight = bps_held_weight(&auction->holders);
        }
        is_last |= auction->changes == 0 ||
                   matching->weight * (1 + 2 * BOUND_MARGIN) >= matching->weight_bound;
        if (is_last && !hand_over(auction, matching)) {
            return false;
        }
        bps_finish_weighted_pass(auction->problem, auction->lightest, matching);
    }
    return true;
}

bool bps_auction(const Problem *problem, unsigned reads, Matching *matching) {
    Context *context = problem->source->context;
    const Shape *shape = &problem->source->shape;
    int exponent;
    (void)frexp(fmax(problem->range.most, 0), &exponent);
    Auction auction = {.problem = problem,
                       .lightest = INFINITY,
                       .scale = ldexp(1, exponent < DBL_MIN_EXP ? -DBL_MIN_EXP : -exponent)};
    matching->weight_bound = INFINITY;
    bool ok = BPS_ALLOCATE(context, auction.prices, shape->numbers[OFFLINE]) &&
              BPS_ALLOCATE(context, auction.heaviest, shape->numbers[OFFLINE]) &&
              BPS_ALLOCATE(context, auction.kept, shape->max_degree) && start(&auction) &&
              run_reads(&auction, reads, matching);
    bps_holders_free(&auction.holders);
    bps_free(auction.prices);
    bps_free(auction.heaviest);
    bps_free(auction.kept);
    return ok;
}
