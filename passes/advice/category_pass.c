/* One pass of Category-Advice. A neighbour's rank is 0 if no pass has matched it, and is greater
 * the earlier one did. Its rating is rank << 32 | vertex. The sifter keeps the best first. */
#include "passes/advice/category_pass.h"

#include "passes/advice/greedy_pass.h"

enum { WORST_RANK = 256, SHORT_LATER_RECORD = 48 };

typedef struct {
    GreedyPass greedy;
    Categories categories;
} Pass;

static inline unsigned rank_of_preferred(const Categories *categories, uint32_t vertex) {
    return categories->passes > 1 ? (uint8_t)-category_of(categories, vertex) : 0;
}

static inline uint64_t rating_of(const Categories *categories, uint32_t vertex) {
    bool is_preferred =
        categories->passes > 0 && bitset_has(categories->marks, 2 * (uint64_t)vertex + 1);
    return (uint64_t)(is_preferred ? rank_of_preferred(categories, vertex) : WORST_RANK) << 32 |
           vertex;
}

/* Adds to the `count` best choices so far, in order, and returns their new number. */
static inline uint32_t insert_choice(uint64_t *best, uint32_t count, uint32_t breadth,
                                     uint64_t choice) {
    uint32_t at = count;
    for (; at > 0 && choice < best[at - 1]; at--) {
        best[at] = best[at - 1];
    }
    best[at] = choice;
    return count + (count < breadth);
}

static inline uint32_t list_preferred(const Pass *pass, Lookahead *lookahead, const Block *block,
                                      const Walk *walk, uint64_t *best) {
    uint32_t count = 0;
    uint32_t unbeatable = 0;
    for (size_t at = walk->begin; at < walk->end; at += 64) {
        uint64_t bits = maybe_free(lookahead, block, at, walk->end);
        for (bits &= preferred_among(lookahead, at, walk->end); bits; bits &= bits - 1) {
            uint32_t vertex = block->neighbours[at + lowest_bit(bits)];
            uint64_t rank = rank_of_preferred(&pass->categories, vertex);
            count = insert_choice(best, count, block->breadth, rank << 32 | vertex);
            if (rank == 0 && ++unbeatable == block->breadth) {
                return count;
            }
        }
    }
    return count;
}

ALWAYS_INLINE void sift_records(const Pass *pass, bool has_two_bits, const Block *given) {
    const Block block = *given;
    Lookahead lookahead;
    lookahead_begin(&lookahead, pass->greedy.simd, pass->categories.marks, has_two_bits, &block);
    WALK(walk, &block) {
        uint64_t best[MOST_BREADTH + 1];
        uint32_t count = has_two_bits ? list_preferred(pass, &lookahead, &block, &walk, best) : 0;
        for (size_t at = walk.begin; at < walk.end && count < block.breadth; at += 64) {
            uint64_t bits = maybe_free(&lookahead, &block, at, walk.end);
            bits &= has_two_bits ? ~preferred_among(&lookahead, at, walk.end) : UINT64_MAX;
            for (; bits && count < block.breadth; bits &= bits - 1) {
                best[count++] = block.neighbours[at + lowest_bit(bits)];
            }
        }
        for (uint32_t at = 0; at < count; at++) {
            block.neighbours[walk.kept++] = (uint32_t)best[at];
        }
        ((bool *)block.notes)[walk.record] = count == block.breadth;
    }
}

static void sift_block(void *state, Block *block, unsigned thread) {
    (void)thread;
    const Pass *pass = state;
    if (block->breadth > 0 && pass->categories.passes > 0) {
        sift_records(pass, true, block);
    } else if (block->breadth > 0) {
        sift_records(pass, false, block);
    }
}

static inline RatedVertex rated(uint64_t rating) {
    return (RatedVertex){rating, (uint32_t)rating};
}

/* For a record without a free neighbour that is preferred, as every record is in pass 1. */
ALWAYS_INLINE RatedVertex first_free(const void *categories, const Taken *taken,
                                     Lookahead *lookahead, const Block *block, uint32_t record) {
    (void)categories;
    for (size_t at = block->starts[record], end = block->starts[record + 1]; at < end; at += 64) {
        for (uint64_t bits = maybe_free(lookahead, block, at, end); bits; bits &= bits - 1) {
            uint32_t vertex = block->neighbours[at + lowest_bit(bits)];
            if (!is_taken(taken, vertex)) {
                return rated((uint64_t)WORST_RANK << 32 | vertex);
            }
        }
    }
    return NO_CHOICE;
}

ALWAYS_INLINE RatedVertex best_free(const void *categories, const Taken *taken,
                                    Lookahead *lookahead, const Block *block, uint32_t record) {
    uint64_t best = UINT64_MAX;
    for (size_t at = block->starts[record], end = block->starts[record + 1]; at < end; at += 64) {
        uint64_t bits = maybe_free(lookahead, block, at, end);
        for (bits &= preferred_among(lookahead, at, end); bits; bits &= bits - 1) {
            uint32_t vertex = block->neighbours[at + lowest_bit(bits)];
            if (is_taken(taken, vertex)) {
                continue;
            }
            uint64_t rank = rank_of_preferred(categories, vertex);
            if (rank == 0) {
                return rated(vertex);
            }
            best = min64(best, rank << 32 | vertex);
        }
    }
    return best != UINT64_MAX ? rated(best)
                              : first_free(categories, taken, lookahead, block, record);
}

ALWAYS_INLINE RatedVertex first_free_guess(const void *categories, const Taken *taken,
                                           Lookahead *lookahead, const Block *block,
                                           uint32_t record) {
    (void)lookahead;
    for (uint32_t at = block->starts[record], end = block->starts[record + 1]; at < end; at++) {
        uint32_t vertex = block->neighbours[at];
        if (!is_taken(taken, vertex)) {
            /* Only the parts of one record need their ranks, to be compared. */
            bool is_part = record == 0 || !record_ends(block, record);
            return rated(is_part ? rating_of(categories, vertex) : vertex);
        }
    }
    return NO_CHOICE;
}

static bool decide_block(void *state, const Block *block) {
    Pass *pass = state;
    const Categories categories = pass->categories;
    return categories.passes > 0
               ? decide_greedily(&pass->greedy, &categories, first_free_guess, best_free, block)
               : decide_greedily(&pass->greedy, &categories, first_free_guess, first_free, block);
}

static bool run_pass(Source *source, void *state) {
    static const Sifter SIFTER = {sift_block, sizeof(bool), .takes_parts = true,
                                  .apply_update = bps_learn_of_taken};
    Pass *pass = state;
    bool has_two_bits = pass->categories.passes > 0;
    char stage[16];
    bps_format(stage, sizeof stage, "pass %u", pass->categories.passes + 1);
    pass->greedy.taken = (Taken){.shown = pass->categories.marks, .shift = has_two_bits};
    return bps_run_greedy_pass(source, (Visitor){stage, decide_block, pass, &SIFTER},
                               has_two_bits ? SHORT_LATER_RECORD : LONG_RECORD);
}

static void serialise_pass(Serialiser *serialiser, Source *source, void *state) {
    (void)source;
    Categories *categories = &((Pass *)state)->categories;
    SERIALISE_RAW(serialiser, *categories);
    SERIALISE_ARRAY(serialiser, categories->marks,
                    bitset_words(categories->vertices << (categories->passes > 0)));
    if (categories->passes > 1) {
        SERIALISE_ARRAY(serialiser, categories->category,
                        bitset_words(categories->vertices * categories->width));
    }
}

const RemoteRead bps_category_pass_remote_read = {sizeof(Pass), serialise_pass, run_pass, BY_SCAN};

bool bps_rank_by_category(Source *source, const Categories *categories, uint32_t *partners,
                          uint64_t *size) {
    Pass pass = {.categories = *categories};
    pass.greedy.partners = partners;
    bool ok = bps_run_remote_read(source, &bps_category_pass_remote_read, &pass);
    *size = pass.greedy.size;
    return ok;
}
