#include "passes/category_pass.h"

#include "base/memory.h"
#include "passes/lookahead.h"

/* A choice is a rank above a vertex, so that the least choice is the best. */
#define NO_CHOICE UINT64_MAX
#define WORST_RANK ((uint64_t)256 << 32)

/* The last pass gives no category. */
static unsigned width_for(unsigned passes) {
    return passes > 2 ? 1U << bit_length(bit_length(passes - 2) - 1) : 0;
}

static inline unsigned category_of(const Categories *categories, uint64_t vertex) {
    uint64_t bit = vertex * categories->width;
    return (unsigned)(categories->category[bit / 64] >> bit % 64) & ((1U << categories->width) - 1);
}

uint64_t bps_categories_bytes(uint64_t vertices, unsigned passes) {
    return bitset_bytes(vertices) * (passes > 1 ? 2 : 1) +
           bitset_bytes(vertices * width_for(passes));
}

bool bps_categories_init(Context *context, Categories *categories, uint64_t vertices,
                         unsigned passes) {
    *categories = (Categories){.vertices = vertices, .width = width_for(passes)};
    return BPS_ALLOCATE(context, categories->taken, bitset_words(vertices)) &&
           (passes < 2 || BPS_ALLOCATE(context, categories->preferred, bitset_words(vertices))) &&
           (passes < 3 || BPS_ALLOCATE(context, categories->category,
                                       bitset_words(vertices * categories->width)));
}

void bps_categories_free(Categories *categories) {
    bps_free(categories->taken);
    bps_free(categories->preferred);
    bps_free(categories->category);
}

uint64_t bps_assign_category(Categories *categories, unsigned pass) {
    uint64_t newly_matched = 0;
    size_t words = bitset_words(categories->vertices);
    if (pass == 1) {
        for (size_t word = 0; word < words; word++) {
            categories->preferred[word] = ~categories->taken[word];
        }
        newly_matched = bitset_count(categories->taken, categories->vertices);
    }
    for (size_t word = 0; pass > 1 && word < words; word++) {
        for (uint64_t bits = categories->taken[word] & categories->preferred[word]; bits;
             bits &= bits - 1) {
            uint64_t vertex = word * 64 + lowest_bit(bits);
            if (category_of(categories, vertex) == 0) {
                uint64_t bit = vertex * categories->width;
                categories->category[bit / 64] |= (uint64_t)(pass - 1) << bit % 64;
                newly_matched++;
            }
        }
    }
    memset(categories->taken, 0, bitset_bytes(categories->vertices));
    return newly_matched;
}

typedef struct {
    uint64_t *taken;
    const uint64_t *preferred;
    const Categories *categories; /* NULL while no preferred vertex has been matched */
    uint32_t *partners;
    uint64_t size;
    uint64_t choice; /* so far, of a record that spans blocks */
    Lookahead lookahead;
} Pass;

static size_t mark_preferred(const void *state, const Block *block, void *notes) {
    const Pass *pass = state;
    pass->lookahead.simd->mark(pass->preferred, block->neighbours, block_edges(block), notes);
    return bitset_bytes(block_edges(block));
}

/* The best free neighbour in [begin, end) among those that the workers marked as preferred. */
static inline uint64_t best_preferred(const Pass *pass, const Block *block, size_t begin,
                                      size_t end) {
    uint64_t best = NO_CHOICE;
    for (size_t at = begin; at < end; at += 64) {
        for (uint64_t bits = bitset_window(block->notes, at, end); bits; bits &= bits - 1) {
            uint32_t vertex = block->neighbours[at + lowest_bit(bits)];
            if (bitset_has(pass->taken, vertex)) {
                continue;
            }
            uint8_t rank = pass->categories ? (uint8_t)-category_of(pass->categories, vertex) : 0;
            if (rank == 0) {
                return vertex;
            }
            best = min64(best, (uint64_t)rank << 32 | vertex);
        }
    }
    return best;
}

static inline uint64_t first_free(Pass *pass, const Block *block, size_t begin, size_t end) {
    for (size_t at = begin; at < end; at += 64) {
        for (uint64_t bits = maybe_free(&pass->lookahead, block, at, end); bits; bits &= bits - 1) {
            uint32_t vertex = block->neighbours[at + lowest_bit(bits)];
            if (!bitset_has(pass->taken, vertex)) {
                return WORST_RANK | vertex;
            }
        }
    }
    return NO_CHOICE;
}

static bool decide_block(void *state, const Block *block) {
    Pass *pass = state;
    uint64_t choice = pass->choice;
    uint64_t size = pass->size;
    lookahead_restart(&pass->lookahead);
    for (uint32_t record = 0; record < block->records; record++) {
        size_t begin = block->starts[record];
        size_t end = block->starts[record + 1];
        if (block->notes) {
            choice = min64(choice, best_preferred(pass, block, begin, end));
        }
        if (choice == NO_CHOICE) {
            choice = first_free(pass, block, begin, end);
        }
        if (!record_ends(block, record)) {
            break;
        }
        if (choice != NO_CHOICE) {
            bitset_add(pass->taken, (uint32_t)choice);
            size++;
        }
        if (pass->partners) {
            pass->partners[block->first + record] = (uint32_t)choice;
        }
        choice = NO_CHOICE;
    }
    pass->choice = choice;
    pass->size = size;
    return true;
}

bool bps_rank_by_category(Source *source, Categories *categories, unsigned pass, uint32_t *partners,
                          uint64_t *size) {
    Pass state = {.taken = categories->taken,
                  .preferred = categories->preferred,
                  .categories = pass > 2 ? categories : NULL,
                  .choice = NO_CHOICE};
    state.partners = partners;
    lookahead_init(&state.lookahead, source->context, categories->taken);
    char stage[16];
    bps_format(stage, sizeof stage, "pass %u", pass);
    bool ok =
        bps_scan(source, &(Visitor){stage, decide_block, &state, pass > 1 ? mark_preferred : NULL});
    *size = state.size;
    return ok;
}
