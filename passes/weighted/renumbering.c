#include "passes/weighted/renumbering.h"

#include "base/memory.h"
#include "base/sorter.h"
#include "stream/search.h"

static bool renumber_loads(Renumbering *renumbering, int side, Loads *loads, uint32_t **kept) {
    const Source *source = renumbering->original;
    if (!loads->each) {
        return true;
    }
    if (!BPS_ALLOCATE(source->context, *kept, source->shape.numbers[side])) {
        return false;
    }
    for (uint64_t vertex = 0; vertex < source->shape.numbers[side]; vertex++) {
        (*kept)[vertex] = loads->each[renumbering->orders[side][vertex]];
    }
    loads->each = *kept;
    return true;
}

bool bps_renumber(const Problem *problem, Renumbering *renumbering) {
    Source *source = problem->source;
    Problem *renumbered = &renumbering->problem;
    *renumbering = (Renumbering){.problem = *problem, .original = source};
    renumbered->source = source->type->search->arrange(source, renumbering->orders);
    bool ok = renumbered->source != NULL;
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        uint32_t **kept = renumbering->loads[side];
        ok = renumber_loads(renumbering, side, &renumbered->capacities[side], &kept[0]) &&
             renumber_loads(renumbering, side, &renumbered->minimums[side], &kept[1]);
    }
    if (ok) {
        renumbered->source->reads = source->reads;
        bps_begin_job(renumbered->source);
    }
    return ok;
}

static bool renumber_pairs(const Source *source, const uint32_t *const orders[2],
                           Matching *matching) {
    KeyedValue *scratch = NULL;
    if (!BPS_ALLOCATE(source->context, scratch, matching->size)) {
        return false;
    }
    for (KeyedValue *pair = matching->pairs; pair < matching->pairs + matching->size; pair++) {
        pair->key = pair_key(orders[ONLINE][pair->key >> 32], orders[OFFLINE][(uint32_t)pair->key]);
    }
    bps_sort_keyed(matching->pairs, scratch, matching->size);
    bps_free(scratch);
    return true;
}

static bool renumber_term(const Source *source, const uint32_t *const orders[2], PriceTerm *term) {
    const uint64_t *numbers = source->shape.numbers;
    int64_t *units = NULL;
    if (!BPS_ALLOCATE(source->context, units, numbers[ONLINE] + numbers[OFFLINE])) {
        return false;
    }
    for (int side = ONLINE; side <= OFFLINE; side++) {
        uint64_t first = side == OFFLINE ? numbers[ONLINE] : 0;
        for (uint64_t vertex = 0; vertex < numbers[side]; vertex++) {
            units[first + orders[side][vertex]] = term->units[first + vertex];
        }
    }
    bps_free(term->units);
    term->units = units;
    return true;
}

static bool renumber_set(const Source *source, const uint32_t *const orders[2], int side,
                         uint64_t **set) {
    uint64_t count = source->shape.numbers[side];
    uint64_t *renumbered = NULL;
    if (!*set || !BPS_ALLOCATE(source->context, renumbered, bitset_words(count))) {
        return !*set;
    }
    for (uint64_t vertex = 0; vertex < count; vertex++) {
        bitset_add_if(renumbered, orders[side][vertex], bitset_has(*set, vertex));
    }
    bps_free(*set);
    *set = renumbered;
    return true;
}

/* Vertex v of a side becomes orders[side][v]. */
static bool renumber_matching(const Source *source, const uint32_t *const orders[2],
                              Matching *matching) {
    bool ok = renumber_pairs(source, orders, matching);
    for (size_t at = 0; ok && at < matching->prices.count; at++) {
        ok = renumber_term(source, orders, &matching->prices.terms[at]);
    }
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        ok = renumber_set(source, orders, side, &matching->shortages[ONLINE].members[side]) &&
             renumber_set(source, orders, side, &matching->shortages[OFFLINE].members[side]);
    }
    return ok;
}

bool bps_restore_numbers(const Renumbering *renumbering, Matching *matching) {
    renumbering->original->reads = renumbering->problem.source->reads;
    return renumber_matching(renumbering->original, renumbering->orders, matching);
}

static uint32_t number_in(const uint32_t *order, uint32_t vertex) {
    return order ? order[vertex] : vertex;
}

bool bps_change_order(const Source *source, uint32_t *const from[2], const uint32_t *const *to,
                      Matching *matching, bool *is_same) {
    uint32_t *places = NULL;
    uint32_t *changes[2] = {NULL, NULL};
    const uint64_t *numbers = source->shape.numbers;
    bool ok = BPS_ALLOCATE(source->context, places, max64(numbers[ONLINE], numbers[OFFLINE]));
    *is_same = true;
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        ok = BPS_ALLOCATE(source->context, changes[side], numbers[side]);
        for (uint32_t vertex = 0; vertex < numbers[side]; vertex++) {
            places[number_in(to ? to[side] : NULL, vertex)] = vertex;
        }
        for (uint32_t vertex = 0; ok && vertex < numbers[side]; vertex++) {
            changes[side][vertex] = places[number_in(from[side], vertex)];
            *is_same &= changes[side][vertex] == vertex;
        }
    }
    ok = ok && (*is_same ||
                renumber_matching(source, (const uint32_t *[]){changes[ONLINE], changes[OFFLINE]},
                                  matching));
    bps_free(places);
    bps_free(changes[ONLINE]);
    bps_free(changes[OFFLINE]);
    return ok;
}

void bps_renumbering_free(Renumbering *renumbering) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(renumbering->loads[side][0]);
        bps_free(renumbering->loads[side][1]);
    }
}
