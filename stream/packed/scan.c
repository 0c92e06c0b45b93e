/* Any thread reads, checks, decodes and sifts a block; the caller's thread checks that the blocks
 * fit together, and visits them in order. */
#include "stream/packed/scan.h"

#include "base/memory.h"
#include "base/pipeline.h"
#include "stream/packed/block_codec.h"
#include "stream/packed/value_codec.h"
#include "stream/sifter.h"

#include <fcntl.h>

#define MISFIT "has records that do not fit the rest"

typedef struct {
    BlockSpace space;
    _Alignas(64) uint8_t notes[NOTES_BYTES(MAX_BLOCK_EDGES)];
    BlockSpan span; /* of this block alone, as it was before the sifting */
    uint64_t sequence;
    Block block;
} Slot;

/* What one thread decodes with. */
typedef struct {
    BlockSpace space;
    _Alignas(64) uint8_t notes[NOTES_BYTES(MAX_BLOCK_EDGES)];
    ChunkLoader loader;
} Decoder;

struct PackedScan {
    PackedSource *packed;
    unsigned threads;
    unsigned slot_count;
    Slot *slots;
    Decoder *decoders;
    /* NULL unless values are wanted. */
    ValueSpace *thread_values;
    double (*slot_values)[MAX_BLOCK_EDGES];

    /* Of the present range. */
    const Visitor *visitor;
    uint64_t end;
    Extent claimed;
    BlockSpan *visited;
};

static Claim claim_block(void *job, unsigned slot, Error *error) {
    PackedScan *scan = job;
    if (scan->claimed.offset + scan->claimed.size >= scan->end) {
        return EXHAUSTED;
    }
    if (!bps_next_extent(&scan->packed->file, &scan->claimed, error)) {
        return CLAIM_FAILED;
    }
    scan->slots[slot].span.first = scan->claimed;
    return CLAIMED;
}

/* A slot was last read by another core. Ordinary stores would first fetch each of its cache lines
 * from there, which takes longer than decoding; a bulk copy writes whole lines without that. */
static void hand_over(Slot *slot, double *values) {
    Block *block = &slot->block;
    BlockSpace *space = &slot->space;
    size_t edges = block_edges(block);
    block->starts =
        memcpy(space->starts, block->starts, (block->records + 1) * sizeof *block->starts);
    block->neighbours =
        memcpy(space->neighbours, block->neighbours, edges * sizeof *block->neighbours);
    block->values =
        values && block->values ? memcpy(values, block->values, edges * sizeof *values) : NULL;
    block->notes = memcpy(slot->notes, block->notes, block->note_bytes);
}

/* Returns NULL, or what is wrong. */
static const char *decode_payload(const PackedScan *scan, const Chunk *chunk, Block *block,
                                  unsigned thread) {
    const Shape *shape = &scan->packed->ending.shape;
    const Simd *simd = scan->packed->file.simd;
    if (chunk->kind != CHUNK_EDGES || chunk->is_weighted != shape->has_values) {
        return "should hold edges: a block was dropped or moved";
    }
    const uint8_t *values = NULL;
    const char *problem =
        bps_decode_block(simd, chunk->payload, chunk->length, (uint32_t)shape->numbers[OFFLINE],
                         &scan->decoders[thread].space, block, shape->has_values ? &values : NULL);
    if (!problem && (uint64_t)block->first + block->records > shape->numbers[ONLINE]) {
        return MISFIT;
    }
    if (problem || !scan->thread_values) {
        return problem;
    }
    block->values = scan->thread_values[thread].values;
    return bps_decode_values(simd, values, chunk->payload + chunk->length, block_edges(block),
                             &shape->range, &scan->thread_values[thread])
               ? NULL
               : "has values that do not fit its edges or the totals";
}

static bool decode(const PackedScan *scan, Slot *slot, unsigned thread, Error *error) {
    const PackedSource *packed = scan->packed;
    const Extent extent = slot->span.first;
    Block *block = &slot->block;
    Chunk chunk;
    if (!bps_load_chunk(&packed->file, &scan->decoders[thread].loader, &extent,
                        !packed->checked_whole, &chunk, error)) {
        return false;
    }
    const char *problem = decode_payload(scan, &chunk, block, thread);
    if (problem) {
        return bps_chunk_fault(&packed->file, &extent, problem, error);
    }
    block->place = extent.offset;
    slot->sequence = chunk.sequence;
    slot->span = (BlockSpan){extent,
                             extent,
                             chunk.previous,
                             chunk.checksum,
                             block->first,
                             (uint64_t)block->first + block->records - block->unfinished,
                             block_edges(block),
                             block->starts[1] > 0 ? block->neighbours[0] : NO_VERTEX,
                             block->unfinished ? block->neighbours[block_edges(block) - 1] : 0,
                             block->unfinished};
    return true;
}

static bool decode_and_sift(void *job, unsigned index, unsigned thread, Error *error) {
    const PackedScan *scan = job;
    Slot *slot = &scan->slots[index];
    if (!decode(scan, slot, thread, error)) {
        return false;
    }
    slot->block.notes = scan->decoders[thread].notes;
    scan->visitor->sifter->sift(scan->visitor->state, &slot->block, thread);
    if (scan->slot_count > 1) {
        hand_over(slot, scan->slot_values ? scan->slot_values[index] : NULL);
    }
    return true;
}

/* `sequence` is the number that the first of the next blocks gives itself. */
static bool extend(const PackedSource *packed, BlockSpan *span, const BlockSpan *next,
                   uint64_t sequence) {
    Error *error = &packed->source.context->error;
    bool is_first = span->last.size == 0;
    Extent expected = next->first;
    expected.sequence = is_first ? sequence : span->last.sequence + 1;
    const Chunk chunk = {.sequence = sequence, .previous = next->previous};
    if (!bps_link_chunk(&packed->file, &expected, &chunk,
                        &(uint64_t){is_first ? next->previous : span->checksum}, error)) {
        return false;
    }
    if (span->edges + next->edges > packed->ending.shape.edges ||
        (!is_first && next->first_record != span->next_record) ||
        (span->unfinished &&
         (next->first_neighbour == NO_VERTEX || next->first_neighbour <= span->last_neighbour))) {
        return bps_chunk_fault(&packed->file, &expected, MISFIT, error);
    }
    const BlockSpan before = is_first ? *next : *span;
    *span = (BlockSpan){
        before.first,         next->last,        before.previous,           next->checksum,
        before.first_record,  next->next_record, span->edges + next->edges, before.first_neighbour,
        next->last_neighbour, next->unfinished};
    return true;
}

static bool visit_block(void *job, unsigned index) {
    const PackedScan *scan = job;
    const Slot *slot = &scan->slots[index];
    return extend(scan->packed, scan->visited, &slot->span, slot->sequence) &&
           scan->visitor->visit(scan->visitor->state, &slot->block);
}

bool bps_read_range(PackedScan *scan, const Visitor *visitor, uint64_t from, uint64_t end,
                    BlockSpan *span) {
    Context *context = scan->packed->source.context;
    scan->visitor = visitor;
    scan->end = end;
    scan->claimed = span->last;
    scan->visited = span;
    if (span->last.size == 0) {
        if (!bps_find_extent(&scan->packed->file, &scan->decoders->loader, from, end,
                             &scan->claimed, &context->error)) {
            return false;
        }
        scan->end = scan->claimed.size ? end : 0;
        scan->claimed.size = 0;
    }
    return bps_run_pipeline(context, &(Pipeline){scan, scan->threads, scan->slot_count, claim_block,
                                                 decode_and_sift, visit_block});
}

/* A rank passes over a damaged block at the start of its range. Reading it here tells what is wrong
 * with it. */
static bool leaves_no_gap(PackedScan *scan, const BlockSpan *span, uint64_t offset) {
    Error *error = &scan->packed->source.context->error;
    Extent *extent = &scan->slots->span.first;
    *extent = span->last;
    return extent->offset + extent->size >= offset ||
           (bps_next_extent(&scan->packed->file, extent, error) &&
            decode(scan, scan->slots, 0, error) &&
            bps_chunk_fault(&scan->packed->file, extent,
                            "is sound for rank 0, but not in the copy of another rank ('bpstream "
                            "verify' on each finds which)",
                            error));
}

bool bps_join_spans(PackedScan *scan, BlockSpan *span, const BlockSpan *next) {
    return next->last.size == 0 || (leaves_no_gap(scan, span, next->first.offset) &&
                                    extend(scan->packed, span, next, next->first.sequence));
}

BlockSpan bps_packed_start(const Source *source) {
    const PackedSource *packed = (const PackedSource *)source;
    return (BlockSpan){packed->start, packed->start, .checksum = packed->start_checksum};
}

uint64_t bps_packed_edges_end(const Source *source) {
    return bps_packed_offset((const PackedSource *)source, ONLINE);
}

bool bps_packed_finish(PackedScan *scan, const BlockSpan *span) {
    PackedSource *packed = scan->packed;
    Error *error = &packed->source.context->error;
    const Shape *shape = &packed->ending.shape;
    bool ok = leaves_no_gap(scan, span, bps_packed_edges_end(&packed->source)) &&
              bps_packed_arrive(packed, &span->last, span->checksum, ONLINE, error) &&
              ((span->next_record == shape->numbers[ONLINE] && span->edges == shape->edges) ||
               bps_chunk_fault(&packed->file, &span->last, "ends the edges short of their totals",
                               error));
    if (ok && !packed->checked_whole) {
        ok = bps_packed_check_names(packed, ONLINE) && bps_packed_check_names(packed, OFFLINE);
        packed->checked_whole = ok;
    }
    return ok;
}

bool bps_fetch_block(PackedScan *scan, uint64_t *place, Block *block) {
    Context *context = scan->packed->source.context;
    Extent *extent = &scan->slots->span.first;
    *extent = (Extent){.offset = *place};
    if (!bps_next_extent(&scan->packed->file, extent, &context->error) ||
        !decode(scan, scan->slots, 0, &context->error)) {
        /* It was sound a moment ago. */
        return context->error.status == BPSTREAM_BAD_INPUT && bps_graph_changed(context);
    }
    *place += extent->size;
    *block = scan->slots->block;
    return true;
}

/* The first of the buffers is counted for them all. */
static PackedScan *open_with(Source *source, unsigned threads, unsigned slots, uint64_t counted) {
    Context *context = source->context;
    PackedScan *scan = bps_allocate(context, 1, sizeof *scan);
    if (!scan) {
        return NULL;
    }
    *scan = (PackedScan){(PackedSource *)source, threads, .slot_count = slots};
    scan->slots = bps_allocate_sparse(context, slots * sizeof(Slot), counted);
    scan->decoders = bps_allocate_sparse(context, threads * sizeof(Decoder), 0);
    if (source->gives_values) {
        scan->thread_values = bps_allocate_sparse(context, threads * sizeof(ValueSpace), 0);
        scan->slot_values = bps_allocate_sparse(context, slots * sizeof *scan->slot_values, 0);
    }
    if (!scan->slots || !scan->decoders ||
        (source->gives_values && (!scan->thread_values || !scan->slot_values))) {
        bps_packed_scan_close(scan);
        return NULL;
    }
    return scan;
}

PackedScan *bps_packed_scan_open(Source *source) {
    PackedFile *file = &((PackedSource *)source)->file;
    file->simd = bps_choose_simd(source->context->settings.vector);
    (void)posix_fadvise(file->fd, 0, 0, POSIX_FADV_SEQUENTIAL); /* only a hint */
    return open_with(source, bps_scan_threads(source), bps_scan_slots(source),
                     bps_scan_bytes(source));
}

/* Sifted blocks leave more of the slots untouched than this takes. */
PackedScan *bps_packed_spare_open(Source *source) {
    return open_with(source, 1, 1, 0);
}

void bps_packed_scan_close(PackedScan *scan) {
    if (!scan) {
        return;
    }
    for (unsigned thread = 0; scan->decoders && thread < scan->threads; thread++) {
        ZSTD_freeDCtx(scan->decoders[thread].loader.zstd);
    }
    bps_free(scan->decoders);
    bps_free(scan->slots);
    bps_free(scan->thread_values);
    bps_free(scan->slot_values);
    bps_free(scan);
}

bool bps_packed_scan(Source *source, const Visitor *visitor) {
    PackedScan *scan = bps_packed_scan_open(source);
    BlockSpan span = bps_packed_start(source);
    bool ok = scan && bps_read_range(scan, visitor, 0, bps_packed_edges_end(source), &span) &&
              bps_packed_finish(scan, &span);
    bps_packed_scan_close(scan);
    return ok;
}
