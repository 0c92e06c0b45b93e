#include "stream/roll.h"

#include "base/memory.h"
#include "stream/names/cursor.h"

void bps_roll_free(Roll *roll) {
    bps_attributes_free(&roll->others);
    bps_free(roll->members);
    *roll = (Roll){0};
}

static bool find_members(Source *source, const uint64_t *matched, Roll *roll) {
    uint64_t numbers = source->shape.numbers[OFFLINE];
    if (!matched || bitset_count(matched, numbers) < source->shape.linked[OFFLINE]) {
        roll->members = bps_find_linked(source, OFFLINE);
    } else if (BPS_ALLOCATE(source->context, roll->members, bitset_words(numbers))) {
        memcpy(roll->members, matched, bitset_bytes(numbers));
    }
    return roll->members != NULL;
}

/* Formats that declare their sizes count from 1, and generators from 0. */
static bool counts_from_zero(const Source *source) {
    const Naming *naming = &source->namings[ONLINE];
    return !naming->holder && naming->first == 0 && source->shape.numbers[ONLINE] > 0;
}

/* Adds the members' names to `named`. `fits` becomes false at one that is no integer up to `most`.
 */
static bool note_names(Source *source, int side, const Roll *roll, uint64_t most, uint64_t *named,
                       bool *fits) {
    NameCursor cursor;
    bool ok = bps_cursor_open(&cursor, source, side);
    for (uint64_t vertex = 0; ok && *fits && vertex < source->shape.numbers[side]; vertex++) {
        Name name;
        ok = cursor_read(&cursor, &name);
        if (ok && is_on_roll(roll, vertex)) {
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

/* If all known names lie in the declared range, the missing vertices are the rest of it. */
static bool name_the_rest(Source *source, int side, uint32_t minimum, Roll *roll) {
    const Shape *shape = &source->shape;
    uint64_t declared = shape->vertices[side];
    uint64_t *named = NULL;
    bool fits = true;
    bool ok = BPS_ALLOCATE(source->context, named, bitset_words(declared + 1)) &&
              note_names(source, side, roll, declared, named, &fits);
    bool has_zero = ok && bitset_has(named, 0);
    bool has_last = ok && bitset_has(named, declared);
    uint64_t first = has_last || !(has_zero || counts_from_zero(source));
    fits = ok && fits && !(has_zero && has_last) &&
           !(side == OFFLINE && first == 1 && may_go_on_from_online(shape, named));
    for (uint64_t name = first; ok && fits && name < first + declared; name++) {
        uint64_t number = name - source->namings[side].first;
        if (roll->members && number < shape->numbers[side]) {
            bitset_add(roll->members, number);
        } else if (!bitset_has(named, name) && !attribute_of(&roll->others, integer_name(name))) {
            ok = bps_attributes_add(source->context, &roll->others, integer_name(name), minimum);
        }
    }
    roll->nameless = fits ? 0 : roll->nameless;
    bps_free(named);
    return ok;
}

bool bps_call_roll(Source *source, int side, const uint64_t *matched, uint32_t minimum,
                   Roll *roll) {
    /* A declared size costs a file nothing, so it must not decide the memory. */
    enum { NAMED_PER_NUMBER = 16, ALWAYS_NAMED = 1 << 20 };
    if (roll->is_called) {
        return true;
    }
    source = whole_of(source);
    const Shape *shape = &source->shape;
    uint64_t numbers = shape->numbers[side];
    bool has_gaps = side == OFFLINE && !source->namings[side].holder &&
                    shape->linked[side] < numbers &&
                    !(shape->vertices[side] == numbers && counts_from_zero(source));
    uint64_t known = has_gaps ? shape->linked[side] : numbers;
    bps_free(roll->members);
    roll->members = NULL;
    roll->nameless = shape->vertices[side] - min64(shape->vertices[side], known);
    roll->is_called =
        (!has_gaps || find_members(source, matched, roll)) &&
        (roll->nameless == 0 || roll->nameless > NAMED_PER_NUMBER * numbers + ALWAYS_NAMED ||
         name_the_rest(source, side, minimum, roll));
    return roll->is_called;
}
