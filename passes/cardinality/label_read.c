/* Push     A free arrival takes its neighbour of least label. The vertex that it displaces moves to
 *          its spare at once if that leads downhill, and so on; else it waits for its record.
 * Relabel  A matched arrival raises its mate's label as far as the invariant allows.
 * Sifting  In a dense graph, a matched arrival needs only its two least labels as they were before
 *          the read. So only the records of those that are known to wait keep their edges. */
#include "passes/cardinality/label_read.h"

#include "base/memory.h"
#include "base/shared.h"
#include "stream/guessing.h"
#include "stream/sifter.h"

enum {
    AHEAD = 16,
    PREFETCHED_NEIGHBOURS = 4,
    CHOOSY_DEGREE = 8,
    DENSE_DEGREE = 12,
    VERY_DENSE_DEGREE = 64
};

typedef struct {
    uint32_t *partners;
    uint32_t *holders;
    uint32_t *spares;
    uint8_t *labels;
    const uint8_t *settled;
    uint64_t *waiting;  /* with those: the online vertices that are free, or have been */
    const Block *block; /* that is being visited */
    const Simd *simd;
    uint32_t nobody; /* the spare of a vertex without one */
} Read;

typedef struct {
    uint32_t online;
    const uint32_t *neighbours;
    uint32_t degree;
} Arrival;

/* A label above a neighbour, so that the least option is the best. */
static inline uint64_t option_of(const Read *read, uint32_t offline) {
    return (uint64_t)read->labels[offline] << 32 | offline;
}

static inline uint8_t label_after(uint64_t label) {
    return (uint8_t)min64(label + 1, TOP_LABEL);
}

static inline void take(const Read *read, uint32_t online, uint32_t offline, uint8_t label,
                        uint32_t spare) {
    for (;;) {
        uint8_t former = read->labels[offline];
        uint32_t displaced = former ? read->holders[offline] : NO_VERTEX;
        read->labels[offline] = label;
        read->holders[offline] = online;
        read->partners[online] = offline;
        read->spares[online] = spare;
        if (!former) {
            return;
        }
        online = displaced;
        spare = offline;
        offline = read->spares[online];
        if (read->labels[offline] >= former) {
            read->partners[online] = NO_VERTEX;
            read->spares[online] = former - 1U;
            if (read->waiting) {
                own_set_add(read->waiting, online);
                update_sifters(read->block, online);
            }
            return;
        }
        label = former;
    }
}

static inline bool leads_to_free(const Read *read, uint32_t offline) {
    for (uint8_t label = read->labels[offline]; label > 0; label--) {
        offline = read->spares[read->holders[offline]];
        if (read->labels[offline] >= label) {
            return false;
        }
    }
    return true;
}

/* Many chains of spares end at one free vertex, and all but the first to come break. The invariant
 * allows any label up to 1 above the least, and taking an intact chain nearly halves the reads. */
static bool take_intact_chain(const Read *read, const Arrival *record, uint32_t best) {
    uint8_t most = label_after(read->labels[best]);
    for (uint32_t at = 0; at < record->degree; at++) {
        if (read->labels[record->neighbours[at]] <= most) {
            prefetch(&read->holders[record->neighbours[at]]);
        }
    }
    for (uint32_t at = 0; most < TOP_LABEL && at < record->degree; at++) {
        uint32_t offline = record->neighbours[at];
        if (read->labels[offline] <= most && leads_to_free(read, offline)) {
            take(read, record->online, offline, most, best);
            return true;
        }
    }
    return false;
}

static inline void push(const Read *read, const Arrival *record) {
    uint64_t best = option_of(read, read->nobody);
    uint64_t second = best;
    for (uint32_t at = 0; at < record->degree; at++) {
        uint64_t option = option_of(read, record->neighbours[at]);
        second = min64(second, max64(best, option));
        best = min64(best, option);
    }
    if (best >> 32 == TOP_LABEL) {
        read->spares[record->online] = TOP_LABEL;
    } else if (record->degree < CHOOSY_DEGREE || leads_to_free(read, (uint32_t)best) ||
               !take_intact_chain(read, record, (uint32_t)best)) {
        take(read, record->online, (uint32_t)best, label_after(second >> 32), (uint32_t)second);
    }
}

/* Stops at the first neighbour that shows that the label cannot rise. */
static inline void relabel(const Read *read, const Arrival *record, uint32_t mate) {
    uint64_t best = option_of(read, read->nobody);
    uint64_t enough = (uint64_t)read->labels[mate] << 32;
    read->labels[mate] = TOP_LABEL;
    for (uint32_t left = record->degree, at = first_place(record->online, left);
         left > 0 && best >= enough; left--, at = at + 1 < record->degree ? at + 1 : 0) {
        best = min64(best, option_of(read, record->neighbours[at]));
    }
    read->labels[mate] = label_after(best >> 32);
    read->spares[record->online] = (uint32_t)best;
}

static inline void relabel_by_note(const Read *read, uint32_t online, uint32_t mate,
                                   const LeastTwo *least) {
    size_t other = least->vertices[0] == mate;
    uint8_t lowest = least->labels[other];
    read->spares[online] = select32(lowest == TOP_LABEL, read->nobody, least->vertices[other]);
    read->labels[mate] = (uint8_t)max64(read->labels[mate], label_after(lowest));
}

static inline Arrival record_at(const Block *block, uint32_t index) {
    return (Arrival){block->first + index, block->neighbours + block->starts[index],
                     block->starts[index + 1] - block->starts[index]};
}

static inline void prefetch_for(const Read *read, const Block *block, uint32_t index) {
    const Arrival record = record_at(block, index);
    uint32_t mate = read->partners[record.online];
    if (mate != NO_VERTEX) {
        prefetch(&read->labels[mate]);
        if (!read->settled) {
            prefetch(&read->labels[read->spares[record.online]]);
        }
    } else if (read->settled) {
        prefetch(record.neighbours);
    } else if (read->spares[record.online] != TOP_LABEL) {
        for (uint32_t at = 0; at < min64(record.degree, PREFETCHED_NEIGHBOURS); at++) {
            prefetch(&read->labels[record.neighbours[at]]);
            prefetch(&read->holders[record.neighbours[at]]);
        }
    }
}

/* A record whose labels are all at the top needs no edges to give up. */
static bool push_whole(const Read *read, const Block *block, uint32_t index) {
    Arrival record = record_at(block, index);
    if (record.degree == 0 && block->breadth > 0 &&
        ((const LeastTwo *)block->notes)[index].labels[0] != TOP_LABEL) {
        Block whole;
        if (!bps_look_again(block, &whole)) {
            return false;
        }
        record = record_at(&whole, index);
    }
    push(read, &record);
    return true;
}

static bool visit_block(void *state, const Block *block) {
    Read read = *(const Read *)state;
    const LeastTwo *notes = read.settled ? block->notes : NULL;
    read.block = block;
    for (uint32_t index = 0; index < block->records; index++) {
        if (index + AHEAD < block->records) {
            prefetch_for(&read, block, index + AHEAD);
        }
        const Arrival record = record_at(block, index);
        uint32_t mate = read.partners[record.online];
        uint32_t spare = read.spares[record.online];
        if (mate == NO_VERTEX) {
            if (spare != TOP_LABEL && !push_whole(&read, block, index)) {
                return false;
            }
        } else if (notes) {
            relabel_by_note(&read, record.online, mate, &notes[index]);
        } else if (label_after(read.labels[spare]) > read.labels[mate]) {
            relabel(&read, &record, mate);
        }
    }
    return true;
}

static void sift_block(void *state, Block *block, unsigned thread) {
    (void)thread;
    const Read *read = state;
    const LeastTwo *notes = block->notes;
    read->simd->least_two(read->settled, block->starts, block->neighbours, block->first,
                          block->records, block->notes);
    if (block->breadth == 0) {
        return;
    }
    WALK(walk, block) {
        if (shared_set_has(read->waiting, block->first + walk.record) &&
            notes[walk.record].labels[0] != TOP_LABEL) {
            keep_record(&walk, block);
        }
    }
}

static void learn_of_waiting(void *state, uint64_t online) {
    bitset_add(((Read *)state)->waiting, online);
}

static bool read_sifted(Source *source, void *state) {
    static const Sifter SIFTER = {sift_block, sizeof(LeastTwo), .apply_update = learn_of_waiting};
    ((Read *)state)->simd = bps_choose_simd(source->context->settings.vector);
    return bps_scan(source, &(Visitor){"labelling", visit_block, state, &SIFTER});
}

static void serialise_read(Serialiser *serialiser, Source *source, void *state) {
    Read *read = state;
    SERIALISE_ARRAY(serialiser, read->settled, source->shape.numbers[OFFLINE]);
    SERIALISE_ARRAY(serialiser, read->waiting, bitset_words(source->shape.numbers[ONLINE]));
}

const RemoteRead bps_label_remote_read = {sizeof(Read), serialise_read, read_sifted, BY_SCAN};

/* Where nearly all offline vertices are taken, low labels are rare, and a long record is scanned to
 * its end. Then it pays to look up every edge on all threads, though the labels are a read old. In
 * the densest graphs it pays anyway, but push-relabel by itself must keep its pairs. */
static bool is_worth_sifting(const Labels *labels) {
    const Source *source = labels->source;
    const Shape *shape = &source->shape;
    return (shape->edges >= DENSE_DEGREE * shape->numbers[ONLINE] &&
            labels->matching->size >= shape->linked[OFFLINE] - shape->linked[OFFLINE] / 8) ||
           (shape->edges >= VERY_DENSE_DEGREE * shape->numbers[ONLINE] &&
            source->context->settings.algorithm != PUSH_RELABEL);
}

bool bps_push_and_relabel(Labels *labels) {
    Source *source = labels->source;
    uint64_t onlines = source->shape.numbers[ONLINE];
    Read read = {.partners = labels->matching->partners,
                 .holders = labels->holders,
                 .spares = labels->spares,
                 .labels = labels->labels,
                 .nobody = (uint32_t)source->shape.numbers[OFFLINE]};
    if (!is_worth_sifting(labels)) {
        return bps_scan(source, &(Visitor){"labelling", visit_block, &read, &bps_whole_records});
    }
    if (!BPS_ALLOCATE(source->context, read.waiting, bitset_words(onlines))) {
        return false;
    }
    read.settled = memcpy(labels->settled, labels->labels, read.nobody);
    for (uint64_t online = 0; online < onlines; online++) {
        bitset_add_if(read.waiting, online,
                      (read.partners[online] == NO_VERTEX) & (read.spares[online] != TOP_LABEL));
    }
    bool ok = bps_run_remote_read(source, &bps_label_remote_read, &read);
    bps_free(read.waiting);
    return ok;
}
