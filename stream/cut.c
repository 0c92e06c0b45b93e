#include "stream/cut.h"

#include "stream/blocker.h"
#include "stream/sifter.h"

typedef struct {
    Cutoff cutoff;
    Blocker *blocker;
} Cutting;

void bps_cut_block(Cutoff cutoff, Block *block) {
    uint32_t kept = 0;
    for (uint32_t record = 1, at = 0; record <= block->records; block->starts[record++] = kept) {
        for (uint32_t end = block->starts[record]; at < end; at++) {
            block->neighbours[kept] = block->neighbours[at];
            block->values[kept] = block->values[at];
            kept += passes_cutoff(cutoff, block->values[kept]);
        }
    }
}

static void leave_passing(void *state, Block *block, unsigned thread) {
    (void)thread;
    bps_cut_block(((const Cutting *)state)->cutoff, block);
}

static bool add_block(void *state, const Block *block) {
    Blocker *blocker = ((Cutting *)state)->blocker;
    for (uint32_t record = 0, at = 0; record < block->records; record++) {
        for (uint32_t end = block->starts[record + 1]; at < end; at++) {
            if (!(blocker->values
                      ? blocker_add_valued(blocker, block->neighbours[at], block->values[at])
                      : blocker_add_one(blocker, block->neighbours[at]))) {
                return false;
            }
        }
        if (record_ends(block, record) && !blocker_end_record(blocker)) {
            return false;
        }
    }
    return true;
}

static bool produce(Source *source, Blocker *blocker) {
    static const Sifter CUTTER = {leave_passing, .takes_parts = true};
    return bps_scan(source->uncut,
                    &(Visitor){NULL, add_block, &(Cutting){source->cutoff, blocker}, &CUTTER});
}

/* A visitor with a sifter needs no full blocks, and its scan cuts those of the whole in place. */
static bool scan_cut(Source *source, const Visitor *visitor) {
    return bps_scan_by_records(source, visitor, produce);
}

static void release_cut(Source *source) {
    bps_source_free(source->uncut);
}

Source *bps_cut(Source *whole) {
    static const SourceType TYPE = {.scan = scan_cut, .release = release_cut};
    if (!whole || !whole->context->settings.cutoff.is_set) {
        return whole;
    }
    Context *context = whole->context;
    const Shape *shape = &whole->shape;
    Source *source =
        shape->has_values ||
                BPS_BAD_USAGE(context, "the graph has no weights for --cutoff to go by")
            ? bps_source_new(context, &TYPE, sizeof *source, shape->numbers[ONLINE],
                             shape->numbers[OFFLINE])
            : NULL;
    if (!source) {
        bps_source_free(whole);
        return NULL;
    }
    source->cutoff = cutoff_of(&context->settings);
    source->uncut = whole;
    whole->gives_values = true;
    source->gives_values = source->shape.has_values = keeps_values(&context->settings);
    source->shape.by_name = shape->by_name;
    memcpy(source->shape.vertices, shape->vertices, sizeof shape->vertices);
    memcpy(source->namings, whole->namings, sizeof whole->namings);
    return source;
}

void bps_describe_cut(const Settings *settings, char *description, size_t capacity) {
    if (settings->cutoff.is_set) {
        bps_append(description, capacity, ", without edges that %s than %.15g",
                   settings->minimize ? "cost more" : "weigh less", settings->cutoff.value);
    }
}
