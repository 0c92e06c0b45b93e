/* Ranking (Karp, Vazirani and Vazirani, 1990), Random, and MinDegree (Borodin, Pankratov and
 * Salehi-Abari, Algorithm 3): each arrival takes its best-rated free neighbour.
 *
 * Guarantee  All are greedy, so at least 1/2. Ranking expects 1 - 1/e; MinDegree the same on
 *            known-IID arrivals.
 * State      A bit per offline vertex, and MinDegree's degrees.
 * Cost       One read, O(m). */
#include "passes/online/one_pass.h"

#include "base/memory.h"
#include "passes/advice/greedy_pass.h"
#include "passes/candidates.h"
#include "passes/online/priority.h"
#include "stream/names/cursor.h"

typedef struct {
    Algorithm algorithm;
    Preference preference; /* the algorithm's, at hand for the inner loops */
    uint64_t seed;
    const uint32_t *degrees;
    const uint64_t *codes;
} Rating;

typedef struct {
    GreedyPass greedy;
    Rating by;
} Pass;

static inline uint64_t rating_of(const Rating *by, uint64_t key, uint32_t vertex) {
    uint64_t code = by->codes ? by->codes[vertex] : by->degrees ? by->degrees[vertex] : vertex;
    return by->preference == BY_DEGREE ? code : rating(key, code);
}

static void sift_block(void *state, Block *block, unsigned thread) {
    (void)thread;
    const Pass *pass = state;
    const Rating by = pass->by;
    Lookahead lookahead;
    lookahead_begin(&lookahead, pass->greedy.simd, pass->greedy.taken.shown, false, block);
    WALK(walk, block) {
        Candidate kept[MOST_BREADTH];
        uint32_t places[MOST_BREADTH];
        TopK best = {kept, block->breadth, 0};
        ((bool *)block->notes)[walk.record] = false;
        if (!is_worth_guessing(block, &walk, best.room)) {
            keep_record(&walk, block);
            continue;
        }
        uint64_t key = rating_key(by.preference, by.seed, block->first + walk.record);
        for (size_t at = walk.begin; at < walk.end; at += 64) {
            for (uint64_t bits = maybe_free(&lookahead, block, at, walk.end); bits;
                 bits &= bits - 1) {
                uint32_t place = (uint32_t)(at + lowest_bit(bits));
                int64_t gain = -(int64_t)rating_of(&by, key, block->neighbours[place]);
                top_k_offer(&best, (Candidate){gain, ~place, place - walk.begin});
            }
        }
        ((bool *)block->notes)[walk.record] = top_k_is_full(&best);
        keep_places(&walk, block, places, add_places(places, &best));
    }
}

ALWAYS_INLINE RatedVertex best_free(const void *rule, const Taken *taken, Lookahead *lookahead,
                                    const Block *block, uint32_t record) {
    const Rating *by = rule;
    uint64_t key = rating_key(by->preference, by->seed, block->first + record);
    RatedVertex best = NO_CHOICE;
    size_t end = block->starts[record + 1];
    for (size_t at = block->starts[record]; at < end; at += 64) {
        for (uint64_t bits = maybe_free(lookahead, block, at, end); bits; bits &= bits - 1) {
            uint32_t vertex = block->neighbours[at + lowest_bit(bits)];
            uint64_t rated = rating_of(by, key, vertex) | -(uint64_t)is_taken(taken, vertex);
            best.vertex = rated < best.rating ? vertex : best.vertex;
            best.rating = min64(best.rating, rated);
        }
    }
    return best;
}

static bool decide_block(void *state, const Block *block) {
    Pass *pass = state;
    const Rating by = pass->by;
    return decide_greedily(&pass->greedy, &by, best_free, best_free, block);
}

static bool run_pass(Source *source, void *state) {
    static const Sifter SIFTER = {sift_block, sizeof(bool), .takes_parts = true,
                                  .apply_update = bps_learn_of_taken};
    Pass *pass = state;
    Taken *taken = &pass->greedy.taken;
    const Visitor visitor = {bps_algorithm_name(pass->by.algorithm), decide_block, pass, &SIFTER};
    bool ok =
        BPS_ALLOCATE(source->context, taken->shown, bitset_words(source->shape.numbers[OFFLINE])) &&
        bps_run_greedy_pass(source, visitor, LONG_RECORD);
    bps_free(taken->shown);
    return ok;
}

static void serialise_pass(Serialiser *serialiser, Source *source, void *state) {
    Rating *by = &((Pass *)state)->by;
    SERIALISE_RAW(serialiser, *by);
    SERIALISE_IF_ANY(serialiser, by->degrees, source->shape.numbers[OFFLINE]);
    SERIALISE_IF_ANY(serialiser, by->codes, source->shape.numbers[OFFLINE]);
}

const RemoteRead bps_one_pass_remote_read = {sizeof(Pass), serialise_pass, run_pass, BY_SCAN};

bool bps_one_pass(Source *source, Algorithm algorithm, uint64_t seed, const uint32_t *degrees,
                  const uint64_t *codes, Matching *matching) {
    Preference preference = preference_of(algorithm);
    Pass pass = {
        .greedy.partners = matching->partners,
        .by = {algorithm, preference, seed, preference == BY_DEGREE ? degrees : NULL, codes}};
    return bps_run_remote_read(source, &bps_one_pass_remote_read, &pass) &&
           bps_finish_pass(source, matching, pass.greedy.size, 1);
}

static bool count_block(void *state, const Block *block) {
    uint32_t *degrees = state;
    for (uint32_t at = 0, end = block_edges(block); at < end; at++) {
        degrees[block->neighbours[at]]++;
    }
    return true;
}

uint32_t *bps_offline_degrees(Source *source) {
    uint32_t *degrees;
    if (!BPS_ALLOCATE(source->context, degrees, source->shape.numbers[OFFLINE]) ||
        !bps_scan(source, &(Visitor){"degrees", count_block, degrees, NULL})) {
        bps_free(degrees);
        return NULL;
    }
    return degrees;
}

/* Both sides are in name order, so one walk pairs them. */
static bool translate_degrees(Source *types, const uint32_t *degrees, Source *source,
                              uint32_t *translated) {
    NameCursor cursors[2] = {{0}, {0}};
    Name type = {0};
    uint64_t read = 0;
    bool ok = bps_cursor_open(&cursors[0], types, OFFLINE) &&
              bps_cursor_open(&cursors[1], source, OFFLINE);
    for (uint64_t vertex = 0; ok && vertex < source->shape.numbers[OFFLINE]; vertex++) {
        Name name;
        ok = cursor_read(&cursors[1], &name);
        for (; ok && read < types->shape.numbers[OFFLINE] &&
               (read == 0 || bps_compare_names(type, name) < 0);
             read++) {
            ok = cursor_read(&cursors[0], &type);
        }
        translated[vertex] =
            ok && read > 0 && bps_compare_names(type, name) == 0 ? degrees[read - 1] : 0;
    }
    bps_cursor_close(&cursors[0]);
    bps_cursor_close(&cursors[1]);
    return ok;
}

uint32_t *bps_type_degrees(Source *source, Source *types) {
    uint32_t *degrees = bps_offline_degrees(types);
    const Naming *namings[2] = {&source->namings[OFFLINE], &types->namings[OFFLINE]};
    if (!degrees ||
        (namings[0]->holder == namings[1]->holder && namings[0]->first == namings[1]->first &&
         source->shape.numbers[OFFLINE] <= types->shape.numbers[OFFLINE])) {
        return degrees;
    }
    uint32_t *translated;
    if (BPS_ALLOCATE(source->context, translated, source->shape.numbers[OFFLINE]) &&
        !translate_degrees(types, degrees, source, translated)) {
        bps_free(translated);
        translated = NULL;
    }
    bps_free(degrees);
    return translated;
}
