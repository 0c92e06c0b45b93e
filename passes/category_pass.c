/* A neighbour's rank is 0 if it was never matched, and rises the earlier it was. A sifter keeps the
 * first few free neighbours of the least ranks, and notes a bar: a choice of that rank or less
 * beats all that it left out. */
#include "passes/category_pass.h"

#include "base/shared.h"
#include "passes/lookahead.h"
#include "stream/guessing.h"
#include "stream/sifter.h"

/* A choice is a rank above a vertex, so that the least choice is the best. */
#define NO_CHOICE UINT64_MAX
enum { WORST_RANK = 256, NO_RANK };

typedef uint16_t Bar;

typedef struct {
    Categories categories;
    const Simd *simd;
    uint32_t *partners;
    uint64_t size;
    uint64_t choice; /* so far, of a record that spans blocks */
} Pass;

static inline unsigned rank_of_preferred(const Categories *categories, uint32_t vertex) {
    return categories->passes > 1 ? (uint8_t)-category_of(categories, vertex) : 0;
}

/* The same steps whatever the bits, as no CPU could predict their number. */
static inline uint64_t lowest_bits(uint64_t bits, uint32_t count) {
    uint64_t rest = bits;
    for (; count > 0; count--) {
        rest &= rest - 1;
    }
    return bits ^ rest;
}

/* What a record's sifting has come to. The bar falls each time that it has kept a group. */
typedef struct {
    unsigned bar;
    unsigned worst; /* rank in the present group of preferred neighbours */
    uint32_t preferred;
    uint32_t others;
} Sieving;

static inline uint64_t keep_preferred(const Pass *pass, const uint32_t *window, uint64_t preferred,
                                      uint32_t breadth, Sieving *sieving) {
    uint64_t kept = 0;
    for (; preferred && sieving->bar > 0; preferred &= preferred - 1) {
        unsigned rank = rank_of_preferred(&pass->categories, window[lowest_bit(preferred)]);
        if (rank < sieving->bar) {
            kept |= preferred & -preferred;
            sieving->worst = rank > sieving->worst ? rank : sieving->worst;
            if (++sieving->preferred == breadth) {
                *sieving = (Sieving){.bar = sieving->worst};
            }
        }
    }
    return kept;
}

ALWAYS_INLINE Bar sift_record(const Pass *pass, bool is_paired, Lookahead *lookahead,
                              const Block *block, Walk *walk) {
    uint32_t *neighbours = block->neighbours;
    uint32_t breadth = block->breadth;
    Sieving sieving = {.bar = NO_RANK};
    for (size_t at = walk->begin; at < walk->end && sieving.bar > (is_paired ? 0 : WORST_RANK);
         at += 64) {
        uint64_t free = maybe_free(lookahead, block, at, walk->end);
        uint64_t preferred = is_paired ? free & preferred_among(lookahead, at, walk->end) : 0;
        uint64_t kept = keep_preferred(pass, neighbours + at, preferred, breadth, &sieving);
        uint64_t others =
            sieving.bar == NO_RANK ? lowest_bits(free ^ preferred, breadth - sieving.others) : 0;
        for (kept |= others; kept; kept &= kept - 1) {
            neighbours[walk->kept++] = neighbours[at + lowest_bit(kept)];
            sieving.others += (uint32_t)(others >> lowest_bit(kept) & 1);
        }
        sieving.bar -= sieving.bar == NO_RANK && sieving.others == breadth;
    }
    return (Bar)sieving.bar;
}

ALWAYS_INLINE void sift_records(const Pass *pass, bool is_paired, const Block *given) {
    const Block block = *given;
    Lookahead lookahead;
    lookahead_begin(&lookahead, pass->simd, pass->categories.marks, is_paired, &block);
    WALK(walk, &block) {
        ((Bar *)block.notes)[walk.record] = sift_record(pass, is_paired, &lookahead, &block, &walk);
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

static void hear_of_taken(void *state, uint64_t bit) {
    bitset_add(((Pass *)state)->categories.marks, bit);
}

static inline uint64_t best_preferred(const Pass *pass, Lookahead *lookahead, const Block *block,
                                      size_t begin, size_t end) {
    uint64_t best = NO_CHOICE;
    for (size_t at = begin; at < end; at += 64) {
        uint64_t bits = maybe_free(lookahead, block, at, end);
        for (bits &= preferred_among(lookahead, at, end); bits; bits &= bits - 1) {
            uint32_t vertex = block->neighbours[at + lowest_bit(bits)];
            if (bitset_has(pass->categories.marks, 2 * (uint64_t)vertex)) {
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
            if (!bitset_has(pass->categories.marks, (uint64_t)vertex << is_paired)) {
                return (uint64_t)WORST_RANK << 32 | vertex;
            }
        }
    }
    return best;
}

/* Decides the records from `record` on. Returns the first that is in doubt, or else their number.
 */
ALWAYS_INLINE uint32_t decide_with(Pass *pass, bool is_paired, const Block *given,
                                   uint32_t record) {
    const Block block = *given;
    uint64_t choice = pass->choice;
    uint64_t size = pass->size;
    Lookahead lookahead;
    lookahead_begin(&lookahead, pass->simd, pass->categories.marks, is_paired, &block);
    for (; record < block.records; record++) {
        size_t begin = block.starts[record];
        size_t end = block.starts[record + 1];
        uint64_t best = best_free(pass, is_paired, &lookahead, &block, begin, end);
        if (block.breadth > 0 && min64(best >> 32, NO_RANK) > ((const Bar *)block.notes)[record]) {
            break;
        }
        choice = min64(choice, best);
        if (!record_ends(&block, record)) {
            continue;
        }
        if (choice != NO_CHOICE) {
            uint64_t bit = (uint64_t)(uint32_t)choice << is_paired;
            own_set_add(pass->categories.marks, bit);
            tell_sifters(&block, bit);
            size++;
        }
        if (pass->partners) {
            pass->partners[block.first + record] = (uint32_t)choice;
        }
        choice = NO_CHOICE;
    }
    pass->choice = choice;
    pass->size = size;
    return record;
}

static uint32_t decide_records(Pass *pass, const Block *block, uint32_t record) {
    return pass->categories.passes > 0 ? decide_with(pass, true, block, record)
                                       : decide_with(pass, false, block, record);
}

static bool decide_block(void *state, const Block *block) {
    uint32_t record = decide_records(state, block, 0);
    Block whole;
    return record == block->records || (bps_look_again(block, &whole) &&
                                        decide_records(state, &whole, record) == whole.records);
}

static bool run_pass(Source *source, void *state) {
    static const Sifter SIFTER = {sift_block, sizeof(Bar), .takes_parts = true,
                                  .hear = hear_of_taken};
    Pass *pass = state;
    char stage[16];
    bps_format(stage, sizeof stage, "pass %u", pass->categories.passes + 1);
    pass->simd = bps_choose_simd(source->context->settings.vector);
    return bps_scan(source, &(Visitor){stage, decide_block, pass, &SIFTER});
}

static void carry_pass(Transfer *transfer, Source *source, void *state) {
    (void)source;
    Categories *categories = &((Pass *)state)->categories;
    CARRY_AS_IT_LIES(transfer, *categories);
    CARRY_ARRAY(transfer, categories->marks,
                bitset_words(categories->vertices << (categories->passes > 0)));
    if (categories->passes > 1) {
        CARRY_ARRAY(transfer, categories->category,
                    bitset_words(categories->vertices * categories->width));
    }
}

const Errand bps_category_pass_errand = {sizeof(Pass), carry_pass, run_pass, BY_SCAN};

bool bps_rank_by_category(Source *source, const Categories *categories, uint32_t *partners,
                          uint64_t *size) {
    Pass pass = {*categories, .choice = NO_CHOICE};
    pass.partners = partners;
    bool ok = bps_run_errand(source, &bps_category_pass_errand, &pass);
    *size = pass.size;
    return ok;
}
