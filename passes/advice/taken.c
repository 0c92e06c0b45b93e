#include "passes/advice/taken.h"

#include "base/memory.h"

/* In a random graph, a batch takes one in STALENESS of a record's candidates at most. */
enum { STALENESS = 4, LEAST_DEGREE = 32 };

static uint64_t mean_degree(const Shape *shape) {
    return shape->edges / max64(shape->linked[ONLINE], 1);
}

/* Lookups in a larger set miss the caches, which makes short records worth sifting. */
enum { CACHED_VERTICES = 1 << 25, SHORT_UNCACHED_RECORD = 24 };

bool bps_sifting_pays(Source *source, uint64_t short_degree) {
    const Shape *shape = &whole_of(source)->shape;
    bool is_cached = shape->numbers[OFFLINE] <= CACHED_VERTICES;
    return ranks_at_work(source->context) || bps_scan_threads(source) > 2 ||
           mean_degree(shape) > (is_cached ? short_degree : SHORT_UNCACHED_RECORD);
}

uint64_t bps_batching_bytes(const Source *source) {
    return bps_scan_threads(source) > 1 ? bitset_bytes(source->shape.numbers[OFFLINE]) : 0;
}

static size_t changed_words(const Taken *taken) {
    return bitset_words(taken->bits / LINE_BITS + 1);
}

bool bps_take_in_batches(Source *source, Taken *taken) {
    Context *context = source->context;
    const Shape *shape = &whole_of(source)->shape;
    uint64_t bytes = bps_batching_bytes(source);
    if (bytes == 0 || !bps_is_packed(whole_of(source)) || is_helping(context) ||
        bytes + bps_scan_bytes(source) + MIB > bps_memory_left(context)) {
        return true;
    }
    taken->bits = shape->numbers[OFFLINE] << taken->shift;
    taken->batch =
        shape->linked[OFFLINE] / (STALENESS * max64(mean_degree(shape), LEAST_DEGREE)) + 1;
    return BPS_ALLOCATE(context, taken->own, bitset_words(shape->numbers[OFFLINE])) &&
           BPS_ALLOCATE(context, taken->changed, changed_words(taken));
}

/* Each line in one go, as a sifter would fetch it back between two writes. */
void bps_show_taken(Taken taken) {
    size_t words = bitset_words(taken.bits);
    for (size_t at = 0; taken.unshown > 0 && at < changed_words(&taken); at++) {
        for (uint64_t lines = taken.changed[at]; lines; lines &= lines - 1) {
            size_t word = (at * 64 + lowest_bit(lines)) * (LINE_BITS / 64);
            for (size_t end = min64(word + LINE_BITS / 64, words); word < end; word++) {
                POST(taken.shown[word],
                     taken.shift ? taken.shown[word] |
                                       spread_out((uint32_t)(taken.own[word / 2] >> word % 2 * 32))
                                 : taken.own[word]);
            }
        }
        taken.changed[at] = 0;
    }
}

void bps_taken_close(Taken *taken) {
    bps_show_taken(*taken);
    bps_free(taken->own);
    bps_free(taken->changed);
}
