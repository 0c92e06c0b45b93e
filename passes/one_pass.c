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

typedef struct {
    Algorithm algorithm;
    uint64_t seed;
    const uint32_t *degrees;
    uint64_t *taken;
    uint32_t *partners;
    uint64_t size;
    uint32_t choice; /* so far, of the present record */
    uint64_t choice_rating;
    Lookahead lookahead;
} Pass;

static void consider(Pass *pass, const Block *block, uint32_t record) {
    uint64_t key = rating_key(pass->algorithm, pass->seed, block->first + record);
    uint32_t choice = pass->choice;
    uint64_t best = pass->choice_rating;
    size_t end = block->starts[record + 1];
    for (size_t at = block->starts[record]; at < end; at += 64) {
        for (uint64_t bits = maybe_free(&pass->lookahead, block, at, end); bits; bits &= bits - 1) {
            uint32_t vertex = block->neighbours[at + lowest_bit(bits)];
            uint64_t rated = pass->degrees ? pass->degrees[vertex] : rating(key, vertex);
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

bool bps_one_pass(Source *source, Algorithm algorithm, uint64_t seed, const uint32_t *degrees,
                  Matching *matching) {
    Pass pass = {.algorithm = algorithm,
                 .seed = seed,
                 .degrees = degrees,
                 .partners = matching->partners,
                 .choice = NO_VERTEX,
                 .choice_rating = UINT64_MAX};
    if (!BPS_ALLOCATE(source->context, pass.taken, bitset_words(source->shape.numbers[OFFLINE]))) {
        return false;
    }
    lookahead_init(&pass.lookahead, source->context, pass.taken);
    bool ok =
        bps_scan(source, &(Visitor){bps_algorithm_name(algorithm), decide_block, &pass, NULL}) &&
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

/* Both lists are in name order, so one walk pairs them. */
static uint32_t *translate_degrees(Context *context, const uint32_t *degrees, const NameList *from,
                                   const NameList *to) {
    uint32_t *translated = bps_allocate(context, to->count, sizeof *translated);
    for (uint64_t here = 0, there = 0; translated && here < to->count && there < from->count;) {
        int order = bps_compare_names(name_at(to, here), name_at(from, there));
        if (order == 0) {
            translated[here] = degrees[there];
        }
        here += order <= 0;
        there += order >= 0;
    }
    return translated;
}

uint32_t *bps_type_degrees(Source *source, Source *types) {
    if (types == source) {
        return bps_offline_degrees(source);
    }
    const NameList *to = bps_source_names(source, OFFLINE);
    const NameList *from = to ? bps_source_names(types, OFFLINE) : NULL;
    uint32_t *degrees = from ? bps_offline_degrees(types) : NULL;
    if (!degrees) {
        return NULL;
    }
    uint32_t *translated = NULL;
    if (from->entries || to->entries || from->first != to->first) {
        translated = translate_degrees(source->context, degrees, from, to);
    } else if (to->count <= from->count ||
               bps_resize(source->context, &degrees, to->count, sizeof *degrees)) {
        return degrees;
    }
    bps_free(degrees);
    return translated;
}
