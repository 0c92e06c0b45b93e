/* A pricing read by a scan. Any thread sifts a block down to the few edges that may matter, and the
 * caller's thread chooses among those. Whether an edge passes depends on nothing but itself and the
 * prices, so neither threads nor blocks can change the result. */
#include "base/memory.h"
#include "passes/optimum/choice.h"

enum { BATCH = 64 };

typedef struct __attribute__((packed, aligned(4))) {
    int64_t gain;
    uint32_t at; /* in the block; UINT32_MAX ends the notes */
} Note;

_Static_assert(sizeof(Note) <= NOTE_BYTES, "a block has room for a note an edge");

static inline const double *weights_from(const Problem *problem, const Block *block, uint32_t first,
                                         size_t count, double space[BATCH]) {
    if (!problem->offline_weights) {
        return block->values + first;
    }
    for (uint32_t at = 0; at < count; at++) {
        space[at] = weight_at(problem, block, first + at);
    }
    return space;
}

static size_t sift_block(const void *state, const Block *block, void *notes) {
    const Read *read = state;
    const Side *sides = read->network->sides;
    Sieve sieve = {sides[OFFLINE].prices,
                   read->pricing->reaches ? read->pricing->reaches[OFFLINE] : NULL, 0, 0};
    const Simd *simd = bps_choose_simd(read->network->context->settings.vector);
    DecimalCache cache = {0};
    Note *note = notes;
    for (uint32_t record = 0; record < block->records; record++) {
        uint32_t online = block->first + record;
        uint32_t end = capacity_at(&sides[ONLINE], online) ? block->starts[record + 1] : 0;
        sieve.bar = bar_of(read, online);
        sieve.price = sides[ONLINE].prices[online];
        for (uint32_t first = block->starts[record]; first < end; first += BATCH) {
            size_t count = min64(end - first, BATCH);
            double space[BATCH];
            int64_t gains[BATCH];
            bps_find_worths(read->grid, online, block->neighbours + first,
                            weights_from(read->grid->problem, block, first, count, space), count,
                            gains, &cache);
            for (uint64_t passed = simd->sift(&sieve, block->neighbours + first, gains, count);
                 passed; passed &= passed - 1) {
                *note++ = (Note){gains[lowest_bit(passed)], first + lowest_bit(passed)};
            }
        }
    }
    *note++ = (Note){0, UINT32_MAX};
    return (size_t)((char *)note - (char *)notes);
}

/* Takes the notes up to the edge `end` of the block. Returns the next, or NULL for too many. */
static inline const Note *take_notes(Read *read, const Block *block, const Note *note,
                                     uint32_t end) {
    const Problem problem = *read->grid->problem;
    const Block edges = *block;
    const Passed *full = read->passed + problem.source->shape.max_degree;
    Passed *next = read->passed + read->passed_count;
    Slots *slots = read->slots;
    const Passed *first = next;
    for (; note->at < end; note++) {
        if (next == full) {
            return NULL;
        }
        *next =
            (Passed){note->gain, weight_at(&problem, &edges, note->at), edges.neighbours[note->at]};
        if (slots) {
            prefetch(slots[next->offline]);
        }
        next += note->gain > UNUSABLE / 2;
    }
    for (; read->pricing->magnitudes && first < next; first++) {
        bps_note_magnitude(read->pricing->magnitudes, first->weight);
    }
    read->passed_count = (uint32_t)(next - read->passed);
    return note;
}

static bool choose_in_block(void *state, const Block *block) {
    Read *read = state;
    const Note *note = block->notes;
    for (uint32_t record = 0; record < block->records; record++) {
        note = take_notes(read, block, note, block->starts[record + 1]);
        if (!note) {
            return bps_graph_changed(read->network->context);
        }
        if (record_ends(block, record)) {
            (void)bps_choose_edges(read, block->first + record, UNUSABLE);
        }
    }
    return true;
}

bool bps_sift_edges(Read *read) {
    Source *source = read->grid->problem->source;
    const Shape *shape = &source->shape;
    return (takes_all(read->pricing, shape) ||
            BPS_ALLOCATE(source->context, read->slots, shape->numbers[OFFLINE])) &&
           BPS_ALLOCATE(source->context, read->passed, shape->max_degree) &&
           BPS_ALLOCATE(source->context, read->kept, shape->max_degree) &&
           bps_scan(source, &(Visitor){"pricing", choose_in_block, read, sift_block});
}
