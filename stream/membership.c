#include "stream/membership.h"

#include "base/memory.h"
#include "stream/names/cursor.h"

#include <inttypes.h>

void bps_membership_free(Membership *membership) {
    bps_attributes_free(&membership->others);
    bps_free(membership->members);
    *membership = (Membership){0};
}

static bool find_members(Source *source, const uint64_t *matched, Membership *membership) {
    uint64_t numbers = source->shape.numbers[OFFLINE];
    if (!matched || bitset_count(matched, numbers) < source->shape.linked[OFFLINE]) {
        membership->members = bps_find_linked(source, OFFLINE);
    } else if (BPS_ALLOCATE(source->context, membership->members, bitset_words(numbers))) {
        memcpy(membership->members, matched, bitset_bytes(numbers));
    }
    return membership->members != NULL;
}

/* Formats that declare their sizes count from 1, and generators from 0. */
static bool counts_from_zero(const Source *source) {
    const Naming *naming = &source->namings[ONLINE];
    return !naming->holder && naming->first == 0 && source->shape.numbers[ONLINE] > 0;
}

/* Adds the members' names to `named`. `fits` becomes false at one that is no integer up to `most`.
 */
static bool note_names(Source *source, int side, const Membership *membership, uint64_t most,
                       uint64_t *named, bool *fits) {
    NameCursor cursor;
    bool ok = bps_cursor_open(&cursor, source, side);
    for (uint64_t vertex = 0; ok && *fits && vertex < source->shape.numbers[side]; vertex++) {
        Name name;
        ok = cursor_read(&cursor, &name);
        if (ok && is_member(membership, vertex)) {
            *fits = !name.text && name.value <= most;
            bitset_add_if(named, *fits ? name.value : 0, *fits);
        }
    }
    bps_cursor_close(&cursor);
    return ok;
}

/* DIMACS and Pajek number the second side on from the first, so its size tells no names. */
static bool may_go_on_from_online(const Shape *shape, const uint64_t *named) {
    uint64_t online = shape->vertices[ONLINE];
    uint64_t least = 0;
    while (least <= shape->vertices[OFFLINE] && !bitset_has(named, least)) {
        least++;
    }
    return least > online && least <= shape->vertices[OFFLINE];
}

/* For a name that is not yet a member, or is among the others. */
static bool enrol(Source *source, int side, Name name, uint32_t minimum, Membership *membership) {
    uint64_t number = name.value - source->namings[side].first;
    if (membership->members && !name.text && number < source->shape.numbers[side]) {
        bitset_add(membership->members, number);
        return true;
    }
    return attribute_of(&membership->others, name) ||
           bps_attributes_add(source->context, &membership->others, name, minimum);
}

/* Such a name may have edges all the same, in another row or shard. */
static bool enrol_edgeless(Source *source, int side, uint32_t minimum, Membership *membership) {
    const NameList *listed = &source->edgeless[side];
    Attributes has_edge = {0};
    NameCursor cursor;
    bool ok = bps_cursor_open(&cursor, source, side);
    for (uint64_t at = 0; ok && at < listed->count; at++) {
        ok = attribute_of(&has_edge, name_at(listed, at)) ||
             bps_attributes_add(source->context, &has_edge, name_at(listed, at), 0);
    }
    for (uint64_t vertex = 0; ok && vertex < source->shape.numbers[side]; vertex++) {
        Name name;
        double *mark = (ok = cursor_read(&cursor, &name)) ? attribute_of(&has_edge, name) : NULL;
        if (mark) {
            *mark = is_member(membership, vertex);
        }
    }
    for (uint64_t at = 0; ok && has_edge.numbers && at < has_edge.names.count; at++) {
        ok = has_edge.numbers[at] > 0 ||
             enrol(source, side, name_at(&has_edge.names, at), minimum, membership);
    }
    membership->nameless = 0;
    bps_cursor_close(&cursor);
    bps_attributes_free(&has_edge);
    return ok;
}

/* If all known names lie in the declared range, the missing vertices are the rest of it. */
static bool name_the_rest(Source *source, int side, uint32_t minimum, Membership *membership) {
    const Shape *shape = &source->shape;
    uint64_t declared = shape->vertices[side];
    uint64_t *named = NULL;
    bool fits = true;
    bool ok = BPS_ALLOCATE(source->context, named, bitset_words(declared + 1)) &&
              note_names(source, side, membership, declared, named, &fits);
    bool has_zero = ok && bitset_has(named, 0);
    bool has_last = ok && bitset_has(named, declared);
    uint64_t first = has_last || !(has_zero || counts_from_zero(source));
    fits = ok && fits && !(has_zero && has_last) && shape->numbers[side] <= declared + 1 &&
           !(side == OFFLINE && first == 1 && !source->counts_sides_apart &&
             may_go_on_from_online(shape, named));
    for (uint64_t name = first; ok && fits && name < first + declared; name++) {
        ok =
            bitset_has(named, name) || enrol(source, side, integer_name(name), minimum, membership);
    }
    membership->nameless = fits ? 0 : membership->nameless;
    bps_free(named);
    return ok;
}

bool bps_find_members(Source *source, int side, const uint64_t *matched, uint32_t minimum,
                      Membership *membership) {
    /* A declared size costs a file nothing, so it must not decide the memory. */
    enum { NAMED_PER_NUMBER = 16, ALWAYS_NAMED = 1 << 20 };
    if (membership->is_known) {
        return true;
    }
    source = whole_of(source);
    const Shape *shape = &source->shape;
    uint64_t numbers = shape->numbers[side];
    bool has_gaps = side == OFFLINE && !source->has_no_gaps && !source->namings[side].holder &&
                    shape->linked[side] < numbers &&
                    !(shape->vertices[side] == numbers && counts_from_zero(source));
    uint64_t known = has_gaps ? shape->linked[side] : numbers;
    bps_free(membership->members);
    membership->members = NULL;
    membership->nameless = shape->vertices[side] - min64(shape->vertices[side], known);
    membership->is_known =
        (!has_gaps || find_members(source, matched, membership)) &&
        (source->edgeless[side].count > 0
             ? enrol_edgeless(source, side, minimum, membership)
             : membership->nameless == 0 ||
                   membership->nameless > NAMED_PER_NUMBER * numbers + ALWAYS_NAMED ||
                   name_the_rest(source, side, minimum, membership));
    return membership->is_known;
}

void bps_warn_of_nameless(const Context *context, const Membership *membership, int side,
                          const char *outcome) {
    if (membership->nameless > 0) {
        bps_warn(context,
                 "warning: the graph keeps no name for %" PRIu64 " %s %s without an edge, which %s",
                 membership->nameless, side_word(side),
                 membership->nameless == 1 ? "vertex" : "vertices", outcome);
    }
}
