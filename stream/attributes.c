#include "stream/attributes.h"

#include "base/memory.h"
#include "stream/names/cursor.h"

#include <inttypes.h>

bool bps_attributes_add(Context *context, Attributes *table, Name name, double number) {
    if (!BPS_RESERVE(context, table->numbers, table->capacity, table->names.count + 1)) {
        return false;
    }
    table->numbers[table->names.count] = number;
    return bps_list_append(context, &table->names, name) &&
           bps_index_update(context, &table->index, &table->names);
}

void bps_attributes_free(Attributes *table) {
    bps_list_free(&table->names);
    bps_index_free(&table->index);
    bps_free(table->numbers);
    *table = (Attributes){0};
}

void bps_warn_of_unlisted(Context *context, const Attributes *table, const char *label,
                          int side, uint64_t unlisted, uint64_t strangers) {
    const char *which = side_word(side);
    if (unlisted > 0 && !table->expects_others) {
        bps_doubt(context, "%s: warning: leaves out %" PRIu64 " %s %s 1", label, unlisted, which,
                 unlisted == 1 ? "vertex, which gets" : "vertices, which get");
    }
    if (strangers > 0) {
        bps_doubt(context, "%s: warning: ignored %" PRIu64 " name%s that the %s side lacks", label,
                 strangers, strangers == 1 ? "" : "s", which);
    }
}

/* Dense offline numbers have gaps that are no vertices, and only a read can tell which. */
static bool count_listed_with_edges(Source *source, const uint64_t *listed, uint64_t *count) {
    uint64_t *linked = bps_find_linked(source, OFFLINE);
    *count = 0;
    for (size_t word = 0; linked && word < bitset_words(source->shape.numbers[OFFLINE]); word++) {
        *count += (uint64_t)__builtin_popcountll(listed[word] & linked[word]);
    }
    bool ok = linked != NULL;
    bps_free(linked);
    return ok;
}

static bool compare_with_side(const Attributes *table, const char *label, Source *source, int side,
                              const uint64_t *listed) {
    uint64_t numbers = source->shape.numbers[side];
    uint64_t vertices = side == ONLINE ? numbers : source->shape.linked[OFFLINE];
    uint64_t found = bitset_count(listed, numbers);
    /* Where names count from 1 and the table has them all, 0 is the only gap. */
    bool is_plain =
        vertices == numbers || (found == vertices && found + 1 == numbers && !(*listed & 1));
    if (found == numbers) {
        found = vertices;
    } else if (!is_plain && found > 0 && !count_listed_with_edges(source, listed, &found)) {
        return false;
    }
    if (found == 0 && table->names.count > 0) {
        bps_doubt(source->context,
                 "%s: warning: none of its names is a vertex of that side; put the names in its "
                 "first column, or check the side",
                 label);
    }
    bps_warn_of_unlisted(source->context, table, label, side, vertices - found,
                         table->names.count - found);
    return true;
}

double *bps_attributes_by_vertex(const Attributes *table, const char *label, Source *source,
                                 int side) {
    uint64_t count = source->shape.numbers[side];
    double *numbers = NULL;
    uint64_t *listed = NULL;
    NameCursor cursor = {0};
    bool ok = BPS_ALLOCATE(source->context, numbers, count) &&
              BPS_ALLOCATE(source->context, listed, bitset_words(count)) &&
              bps_cursor_open(&cursor, source, side);
    for (uint64_t vertex = 0; ok && vertex < count; vertex++) {
        Name name;
        ok = cursor_read(&cursor, &name);
        const double *number = ok ? attribute_of(table, name) : NULL;
        numbers[vertex] = number ? *number : table->otherwise;
        bitset_add_if(listed, vertex, number != NULL);
    }
    bps_cursor_close(&cursor);
    if (!ok || !compare_with_side(table, label, source, side, listed)) {
        bps_free(numbers);
        numbers = NULL;
    }
    bps_free(listed);
    return numbers;
}
