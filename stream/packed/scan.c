/* One read of a packed file's edges. Any thread reads, checks, decodes and looks at a block; the
 * caller's thread checks that the blocks fit together, and visits them in order. */
#include "base/memory.h"
#include "base/pipeline.h"
#include "stream/packed/block_codec.h"
#include "stream/packed/reader.h"

#include "stream/packed/value_codec.h"

#include <fcntl.h>

typedef struct {
    Extent extent;
    Chunk chunk; /* without its payload */
    Block block;
    BlockSpace space;
    _Alignas(64) uint8_t notes[MAX_NOTES_BYTES];
} Slot;

/* What one thread decodes with. */
typedef struct {
    BlockSpace space;
    _Alignas(64) uint8_t notes[MAX_NOTES_BYTES];
    ChunkLoader loader;
} Decoder;

typedef struct {
    PackedSource *packed;
    const Visitor *visitor;
    Slot *slots;
    Decoder *decoders;
    /* NULL unless values are wanted. */
    ValueSpace *thread_values;
    double (*slot_values)[MAX_BLOCK_EDGES];
    bool is_threaded;
    /* The claiming side. */
    Extent claimed;

    /* The visiting side. */
    uint64_t previous;
    uint64_t next_record;
    uint64_t edges;
    bool unfinished;
    uint32_t last_neighbour;
} Scan;

static Claim claim_block(void *job, unsigned slot, Error *error) {
    Scan *scan = job;
    const PackedFile *file = &scan->packed->file;
    if (scan->claimed.sequence == scan->packed->source.blocks) {
        return EXHAUSTED;
    }
    if (!bps_next_extent(file, &scan->claimed, error)) {
        return CLAIM_FAILED;
    }
    scan->slots[slot].extent = scan->claimed;
    return CLAIMED;
}

/* A slot was last read by another core. Ordinary stores would first fetch each of its cache lines
 * from there, which takes longer than decoding; a bulk copy writes whole lines without that. */
static void hand_over(Slot *slot, size_t notes_length, double *values) {
    Block *block = &slot->block;
    BlockSpace *space = &slot->space;
    size_t edges = block_edges(block);
    block->starts =
        memcpy(space->starts, block->starts, (block->records + 1) * sizeof *block->starts);
    block->neighbours =
        memcpy(space->neighbours, block->neighbours, edges * sizeof *block->neighbours);
    block->values = values ? memcpy(values, block->values, edges * sizeof *values) : NULL;
    block->notes = block->notes ? memcpy(slot->notes, block->notes, notes_length) : NULL;
}

/* Returns NULL, or what is wrong. */
static const char *decode_payload(const Scan *scan, Slot *slot, unsigned thread) {
    const Shape *shape = &scan->packed->ending.shape;
    const Simd *simd = scan->packed->file.simd;
    const Chunk *chunk = &slot->chunk;
    if (chunk->kind != CHUNK_EDGES || chunk->is_weighted != shape->has_values) {
        return "should hold edges: a block was dropped or moved";
    }
    const uint8_t *values = NULL;
    const char *problem = bps_decode_block(
        simd, chunk->payload, chunk->length, (uint32_t)shape->numbers[OFFLINE],
        &scan->decoders[thread].space, &slot->block, shape->has_values ? &values : NULL);
    if (problem || !scan->thread_values) {
        return problem;
    }
    slot->block.values = scan->thread_values[thread].values;
    return bps_decode_values(simd, values, chunk->payload + chunk->length,
                             block_edges(&slot->block), &shape->range, &scan->thread_values[thread])
               ? NULL
               : "has values that do not fit its edges or the totals";
}

static bool decode_block(void *job, unsigned index, unsigned thread, Error *error) {
    const Scan *scan = job;
    const PackedSource *packed = scan->packed;
    const PackedFile *file = &packed->file;
    Slot *slot = &scan->slots[index];
    Decoder *decoder = &scan->decoders[thread];
    if (!bps_load_chunk(file, &decoder->loader, &slot->extent, !packed->checked_whole, &slot->chunk,
                        error)) {
        return false;
    }
    const char *problem = decode_payload(scan, slot, thread);
    if (problem) {
        return bps_chunk_fault(file, &slot->extent, problem, error);
    }
    size_t notes_length = 0;
    if (scan->visitor->look) {
        notes_length = scan->visitor->look(scan->visitor->state, &slot->block, decoder->notes);
        slot->block.notes = decoder->notes;
    }
    if (scan->is_threaded) {
        hand_over(slot, notes_length, scan->slot_values ? scan->slot_values[index] : NULL);
    }
    return true;
}

static bool continues_the_graph(const Scan *scan, const Block *block) {
    const Shape *shape = &scan->packed->ending.shape;
    return block->first == scan->next_record &&
           scan->next_record + block->records <= shape->numbers[ONLINE] &&
           scan->edges + block_edges(block) <= shape->edges &&
           (!scan->unfinished ||
            (block->starts[1] > 0 && block->neighbours[0] > scan->last_neighbour));
}

static bool visit_block(void *job, unsigned index) {
    Scan *scan = job;
    const PackedFile *file = &scan->packed->file;
    Error *error = &scan->packed->source.context->error;
    const Slot *slot = &scan->slots[index];
    const Block *block = &slot->block;
    if (!bps_link_chunk(file, &slot->extent, &slot->chunk, &scan->previous, error)) {
        return false;
    }
    if (!continues_the_graph(scan, block)) {
        return bps_chunk_fault(file, &slot->extent, "has records that do not fit the rest", error);
    }
    scan->next_record += block->records - block->unfinished;
    scan->edges += block_edges(block);
    scan->unfinished = block->unfinished;
    scan->last_neighbour = block->unfinished ? block->neighbours[block_edges(block) - 1] : 0;
    return scan->visitor->visit(scan->visitor->state, block);
}

static bool check_totals(const Scan *scan, Error *error) {
    const PackedSource *packed = scan->packed;
    const Shape *shape = &packed->ending.shape;
    return bps_packed_arrive(packed, &scan->claimed, scan->previous, ONLINE, error) &&
           ((scan->next_record == shape->numbers[ONLINE] && scan->edges == shape->edges) ||
            bps_chunk_fault(&packed->file, &scan->claimed, "ends the edges short of their totals",
                            error));
}

bool bps_packed_scan(Source *source, const Visitor *visitor) {
    PackedSource *packed = (PackedSource *)source;
    Context *context = source->context;
    Scan scan = {.packed = packed,
                 .visitor = visitor,
                 .claimed = packed->start,
                 .previous = packed->start_checksum};
    const Pipeline pipeline = {
        &scan,      bps_scan_threads(source), bps_scan_slots(source), claim_block, decode_block,
        visit_block};
    packed->file.simd = bps_choose_simd(context->settings.vector);
    (void)posix_fadvise(packed->file.fd, 0, 0, POSIX_FADV_SEQUENTIAL); /* only a hint */

    /* The first of the buffers is counted for them all. */
    scan.slots =
        bps_allocate_sparse(context, pipeline.slots * sizeof(Slot), bps_scan_bytes(source));
    scan.decoders = bps_allocate_sparse(context, pipeline.threads * sizeof(Decoder), 0);
    scan.is_threaded = pipeline.slots > 1;
    if (source->gives_values) {
        scan.thread_values = bps_allocate_sparse(context, pipeline.threads * sizeof(ValueSpace), 0);
        scan.slot_values =
            bps_allocate_sparse(context, pipeline.slots * sizeof *scan.slot_values, 0);
    }
    bool ok = scan.slots && scan.decoders &&
              (!source->gives_values || (scan.thread_values && scan.slot_values)) &&
              bps_run_pipeline(context, &pipeline) && check_totals(&scan, &context->error);
    for (unsigned thread = 0; scan.decoders && thread < pipeline.threads; thread++) {
        ZSTD_freeDCtx(scan.decoders[thread].loader.zstd);
    }
    bps_free(scan.decoders);
    bps_free(scan.slots);
    bps_free(scan.thread_values);
    bps_free(scan.slot_values);

    if (ok && !packed->checked_whole) {
        ok = bps_packed_check_names(packed, ONLINE) && bps_packed_check_names(packed, OFFLINE);
        packed->checked_whole = ok;
    }
    return ok;
}
