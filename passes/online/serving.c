/* Offers only get worse as the loads rise, so a sifter may guess. */
#include "passes/online/serving.h"

#include "base/memory.h"
#include "base/shared.h"
#include "base/sorter.h"
#include "passes/candidates.h"
#include "passes/online/rating.h"
#include "passes/records.h"
#include "stream/guessing.h"

#include <float.h>

/* What a vertex's next copy is worth: its category, or one of these. */
enum { FULL = 0, NEVER_MATCHED = 255 };

/* Of the whole record. */
typedef struct {
    Candidate bar; /* its item is the pairs that the arrival could make at the most */
    double best_weights;
    double lightest;
} Note;

static uint8_t next_copy(const Arrivals *arrivals, uint64_t offline) {
    uint32_t left = capacity_of(arrivals->problem, OFFLINE, offline) - arrivals->loads[offline];
    unsigned passes = arrivals->earlier_passes;
    if (left == 0 || passes == 0 || left > arrivals->matched_by[passes - 1][offline]) {
        return left ? NEVER_MATCHED : FULL;
    }
    unsigned pass = 0;
    while (arrivals->matched_by[pass][offline] < left) {
        pass++;
    }
    return (uint8_t)(pass + 1);
}

static void rate_neighbours(const Arrivals *arrivals, const Record *record, TopK *best) {
    const Problem *problem = arrivals->problem;
    const Plan *plan = arrivals->plan;
    const Preference preference = preference_of(plan->algorithm);
    uint64_t key = rating_key(preference, plan->seed, record->online);
    bool by_category =
        preference == BY_CATEGORY || (preference == BY_WEIGHT && !problem->has_weights);
    for (uint32_t at = 0; at < record->degree; at++) {
        uint32_t offline = record->neighbours[at];
        int64_t gain = PEEK(arrivals->next_copies[offline]);
        if (gain == FULL || !pays(problem, record_weight(problem, record, at))) {
            continue;
        }
        if (!by_category) {
            const Offer offer = {plan->degrees ? plan->degrees[offline] : offline,
                                 merit_of(problem, record_weight(problem, record, at)),
                                 preference == BY_LOAD ? PEEK(arrivals->loads[offline]) : 0,
                                 preference == BY_LOAD ? capacity_of(problem, OFFLINE, offline)
                                                       : 1};
            gain = rate_offer(preference, key, problem->has_weights, &offer);
        }
        top_k_offer(best, (Candidate){gain, ~offline, at});
        if (by_category && top_k_is_full(best) && best->kept[0].gain == NEVER_MATCHED) {
            return;
        }
    }
}

static void note_weights(const Problem *problem, const Record *record, TopK *best, Note *note) {
    for (uint32_t at = 0; at < record->degree; at++) {
        double weight = record_weight(problem, record, at);
        note->lightest = lighter(note->lightest, weight);
        if (weight > 0) {
            top_k_offer(best, (Candidate){gain_of(weight), 0, at});
        }
    }
    long double sum = 0;
    for (size_t at = 0; at < best->count; at++) {
        sum += value_of((uint64_t)best->kept[at].gain);
    }
    note->best_weights = (double)sum;
}

static void sift_block(void *state, Block *block, unsigned thread) {
    (void)thread;
    const Arrivals *arrivals = state;
    const Problem *problem = arrivals->problem;
    WALK(walk, block) {
        const Record record = record_of_walk(problem, block, &walk);
        uint64_t capacity = capacity_of(problem, ONLINE, record.online);
        Note note = {NO_BAR, 0, DBL_MAX};
        TopK best = {block->scratch, capacity + block->breadth, 0};
        if (capacity > 0 && problem->has_weights) {
            note_weights(problem, &record, &(TopK){block->scratch, capacity, 0}, &note);
        }
        if (capacity > 0 && is_worth_guessing(block, &walk, best.room)) {
            uint32_t *places = (uint32_t *)(best.kept + best.room);
            rate_neighbours(arrivals, &record, &best);
            note.bar = bar_after(&best);
            keep_places(&walk, block, places, add_places(places, &best));
        } else if (capacity > 0) {
            keep_record(&walk, block);
        }
        note.bar.item = (uint32_t)min64(capacity, record.degree);
        ((Note *)block->notes)[walk.record] = note;
    }
}

/* A vertex, above its load for `balance`, and else above its next copy. */
static void learn_of_pair(void *state, uint64_t updates) {
    const Arrivals *arrivals = state;
    uint32_t offline = (uint32_t)(updates >> 32);
    bool is_load = preference_of(arrivals->plan->algorithm) == BY_LOAD;
    arrivals->loads[offline] = is_load ? (uint32_t)updates : 0;
    arrivals->next_copies[offline] = is_load ? next_copy(arrivals, offline) : (uint8_t)updates;
}

static bool make_room_for_pairs(Arrivals *arrivals, size_t count) {
    Context *context = arrivals->problem->source->context;
    if (count <= arrivals->pair_capacity) {
        return true;
    }
    arrivals->pair_capacity = count + count / 8 + KIB;
    return bps_resize(context, &arrivals->matching->pairs, arrivals->pair_capacity,
                      sizeof(KeyedValue));
}

static void make_pair(Arrivals *arrivals, const Record *record, uint32_t at) {
    Matching *matching = arrivals->matching;
    uint32_t offline = record->neighbours[at];
    double weight = record_weight(arrivals->problem, record, at);
    POST(arrivals->loads[offline], arrivals->loads[offline] + 1);
    POST(arrivals->next_copies[offline], next_copy(arrivals, offline));
    update_sifters(record->block,
                   pair_key(offline, preference_of(arrivals->plan->algorithm) == BY_LOAD
                                         ? arrivals->loads[offline]
                                         : arrivals->next_copies[offline]));
    arrivals->weight += weight;
    if (matching->pairs) {
        matching->pairs[matching->size] =
            (KeyedValue){pair_key(record->online, offline), bits_of(weight)};
    }
    matching->size++;
}

static bool serve(void *state, Record *record) {
    Arrivals *arrivals = state;
    const Note *note = record->note;
    TopK best = {arrivals->kept, capacity_of(arrivals->problem, ONLINE, record->online), 0};
    if (best.room == 0) {
        return true;
    }
    arrivals->online_room += note->bar.item;
    arrivals->best_weights += note->best_weights;
    arrivals->lightest = lighter(arrivals->lightest, note->lightest);
    rate_neighbours(arrivals, record, &best);
    if (!clears_bar(&best, note->bar)) {
        if (!bps_restore_record(record)) {
            return false;
        }
        best.count = 0;
        rate_neighbours(arrivals, record, &best);
    }
    arrivals->takers[best.count]++;
    if (arrivals->matching->pairs &&
        !make_room_for_pairs(arrivals, arrivals->matching->size + best.count)) {
        return false;
    }
    (void)add_places(arrivals->chosen, &best);
    bps_sort_in_place(arrivals->chosen, best.count);
    for (size_t at = 0; at < best.count; at++) {
        make_pair(arrivals, record, arrivals->chosen[at]);
    }
    return true;
}

static bool run_pass(Source *source, void *state) {
    (void)source;
    Arrivals *arrivals = state;
    const Sifter sifter = {sift_block, sizeof(Note), sizeof(Candidate),
                           .apply_update = learn_of_pair,
                           .scratch_edges = scratch_candidates(arrivals->problem)};
    char stage[16];
    bps_format(stage, sizeof stage, "pass %u", arrivals->earlier_passes + 1);
    return bps_scan_records(arrivals->problem, stage, &sifter, serve, arrivals);
}

static void serialise_pass(Serialiser *serialiser, Source *source, void *state) {
    Arrivals *arrivals = state;
    uint64_t offlines = source->shape.numbers[OFFLINE];
    if (serialiser->is_reading) {
        arrivals->problem = &arrivals->own_problem;
        arrivals->plan = &arrivals->own_plan;
        arrivals->loads = bps_new_array(serialiser, offlines, sizeof *arrivals->loads);
    } else {
        arrivals->own_problem = *arrivals->problem;
        arrivals->own_plan = *arrivals->plan;
    }
    bps_serialise_problem(serialiser, source, &arrivals->own_problem);
    SERIALISE_RAW(serialiser, arrivals->own_plan);
    SERIALISE_IF_ANY(serialiser, arrivals->own_plan.degrees, offlines);
    SERIALISE_ARRAY(serialiser, arrivals->next_copies, offlines);
}

const RemoteRead bps_arrivals_remote_read = {sizeof(Arrivals), serialise_pass, run_pass, BY_SCAN};

bool bps_serve_pass(Arrivals *arrivals) {
    Source *source = arrivals->problem->source;
    for (uint64_t offline = 0; offline < source->shape.numbers[OFFLINE]; offline++) {
        arrivals->next_copies[offline] = next_copy(arrivals, offline);
    }
    return bps_run_remote_read(source, &bps_arrivals_remote_read, arrivals);
}
