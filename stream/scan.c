/* Any thread cuts, counts and sifts a block. A record at either end of it may go on in another, so
 * the caller's thread joins those, sifts them, and visits all in order. */
#include "stream/scan.h"

#include "base/memory.h"
#include "base/shared.h"
#include "stream/cut.h"

const Sifter bps_whole_records = {0};

static void add_neighbours(uint64_t *set, const Block *block) {
    for (uint32_t at = 0, end = block_edges(block); at < end; at++) {
        shared_set_add(set, block->neighbours[at]);
    }
}

static void count(const Scan *scan, const Block *block, Tally *tally) {
    uint64_t *const *census = scan->source->census;
    *tally = (Tally){0};
    if (scan->linked) {
        bps_tally(tally, block);
        add_neighbours(scan->linked, block);
    }
    uint32_t longest = 0;
    for (uint32_t record = 0; !scan->sifter.takes_parts && record < block->records; record++) {
        uint32_t degree = block->starts[record + 1] - block->starts[record];
        longest = degree > longest ? degree : longest;
    }
    tally->max_degree = max64(tally->max_degree, longest);
    tally->edges = block_edges(block);
    for (uint32_t record = 0; census && record < block->records; record++) {
        if (block->starts[record + 1] > block->starts[record]) {
            shared_set_add(census[ONLINE], block->first + record);
        }
    }
    if (census) {
        add_neighbours(census[OFFLINE], block);
    }
}

/* Whoever takes whole records may have made room for no more than the largest degree. */
static bool has_overlong_record(const Scan *scan, const Tally *tally) {
    return !scan->sifter.takes_parts && scan->source->measured &&
           tally->max_degree > scan->source->shape.max_degree;
}

/* The records that can be sifted as they lie. Their notes follow the block's tally. */
static Block inner_records(const Scan *scan, const Block *block) {
    uint32_t ends = block->records > 1 ? 1 + (uint32_t)block->unfinished : 1;
    Block inner = scan->sifter.takes_parts ? *block : records_of(block, 1, block->records - ends);
    inner.notes = (Tally *)block->notes + 1;
    inner.note_bytes = inner.records * scan->sifter.note_bytes;
    return inner;
}

static void sift(const Scan *scan, Block *block, unsigned thread) {
    block->breadth =
        scan->guesses && !scan->is_in_step ? (uint32_t)PEEK(scan->guessing.updates.breadth) : 0;
    if (scan->scratch) {
        block->scratch =
            scan->scratch + (thread ? thread - 1 : scan->threads - 1) * scan->scratch_bytes;
    }
    if (scan->sifter.sift && block->records > 0) {
        scan->sifter.sift(scan->visitor->state, block, thread);
    }
}

static void prepare_block(void *state, Block *block, unsigned thread) {
    const Scan *scan = state;
    if (scan->cuts) {
        bps_cut_block(scan->source->cutoff, block);
        block->values = scan->source->gives_values ? block->values : NULL;
    }
    count(scan, block, block->notes);
    block->note_bytes = sizeof(Tally);
    if (!scan->visitor->visit || has_overlong_record(scan, block->notes)) {
        block->starts[block->records] = 0; /* so that no edge is handed over */
        return;
    }
    Block inner = inner_records(scan, block);
    uint32_t end = block_edges(&inner);
    sift(scan, &inner, thread);
    block->breadth = inner.breadth;
    block->note_bytes += inner.note_bytes;
    if (inner.starts + inner.records < block->starts + block->records) {
        uint32_t length = block_edges(block) - end;
        move_edges(block, block_edges(&inner), end, length);
        block->starts[block->records] = block_edges(&inner) + length;
    }
}

bool bps_visit_sifted(Scan *scan, const Block *block) {
    double began = begin_deciding(scan->source->context);
    Block visited = *block;
    if (scan->guesses) {
        visited.guessing = &scan->guessing;
        bps_guessing_advance(&scan->guessing, block);
    }
    bool ok = scan->visitor->visit(scan->visitor->state, &visited);
    end_deciding(scan->source->context, began);
    return ok;
}

bool bps_join_part(Scan *scan, const Block *part) {
    if (!bps_join(scan->source, &scan->joiner, part)) {
        return false;
    }
    if (part->unfinished) {
        return true;
    }
    _Alignas(max_align_t) uint8_t note[MOST_NOTE_BYTES];
    Block record = scan->joiner.record;
    record.notes = note;
    record.note_bytes = scan->sifter.note_bytes;
    sift(scan, &record, 0);
    return scan->take_sifted(scan, &record);
}

static bool take_records(Scan *scan, const Block *block) {
    const Block inner = inner_records(scan, block);
    if (scan->sifter.takes_parts) {
        return scan->take_sifted(scan, &inner);
    }
    const Block head = records_of(block, 0, 1);
    const Block tail = records_of(block, block->records - 1, 1);
    return scan->take_part(scan, &head) &&
           (inner.records == 0 || scan->take_sifted(scan, &inner)) &&
           (block->records == 1 || !block->unfinished || scan->take_part(scan, &tail));
}

bool bps_report_scan(const Scan *scan, uint64_t records) {
    const Source *source = scan->source;
    const char *stage = scan->visitor->stage;
    if (!stage) {
        return bps_keep_going(source->context);
    }
    return source->measured ? bps_progress(source->context, stage, "edges", scan->tally.edges,
                                           source->shape.edges)
                            : bps_progress(source->context, stage, "vertices", records,
                                           source->shape.numbers[ONLINE]);
}

static bool take_block(void *state, const Block *given) {
    Scan *scan = state;
    Context *context = scan->source->context;
    Block block = *given;
    if (!block.notes) {
        if (!BPS_RESERVE(context, scan->notes, scan->notes_capacity,
                         sizeof(Tally) + block.records * scan->sifter.note_bytes)) {
            return false;
        }
        block.notes = scan->notes;
        prepare_block(scan, &block, 0);
    }
    if (has_overlong_record(scan, block.notes)) {
        return bps_graph_changed(context);
    }
    bps_join_tallies(&scan->tally, block.notes);
    return (!scan->visitor->visit || take_records(scan, &block)) &&
           bps_report_scan(scan, block.first + block.records);
}

Visitor bps_visitor_of(Scan *scan) {
    static const Sifter PREPARER = {.sift = prepare_block};
    return (Visitor){NULL, take_block, scan, &PREPARER};
}

static bool cuts_in_place(const Source *source, const Visitor *visitor) {
    return source->uncut && source->uncut->measured && (visitor->sifter || !visitor->visit);
}

static bool open_scan(Scan *scan, Source *read, bool counts) {
    Source *source = scan->source;
    Context *context = source->context;
    const Ranks *ranks = ranks_at_work(context);
    scan->threads = bps_scan_threads(read);
    scan->guesses =
        scan->sifter.apply_update && bps_is_packed(read) && (ranks || scan->threads > 1);
    scan->is_in_step = scan->threads == 1 && !is_helping(context);
    if (scan->sifter.scratch_bytes) {
        uint64_t edges = scan->sifter.scratch_edges ? scan->sifter.scratch_edges : UINT64_MAX;
        uint64_t own = padded(scan->sifter.scratch_bytes * min64(edges, source->shape.max_degree));
        scan->scratch_bytes =
            min64(own, scan->sifter.scratch_bytes * MAX_BLOCK_EDGES) / 64 * 64 + 64;
        scan->scratch =
            bps_allocate_sparse(context, (scan->threads - 1) * scan->scratch_bytes + own, own);
    }
    return (scan->scratch || !scan->sifter.scratch_bytes) &&
           (!counts ||
            BPS_ALLOCATE(context, scan->linked, bitset_words(source->shape.numbers[OFFLINE]))) &&
           (!scan->guesses ||
            bps_guessing_open(&scan->guessing, source, &scan->sifter,
                              ranks ? 2 * bps_blocks_in_a_share(scan) * ranks->size
                                    : bps_scan_slots(read)));
}

static Shape counted_shape(const Scan *scan) {
    Shape shape = scan->source->shape;
    shape.linked[ONLINE] = scan->tally.linked;
    shape.linked[OFFLINE] = bitset_count(scan->linked, shape.numbers[OFFLINE]);
    shape.edges = scan->tally.edges;
    shape.max_degree = scan->tally.max_degree;
    shape.range = scan->source->gives_values ? scan->tally.range : shape.range;
    return shape;
}

typedef struct {
    Visitor visitor;
    bool counts;
    Shape counted;
} Reading;

static bool read_source(Source *source, void *state) {
    Reading *reading = state;
    const Visitor *visitor = &reading->visitor;
    Scan scan = {.source = source,
                 .visitor = visitor,
                 .sifter = visitor->sifter ? *visitor->sifter : (Sifter){.takes_parts = true},
                 .cuts = cuts_in_place(source, visitor),
                 .take_part = bps_join_part,
                 .take_sifted = bps_visit_sifted};
    const Visitor own = bps_visitor_of(&scan);
    Source *read = scan.cuts ? source->uncut : source;
    source->reads++;
    bool ok =
        bps_keep_going(source->context) && open_scan(&scan, read, reading->counts) &&
        (ranks_at_work(source->context) ? bps_scan_in_shares(&scan) : read->type->scan(read, &own));
    source->census = NULL;
    if (ok && reading->counts) {
        reading->counted = counted_shape(&scan);
    }
    bps_guessing_close(&scan.guessing);
    bps_joiner_free(&scan.joiner);
    bps_free(scan.notes);
    bps_free(scan.scratch);
    bps_free(scan.linked);
    return ok;
}

/* Stands for that of rank 0 on the others, which send it their blocks instead. */
static bool visit_elsewhere(void *state, const Block *block) {
    (void)block;
    return state == NULL;
}

static void serialise_reading(Serialiser *serialiser, Source *source, void *state) {
    (void)source;
    Reading *reading = state;
    bool visits = reading->visitor.visit != NULL;
    bool joins = reading->visitor.sifter != NULL;
    SERIALISE(serialiser, reading->counts);
    SERIALISE(serialiser, visits);
    SERIALISE(serialiser, joins);
    if (serialiser->is_reading) {
        reading->visitor = (Visitor){.visit = visits ? visit_elsewhere : NULL,
                                     .sifter = joins ? &bps_whole_records : NULL};
    }
}

const RemoteRead bps_plain_scan_remote_read = {sizeof(Reading), serialise_reading, read_source,
                                               BY_SCAN};

/* A sifter has a state, so its owner must have begun a remote read. */
static bool scan(Source *source, const Visitor *visitor, Shape *counted) {
    Reading reading = {*visitor, .counts = counted != NULL};
    bool is_plain = (!visitor->sifter || visitor->sifter == &bps_whole_records) &&
                    (!source->uncut || cuts_in_place(source, visitor));
    bool ok = is_plain ? bps_run_remote_read(source, &bps_plain_scan_remote_read, &reading)
                       : read_source(source, &reading);
    if (ok && counted) {
        *counted = reading.counted;
    }
    return ok;
}

bool bps_scan_and_count(Source *source, const Visitor *visitor, Shape *counted) {
    return scan(source, visitor, counted);
}

bool bps_scan_plainly(Source *source, const Visitor *visitor) {
    return scan(source, visitor, NULL);
}

bool bps_scan(Source *source, const Visitor *visitor) {
    if (source->measured) {
        return scan(source, visitor, NULL);
    }
    source->measured = scan(source, visitor, &source->shape);
    return source->measured;
}

bool bps_measure(Source *source) {
    return source->measured || bps_scan(source, &(Visitor){.stage = "counting"});
}

uint64_t *bps_find_linked(Source *source, int side) {
    const uint64_t *numbers = source->shape.numbers;
    uint64_t *linked[2] = {NULL, NULL};
    bool ok = BPS_ALLOCATE(source->context, linked[ONLINE], bitset_words(numbers[ONLINE])) &&
              BPS_ALLOCATE(source->context, linked[OFFLINE], bitset_words(numbers[OFFLINE]));
    source->census = ok ? linked : NULL;
    ok = ok && bps_scan(source, &(Visitor){.stage = "counting"});
    source->census = NULL;
    bps_free(linked[!side]);
    if (!ok) {
        bps_free(linked[side]);
    }
    return ok ? linked[side] : NULL;
}
