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

static bool restore_pairs(const Renumbering *renumbering, Matching *matching) {
    KeyedValue *scratch = NULL;
    if (!BPS_ALLOCATE(renumbering->original->context, scratch, matching->size)) {
        return false;
    }
    for (KeyedValue *pair = matching->pairs; pair < matching->pairs + matching->size; pair++) {
        pair->key = pair_key(renumbering->orders[ONLINE][pair->key >> 32],
                             renumbering->orders[OFFLINE][(uint32_t)pair->key]);
    }
    bps_sort_keyed(matching->pairs, scratch, matching->size);
    bps_free(scratch);
    return true;
}

static bool restore_term(const Renumbering *renumbering, PriceTerm *term) {
    const uint64_t *numbers = renumbering->original->shape.numbers;
    int64_t *units = NULL;
    if (!BPS_ALLOCATE(renumbering->original->context, units, numbers[ONLINE] + numbers[OFFLINE])) {
        return false;
    }
    for (int side = ONLINE; side <= OFFLINE; side++) {
        uint64_t first = side == OFFLINE ? numbers[ONLINE] : 0;
        for (uint64_t vertex = 0; vertex < numbers[side]; vertex++) {
            units[first + renumbering->orders[side][vertex]] = term->units[first + vertex];
        }
    }
    bps_free(term->units);
    term->units = units;
    return true;
}

static bool restore_set(const Renumbering *renumbering, int side, uint64_t **set) {
    uint64_t count = renumbering->original->shape.numbers[side];
    uint64_t *restored = NULL;
    if (!*set || !BPS_ALLOCATE(renumbering->original->context, restored, bitset_words(count))) {
        return !*set;
    }
    for (uint64_t vertex = 0; vertex < count; vertex++) {
        bitset_add_if(restored, renumbering->orders[side][vertex], bitset_has(*set, vertex));
    }
    bps_free(*set);
    *set = restored;
    return true;
}

bool bps_restore_numbers(const Renumbering *renumbering, Matching *matching) {
    renumbering->original->reads = renumbering->problem.source->reads;
    bool ok = restore_pairs(renumbering, matching);
    for (size_t at = 0; ok && at < matching->prices.count; at++) {
        ok = restore_term(renumbering, &matching->prices.terms[at]);
    }
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        ok = restore_set(renumbering, side, &matching->shortages[ONLINE].members[side]) &&
             restore_set(renumbering, side, &matching->shortages[OFFLINE].members[side]);
    }
    return ok;
}

void bps_renumbering_free(Renumbering *renumbering) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(renumbering->loads[side][0]);
        bps_free(renumbering->loads[side][1]);
    }
}
