#include "stream/names/lookup.h"

#include "base/memory.h"
#include "base/random.h"

#include <math.h>

/* An index has up to four slots a name. A part also keeps its names' numbers. */
enum { INDEX_BYTES = 36 };

#define LARGEST_BLOCK (128 * KIB)

uint64_t bps_lookup_bytes(const Source *source, int side, Direction direction) {
    const Naming *naming = &source->namings[side];
    return naming->holder && direction == NUMBER_BY_NAME
               ? naming->bytes + INDEX_BYTES * source->shape.numbers[side]
               : naming->bytes;
}

/* With b bytes there are 2 * total / b parts, each with a block that must fit a quarter of b. */
uint64_t bps_least_lookup_bytes(const Source *source, int side, Direction direction) {
    uint64_t total = bps_lookup_bytes(source, side, direction);
    return min64(total, (uint64_t)sqrt(8.0 * LEAST_SPOOL_BLOCK * (double)total));
}

uint64_t bps_memory_for_names(const Source *source, uint64_t held_bytes) {
    const Context *context = source->context;
    uint64_t limit = bps_memory_limit(context);
    held_bytes = max64(held_bytes + PROGRAM_BYTES + MIB / 2, bps_memory_held(context)) + MIB / 2 +
                 2 * NAME_CURSOR_BYTES + bps_scan_bytes(source);
    return min64(limit - min64(limit, held_bytes + context->library_bytes),
                 bps_memory_budget(context));
}

bool bps_lookup_open(Lookup *lookup, Source *source, int side, Direction direction,
                     uint64_t bytes) {
    *lookup = (Lookup){.source = source, .side = side, .direction = direction};
    uint64_t total = bps_lookup_bytes(source, side, direction);
    bytes = max64(bytes, bps_least_lookup_bytes(source, side, direction));
    if (total <= bytes) {
        lookup->list = bps_source_names(source, side);
        return lookup->list && (direction == NAME_BY_NUMBER ||
                                bps_index_update(source->context, &lookup->index, lookup->list));
    }
    uint64_t count = 2 * total / bytes + 1;
    if (!BPS_ALLOCATE(source->context, lookup->parts, count)) {
        return false;
    }
    const Spool spool = new_spool(&lookup->file, min64(bytes / 4 / count, LARGEST_BLOCK));
    for (; lookup->part_count < count; lookup->part_count++) {
        lookup->parts[lookup->part_count] = (LookupPart){spool, spool, spool};
    }
    return true;
}

void bps_lookup_close(Lookup *lookup) {
    for (uint32_t at = 0; at < lookup->part_count; at++) {
        bps_spool_free(&lookup->parts[at].names);
        bps_spool_free(&lookup->parts[at].questions);
        bps_spool_free(&lookup->parts[at].answers);
    }
    bps_free(lookup->parts);
    bps_index_free(&lookup->index);
    bps_spool_file_free(&lookup->file);
    *lookup = (Lookup){0};
}

bool bps_spool_name(Context *context, Spool *spool, Name name) {
    size_t length = name.text ? name.value : sizeof(uint64_t);
    uint8_t *record = spool_append(context, spool, sizeof(uint16_t) + length);
    if (record) {
        memcpy(mempcpy(record, &(uint16_t){(uint16_t)(name.text ? length : 0)}, sizeof(uint16_t)),
               name.text ? name.text : (const void *)&name.value, length);
    }
    return record != NULL;
}

bool bps_unspool_name(Context *context, Spool *spool, Name *name) {
    const uint8_t *record = bps_spool_take(context, spool, sizeof(uint16_t));
    uint16_t length;
    if (!record) {
        return false;
    }
    memcpy(&length, record, sizeof length);
    *name = (Name){length ? (const char *)record + sizeof length : NULL, length};
    if (!length) {
        memcpy(&name->value, record + sizeof length, sizeof name->value);
    }
    spool_pass(spool, length ? length : sizeof name->value);
    return true;
}

static bool spool_number(Context *context, Spool *spool, uint32_t number) {
    uint8_t *record = spool_append(context, spool, sizeof number);
    if (record) {
        store32(record, number);
    }
    return record != NULL;
}

static bool unspool_number(Context *context, Spool *spool, uint32_t *number) {
    const uint8_t *record = bps_spool_take(context, spool, sizeof *number);
    *number = record ? load32(record) : 0;
    return record != NULL;
}

/* Neighbouring names are alike in length, so dealing them out in turn makes the parts even. */
static LookupPart *part_by_number(const Lookup *lookup, uint32_t vertex) {
    return &lookup->parts[vertex % (uint32_t)max64(lookup->part_count, 1)];
}

static LookupPart *part_by_name(const Lookup *lookup, Name name) {
    return &lookup->parts[scale_draw(mix64(bps_name_code(name)), lookup->part_count)];
}

bool bps_ask_name(Lookup *lookup, uint32_t vertex) {
    return spool_number(lookup->source->context, &part_by_number(lookup, vertex)->questions,
                        vertex / lookup->part_count);
}

bool bps_ask_number(Lookup *lookup, Name name) {
    return bps_spool_name(lookup->source->context, &part_by_name(lookup, name)->questions, name);
}

static bool deal_names(Lookup *lookup) {
    Context *context = lookup->source->context;
    bool by_name = lookup->direction == NUMBER_BY_NAME;
    NameCursor cursor;
    bool ok = bps_cursor_open(&cursor, lookup->source, lookup->side);
    for (uint32_t vertex = 0; ok && vertex < lookup->source->shape.numbers[lookup->side];
         vertex++) {
        Name name;
        ok = cursor_read(&cursor, &name);
        Spool *names =
            ok ? &(by_name ? part_by_name(lookup, name) : part_by_number(lookup, vertex))->names
               : NULL;
        ok = ok && bps_spool_name(context, names, name) &&
             (!by_name || spool_number(context, names, vertex));
    }
    bps_cursor_close(&cursor);
    for (uint32_t at = 0; ok && at < lookup->part_count; at++) {
        ok = bps_spool_seal(context, &lookup->parts[at].names, true);
    }
    return ok;
}

typedef struct {
    NameList list;
    NameIndex index;
    uint32_t *vertices;
    size_t capacity;
} LoadedPart;

static bool load_part(Context *context, Direction direction, Spool *names, LoadedPart *loaded) {
    bool ok = true;
    for (const uint8_t *next; ok && (ok = spool_peek(context, names, &next)) && next;) {
        Name name;
        ok = bps_unspool_name(context, names, &name) &&
             bps_list_append(context, &loaded->list, name) &&
             (direction == NAME_BY_NUMBER ||
              (BPS_RESERVE(context, loaded->vertices, loaded->capacity, loaded->list.count) &&
               unspool_number(context, names, &loaded->vertices[loaded->list.count - 1])));
    }
    bps_spool_free(names);
    return ok && (direction == NAME_BY_NUMBER ||
                  bps_index_update(context, &loaded->index, &loaded->list));
}

static bool answer(Context *context, Direction direction, LookupPart *part,
                   const LoadedPart *loaded) {
    Name name;
    uint32_t place;
    if (direction == NAME_BY_NUMBER) {
        return unspool_number(context, &part->questions, &place) &&
               (place < loaded->list.count || bps_spool_is_damaged(context, &part->questions)) &&
               bps_spool_name(context, &part->answers, name_at(&loaded->list, place));
    }
    if (!bps_unspool_name(context, &part->questions, &name)) {
        return false;
    }
    place = loaded->vertices ? bps_index_find(&loaded->index, &loaded->list, name) : NO_VERTEX;
    return spool_number(context, &part->answers,
                        place == NO_VERTEX ? place : loaded->vertices[place]);
}

static bool resolve_part(Context *context, Direction direction, LookupPart *part) {
    LoadedPart loaded = {0};
    bool ok = load_part(context, direction, &part->names, &loaded);
    for (const uint8_t *next; ok && (ok = spool_peek(context, &part->questions, &next)) && next;) {
        ok = answer(context, direction, part, &loaded);
    }
    bps_spool_free(&part->questions);
    bps_list_free(&loaded.list);
    bps_index_free(&loaded.index);
    bps_free(loaded.vertices);
    return ok && bps_spool_seal(context, &part->answers, true);
}

bool bps_lookup_resolve(Lookup *lookup) {
    Context *context = lookup->source->context;
    bool ok = true;
    for (uint32_t at = 0; ok && at < lookup->part_count; at++) {
        ok = bps_spool_seal(context, &lookup->parts[at].questions, true);
    }
    ok = ok && deal_names(lookup);
    for (uint32_t at = 0; ok && at < lookup->part_count; at++) {
        ok = bps_progress(context, "joining names", "parts", at, lookup->part_count) &&
             resolve_part(context, lookup->direction, &lookup->parts[at]);
    }
    return ok;
}

bool bps_joined_name(Lookup *lookup, uint32_t vertex, Name *name) {
    return bps_unspool_name(lookup->source->context, &part_by_number(lookup, vertex)->answers,
                            name);
}

bool bps_lookup_number(Lookup *lookup, Name name, uint32_t *vertex) {
    if (lookup->list) {
        *vertex = bps_index_find(&lookup->index, lookup->list, name);
        return true;
    }
    return unspool_number(lookup->source->context, &part_by_name(lookup, name)->answers, vertex);
}

static bool ask_neighbours(void *lookup, const Block *block) {
    for (uint32_t edge = 0; edge < block_edges(block); edge++) {
        if (!bps_ask_name(lookup, block->neighbours[edge])) {
            return false;
        }
    }
    return true;
}

bool bps_lookup_neighbours(Lookup *lookup, Source *source, uint64_t bytes) {
    return bps_lookup_open(lookup, source, OFFLINE, NAME_BY_NUMBER, bytes) &&
           (!lookup_is_join(lookup) ||
            (bps_scan_plainly(source,
                              &(Visitor){"asking for names", ask_neighbours, lookup, NULL}) &&
             bps_lookup_resolve(lookup)));
}
