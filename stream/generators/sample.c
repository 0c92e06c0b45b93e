/* Known-IID instances. Arrival i copies a type drawn from the seed and i alone, so the instance is
 * the same whichever of the two methods makes it. */
#include "base/memory.h"
#include "base/random.h"
#include "base/sort.h"
#include "stream/adjacency.h"
#include "stream/blocker.h"
#include "stream/generators/generators.h"

typedef struct {
    Source source;
    Source *types;
    uint64_t key;
} Sample;

static uint32_t type_of(const Sample *sample, uint64_t arrival) {
    return (uint32_t)scale_draw(random_at(sample->key, arrival),
                                sample->types->shape.numbers[ONLINE]);
}

/* Whoever writes the sample as text needs as much again for the names. */
static uint64_t sample_budget(const Source *source) {
    uint64_t left = bps_memory_left(source->context);
    left -= min64(left, bps_scan_bytes(((const Sample *)source)->types) + MIB);
    return min64(bps_memory_budget(source->context), left) /
           (source->namings[OFFLINE].holder ? 2 : 1);
}

static bool produce_from_memory(Source *source, Blocker *blocker) {
    const Sample *sample = (Sample *)source;
    Adjacency types = {0};
    bool ok = bps_adjacency_load(sample->types, &types);
    for (uint64_t arrival = 0; ok && arrival < source->shape.numbers[ONLINE]; arrival++) {
        uint32_t type = type_of(sample, arrival);
        ok = blocker_add_record(blocker, types.targets + types.starts[type],
                                row_degree(&types, type));
    }
    bps_adjacency_free(&types);
    return ok;
}

/* For types that exceed memory: sort the draws by type, join them with one read of the types, and
 * sort the resulting edges back into arrival order. */
typedef struct {
    Sorter draws;
    const uint64_t *pending;
    size_t pending_count;
    SortedSet arrivals; /* of the present type */
    Sorter edges;
} Join;

static bool gather_arrivals(Join *join, uint32_t type) {
    for (;; join->pending++, join->pending_count--) {
        if (join->pending_count == 0 &&
            !bps_sorter_next(&join->draws, &join->pending, &join->pending_count)) {
            return false;
        }
        if (join->pending_count == 0 || *join->pending >> 32 != type) {
            return true;
        }
        if (!bps_set_append(join->draws.context, &join->arrivals,
                            &(uint32_t){(uint32_t)*join->pending}, 1)) {
            return false;
        }
    }
}

static bool join_block(void *state, const Block *block) {
    Join *join = state;
    for (uint32_t record = 0; record < block->records; record++) {
        bool ok = gather_arrivals(join, block->first + record);
        for (size_t copy = 0; ok && copy < join->arrivals.count; copy++) {
            for (uint32_t at = block->starts[record]; ok && at < block->starts[record + 1]; at++) {
                ok = sorter_add(&join->edges,
                                pair_key(join->arrivals.values[copy], block->neighbours[at]));
            }
        }
        if (!ok) {
            return false;
        }
        join->arrivals.count = record_ends(block, record) ? 0 : join->arrivals.count;
    }
    return true;
}

static bool produce_by_sorting(Source *source, Blocker *blocker) {
    const Sample *sample = (Sample *)source;
    uint64_t arrivals = source->shape.numbers[ONLINE];
    uint64_t budget = sample_budget(source);
    Join join = {0};
    bps_sorter_init(&join.draws, source->context, budget / 4);
    bps_sorter_init(&join.edges, source->context, budget / 2);
    bool ok = true;
    for (uint64_t arrival = 0; ok && arrival < arrivals; arrival++) {
        ok = sorter_add(&join.draws, pair_key(type_of(sample, arrival), (uint32_t)arrival));
    }
    ok = ok && bps_sorter_finish(&join.draws, NULL, NULL) &&
         bps_scan(sample->types, &(Visitor){NULL, join_block, &join, NULL}) &&
         bps_sorter_finish(&join.edges, NULL, NULL) &&
         bps_blocker_drain(blocker, &join.edges, arrivals, true);
    bps_sorter_free(&join.draws);
    bps_sorter_free(&join.edges);
    bps_set_free(&join.arrivals);
    return ok;
}

static bool scan_sample(Source *source, const Visitor *visitor) {
    const Source *types = ((Sample *)source)->types;
    uint64_t needed = adjacency_bytes(types->shape.numbers[ONLINE], types->shape.edges);
    return bps_scan_by_records(source, visitor,
                               needed <= sample_budget(source) ? produce_from_memory
                                                               : produce_by_sorting);
}

Source *bps_sample(Source *types, uint64_t arrivals) {
    static const SourceType TYPE = {.scan = scan_sample};
    Context *context = types->context;
    if (arrivals > MAX_VERTICES) {
        BPS_BAD_USAGE(context, "a side has at most 2^32 - 2 vertices; ask for fewer arrivals");
        return NULL;
    }
    if (arrivals > 0 && types->shape.numbers[ONLINE] == 0) {
        BPS_BAD_INPUT(context, "the type graph has no online vertex to draw; give one that has");
        return NULL;
    }
    Sample *sample = bps_measure(types) ? bps_source_new(context, &TYPE, sizeof *sample, arrivals,
                                                         types->shape.numbers[OFFLINE])
                                        : NULL;
    if (sample) {
        sample->source.shape.vertices[OFFLINE] = types->shape.vertices[OFFLINE];
        sample->source.namings[OFFLINE] = types->namings[OFFLINE];
        sample->types = types;
        sample->key = random_key(context->settings.seed, FOR_SAMPLES);
    }
    return (Source *)sample;
}
