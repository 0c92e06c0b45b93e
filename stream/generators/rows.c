/* A graph in the caller's compressed sparse rows. Each read copies a block at a time and checks the
 * copy, so arrays that change meanwhile cannot lead anywhere out of bounds. */
#include "base/memory.h"

#include "base/pipeline.h"
#include "base/sort.h"
#include "stream/blocker.h"
#include "stream/generators/generators.h"
#include "stream/sifter.h"

#include <inttypes.h>
#include <math.h>

enum { ROW_BLOCK_EDGES = MAX_BLOCK_EDGES / 2 };

typedef struct {
    Source source;
    Rows rows;
    uint64_t entries;
    bool has_long_rows; /* that no block can hold */
} RowSource;

/* A negative index comes out beyond every limit. */
static inline uint64_t index_at(const Rows *rows, const void *indexes, uint64_t at) {
    return (uint64_t)(rows->is_wide ? ((const int64_t *)indexes)[at]
                                    : ((const int32_t *)indexes)[at]);
}

static inline uint64_t start_of(const RowSource *graph, uint64_t row) {
    return min64(index_at(&graph->rows, graph->rows.starts, row), graph->entries);
}

static bool refuse_row(Error *error, uint64_t row) {
    return BPS_FAIL(error, BPSTREAM_BAD_INPUT,
                    "row %" PRIu64 " has an index out of range; correct the arrays", row);
}

static bool gather_row(const RowSource *graph, uint64_t row, ValuedRecord *record) {
    const Rows *rows = &graph->rows;
    Context *context = graph->source.context;
    bool ok = true;
    for (uint64_t at = start_of(graph, row), end = start_of(graph, row + 1); ok && at < end; at++) {
        uint64_t neighbour = index_at(rows, rows->neighbours, at);
        double weight = rows->weights ? rows->weights[at] : 0;
        ok = (neighbour < graph->source.shape.numbers[OFFLINE] ||
              refuse_row(&context->error, row)) &&
             bps_check_weight(context, weight, "row", row) &&
             ((rows->weights && !is_edge_weight(&context->settings, weight)) ||
              bps_record_add(context, record, neighbour, weight));
    }
    return ok;
}

static bool produce_rows(Source *source, Blocker *blocker) {
    ValuedRecord record = {0};
    bool ok = true;
    for (uint64_t row = 0; ok && row < source->shape.numbers[ONLINE]; row++) {
        ok = gather_row((RowSource *)source, row, &record) &&
             bps_blocker_take_valued(source->context, blocker, &record);
    }
    bps_free(record.edges);
    bps_warn_of_conflicts(source->context, ok && !source->measured ? record.conflicts : 0);
    return ok;
}

/* Plain graphs of short rows, where speed matters most, are copied and sifted on any thread. */
typedef struct {
    Block block;
    uint32_t *starts;
    uint32_t *neighbours;
    void *notes;
} Slot;

typedef struct {
    const RowSource *graph;
    const Visitor *visitor;
    uint32_t capacity; /* of a block */
    uint64_t next_row;
    Slot *slots;
} Scan;

static Claim claim_rows(void *job, unsigned slot, Error *error) {
    (void)error;
    Scan *scan = job;
    uint64_t first = scan->next_row;
    uint64_t most = min64(first + scan->capacity, scan->graph->source.shape.numbers[ONLINE]);
    if (first == most) {
        return EXHAUSTED;
    }
    uint64_t limit = start_of(scan->graph, first) + scan->capacity;
    for (scan->next_row++; scan->next_row < most;) {
        uint64_t middle = most - (most - scan->next_row) / 2;
        bool fits = start_of(scan->graph, middle) <= limit;
        scan->next_row = fits ? middle : scan->next_row;
        most = fits ? most : middle - 1;
    }
    scan->slots[slot].block =
        (Block){.first = (uint32_t)first, .records = (uint32_t)(scan->next_row - first)};
    return CLAIMED;
}

/* Returns whether all are below `limit`. */
static bool copy_indexes(const Rows *rows, uint64_t first, size_t count, uint32_t limit,
                         uint32_t *restrict to) {
    uint32_t faults = 0;
    if (rows->is_wide) {
        const uint64_t *from = (const uint64_t *)rows->neighbours + first;
        for (size_t at = 0; at < count; at++) {
            to[at] = (uint32_t)from[at];
            faults |= (uint32_t)(from[at] >> 32);
        }
    } else if (count > 0) {
        memcpy(to, (const uint32_t *)rows->neighbours + first, count * sizeof *to);
        limit = (uint32_t)min64(limit, (uint64_t)INT32_MAX + 1);
    }
    for (size_t at = 0; at < count; at++) {
        faults |= to[at] >= limit;
    }
    return faults == 0;
}

/* Whether every neighbour is above the one before, but at the start of a record. */
static bool is_in_order(const Slot *slot) {
    const uint32_t *neighbours = slot->neighbours;
    uint32_t descents = 0;
    for (size_t at = 1, end = slot->starts[slot->block.records]; at < end; at++) {
        descents += neighbours[at] <= neighbours[at - 1];
    }
    for (uint32_t record = 1; record < slot->block.records; record++) {
        uint32_t start = slot->starts[record];
        descents -= start > 0 && start < slot->starts[record + 1] &&
                    neighbours[start] <= neighbours[start - 1];
    }
    return descents == 0;
}

static void bring_into_order(Slot *slot) {
    uint32_t *neighbours = slot->neighbours;
    uint32_t kept = 0;
    for (uint32_t record = 0, start = 0; record < slot->block.records; record++) {
        uint32_t end = slot->starts[record + 1];
        bps_sort_in_place(neighbours + start, end - start);
        for (; start < end; start++) {
            neighbours[kept] = neighbours[start];
            kept += kept == slot->starts[record] || neighbours[kept] != neighbours[kept - 1];
        }
        slot->starts[record + 1] = kept;
    }
}

static bool fill_block(void *job, unsigned index, unsigned thread, Error *error) {
    const Scan *scan = job;
    const RowSource *graph = scan->graph;
    Slot *slot = &scan->slots[index];
    Block *block = &slot->block;
    uint64_t first = start_of(graph, block->first);
    for (uint32_t record = 1; record <= block->records; record++) {
        uint64_t end = start_of(graph, block->first + record) - first;
        if (end < slot->starts[record - 1] || end > scan->capacity) {
            return refuse_row(error, block->first + record - 1);
        }
        slot->starts[record] = (uint32_t)end;
    }
    uint32_t limit = (uint32_t)graph->source.shape.numbers[OFFLINE];
    if (!copy_indexes(&graph->rows, first, slot->starts[block->records], limit, slot->neighbours)) {
        uint32_t record = 0;
        while (record + 1 < block->records &&
               copy_indexes(&graph->rows, first + slot->starts[record],
                            slot->starts[record + 1] - slot->starts[record], limit,
                            slot->neighbours)) {
            record++;
        }
        return refuse_row(error, block->first + record);
    }
    if (!is_in_order(slot)) {
        bring_into_order(slot);
    }
    block->starts = slot->starts;
    block->neighbours = slot->neighbours;
    block->notes = slot->notes;
    scan->visitor->sifter->sift(scan->visitor->state, block, thread);
    return true;
}

static bool visit_block(void *job, unsigned index) {
    const Scan *scan = job;
    return scan->visitor->visit(scan->visitor->state, &scan->slots[index].block);
}

static bool scan_rows(Source *source, const Visitor *visitor) {
    const RowSource *graph = (RowSource *)source;
    Context *context = source->context;
    if (source->gives_values || graph->has_long_rows) {
        return bps_scan_by_records(source, visitor, produce_rows);
    }
    uint64_t capacity =
        min64(ROW_BLOCK_EDGES, max64(graph->entries, source->shape.numbers[ONLINE]) + 1);
    Scan scan = {.graph = graph, .visitor = visitor, .capacity = (uint32_t)capacity};
    const Pipeline pipeline = {
        &scan,      bps_scan_threads(source), bps_scan_slots(source), claim_rows, fill_block,
        visit_block};
    bool ok = BPS_ALLOCATE(context, scan.slots, pipeline.slots);
    for (Slot *slot = scan.slots; ok && slot < scan.slots + pipeline.slots; slot++) {
        ok = BPS_ALLOCATE(context, slot->starts, capacity + 1) &&
             BPS_ALLOCATE(context, slot->neighbours, capacity + GROUP) &&
             (slot->notes = bps_allocate_sparse(context, NOTES_BYTES(capacity),
                                                NOTES_BYTES(capacity) / 2)) != NULL;
    }
    ok = ok && bps_run_pipeline(context, &pipeline);
    for (Slot *slot = scan.slots; slot && slot < scan.slots + pipeline.slots; slot++) {
        bps_free(slot->starts);
        bps_free(slot->neighbours);
        bps_free(slot->notes);
    }
    bps_free(scan.slots);
    return ok;
}

Source *bps_rows_source(Context *context, const Rows *rows, uint32_t online, uint32_t offline) {
    static const SourceType TYPE = {.scan = scan_rows};
    if (online > MAX_VERTICES || offline > MAX_VERTICES ||
        (rows->weights != NULL) != reads_values(&context->settings)) {
        BPS_BAD_USAGE(
            context,
            "give at most 2^32 - 2 vertices a side, and weights if and only if \"weights\" is set");
        return NULL;
    }
    uint64_t longest = 0;
    for (uint64_t row = 0; row < online; row++) {
        uint64_t start = index_at(rows, rows->starts, row);
        uint64_t end = index_at(rows, rows->starts, row + 1);
        if (end < start || end > INT64_MAX) {
            refuse_row(&context->error, row);
            return NULL;
        }
        longest = max64(longest, end - start);
    }
    RowSource *graph = bps_source_new(context, &TYPE, sizeof *graph, online, offline);
    if (graph) {
        graph->rows = *rows;
        graph->entries = online ? index_at(rows, rows->starts, online) : 0;
        graph->has_long_rows = longest > ROW_BLOCK_EDGES;
        graph->source.shape.has_values = graph->source.gives_values = rows->weights != NULL;
        graph->source.blocks = rows->weights || graph->has_long_rows
                                   ? 0
                                   : (graph->entries + online) / ROW_BLOCK_EDGES + 1;
    }
    return (Source *)graph;
}
