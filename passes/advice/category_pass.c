/* A neighbour's rank is 0 if it was never matched, and rises the earlier it was. A sifter keeps the
 * few best free neighbours, the best first, and notes whether there may be more. */
#include "passes/advice/category_pass.h"

#include "passes/advice/lookahead.h"
#include "passes/advice/taken.h"
#include "stream/sifter.h"

/* A choice is a rank above a vertex, so that the least choice is the best. */
#define NO_CHOICE UINT64_MAX
enum { WORST_RANK = 256, SHORT_PAIRED_RECORD = 48 };

typedef struct {
    Categories categories;
    const Simd *simd;
    Taken taken;
    uint32_t *partners;
    uint64_t size;
    uint64_t choice; /* so far, of a record that spans blocks */
} Pass;

static inline unsigned rank_of_preferred(const Categories *categories, uint32_t vertex) {
    return categories->passes > 1 ? (uint8_t)-category_of(categories, vertex) : 0;
}

static inline uint64_t choice_of(const Categories *categories, uint32_t vertex) {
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

ALWAYS_INLINE void sift_records(const Pass *pass, bool is_paired, const Block *given) {
    const Block block = *given;
    Lookahead lookahead;
    lookahead_begin(&lookahead, pass->simd, pass->categories.marks, is_paired, &block);
    WALK(walk, &block) {
        uint64_t best[MOST_BREADTH + 1];
        uint32_t count = is_paired ? list_preferred(pass, &lookahead, &block, &walk, best) : 0;
        for (size_t at = walk.begin; at < walk.end && count < block.breadth; at += 64) {
            uint64_t bits = maybe_free(&lookahead, &block, at, walk.end);
            bits &= is_paired ? ~preferred_among(&lookahead, at, walk.end) : UINT64_MAX;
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

static void learn_of_taken(void *state, uint64_t bit) {
    bitset_add(((Pass *)state)->categories.marks, bit);
}

static inline uint64_t best_preferred(const Pass *pass, Lookahead *lookahead, const Block *block,
                                      size_t begin, size_t end) {
    uint64_t best = NO_CHOICE;
    for (size_t at = begin; at < end; at += 64) {
        uint64_t bits = maybe_free(lookahead, block, at, end);
        for (bits &= preferred_among(lookahead, at, end); bits; bits &= bits - 1) {
            uint32_t vertex = block->neighbours[at + lowest_bit(bits)];
            if (is_taken(&pass->taken, vertex)) {
                continue;
            }
            uint64_t rank = rank_of_preferred(&pass->categories, vertex);
            if (rank == 0) {
                return vertex;
            }
            best = min64(best, rank << 32 | vertex);
        }
    }
    return best;
}

ALWAYS_INLINE uint64_t best_free(const Pass *pass, bool is_paired, Lookahead *lookahead,
                                 const Block *block, size_t begin, size_t end) {
    uint64_t best = is_paired ? best_preferred(pass, lookahead, block, begin, end) : NO_CHOICE;
    for (size_t at = begin; best == NO_CHOICE && at < end; at += 64) {
        for (uint64_t bits = maybe_free(lookahead, block, at, end); bits; bits &= bits - 1) {
            uint32_t vertex = block->neighbours[at + lowest_bit(bits)];
            if (!is_taken(&pass->taken, vertex)) {
                return (uint64_t)WORST_RANK << 32 | vertex;
            }
        }
    }
    return best;
}

ALWAYS_INLINE void settle(Pass *pass, const Block *block, uint32_t record, uint64_t choice) {
    choice = min64(pass->choice, choice);
    if (!record_ends(block, record)) {
        pass->choice = choice;
        return;
    }
    if (choice != NO_CHOICE) {
        take_vertex(&pass->taken, block, (uint32_t)choice);
        pass->size++;
    }
    if (pass->partners) {
        pass->partners[block->first + record] = (uint32_t)choice;
    }
    pass->choice = NO_CHOICE;
}

/* From `record` on. */
ALWAYS_INLINE void decide_whole(Pass *pass, bool is_paired, const Block *block, uint32_t record) {
    Lookahead lookahead;
    lookahead_begin(&lookahead, pass->simd, pass->categories.marks, is_paired, block);
    for (; record < block->records; record++) {
        settle(pass, block, record,
               best_free(pass, is_paired, &lookahead, block, block->starts[record],
                         block->starts[record + 1]));
    }
}

/* Returns the first record that is in doubt, or else their number. */
ALWAYS_INLINE uint32_t decide_guessed(Pass *pass, const Block *block) {
    for (uint32_t record = 0; record < block->records; record++) {
        uint32_t at = block->starts[record];
        uint32_t end = block->starts[record + 1];
        while (at < end && is_taken(&pass->taken, block->neighbours[at])) {
            at++;
        }
        if (at == end && ((const bool *)block->notes)[record]) {
            return record;
        }
        /* Only the parts of one record need their ranks, to be compared. */
        bool is_part = record == 0 || !record_ends(block, record);
        settle(pass, block, record,
               at == end ? NO_CHOICE
               : is_part ? choice_of(&pass->categories, block->neighbours[at])
                         : block->neighbours[at]);
    }
    return block->records;
}

/* On copies, which no store can alias and no sifter reads. */
static bool decide_block(void *state, const Block *given) {
    Pass *shared = state;
    Pass pass = *shared;
    Block block = *given;
    uint32_t record = block.breadth > 0 ? decide_guessed(&pass, &block) : 0;
    if (block.breadth > 0 && record < block.records) {
        Block whole;
        if (!bps_look_again(given, &whole)) {
            return false;
        }
        block = whole;
    }
    if (pass.categories.passes > 0) {
        decide_whole(&pass, true, &block, record);
    } else {
        decide_whole(&pass, false, &block, record);
    }
    shared->choice = pass.choice;
    shared->size = pass.size;
    shared->taken = pass.taken;
    return true;
}

static bool run_pass(Source *source, void *state) {
    static const Sifter SIFTER = {sift_block, sizeof(bool), .takes_parts = true,
                                  .apply_update = learn_of_taken};
    Pass *pass = state;
    bool is_paired = pass->categories.passes > 0;
    bool sifts = bps_sifting_pays(source, is_paired ? SHORT_PAIRED_RECORD : LONG_RECORD);
    char stage[16];
    bps_format(stage, sizeof stage, "pass %u", pass->categories.passes + 1);
    pass->simd = bps_choose_simd(source->context->settings.vector);
    pass->taken = (Taken){.shown = pass->categories.marks, .shift = is_paired};
    bool ok = (!sifts || bps_take_in_batches(source, &pass->taken)) &&
              bps_scan(source, &(Visitor){stage, decide_block, pass, sifts ? &SIFTER : NULL});
    bps_taken_close(&pass->taken);
    return ok;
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
    Pass pass = {*categories, .choice = NO_CHOICE};
    pass.partners = partners;
    bool ok = bps_run_remote_read(source, &bps_category_pass_remote_read, &pass);
    *size = pass.size;
    return ok;
}
