#include "stream/attributes.h"

#include "base/memory.h"
#include "stream/names/cursor.h"
#include "stream/names/lookalikes.h"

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

void bps_warn_of_unlisted(Context *context, const Attributes *table, const char *label, int side,
                          uint64_t unlisted, uint64_t strangers) {
    const char *which = side_word(side);
    if (unlisted > 0 && !table->expects_others) {
        bps_warn_of_input(context, "%s: warning: leaves out %" PRIu64 " %s %s 1%s", label, unlisted,
                          which, unlisted == 1 ? "vertex, which gets" : "vertices, which get",
                          !table->has_default ? ""
                          : side == ONLINE    ? "; --default-online-capacity decides"
                                              : "; --default-capacity decides");
    }
    if (strangers > 0) {
        bps_warn_of_input(context, "%s: warning: ignored %" PRIu64 " name%s that the %s side lacks",
                          label, strangers, strangers == 1 ? "" : "s", which);
    }
}

/* 7.0 is taken for 7 here, as data frames turn one into the other. */
static Name without_point(Name name) {
    size_t length = name.text ? name.value : 0;
    while (length > 0 && name.text[length - 1] == '0') {
        length--;
    }
    return length > 1 && name.text[length - 1] == '.' ? bps_name_from(name.text, length - 1) : name;
}

static bool find_misspelled(const Attributes *table, const Lookalikes *listed, Name vertex,
                            char twin[BPSTREAM_MAX_NAME + 3], const char **difference) {
    Name found = without_point(vertex);
    *difference = "the .0";
    if (!vertex.text) {
        found = (Name){twin, (size_t)(stpcpy(put_integer(twin, vertex.value), ".0") - twin)};
    }
    if (!attribute_of(table, found)) {
        if (!vertex.text || !bps_find_lookalike(listed, vertex, &found)) {
            return false;
        }
        *difference = bps_difference_between(found, vertex);
    }
    return found.text == twin || bps_name_text(found, twin);
}

bool bps_warn_of_misspelling(const Attributes *table, const char *label, Source *source, int side) {
    Lookalikes listed = {0};
    NameCursor cursor;
    bool ok = bps_cursor_open(&cursor, source, side);
    for (uint64_t at = 0; ok && at < table->names.count && !lookalikes_are_full(&listed); at++) {
        ok = !name_at(&table->names, at).text ||
             bps_lookalikes_add(source->context, &listed, name_at(&table->names, at));
    }
    for (uint64_t vertex = 0; ok && vertex < source->shape.numbers[side]; vertex++) {
        Name name;
        char texts[2][BPSTREAM_MAX_NAME + 3];
        const char *difference;
        if ((ok = cursor_read(&cursor, &name)) && !attribute_of(table, name) &&
            find_misspelled(table, &listed, name, texts[0], &difference)) {
            bps_warn_of_input(
                source->context,
                "%s: warning: '%.80s' was not taken for the vertex '%.80s', though they differ "
                "only in %s; spell the names as the graph does",
                label, texts[0], bps_name_text(name, texts[1]), difference);
            break;
        }
    }
    bps_cursor_close(&cursor);
    bps_lookalikes_free(&listed);
    return ok;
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
    uint64_t vertices =
        side == ONLINE || source->has_no_gaps ? numbers : source->shape.linked[OFFLINE];
    uint64_t found = bitset_count(listed, numbers);
    /* Where names count from 1 and the table has them all, 0 is the only gap. */
    bool is_plain =
        vertices == numbers || (found == vertices && found + 1 == numbers && !(*listed & 1));
    if (found == numbers) {
        found = vertices;
    } else if (!is_plain && found > 0 && !count_listed_with_edges(source, listed, &found)) {
        return false;
    }
    if (found < min64(vertices, table->names.count) &&
        !bps_warn_of_misspelling(table, label, source, side)) {
        return false;
    }
    if (found == 0 && table->names.count > 0) {
        bps_warn_of_input(
            source->context,
            "%s: warning: none of its names is a vertex of that side; check the names "
            "and the side",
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
