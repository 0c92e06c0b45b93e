#include "stream/source.h"

#include "base/memory.h"
#include "stream/names/cursor.h"
#include "stream/sifter.h"

/* Below this many blocks a thread costs more than it saves. */
enum { BLOCKS_PER_THREAD = 4, SLOTS_PER_THREAD = 6 };
/* Threads whose buffers would take more than this share of the memory are done without. */
enum { BUFFER_SHARE = 14, MOST_BUFFER_BYTES = 64 << 20 };

void *bps_source_new(Context *context, const SourceType *type, size_t bytes, uint64_t online,
                     uint64_t offline) {
    Source *source = bps_allocate(context, 1, bytes);
    if (source) {
        source->type = type;
        source->context = context;
        source->shape = (Shape){.numbers = {online, offline}, .vertices = {online, offline}};
    }
    return source;
}

void bps_source_free(Source *source) {
    if (!source) {
        return;
    }
    if (source->type->release) {
        source->type->release(source);
    }
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_list_free(&source->names[side]);
        bps_list_free(&source->edgeless[side]);
    }
    bps_free(source);
}

void bps_tally(Tally *tally, const Block *block) {
    for (uint32_t record = 0; record < block->records; record++) {
        tally->open_degree += block->starts[record + 1] - block->starts[record];
        if (record_ends(block, record)) {
            tally->first_degree = tally->records++ ? tally->first_degree : tally->open_degree;
            tally->linked += tally->open_degree > 0;
            tally->max_degree = max64(tally->max_degree, tally->open_degree);
            tally->open_degree = 0;
        }
    }
    tally->edges += block_edges(block);
    if (block->values) {
        bps_widen_range(&tally->range, block->values, block_edges(block));
    }
}

void bps_join_tallies(Tally *tally, const Tally *next) {
    if (next->records > 0) {
        uint64_t degree = tally->open_degree + next->first_degree;
        tally->linked += next->linked + (degree > 0 && next->first_degree == 0);
        tally->max_degree = max64(max64(tally->max_degree, next->max_degree), degree);
        tally->first_degree = tally->records ? tally->first_degree : degree;
        tally->open_degree = 0;
    }
    tally->open_degree += next->open_degree;
    tally->records += next->records;
    tally->edges += next->edges;
    bps_join_ranges(&tally->range, &next->range);
}

const NameList *bps_source_names(Source *source, int side) {
    NameList *names = &source->names[side];
    const Naming *naming = &source->namings[side];
    if (!naming->holder) {
        *names = (NameList){.first = naming->first, .count = source->shape.numbers[side]};
        return names;
    }
    if (naming->are_loaded) {
        return &naming->holder->names[side];
    }
    if (names->count > 0) {
        return names;
    }
    NameCursor cursor;
    bool ok = bps_cursor_open(&cursor, source, side);
    for (Name name; ok && names->count < source->shape.numbers[side];) {
        ok = cursor_read(&cursor, &name) && bps_list_append(source->context, names, name);
    }
    bps_cursor_close(&cursor);
    if (!ok) {
        bps_list_free(names);
    }
    return ok ? names : NULL;
}

void bps_begin_job(Source *source) {
    source->beside_job = (bps_memory_held(source->context) + MIB - 1) / MIB * MIB;
}

/* Blocks with values take longer and more memory, so fewer of them keep the threads busy. */
static unsigned slots_for(const Source *source, unsigned threads) {
    return threads == 1           ? 1
           : source->gives_values ? 2 * threads + 2
                                  : (threads + 4) * SLOTS_PER_THREAD / 3;
}

static uint64_t buffer_bytes(const Source *source, unsigned threads) {
    const Shape *shape = &source->shape;
    uint64_t bytes =
        shape->edges * sizeof(uint32_t) +
        shape->numbers[ONLINE] *
            (sizeof(uint32_t) + (source->gives_values ? MOST_NOTE_BYTES : MOST_NOTE_BYTES / 2));
    uint64_t scratch = MOST_SCRATCH_BYTES * min64(shape->max_degree, shape->edges / source->blocks);
    /* A slot holds the values, and a thread their packed forms too. */
    uint64_t values = shape->has_values ? shape->edges / source->blocks * sizeof(double) : 0;
    return (slots_for(source, threads) + threads) * (bytes / source->blocks + 24 * KIB) +
           (source->gives_values ? slots_for(source, threads) + 2 * threads : 0) * values +
           2 * values * threads + (threads - 1) * scratch;
}

static uint64_t decoding_allowance(const Source *source, uint64_t memory) {
    uint64_t alone = source->blocks ? buffer_bytes(source, 1) : 0;
    return max64(min64(memory / BUFFER_SHARE, MOST_BUFFER_BYTES), max64(alone, MIB));
}

/* A cut gathers what is left in blocks of its own. */
uint64_t bps_scan_allowance(const Source *source, uint64_t memory) {
    return source->uncut ? decoding_allowance(source->uncut, memory) + MIB
                         : decoding_allowance(source, memory);
}

unsigned bps_scan_threads(const Source *source) {
    source = source->uncut ? source->uncut : source;
    unsigned threads =
        (unsigned)min64(bps_threads(source->context), source->blocks / BLOCKS_PER_THREAD + 1);
    uint64_t allowance = decoding_allowance(source, bps_memory_limit(source->context));
    while (threads > 1 && buffer_bytes(source, threads) > allowance) {
        threads--;
    }
    return threads;
}

unsigned bps_scan_slots(const Source *source) {
    return slots_for(source, bps_scan_threads(source));
}

uint64_t bps_scan_bytes(const Source *source) {
    const Source *whole = source->uncut ? source->uncut : source;
    return (whole->blocks ? buffer_bytes(whole, bps_scan_threads(whole)) : MIB) +
           (source->uncut ? MIB : 0);
}

bool bps_require_scan_memory(Source *source, const char *job, uint64_t bytes) {
    /* A larger limit allows more threads. */
    uint64_t enough = bytes + bps_scan_allowance(source, bytes + bytes / (BUFFER_SHARE - 1) + MIB);
    return bytes + bps_scan_bytes(source) <= bps_memory_limit(source->context) ||
           bps_require_memory(source->context, job, enough);
}
