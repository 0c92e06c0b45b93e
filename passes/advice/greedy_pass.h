/* A pass in which each arrival takes its best free neighbour, by a rule that the algorithm gives.
 * The loop is compiled into each algorithm together with its rule.
 *
 * The algorithm's sifter keeps the few best neighbours that seem free, and notes for each record
 * whether it may have left out a free one. If all that it kept are taken by the record's turn, the
 * block is read again (stream/guessing.h). */
#ifndef BPS_PASSES_ADVICE_GREEDY_PASS_H
#define BPS_PASSES_ADVICE_GREEDY_PASS_H

#include "passes/advice/lookahead.h"
#include "passes/advice/taken.h"
#include "stream/sifter.h"

/* The least rating wins, and of equal ones the earlier neighbour. */
typedef struct {
    uint64_t rating;
    uint32_t vertex;
} RatedVertex;

#define NO_CHOICE ((RatedVertex){UINT64_MAX, NO_VERTEX})

/* The first member of the algorithm's own state. */
typedef struct {
    const Simd *simd;
    Taken taken;
    uint32_t *partners; /* may be NULL */
    uint64_t size;
    RatedVertex choice; /* so far, of a record that spans blocks */
} GreedyPass;

/* The best free neighbour of a record. */
typedef RatedVertex Chooser(const void *rule, const Taken *taken, Lookahead *lookahead,
                            const Block *block, uint32_t record);

/* Decides from `record` on. Returns the first that its guess does not settle, or else
 * block->records. */
ALWAYS_INLINE uint32_t decide_records(GreedyPass *pass, const void *rule, Chooser *choose,
                                      const Block *block, bool is_guess, uint32_t record) {
    Lookahead lookahead;
    lookahead_begin(&lookahead, pass->simd, pass->taken.shown, pass->taken.shift, block);
    for (; record < block->records; record++) {
        RatedVertex choice = choose(rule, &pass->taken, &lookahead, block, record);
        if (is_guess && choice.vertex == NO_VERTEX && ((const bool *)block->notes)[record]) {
            break;
        }
        if (record == 0) {
            choice = choice.rating < pass->choice.rating ? choice : pass->choice;
            pass->choice = NO_CHOICE;
        }
        if (!record_ends(block, record)) {
            pass->choice = choice;
            continue;
        }
        if (choice.vertex != NO_VERTEX) {
            take_vertex(&pass->taken, block, choice.vertex);
            pass->size++;
        }
        if (pass->partners) {
            pass->partners[block->first + record] = choice.vertex;
        }
    }
    return record;
}

/* Works on copies, which no store can alias and no sifter reads. `rule` should point to a local
 * copy too. */
ALWAYS_INLINE bool decide_greedily(GreedyPass *shared, const void *rule, Chooser *among_guesses,
                                   Chooser *among_all, const Block *given) {
    GreedyPass pass = *shared;
    Block block = *given;
    uint32_t record = 0;
    if (block.breadth > 0) {
        record = decide_records(&pass, rule, among_guesses, &block, true, 0);
        Block whole = block;
        if (record < block.records && !bps_look_again(given, &whole)) {
            return false;
        }
        block = whole;
    }
    decide_records(&pass, rule, among_all, &block, false, record);
    shared->choice = pass.choice;
    shared->size = pass.size;
    shared->taken.unshown = pass.taken.unshown;
    return true;
}

/* The sifter's apply_update. */
void bps_learn_of_taken(void *pass, uint64_t bit);
/* One read, given an empty taken set. The visitor's state begins with the pass. Its sifter is left
 * out where it would not pay, as bps_sifting_pays judges by `short_degree`. */
bool bps_run_greedy_pass(Source *source, Visitor visitor, uint64_t short_degree);

#endif
