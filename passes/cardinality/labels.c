/* Invariant  A free offline vertex has label 0. A matched one's label is at least 1, and at most 1
 *            more than that of any other neighbour of its mate. Labels only rise.
 * Bound      For any label L, these touch every edge: the offline vertices of label L or more, the
 *            mates of those of label L or less, and the free online vertices that may have a
 *            neighbour below L. That is the size, plus those labelled L, plus those free ones.
 * Cost       14 bytes for a vertex of each side. Labels rise by a few a read, so the reads follow
 *            the length of the augmenting paths; a byte holds all that are worth waiting for. */
#include "passes/cardinality/labels.h"

#include "base/memory.h"
#include "passes/advice/category_pass.h"
#include "passes/cardinality/label_read.h"
#include "stream/joiner.h"

enum { LEVELS = TOP_LABEL + 1, AHEAD = 32 };

uint64_t bps_labels_bytes(const Shape *shape) {
    const uint64_t *numbers = shape->numbers;
    return 8 * numbers[ONLINE] + 6 * numbers[OFFLINE] + 3 * bitset_bytes(numbers[ONLINE]) +
           3 * bitset_bytes(numbers[OFFLINE]) + joiner_bytes(shape);
}

/* Every pass is greedy, so the vertices that it leaves free have only matched neighbours. */
static void adopt_pairs(Labels *labels) {
    const uint32_t *partners = labels->matching->partners;
    uint64_t onlines = labels->source->shape.numbers[ONLINE];
    for (uint32_t online = 0; online < onlines; online++) {
        uint32_t later = partners[min64((uint64_t)online + AHEAD, onlines - 1)];
        prefetch(&labels->holders[later == NO_VERTEX ? 0 : later]);
        uint32_t mate = partners[online];
        labels->spares[online] = mate == NO_VERTEX ? 1 : mate;
        if (mate != NO_VERTEX) {
            labels->holders[mate] = online;
            labels->labels[mate] = 1;
        }
    }
}

bool bps_labels_init(Labels *labels, Source *source, Matching *matching) {
    Context *context = source->context;
    const uint64_t *numbers = source->shape.numbers;
    *labels = (Labels){.source = source, .matching = matching, .gap = TOP_LABEL};
    if (!BPS_ALLOCATE(context, labels->holders, numbers[OFFLINE]) ||
        !BPS_ALLOCATE(context, labels->labels, numbers[OFFLINE] + 1) ||
        !BPS_ALLOCATE(context, labels->settled, numbers[OFFLINE]) ||
        !BPS_ALLOCATE(context, labels->spares, numbers[ONLINE])) {
        return false;
    }
    labels->labels[numbers[OFFLINE]] = TOP_LABEL;
    if (matching->passes > 0) {
        adopt_pairs(labels);
    }
    return true;
}

void bps_labels_free(Labels *labels) {
    bps_free(labels->holders);
    bps_free(labels->labels);
    bps_free(labels->settled);
    bps_free(labels->spares);
}

void bps_serialise_labels(Serialiser *serialiser, Labels *labels) {
    const uint64_t *numbers = labels->source->shape.numbers;
    const uint32_t *partners = labels->matching->partners;
    SERIALISE_UP_TO(serialiser, labels->cut, TOP_LABEL);
    SERIALISE_UP_TO(serialiser, labels->gap, TOP_LABEL);
    SERIALISE_ARRAY(serialiser, labels->labels, numbers[OFFLINE]);
    SERIALISE_ARRAY(serialiser, labels->spares, numbers[ONLINE]);
    for (uint32_t online = 0; serialiser->is_reading && serialiser->ok && online < numbers[ONLINE];
         online++) {
        bool is_free = partners[online] == NO_VERTEX;
        if (bps_expect(serialiser,
                       labels->spares[online] <= (is_free ? TOP_LABEL : numbers[OFFLINE])) &&
            !is_free) {
            labels->holders[partners[online]] = online;
        }
    }
}

/* While all labels are 0 the method is greedy, which has a faster loop. */
static bool read_greedily(Labels *labels) {
    Source *source = labels->source;
    Matching *matching = labels->matching;
    Categories categories;
    bool ok =
        bps_categories_init(source->context, &categories, source->shape.numbers[OFFLINE], 1) &&
        bps_rank_by_category(source, &categories, matching->partners, &matching->size);
    bps_categories_free(&categories);
    if (ok) {
        adopt_pairs(labels);
    }
    return ok;
}

/* No path leads down across a label that nobody has, so all above it are out of play. */
static void lift_above_gap(Labels *labels) {
    uint8_t *values = labels->labels;
    uint8_t gap = (uint8_t)labels->gap;
    for (uint64_t at = 0, end = labels->source->shape.numbers[OFFLINE]; at < end; at++) {
        values[at] = values[at] > gap ? TOP_LABEL : values[at];
    }
}

/* Counts go to several tables in turn, as each addition to one counter waits for the one before. */
static void count_levels(const Labels *labels, uint64_t offline[LEVELS], uint64_t waiting[LEVELS]) {
    enum { TABLES = 4 };
    const uint64_t *numbers = labels->source->shape.numbers;
    const uint32_t *partners = labels->matching->partners;
    uint32_t counts[2][TABLES][LEVELS] = {0};
    for (uint64_t at = 0; at < numbers[OFFLINE]; at++) {
        counts[OFFLINE][at % TABLES][labels->labels[at]]++;
    }
    for (uint64_t at = 0; at < numbers[ONLINE]; at++) {
        counts[ONLINE][at % TABLES][(uint8_t)labels->spares[at]] += partners[at] == NO_VERTEX;
    }
    for (size_t level = 0; level < LEVELS; level++) {
        for (size_t table = 0; table < TABLES; table++) {
            offline[level] += counts[OFFLINE][table][level];
            waiting[level] += counts[ONLINE][table][level];
        }
    }
}

static void find_best_cut(Labels *labels) {
    const Shape *shape = &labels->source->shape;
    Matching *matching = labels->matching;
    uint64_t offline[LEVELS] = {0};
    uint64_t waiting[LEVELS] = {0};
    count_levels(labels, offline, waiting);
    matching->size = shape->numbers[OFFLINE] - offline[0];
    matching->upper_bound = UINT64_MAX;
    labels->gap = TOP_LABEL;
    uint64_t below = 0;
    for (unsigned level = 0; level < LEVELS; below += waiting[level++]) {
        if (matching->size + offline[level] + below < matching->upper_bound) {
            matching->upper_bound = matching->size + offline[level] + below;
            labels->cut = level;
        }
        if (level > 0 && offline[level] == 0) {
            labels->gap = (unsigned)min64(labels->gap, level);
        }
    }
}

bool bps_labels_read(Labels *labels) {
    lift_above_gap(labels);
    bool is_first = labels->matching->passes == 0;
    if (!(is_first ? read_greedily(labels) : bps_push_and_relabel(labels))) {
        return false;
    }
    find_best_cut(labels);
    return true;
}

void bps_labels_cover(const Labels *labels) {
    const uint64_t *numbers = labels->source->shape.numbers;
    Matching *matching = labels->matching;
    bps_clear_cover(matching, numbers);
    for (uint64_t offline = 0; offline < numbers[OFFLINE]; offline++) {
        bitset_add_if(matching->cover[OFFLINE], offline, labels->labels[offline] >= labels->cut);
    }
    for (uint64_t online = 0; online < numbers[ONLINE]; online++) {
        uint32_t mate = matching->partners[online];
        bool is_free = mate == NO_VERTEX;
        uint32_t level = select32(is_free, labels->spares[online] + 1,
                                  labels->labels[select32(is_free, 0, mate)]);
        bitset_add_if(matching->cover[ONLINE], online, level <= labels->cut);
    }
}
