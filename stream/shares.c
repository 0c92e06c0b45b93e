/* A scan of a packed file by several ranks. A share is a range of its bytes, in which a rank finds
 * the blocks for itself, so nobody walks the whole file. It sends what it has sifted, and as they
 * are the parts of the records that cross the ends of its share. Rank 0 checks that the shares join
 * up. */
#include "stream/scan.h"

#include "base/memory.h"

enum { BLOCKS_A_THREAD = 8, MOST_BLOCKS = 1024, LEAST_BATCHES = 8 };

/* A message begins with this. */
typedef struct {
    BlockSpan span;
    Tally tally;
    uint64_t pieces;
} Label;

/* Its starts, neighbours, values and notes follow it. */
typedef struct {
    uint64_t place;
    uint32_t first;
    uint32_t records;
    uint32_t breadth;
    bool unfinished;
    bool has_values;
    bool is_sifted;
} Piece;

typedef struct {
    PackedScan *reader;
    BlockSpan span; /* on rank 0, of all so far */
    Message *message;
    uint64_t pieces;
    bool is_in_first_record; /* of its share */
} Sharing;

static bool pack(Scan *scan, const Block *block, bool is_sifted) {
    Sharing *sharing = scan->sharing;
    Context *context = scan->source->context;
    Message *message = sharing->message;
    uint32_t begin = block->starts[0];
    size_t edges = block_edges(block) - begin;
    size_t starts = message->length + padded(sizeof(Piece));
    const Piece piece = {block->place,      block->first,          block->records, block->breadth,
                         block->unfinished, block->values != NULL, is_sifted};
    sharing->pieces++;
    if (!bps_message_add(context, message, &piece, sizeof piece) ||
        !bps_message_add(context, message, block->starts, (block->records + 1) * sizeof begin)) {
        return false;
    }
    for (uint32_t record = 0; record <= block->records; record++) {
        ((uint32_t *)(void *)(message->bytes + starts))[record] -= begin;
    }
    return bps_message_add(context, message, block->neighbours + begin, edges * sizeof begin) &&
           (!block->values ||
            bps_message_add(context, message, block->values + begin, edges * sizeof(double))) &&
           (!is_sifted || bps_message_add(context, message, block->notes, block->note_bytes));
}

static bool pack_sifted(Scan *scan, const Block *block) {
    return pack(scan, block, true);
}

static bool pack_or_join(Scan *scan, const Block *part) {
    Sharing *sharing = scan->sharing;
    if (!sharing->is_in_first_record) {
        return bps_join_part(scan, part);
    }
    sharing->is_in_first_record = part->unfinished;
    return pack(scan, part, false);
}

static bool read_share(void *state, uint64_t from, uint64_t end, Message *message) {
    Scan *scan = state;
    Sharing *sharing = scan->sharing;
    const Visitor visitor = bps_visitor_of(scan);
    if (!message) {
        return bps_read_range(sharing->reader, &visitor, from, end, &sharing->span);
    }
    Label label = {.pieces = 0};
    Block *open = &scan->joiner.record;
    *sharing = (Sharing){sharing->reader, .message = message, .is_in_first_record = true};
    scan->tally = (Tally){0};
    open->unfinished = false;
    if (!bps_message_add(scan->source->context, message, &label, sizeof label) ||
        !bps_read_range(sharing->reader, &visitor, from, end, &sharing->span) ||
        (open->unfinished && !pack(scan, open, false))) {
        return false;
    }
    label = (Label){sharing->span, scan->tally, sharing->pieces};
    memcpy(message->bytes, &label, sizeof label);
    return true;
}

static bool take_share(void *state, uint8_t *message) {
    Scan *scan = state;
    Sharing *sharing = scan->sharing;
    const Label *label = message_take(&message, sizeof *label);
    bool ok = bps_join_spans(sharing->reader, &sharing->span, &label->span);
    bps_join_tallies(&scan->tally, &label->tally);
    for (uint64_t left = label->pieces; ok && left > 0; left--) {
        const Piece *piece = message_take(&message, sizeof *piece);
        Block block = {piece->first, piece->records, piece->unfinished, .breadth = piece->breadth,
                       .place = piece->place};
        block.starts = message_take(&message, (block.records + 1) * sizeof(uint32_t));
        block.neighbours = message_take(&message, block_edges(&block) * sizeof(uint32_t));
        block.values =
            piece->has_values ? message_take(&message, block_edges(&block) * sizeof(double)) : NULL;
        block.note_bytes = piece->is_sifted ? block.records * scan->sifter.note_bytes : 0;
        block.notes = message_take(&message, block.note_bytes);
        ok = (piece->is_sifted ? bps_visit_sifted : bps_join_part)(scan, &block);
    }
    return ok && bps_report_scan(scan, sharing->span.next_record);
}

static void apply_update(void *state, uint64_t updates) {
    const Scan *scan = state;
    scan->sifter.apply_update(scan->visitor->state, updates);
}

static uint64_t within_a_batch(const Scan *scan, uint64_t blocks) {
    uint64_t batches = (uint64_t)LEAST_BATCHES * scan->source->context->ranks->size;
    return max64(min64(min64(blocks, MOST_BLOCKS), whole_of(scan->source)->blocks / batches), 1);
}

/* A whole record travels for each share, so long records call for long shares. But guesses get
 * staler with them. */
uint64_t bps_blocks_in_a_share(const Scan *scan) {
    const Source *whole = whole_of(scan->source);
    const Shape *shape = &whole->shape;
    double block_edges = (double)shape->edges / (double)max64(whole->blocks, 1) + 1;
    double degree = (double)shape->edges / (double)max64(shape->linked[ONLINE], 1);
    double for_records = scan->sifter.takes_parts ? 0 : degree * degree / block_edges / 4;
    double for_guesses =
        (double)shape->linked[OFFLINE] / block_edges / (2.0 * whole->context->ranks->size);
    return within_a_batch(scan, max64((uint64_t)fmin(fmax(for_records, for_guesses), MOST_BLOCKS),
                                      2 * (uint64_t)BLOCKS_A_THREAD * scan->threads));
}

bool bps_scan_in_shares(Scan *scan) {
    Source *source = scan->source;
    Source *whole = whole_of(source);
    Context *context = source->context;
    const uint64_t *numbers = source->shape.numbers;
    Sharing sharing = {bps_packed_scan_open(whole), .span = bps_packed_start(whole)};
    uint64_t first = sharing.span.last.offset + sharing.span.last.size;
    uint64_t end = max64(bps_packed_edges_end(whole), first);
    uint64_t block_bytes = (end - first) / max64(whole->blocks, 1) + 1;
    uint64_t most = scan->guesses ? bps_blocks_in_a_share(scan) : within_a_batch(scan, MOST_BLOCKS);
    const Batches batches = {scan,
                             first,
                             end,
                             min64(most, (uint64_t)BLOCKS_A_THREAD * scan->threads) * block_bytes,
                             most * block_bytes,
                             read_share,
                             take_share,
                             scan->guesses ? &scan->guessing.updates : NULL,
                             apply_update};
    scan->sharing = &sharing;
    if (is_helping(context)) {
        scan->take_part = pack_or_join;
        scan->take_sifted = pack_sifted;
    }
    bool ok = sharing.reader && bps_run_batches(context, &batches) &&
              (is_helping(context) || bps_packed_finish(sharing.reader, &sharing.span)) &&
              bps_merge_sets(context, scan->linked, numbers[OFFLINE]);
    for (int side = ONLINE; ok && source->census && side <= OFFLINE; side++) {
        ok = bps_merge_sets(context, source->census[side], numbers[side]);
    }
    ((PackedSource *)whole)->checked_whole |= ok;
    scan->sharing = NULL;
    bps_packed_scan_close(sharing.reader);
    return ok;
}
