#include "passes/advice/categories.h"

#include "base/memory.h"

#define TAKEN_BITS 0x5555555555555555U

/* The last pass gives no category. */
static unsigned width_for(unsigned passes) {
    return passes > 2 ? 1U << bit_length(bit_length(passes - 2) - 1) : 0;
}

static uint64_t mark_bits(uint64_t vertices, unsigned passes) {
    return passes > 1 ? 2 * vertices : vertices;
}

uint64_t bps_categories_bytes(uint64_t vertices, unsigned passes) {
    return bitset_bytes(mark_bits(vertices, passes)) + bitset_bytes(vertices * width_for(passes));
}

bool bps_categories_init(Context *context, Categories *categories, uint64_t vertices,
                         unsigned passes) {
    *categories = (Categories){.vertices = vertices, .width = width_for(passes)};
    return BPS_ALLOCATE(context, categories->marks, bitset_words(mark_bits(vertices, passes))) &&
           (passes < 3 || BPS_ALLOCATE(context, categories->category,
                                       bitset_words(vertices * categories->width)));
}

void bps_categories_free(Categories *categories) {
    bps_free(categories->marks);
    bps_free(categories->category);
}

static void set_category(Categories *categories, uint64_t vertex, unsigned category) {
    uint64_t bit = vertex * categories->width;
    categories->category[bit / 64] |= (uint64_t)category << bit % 64;
}

static uint64_t prefer_the_untaken(Categories *categories) {
    uint64_t *marks = categories->marks;
    uint64_t taken = bitset_count(marks, categories->vertices);
    for (size_t word = (categories->vertices + 31) / 32; word-- > 0;) {
        marks[word] = spread_out(~(uint32_t)(marks[word / 2] >> word % 2 * 32)) << 1;
    }
    return taken;
}

static uint64_t categorise_the_taken(Categories *categories) {
    uint64_t *marks = categories->marks;
    uint64_t newly_matched = 0;
    for (size_t word = 0; word < (categories->vertices + 31) / 32; word++) {
        for (uint64_t bits = marks[word] & marks[word] >> 1 & TAKEN_BITS; bits; bits &= bits - 1) {
            uint64_t vertex = word * 32 + lowest_bit(bits) / 2;
            if (category_of(categories, vertex) == 0) {
                set_category(categories, vertex, categories->passes);
                newly_matched++;
            }
        }
        marks[word] &= ~TAKEN_BITS;
    }
    return newly_matched;
}

uint64_t bps_assign_category(Categories *categories) {
    uint64_t newly_matched =
        categories->passes == 0 ? prefer_the_untaken(categories) : categorise_the_taken(categories);
    categories->passes++;
    categories->ever_matched += newly_matched;
    return newly_matched;
}

/* 0 for none. */
static uint8_t first_pass_of(const Categories *categories, uint64_t vertex) {
    if (!bitset_has(categories->marks, 2 * vertex + 1)) {
        return 1;
    }
    unsigned category = categories->passes > 1 ? category_of(categories, vertex) : 0;
    return (uint8_t)(category + (category > 0));
}

void bps_serialise_categories(Serialiser *serialiser, Categories *categories) {
    uint8_t passes[16 * KIB] = {0};
    for (uint64_t first = 0; first < categories->vertices; first += sizeof passes) {
        size_t count = min64(categories->vertices - first, sizeof passes);
        for (size_t at = 0; !serialiser->is_reading && at < count; at++) {
            passes[at] = first_pass_of(categories, first + at);
        }
        bps_serialise_bytes(serialiser, passes, count);
        for (size_t at = 0; serialiser->is_reading && at < count &&
                            bps_expect(serialiser, passes[at] <= categories->passes);
             at++) {
            bitset_add_if(categories->marks, 2 * (first + at) + 1, passes[at] != 1);
            categories->ever_matched += passes[at] > 0;
            if (passes[at] > 1) {
                set_category(categories, first + at, passes[at] - 1U);
            }
        }
    }
}
