/* The sizes here are those of docs/checkpoint-format.md, and must not follow the solvers. */
#include "passes/checkpoint/version_1.h"

#include "base/memory.h"
#include "base/sorter.h"
#include "passes/proof.h"

static void skip_bytes(Serialiser *serialiser, uint64_t count) {
    for (char piece[4 * KIB]; count > 0; count -= min64(count, sizeof piece)) {
        bps_serialise_bytes(serialiser, piece, min64(count, sizeof piece));
    }
}

static void skip_words(Serialiser *serialiser, uint64_t count) {
    skip_bytes(serialiser, count * sizeof(uint64_t));
}

void bps_skip_version_1_tuning(Serialiser *serialiser, Phase phase) {
    /* The weighted solver had its rounds, its pace and the magnitudes of the weights. */
    static const uint64_t WORDS[] = {
        [LABELS_PHASE] = 9, [KERNEL_PHASE] = 11, [WEIGHTED_PHASE] = 11 + 15 + 35};
    skip_words(serialiser, WORDS[phase]);
}

typedef struct {
    unsigned end_bits;
    int exponent;
    uint64_t *mates;
    uint32_t *starts;
    uint64_t *arcs;
    double *weights; /* NULL if the arcs have them exactly */
} OldKernel;

static void read_rows(Serialiser *serialiser, uint64_t count, OldKernel *kernel) {
    bool has_loads = false;
    SERIALISE_ARRAY(serialiser, kernel->mates, count);
    SERIALISE(serialiser, has_loads);
    skip_bytes(serialiser, has_loads ? count * sizeof(uint32_t) : 0);
    SERIALISE_ARRAY(serialiser, kernel->starts, count + 1);
    uint64_t edges = serialiser->ok ? kernel->starts[count] : 0;
    bps_expect_below(serialiser, kernel->starts, count, edges + 1, false);
    SERIALISE_ARRAY(serialiser, kernel->arcs, edges);
    if (bps_field_goes_on(serialiser)) {
        SERIALISE_ARRAY(serialiser, kernel->weights, edges);
    }
}

static void take_pairs(Serialiser *serialiser, const Problem *problem, const OldKernel *kernel,
                       Matching *matching) {
    const uint64_t *numbers = problem->source->shape.numbers;
    unsigned bits = kernel->end_bits;
    uint64_t used = (uint64_t)1 << (63 - bits);
    double factor = merit_of(problem, bps_scale_of(-kernel->exponent));
    uint64_t count = 0;
    for (uint32_t online = 0; online < numbers[ONLINE]; online++) {
        for (uint32_t at = kernel->starts[online]; at < kernel->starts[online + 1]; at++) {
            uint64_t arc = kernel->arcs[at];
            uint32_t offline = (uint32_t)(arc >> (64 - bits));
            if (((arc & used) || (arc | used) == kernel->mates[online]) &&
                bps_expect(serialiser, count < matching->size && offline < numbers[OFFLINE])) {
                int64_t units = (int64_t)(arc << (bits + 1)) >> (bits + 1);
                double weight =
                    kernel->weights ? kernel->weights[at] : (double)units / factor + 0.0;
                matching->pairs[count++] = (KeyedValue){pair_key(online, offline), bits_of(weight)};
            }
        }
    }
    (void)bps_expect(serialiser, count == matching->size);
}

void bps_read_version_1_kernel(Serialiser *serialiser, const Problem *problem, uint32_t *orders[2],
                               Matching *matching) {
    const uint64_t *numbers = problem->source->shape.numbers;
    OldKernel kernel = {0};
    skip_words(serialiser, 1);
    SERIALISE_UP_TO(serialiser, kernel.end_bits, 32);
    skip_words(serialiser, 1);
    bps_serialise_signed(serialiser, &kernel.exponent, MOST_PRICE_EXPONENT);
    skip_words(serialiser, 6);
    for (int side = ONLINE; orders && side <= OFFLINE; side++) {
        SERIALISE_ARRAY(serialiser, orders[side], numbers[side]);
    }
    skip_words(serialiser, 4 + numbers[ONLINE] + numbers[OFFLINE]);
    read_rows(serialiser, numbers[ONLINE], &kernel);
    if (bps_expect(serialiser, kernel.end_bits > 0 && !matching->pairs)) {
        matching->pairs = bps_new_array(serialiser, matching->size, sizeof *matching->pairs);
    }
    if (serialiser->ok) {
        take_pairs(serialiser, problem, &kernel, matching);
    }
    bps_free(kernel.mates);
    bps_free(kernel.starts);
    bps_free(kernel.arcs);
    bps_free(kernel.weights);
}
