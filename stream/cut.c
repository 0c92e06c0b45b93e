#include "stream/cut.h"

#include "stream/blocker.h"

typedef struct {
    Source source;
    Cutoff cutoff;
} Cut;

typedef struct {
    Cutoff cutoff;
    Blocker *blocker;
} Cutting;

/* Notes the places of the edges that pass, and then one beyond all. */
static size_t find_passing(const void *state, const Block *block, void *notes) {
    const Cutoff cutoff = ((const Cutting *)state)->cutoff;
    uint32_t *places = notes;
    size_t count = 0;
    for (uint32_t at = 0, end = block_edges(block); at < end; at++) {
        places[count] = at;
        count += passes_cutoff(cutoff, block->values[at]);
    }
    places[count++] = UINT32_MAX;
    return count * sizeof *places;
}

static bool add_passing(void *state, const Block *block) {
    Blocker *blocker = ((Cutting *)state)->blocker;
    const uint32_t *at = block->notes;
    for (uint32_t record = 0; record < block->records; record++) {
        for (uint32_t end = block->starts[record + 1]; *at < end; at++) {
            if (!(blocker->values
                      ? blocker_add_valued(blocker, block->neighbours[*at], block->values[*at])
                      : blocker_add_one(blocker, block->neighbours[*at]))) {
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
    Cutting cutting = {((Cut *)source)->cutoff, blocker};
    return bps_scan(source->uncut, &(Visitor){NULL, add_passing, &cutting, find_passing});
}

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
    Cut *cut = shape->has_values ||
                       BPS_BAD_USAGE(context, "the graph has no weights for --cutoff to go by")
                   ? bps_source_new(context, &TYPE, sizeof *cut, shape->numbers[ONLINE],
                                    shape->numbers[OFFLINE])
                   : NULL;
    if (!cut) {
        bps_source_free(whole);
        return NULL;
    }
    Source *source = &cut->source;
    cut->cutoff = cutoff_of(&context->settings);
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
