#include "passes/check/suspects.h"

#include "base/sorter.h"

#include <pthread.h>

enum { AHEAD = 32 };

typedef struct {
    const Audit *audit;
    const Bound *bound;
    bool notes_magnitudes;
    RecordFunction *visit;
    void *state;
    pthread_mutex_t *lock; /* of the next two */
    ValueRange range;
    Magnitudes magnitudes;
    AuditCopy copy;
} Suspects;

/* Of the edges that could be used, as the solver has it. */
static void note_magnitudes(const Problem *problem, const Block *block, const Walk *walk,
                            Magnitudes *magnitudes) {
    uint32_t end = capacity_of(problem, ONLINE, block->first + walk->record) > 0 ? walk->end : 0;
    for (uint32_t at = walk->begin; at < end; at++) {
        double weight = weight_at(problem, block, at);
        if (merit_of(problem, weight) > useless_merit(problem) &&
            capacity_of(problem, OFFLINE, block->neighbours[at]) > 0) {
            bps_note_magnitude(magnitudes, weight);
        }
    }
}

/* `pair` is the first claimed pair that does not come before this record. */
static void keep_suspects(const Suspects *suspects, const Block *block, Walk *walk,
                          uint64_t *pair) {
    const Audit *audit = suspects->audit;
    const Problem *problem = audit->problem;
    uint32_t online = block->first + walk->record;
    bool is_open = audit->pairs_label && audit_has_room(audit, ONLINE, online);
    bool is_priced = audit->has_proof && capacity_of(problem, ONLINE, online) > 0;
    double own = rough_price(&audit->prices[ONLINE], online);
    for (uint32_t at = walk->begin, last = block_edges(block) - 1; at < walk->end; at++) {
        uint32_t offline = block->neighbours[at];
        double weight = weight_at(problem, block, at);
        warm_price(&audit->prices[OFFLINE], block->neighbours[min64(at + AHEAD, last)]);
        while (*pair < audit->pair_count && audit->pairs[*pair].key < pair_key(online, offline)) {
            ++*pair;
        }
        bool is_claimed =
            *pair < audit->pair_count && audit->pairs[*pair].key == pair_key(online, offline);
        bool could_be_added = is_open && !is_claimed && audit_has_room(audit, OFFLINE, offline) &&
                              pays(problem, weight);
        is_open &= !could_be_added;
        if (is_claimed || could_be_added ||
            (is_priced &&
             may_be_excess(suspects->bound, rough_excess(suspects->bound, merit_of(problem, weight),
                                                         own, offline)))) {
            keep_edge_at(walk, block, at);
        }
    }
}

static void sift_block(void *state, Block *block, unsigned thread) {
    (void)thread;
    Suspects *suspects = state;
    const Problem *problem = suspects->audit->problem;
    ValueRange range = {0};
    Magnitudes magnitudes = {.places = 0};
    if (problem->has_weights && !problem->offline_weights) {
        bps_widen_range(&range, block->values + block->starts[0],
                        block_edges(block) - block->starts[0]);
    }
    uint64_t pair = bps_first_pair_from(suspects->audit, pair_key(block->first, 0));
    WALK(walk, block) {
        if (suspects->notes_magnitudes) {
            note_magnitudes(problem, block, &walk, &magnitudes);
        }
        keep_suspects(suspects, block, &walk, &pair);
    }
    pthread_mutex_lock(suspects->lock);
    bps_join_ranges(&suspects->range, &range);
    bps_join_magnitudes(&suspects->magnitudes, &magnitudes);
    pthread_mutex_unlock(suspects->lock);
}

static bool visit_record(void *state, Record *record) {
    const Suspects *suspects = state;
    return suspects->visit(suspects->state, record);
}

static void join_ranges(void *into, const void *from, size_t count) {
    for (size_t at = 0; at < count; at++) {
        bps_join_ranges((ValueRange *)into + at, (const ValueRange *)from + at);
    }
}

static bool run_scan(Source *source, void *state) {
    static const Sifter SIFTER = {.sift = sift_block};
    Suspects *suspects = state;
    pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    suspects->lock = &lock;
    bool ok =
        bps_scan_records(suspects->audit->problem, "verifying", &SIFTER, visit_record, suspects);
    suspects->lock = NULL;
    return ok && bps_merge(source->context, &suspects->range, 1, sizeof(ValueRange), join_ranges) &&
           bps_merge_magnitudes(source->context, &suspects->magnitudes);
}

void bps_serialise_audit(Serialiser *serialiser, Source *source, AuditCopy *copy,
                         const Audit **audit, const Bound **bound) {
    const uint64_t *numbers = source->shape.numbers;
    if (serialiser->is_reading) {
        *audit = &copy->audit;
        *bound = &copy->bound;
    } else {
        *copy = (AuditCopy){*(*audit)->problem, **audit, *bound ? **bound : (Bound){0}};
    }
    bps_serialise_problem(serialiser, source, &copy->problem);
    SERIALISE_RAW(serialiser, copy->audit);
    SERIALISE_RAW(serialiser, copy->bound);
    copy->bound.problem = copy->audit.problem = &copy->problem;
    copy->bound.prices = copy->audit.prices;
    copy->audit.pairs_label = copy->audit.pairs_label ? "" : NULL;
    SERIALISE_IF_ANY(serialiser, copy->audit.pairs, copy->audit.pair_count);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        ClaimedPrices *prices = &copy->audit.prices[side];
        SERIALISE_IF_ANY(serialiser, copy->audit.loads[side], numbers[side]);
        for (size_t plane = 0; plane < prices->count; plane++) {
            SERIALISE_ARRAY(serialiser, prices->planes[plane].values, numbers[side]);
        }
    }
}

static void serialise_suspects(Serialiser *serialiser, Source *source, void *state) {
    Suspects *suspects = state;
    SERIALISE(serialiser, suspects->notes_magnitudes);
    bps_serialise_audit(serialiser, source, &suspects->copy, &suspects->audit, &suspects->bound);
}

const RemoteRead bps_suspects_remote_read = {sizeof(Suspects), serialise_suspects, run_scan,
                                             BY_SCAN};

bool bps_scan_suspects(const Audit *audit, const Bound *bound, ValueRange *range,
                       Magnitudes *magnitudes, RecordFunction *visit, void *state) {
    Suspects suspects = {audit, bound, magnitudes != NULL, visit, .state = state};
    bool ok = bps_run_remote_read(audit->problem->source, &bps_suspects_remote_read, &suspects);
    bps_join_ranges(range, &suspects.range);
    if (magnitudes) {
        bps_join_magnitudes(magnitudes, &suspects.magnitudes);
    }
    return ok;
}
