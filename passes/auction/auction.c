/* Bertsekas's auction on the stream. An arrival with room takes its best edges at the present
 * prices, and offers for each what would leave it no better than its next best, plus a share of the
 * weight. A full vertex costs its weakest holder's offer. The last read places whoever can still
 * add weight.
 *
 * Guarantee  Half the optimum. If the bound has not shown that by the last read, that read starts
 *            afresh, placing only, which gives half (Fisher, Nemhauser and Wolsey, 1978).
 * Bound      Prices only rise, so the gains seen in any read, and the prices after it, bound all.
 * State      16 bytes an offline vertex, 4 an online one, and 28 a pair. */
#include "passes/auction/auction.h"

#include "base/memory.h"
#include "base/random.h"
#include "passes/auction/bids.h"
#include "passes/candidates.h"
#include "passes/checkpoint/checkpoints.h"

#include <float.h>
#include <math.h>

/* As shares of an edge's weight. Large ones settle sooner, and small ones nearer to the optimum. */
#define FIRST_OVERBID 0.1
#define OVERBID_DECAY 0.8
#define LEAST_OVERBID 0.02
/* Covers the rounding of the bound's sum. */
#define BOUND_MARGIN 0x1p-44

uint64_t bps_auction_bytes(const Shape *shape, uint64_t pairs) {
    return 4 * shape->numbers[ONLINE] + 16 * shape->numbers[OFFLINE] + sizeof(Hold) * pairs +
           (sizeof(Candidate) + 12) * shape->max_degree;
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
        heaviest += auction->heaviest ? capacity * float_of(auction->heaviest[offline]) : 0;
    }
    long double bound = prices + least_bound(&auction->gains, room);
    if (auction->heaviest) {
        bound = fminl(fminl(bound, heaviest), least_bound(&auction->best_weights, room));
    }
    return (double)(bound / auction->scale) * (1 + BOUND_MARGIN);
}

static bool read_once(Auction *auction, Matching *matching) {
    const Problem *problem = auction->problem;
    bps_format(auction->stage, sizeof auction->stage, "pass %u", matching->passes + 1);
    auction->key =
        random_at(random_key(problem->source->context->settings.seed, FOR_TIES), matching->passes);
    auction->overbid =
        matching->passes ? fmax(auction->overbid * OVERBID_DECAY, LEAST_OVERBID) : FIRST_OVERBID;
    memset(&auction->gains, 0, sizeof auction->gains);
    bool ok = bps_read_bids(auction);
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

static void serialise_auction(Serialiser *serialiser, void *state) {
    Auction *auction = state;
    bps_field(serialiser, "bids");
    SERIALISE(serialiser, auction->overbid);
    SERIALISE(serialiser, auction->lightest);
    SERIALISE_ARRAY(serialiser, auction->prices, auction->problem->source->shape.numbers[OFFLINE]);
    bps_serialise_holders(serialiser, &auction->holders);
    bps_free(auction->heaviest);
    auction->heaviest = NULL;
}

static bool run_reads(Auction *auction, unsigned reads, Matching *matching) {
    const SavedState saved_state = {AUCTION_PHASE, auction->problem->source, matching,
                                    serialise_auction, auction};
    bool has_time;
    if (!bps_resume_passes(&saved_state, &has_time)) {
        return false;
    }
    for (bool is_last = false; !is_last;) {
        if (!has_time) {
            matching->pairs = bps_holders_into_pairs(&auction->holders);
            return matching->pairs != NULL;
        }
        is_last = matching->passes + 1 >= reads;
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
        if (!is_last && !bps_checkpoint_pass(&saved_state, &has_time)) {
            return false;
        }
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
              BPS_ALLOCATE(context, auction.kept, most_candidates(problem)) && start(&auction) &&
              run_reads(&auction, reads, matching);
    bps_holders_free(&auction.holders);
    bps_free(auction.prices);
    bps_free(auction.heaviest);
    bps_free(auction.kept);
    return ok;
}
