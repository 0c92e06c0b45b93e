/* A maximum matching, and a vertex cover that proves it, without holding the graph.
 *
 * Round      Solve a kernel of a few edges per vertex. Koenig's theorem gives two minimum covers
 *            of it. Read the graph: a cover that misses no edge is the proof; else add some of the
 *            missed edges, and repeat.
 * Invariant  The best cover so far touches every edge of the graph, so its size is a true bound.
 * Progress   The matching and both search forests are never dropped. A missed edge thus either
 *            enlarges the matching or extends a forest, and the rounds end.
 * Cost       O(n) memory; a few reads on most graphs, O(n^2) at the very worst. */
#include "passes/exact/exact.h"

#include "base/memory.h"
#include "passes/exact/kernel_read.h"

#include <inttypes.h>

/* By default the kernel has 2.75 edges a vertex, and a million more that small graphs profit by. */
enum { DEFAULT_EDGES_PER_FOUR_VERTICES = 11, DEFAULT_SPARE_EDGES = 1 << 20 };
enum { SLOW_ROUNDS = 50 };

static uint64_t bytes_for(const Shape *shape, uint64_t capacity) {
    uint64_t online = shape->numbers[ONLINE];
    uint64_t offline = shape->numbers[OFFLINE];
    uint64_t reading = 8 * capacity + 4 * online + 16 * offline + 4 * shape->max_degree;
    uint64_t sorting = 12 * capacity + 8 * online;
    uint64_t solving = 8 * capacity + 12 * (online + offline) + 4 * offline;
    if (capacity >= shape->edges && shape->edges > 0) {
        reading -= 4 * online + 16 * offline;
    }
    return max64(max64(reading, sorting), solving) + (online + offline) * 37 / 8;
}

static uint64_t kernel_capacity(const Source *source) {
    const Context *context = source->context;
    const Shape *shape = &source->shape;
    uint64_t vertices = shape->numbers[ONLINE] + shape->numbers[OFFLINE];
    uint64_t capacity = vertices * DEFAULT_EDGES_PER_FOUR_VERTICES / 4 + DEFAULT_SPARE_EDGES;
    /* Less than this may leave no room beside the essential edges. */
    uint64_t least = 2 * min64(shape->numbers[ONLINE], shape->numbers[OFFLINE]) + 2;
    if (context->settings.kernel_edges) {
        capacity = max64(context->settings.kernel_edges, least);
    } else {
        uint64_t limit = bps_memory_limit(context);
        uint64_t available = limit - min64(limit, PROGRAM_BYTES + 2 * MIB + bps_scan_bytes(source));
        capacity = context->settings.memory ? available / 12 : capacity;
        least = max64(least, vertices * 3 / 2);
        while (capacity > least && bytes_for(shape, capacity) > available) {
            capacity -= capacity / 32 + 1;
        }
        capacity = max64(capacity, least);
    }
    return source->measured ? min64(capacity, shape->edges) : capacity;
}

uint64_t bps_exact_bytes(const Source *source) {
    return bytes_for(&source->shape, kernel_capacity(source));
}

/* A word of the cover searched from `root`, with the vertices of `extra` added. */
static uint64_t cover_word(const Kernel *kernel, int root, int side, size_t word,
                           const uint64_t *extra) {
    uint64_t bits = kernel->reached[root][side][word];
    if (side == root) {
        uint64_t inside =
            min64(kernel->numbers[side] - min64(kernel->numbers[side], word * 64), 64);
        bits = inside ? ~bits & UINT64_MAX >> (64 - inside) : 0;
    }
    return extra ? bits | extra[word] : bits;
}

/* The cover from `root` and `extra` together touch every edge. Keeps them if they are the best. */
static void offer_cover(Matching *matching, const Kernel *kernel, int root,
                        const uint64_t *const extra[2]) {
    uint64_t size = 0;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        for (size_t word = 0; word < bitset_words(kernel->numbers[side]); word++) {
            size +=
                (uint64_t)__builtin_popcountll(cover_word(kernel, root, side, word, extra[side]));
        }
    }
    if (size >= matching->upper_bound) {
        return;
    }
    matching->upper_bound = size;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        for (size_t word = 0; word < bitset_words(kernel->numbers[side]); word++) {
            matching->cover[side][word] = cover_word(kernel, root, side, word, extra[side]);
        }
    }
}

static bool read_and_bound(Source *source, Kernel *kernel, bool first, bool whole,
                           Matching *matching) {
    Misses misses = {0};
    bool ok = bps_kernel_read(source, kernel, first, whole, &misses);
    for (int root = ONLINE; ok && root <= (first ? ONLINE : OFFLINE); root++) {
        offer_cover(matching, kernel, root,
                    (const uint64_t *[]){misses.missed[root][ONLINE], NULL});
        offer_cover(matching, kernel, root,
                    (const uint64_t *[]){NULL, misses.missed[root][OFFLINE]});
    }
    bps_misses_free(&misses);
    return ok;
}

static bool is_close_enough(const Settings *settings, uint64_t size, uint64_t bound) {
    return (bound - size) * 1000000000 <= bound * settings->within_billionths;
}

static void warn_of_slow_progress(const Source *source) {
    uint64_t bytes =
        bytes_for(&source->shape, source->shape.edges) + PROGRAM_BYTES + bps_scan_bytes(source);
    bps_warn(source->context,
             "warning: the gap closes slowly; --within PERCENT stops sooner, and --memory %" PRIu64
             "M needs one read",
             (bytes + bytes / 16) / MIB + 4);
}

static bool run_rounds(Source *source, Kernel *kernel, Matching *matching) {
    const Settings *settings = &source->context->settings;
    const uint64_t *size = &kernel->graph.size;
    bool whole = source->measured && source->shape.edges <= kernel->capacity;
    matching->upper_bound = UINT64_MAX;
    for (uint64_t round = 1;; round++) {
        if (!read_and_bound(source, kernel, round == 1, whole, matching)) {
            return false;
        }
        if (matching->passes == 0) {
            matching->pass_sizes[matching->passes++] = *size;
        }
        if (!is_close_enough(settings, *size, matching->upper_bound)) {
            if (!bps_kernel_solve(kernel)) {
                return false;
            }
            if (whole) {
                offer_cover(matching, kernel, ONLINE, (const uint64_t *[]){NULL, NULL});
            }
        }
        matching->size = *size;
        bps_report_round(source->context, source->reads, *size, matching->upper_bound);
        if (is_close_enough(settings, *size, matching->upper_bound)) {
            return true;
        }
        if (round == SLOW_ROUNDS && !settings->max_reads) {
            warn_of_slow_progress(source);
        }
        if (settings->max_reads && source->reads >= settings->max_reads) {
            matching->out_of_reads = true;
            return true;
        }
    }
}

bool bps_exact(Source *source, Matching *matching) {
    Context *context = source->context;
    const uint64_t *numbers = source->shape.numbers;
    if (matching->passes == 0) {
        memset(matching->partners, 0xff, numbers[ONLINE] * sizeof *matching->partners);
    }
    Kernel kernel;
    bool ok = bps_kernel_init(&kernel, context, &source->shape, kernel_capacity(source),
                              matching->partners) &&
              BPS_ALLOCATE(context, matching->cover[ONLINE], bitset_words(numbers[ONLINE])) &&
              BPS_ALLOCATE(context, matching->cover[OFFLINE], bitset_words(numbers[OFFLINE])) &&
              run_rounds(source, &kernel, matching);
    kernel.graph.mates[ONLINE] = NULL;
    bps_kernel_free(&kernel);
    return ok;
}
