/* Ranking (Karp, Vazirani and Vazirani, 1990), Random, and MinDegree (Borodin, Pankratov and
 * Salehi-Abari, Algorithm 3): each arrival takes its best-rated free neighbour.
 *
 * Guarantee  All are greedy, so at least 1/2. Ranking expects 1 - 1/e; MinDegree the same on
 *            known-IID arrivals.
 * State      A bit per offline vertex, and MinDegree's degrees.
 * Cost       One read, O(m). */
#include "passes/one_pass.h"

#include "base/memory.h"
#include "passes/lookahead.h"
#include "passes/priority.h"
#include "stream/names/cursor.h"

typedef struct {
    Rating by;
    uint64_t *taken;
    uint32_t *partners;
    uint64_t size;
    uint32_t choice; /* so far, of the present record */
    uint64_t choice_rating;
    Lookahead lookahead;
} Pass;

static void consider(Pass *pass, const Block *block, uint32_t record) {
    uint64_t key = rating_key(pass->by.algorithm, pass->by.seed, block->first + record);
    uint32_t choice = pass->choice;
    uint64_t best = pass->choice_rating;
    size_t end = block->starts[record + 1];
    for (size_t at = block->starts[record]; at < end; at += 64) {
        for (uint64_t bits = maybe_free(&pass->lookahead, block, at, end); bits; bits &= bits - 1) {
            uint32_t vertex = block->neighbours[at + lowest_bit(bits)];
            uint64_t code = pass->by.codes     ? pass->by.codes[vertex]
                            : pass->by.degrees ? pass->by.degrees[vertex]
                                               : vertex;
            uint64_t rated = pass->by.algorithm == MIN_DEGREE ? code : rating(key, code);
            rated |= -(uint64_t)bitset_has(pass->taken, vertex);
            choice = rated < best ? vertex : choice;
            best = min64(best, rated);
        }
    }
    pass->choice = choice;
    pass->choice_rating = best;
}

static bool decide_block(void *state, const Block *block) {
    Pass *pass = state;
    lookahead_restart(&pass->lookahead);
    for (uint32_t record = 0; record < block->records; record++) {
        consider(pass, block, record);
        if (!record_ends(block, record)) {
            break;
        }
        if (pass->choice != NO_VERTEX) {
            bitset_add(pass->taken, pass->choice);
            pass->size++;
        }
        if (pass->partners) {
            pass->partners[block->first + record] = pass->choice;
        }
        pass->choice = NO_VERTEX;
        pass->choice_rating = UINT64_MAX;
    }
    return true;
}

bool bps_one_pass(Source *source, const Rating *by, Matching *matching) {
    Pass pass = {.by = *by,
                 .partners = matching->partners,
                 .choice = NO_VERTEX,
                 .choice_rating = UINT64_MAX};
    if (!BPS_ALLOCATE(source->context, pass.taken, bitset_words(source->shape.numbers[OFFLINE]))) {
        return false;
    }
    lookahead_init(&pass.lookahead, source->context, pass.taken);
    bool ok = bps_scan(source,
                       &(Visitor){bps_algorithm_name(by->algorithm), decide_block, &pass, NULL}) &&
              bps_finish_pass(source, matching, pass.size, 1);
    bps_free(pass.taken);
    return ok;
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
