/* One side's turn in a forward and reverse auction (Bertsekas, Castanon and Tsaknakis, 1993), with
 * capacities. Its vertices are the bidders, and those of the other side the sellers.
 *
 * Bid        A short bidder takes its best unused edges. It lowers its own price to the gain of the
 *            next best, or to epsilon below what it took, and offers each seller the edge's weight
 *            less that price. A full seller evicts its least offer, and its price is the least that
 *            is left. One that has its minimum counts as full until its price reaches its next
 *            floor.
 * Invariant  Epsilon-complementary slackness: no used edge has a positive reduced cost, and no
 *            unused one has less than -epsilon. No seller becomes short.
 * State      The queue of bidders, and a heap of offers for each seller that has room for several
 * of its edges but not for all. Its row's marks are out of date until the turn ends. */
#include "passes/weighted/kernel/bidding.h"

#include "base/heap.h"
#include "base/memory.h"
#include "passes/weighted/kernel/shortlist.h"

typedef struct {
    int64_t amount; /* too low, if a bidder with several edges has lowered its price since */
    Arc arc;        /* to the bidder */
} Offer;

typedef struct {
    Packing packing;
    Side bidders;
    Side sellers;
    int64_t epsilon;
    int64_t extra;   /* what every bid adds to its lead */
    uint32_t *queue; /* a ring with a place to spare */
    size_t places;
    size_t head;
    size_t waiting;
    uint64_t lacking;     /* the pairs that those in the queue have room for */
    uint64_t *is_waiting; /* of bidders that are not single */
    Candidate *scratch;
    uint32_t *shortlists; /* NULL if all bidders are single */
    uint64_t work;
    uint32_t *first_offers; /* by seller */
    Offer *offers;
} Bidding;

static inline uint32_t *place_in_queue(const Bidding *bidding, size_t ahead) {
    size_t place = bidding->head + ahead;
    return &bidding->queue[place - (place >= bidding->places ? bidding->places : 0)];
}

/* Never 0, as even a vertex without unused edges has a price to lower. */
static inline uint64_t lack_at(const Side *side, uint32_t vertex) {
    return min64(limit_at(side, vertex), degree_at(side, vertex) + 1) - side->loads[vertex];
}

/* One that is in the queue already has just lost another pair. */
static inline void enqueue(Bidding *bidding, uint32_t bidder) {
    if (is_single(&bidding->bidders, bidder)) {
        bidding->lacking++;
    } else if (bitset_has(bidding->is_waiting, bidder)) {
        bidding->lacking++;
        return;
    } else {
        bidding->lacking += lack_at(&bidding->bidders, bidder);
        bitset_add(bidding->is_waiting, bidder);
    }
    *place_in_queue(bidding, bidding->waiting++) = bidder;
}

static inline void evict(Bidding *bidding, uint32_t seller, Arc arc) {
    uint32_t bidder = end_of(bidding->packing, arc);
    Side *own = &bidding->bidders;
    Shortlist *list =
        is_single(own, bidder) ? NULL : shortlist_of(bidding->shortlists, own, bidder);
    free_arc(bidding->packing, own, bidder, seller);
    if (list) {
        const Arc *freed = find_arc(bidding->packing, own, bidder, seller);
        add_to_shortlist(list, (uint32_t)(freed - row_begin(own, bidder)),
                         gain_on(bidding->packing, *freed, bidding->sellers.prices));
    }
    enqueue(bidding, bidder);
}

static inline bool keeps_offers(const Side *sellers, uint32_t seller) {
    uint32_t minimum = minimum_at(sellers, seller);
    return capacity_at(sellers, seller) > 1 &&
           (minimum ? minimum : capacity_at(sellers, seller)) < degree_at(sellers, seller);
}

static inline Offer offer_on(const Bidding *bidding, Arc arc) {
    return (Offer){gain_on(bidding->packing, arc, bidding->bidders.prices), arc};
}

static inline bool offers_less(Offer a, Offer b) {
    return a.amount < b.amount;
}

DEFINE_HEAP(offers, Offer, offers_less)

static inline void refresh_least_offer(const Bidding *bidding, Offer *heap, size_t count) {
    for (Offer now; bidding->bidders.loads &&
                    (now = offer_on(bidding, heap[0].arc)).amount > heap[0].amount;) {
        offers_sift_down(heap, count, 0, now);
    }
}

/* The offers are put in order only once they fill the seller. */
static void add_offer(Bidding *bidding, uint32_t seller, Offer offer) {
    Side *sellers = &bidding->sellers;
    Offer *heap = bidding->offers + bidding->first_offers[seller];
    size_t count = limit_at(sellers, seller);
    int64_t ceiling = count < capacity_at(sellers, seller)
                          ? floor_at(sellers, seller, (uint32_t)count)
                          : SHUT_PRICE;
    if (sellers->loads[seller] == count) {
        refresh_least_offer(bidding, heap, count);
    }
    if (sellers->loads[seller] == count && lesser(offer.amount, heap[0].amount) >= ceiling) {
        sellers->prices[seller] = ceiling;
        count = capacity_at(sellers, seller);
        ceiling = SHUT_PRICE;
    }
    if (sellers->loads[seller] == count) {
        bool wins = offer.amount > heap[0].amount;
        evict(bidding, seller, wins ? heap[0].arc : offer.arc);
        offers_sift_down(heap, count, 0, wins ? offer : heap[0]);
    } else {
        heap[sellers->loads[seller]++] = offer;
        if (sellers->loads[seller] < count) {
            return;
        }
        offers_heapify(heap, count);
    }
    sellers->prices[seller] = greater(sellers->prices[seller], lesser(heap[0].amount, ceiling));
}

/* The bidder's own end is used already. */
static inline void make_offer(Bidding *bidding, uint32_t bidder, Arc arc, int64_t price) {
    const Packing packing = bidding->packing;
    Side *sellers = &bidding->sellers;
    uint32_t seller = end_of(packing, arc);
    Offer offer = {scaled_weight_of(packing, arc) - price,
                   twin_of(packing, arc, bidder) | used_bit(packing)};
    if (is_single(sellers, seller)) {
        Offer loser = {0, sellers->mates[seller]};
        if (loser.arc && bidding->bidders.loads &&
            offer_on(bidding, loser.arc).amount >= offer.amount) {
            loser = offer;
            offer = offer_on(bidding, sellers->mates[seller]);
        }
        sellers->mates[seller] = offer.arc;
        sellers->prices[seller] = offer.amount;
        if (loser.arc) {
            evict(bidding, seller, loser.arc);
        }
    } else if (keeps_offers(sellers, seller)) {
        add_offer(bidding, seller, offer);
    } else {
        use_arc(packing, sellers, seller, offer.arc);
    }
}

static inline int64_t price_after(const Bidding *bidding, int64_t taken, int64_t next) {
    return lesser(next - bidding->extra, taken - bidding->epsilon);
}

static inline void bid_for_one(Bidding *bidding, uint32_t bidder) {
    const Packing packing = bidding->packing;
    Side *own = &bidding->bidders;
    const int64_t *prices = bidding->sellers.prices;
    int64_t floor = floor_at(own, bidder, 0);
    int64_t first = floor;
    int64_t second = floor;
    Arc choice = 0;
    for (const Arc *arc = row_begin(own, bidder), *end = row_end(own, bidder); arc < end; arc++) {
        int64_t gain = gain_on(packing, *arc, prices);
        second = greater(second, lesser(gain, first));
        choice ^= (choice ^ *arc) & -(Arc)(gain > first);
        first = greater(first, gain);
    }
    int64_t price = own->prices[bidder] = greater(floor, price_after(bidding, first, second));
    if (first > floor) {
        own->mates[bidder] = choice | used_bit(packing);
        make_offer(bidding, bidder, choice, price);
    }
}

/* Keeps the best unused edges above `floor`, of the shortlist or else of the row. Returns the gain
 * of the worst if they fill `best`, and else the floor. */
static inline int64_t find_best(Bidding *bidding, uint32_t bidder, const Shortlist *list,
                                int64_t floor, TopK *best) {
    const Packing packing = bidding->packing;
    const Arc *row = row_begin(&bidding->bidders, bidder);
    uint32_t count = list ? list->count : degree_at(&bidding->bidders, bidder);
    int64_t worst = floor;
    best->count = 0;
    for (uint32_t at = 0; at < count; at++) {
        uint32_t place = list ? list->places[at] : at;
        int64_t gain = gain_on(packing, row[place], bidding->sellers.prices);
        if ((gain > worst) & !(row[place] & used_bit(packing))) {
            top_k_offer(best, (Candidate){gain, 0, place});
            worst = top_k_is_full(best) ? best->kept[0].gain : worst;
        }
    }
    bidding->work += count;
    return worst;
}

/* The same by a shortlist, which is drawn up anew if it no longer holds the best. */
static int64_t find_listed(Bidding *bidding, uint32_t bidder, Shortlist *list, int64_t floor,
                           TopK *best) {
    int64_t worst = find_best(bidding, bidder, list, floor, best);
    if (list->room > 0 && worst >= list->rest) {
        return worst;
    }
    uint32_t degree = degree_at(&bidding->bidders, bidder);
    TopK listed = {bidding->scratch, shortlist_room(degree) * 3U / 4, 0};
    int64_t rest =
        find_best(bidding, bidder, NULL, floor_at(&bidding->bidders, bidder, 0), &listed);
    draw_up_shortlist(list, degree, &listed, rest);
    return find_best(bidding, bidder, list, floor, best);
}

/* Finds the best unused edges above the floor that bring the bidder up to `load`, and returns the
 * price that goes with them. */
static int64_t choose_edges(Bidding *bidding, uint32_t bidder, uint32_t load, TopK *best) {
    const Side *own = &bidding->bidders;
    Shortlist *list = shortlist_of(bidding->shortlists, own, bidder);
    *best = (TopK){bidding->scratch, (size_t)(load - own->loads[bidder]) + 1, 0};
    int64_t floor = floor_at(own, bidder, load - 1);
    int64_t next = list && best->room <= shortlist_room(degree_at(own, bidder)) / 2U
                       ? find_listed(bidding, bidder, list, floor, best)
                       : find_best(bidding, bidder, NULL, floor, best);
    if (!top_k_is_full(best)) {
        return floor;
    }
    top_k_take_worst(best);
    return greater(floor, price_after(bidding, best->kept[0].gain, next));
}

static void bid_for_several(Bidding *bidding, uint32_t bidder) {
    const Packing packing = bidding->packing;
    Side *own = &bidding->bidders;
    Arc *row = row_begin(own, bidder);
    bidding->is_waiting[bidder / 64] &= ~((uint64_t)1 << bidder % 64);
    TopK best;
    uint32_t limit = limit_at(own, bidder);
    uint32_t minimum = minimum_at(own, bidder);
    int64_t price = choose_edges(bidding, bidder, limit, &best);
    if (limit > minimum && own->loads[bidder] + best.count < minimum) {
        price = choose_edges(bidding, bidder, minimum, &best);
    }
    price = own->prices[bidder] = lesser(price, own->prices[bidder]);
    own->loads[bidder] += (uint32_t)best.count;
    for (const Candidate *taken = best.kept; taken < best.kept + best.count; taken++) {
        row[taken->item] |= used_bit(packing);
    }
    Shortlist *list = shortlist_of(bidding->shortlists, own, bidder);
    if (list) {
        tidy_shortlist(list, packing, row, bidding->sellers.prices);
    }
    for (const Candidate *taken = best.kept; taken < best.kept + best.count; taken++) {
        make_offer(bidding, bidder, row[taken->item], price);
    }
}

/* A bid follows three links, each of which is fetched some bids before the next. */
static inline void prefetch_next_bids(const Bidding *bidding) {
    enum { NEAR = 4, MIDDLE = 8, FAR = 12, ARCS = 8 };
    const Side *own = &bidding->bidders;
    if (bidding->waiting <= MIDDLE) {
        return;
    }
    prefetch(&own->starts[*place_in_queue(bidding, min64(FAR, bidding->waiting - 1))]);
    uint32_t middle = *place_in_queue(bidding, MIDDLE);
    prefetch(row_begin(own, middle));
    prefetch(row_end(own, middle));
    prefetch(&own->mates[middle]);
    prefetch(&own->prices[middle]);
    uint32_t near = *place_in_queue(bidding, NEAR);
    if (own->starts[near] + ARCS <= own->starts[own->count]) {
        for (const Arc *arc = row_begin(own, near), *end = arc + ARCS; arc < end; arc++) {
            prefetch(&bidding->sellers.prices[end_of(bidding->packing, *arc)]);
            prefetch(&bidding->sellers.mates[end_of(bidding->packing, *arc)]);
        }
    }
}

static bool fill_queue(Context *context, Bidding *bidding) {
    const Side *own = &bidding->bidders;
    uint64_t most_taken = 0;
    bidding->places = (size_t)own->count + 1;
    if (!BPS_ALLOCATE(context, bidding->queue, bidding->places) ||
        !BPS_ALLOCATE(context, bidding->is_waiting, bitset_words(own->count))) {
        return false;
    }
    for (uint32_t bidder = 0; bidder < own->count; bidder++) {
        most_taken = max64(most_taken, min64(capacity_at(own, bidder), degree_at(own, bidder)));
        if (is_short(own, bidder)) {
            enqueue(bidding, bidder);
        }
    }
    return BPS_ALLOCATE(context, bidding->scratch, max64(most_taken + 1, LONGEST_LIST)) &&
           (!own->loads || BPS_ALLOCATE(context, bidding->shortlists, shortlist_words(own)));
}

static bool gather_offers(Context *context, Bidding *bidding) {
    Side *sellers = &bidding->sellers;
    uint32_t count = 0;
    if (!BPS_ALLOCATE(context, bidding->first_offers, sellers->count)) {
        return false;
    }
    for (uint32_t seller = 0; seller < sellers->count; seller++) {
        bidding->first_offers[seller] = count;
        count += keeps_offers(sellers, seller)
                     ? (uint32_t)min64(capacity_at(sellers, seller), degree_at(sellers, seller))
                     : 0;
    }
    if (!BPS_ALLOCATE(context, bidding->offers, count)) {
        return false;
    }
    for (uint32_t seller = 0; seller < sellers->count; seller++) {
        if (!keeps_offers(sellers, seller)) {
            continue;
        }
        sellers->loads[seller] = 0;
        for (Arc *arc = row_begin(sellers, seller); arc < row_end(sellers, seller); arc++) {
            if (*arc & used_bit(bidding->packing)) {
                add_offer(bidding, seller, offer_on(bidding, *arc));
                *arc &= ~used_bit(bidding->packing);
            }
        }
    }
    return true;
}

static void mark_offers(const Bidding *bidding) {
    const Packing packing = bidding->packing;
    const Side *sellers = &bidding->sellers;
    for (uint32_t seller = 0; seller < sellers->count; seller++) {
        const Offer *offers = bidding->offers + bidding->first_offers[seller];
        for (size_t at = 0; keeps_offers(sellers, seller) && at < sellers->loads[seller]; at++) {
            *find_arc(packing, sellers, seller, end_of(packing, offers[at].arc)) |=
                used_bit(packing);
        }
    }
}

/* Returns the arcs that it looked at. */
static uint64_t take_bids(Bidding *shared, uint64_t few, uint64_t most_work) {
    Bidding bidding = *shared;
    bidding.work = 0;
    while (bidding.lacking > few && bidding.work < most_work) {
        prefetch_next_bids(&bidding);
        uint32_t bidder = *place_in_queue(&bidding, 0);
        bidding.head = (size_t)(place_in_queue(&bidding, 1) - bidding.queue);
        bidding.waiting--;
        bidding.work++;
        if (is_single(&bidding.bidders, bidder)) {
            bidding.work += degree_at(&bidding.bidders, bidder);
            bidding.lacking--;
            bid_for_one(&bidding, bidder);
        } else {
            bidding.lacking -= lack_at(&bidding.bidders, bidder);
            bid_for_several(&bidding, bidder);
        }
    }
    *shared = bidding;
    return bidding.work;
}

bool bps_bid(Network *network, const Turn *turn, uint64_t *left) {
    enum { WORK_PER_REPORT = 1 << 20 };
    Context *context = network->context;
    Bidding bidding = {.packing = network->packing,
                       .bidders = network->sides[turn->side],
                       .sellers = network->sides[!turn->side],
                       .epsilon = turn->epsilon,
                       .extra = turn->adds_epsilon ? turn->epsilon : 0};
    bool ok =
        fill_queue(context, &bidding) && (bidding.lacking <= turn->few || !bidding.sellers.loads ||
                                          gather_offers(context, &bidding));
    for (uint64_t end = network->work + turn->most_work;
         ok && bidding.lacking > turn->few && network->work < end;) {
        bool is_tail = bidding.lacking <= turn->tail;
        end = is_tail ? min64(end, network->work + turn->tail_work) : end;
        network->work += take_bids(&bidding, is_tail ? turn->few : max64(turn->few, turn->tail),
                                   min64(end - network->work, WORK_PER_REPORT));
        ok = bps_progress(context, "solving", "edges", network->work, 0);
    }
    if (bidding.offers) {
        mark_offers(&bidding);
    }
    *left = bidding.lacking;
    bps_free(bidding.queue);
    bps_free(bidding.is_waiting);
    bps_free(bidding.scratch);
    bps_free(bidding.shortlists);
    bps_free(bidding.first_offers);
    bps_free(bidding.offers);
    return ok;
}
