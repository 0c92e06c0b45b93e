#include "stream/names/set.h"

#include "base/memory.h"
#include "base/sort.h"

/* The bitset may always cover this many integers, and beyond that spend 8 bytes on a member. */
#define ALWAYS_DENSE ((uint64_t)1 << 22)
enum { BITS_PER_MEMBER = 64 };

static void free_table(NameTable *table) {
    bps_list_free(&table->list);
    bps_index_free(&table->index);
    bps_free(table->order);
    bps_free(table->ranks);
}

void bps_names_free(NameSet *set) {
    bps_free(set->dense);
    bps_free(set->dense_ranks);
    free_table(&set->sparse);
    free_table(&set->large);
    *set = (NameSet){0};
}

static uint32_t table_find(const NameTable *table, Name name) {
    return bps_index_find(&table->index, &table->list, name);
}

static bool table_append(Context *context, NameTable *table, Name name) {
    if (table->list.count == SMALL_NAMES - 2) {
        return BPS_BAD_INPUT(
            context,
            "one side has over 2^31 - 2 names that are texts or large integers; number them");
    }
    return bps_list_append(context, &table->list, name) &&
           bps_index_update(context, &table->index, &table->list);
}

/* Widens the bitset, which takes over the sparse members that it now covers. */
static bool widen(Context *context, NameSet *set, uint64_t limit) {
    if (!bps_resize(context, &set->dense, bitset_words(limit), sizeof *set->dense)) {
        return false;
    }
    set->dense_limit = (uint32_t)limit;
    NameTable before = set->sparse;
    set->sparse = (NameTable){0};
    bool ok = true;
    for (uint64_t number = 0; ok && number < before.list.count; number++) {
        Name name = name_at(&before.list, number);
        if (name.value < limit) {
            bitset_add(set->dense, name.value);
        } else {
            ok = table_append(context, &set->sparse, name);
        }
    }
    free_table(&before);
    return ok;
}

static uint64_t limit_for(Name name) {
    return (uint64_t)1 << bit_length(name.value | 1023);
}

static bool is_small(Name name) {
    return !name.text && name.value < SMALL_NAMES;
}

bool bps_names_widen(Context *context, NameSet *set) {
    uint64_t limit = 0;
    for (uint64_t number = 0; number < set->sparse.list.count; number++) {
        uint64_t wanted = limit_for(name_at(&set->sparse.list, number));
        limit = wanted <= set->most_dense ? max64(limit, wanted) : limit;
    }
    return limit == 0 || widen(context, set, limit);
}

bool bps_names_add_slowly(Context *context, NameSet *set, Name name) {
    NameTable *table = is_small(name) ? &set->sparse : &set->large;
    if (table_find(table, name) != BPSTREAM_NO_VERTEX) {
        return true;
    }
    if (!table_append(context, table, name)) {
        return false;
    }
    set->count++;
    if (!is_small(name)) {
        return true;
    }
    uint64_t limit = limit_for(name);
    return (set->most_dense && limit > set->most_dense) ||
           limit > max64(ALWAYS_DENSE, set->count * BITS_PER_MEMBER) || widen(context, set, limit);
}

void bps_names_warm(const NameSet *set, const Name *names, size_t count) {
    bps_index_warm(&set->sparse.index, &set->sparse.list, names, count);
}

bool bps_names_have_slowly(const NameSet *set, Name name) {
    return table_find(is_small(name) ? &set->sparse : &set->large, name) != BPSTREAM_NO_VERTEX;
}

static bool rank_sparse(Context *context, NameTable *table) {
    uint32_t count = (uint32_t)table->list.count;
    uint64_t *keys = NULL;
    bool ok = BPS_ALLOCATE(context, keys, 2 * (size_t)count) &&
              BPS_ALLOCATE(context, table->order, count) &&
              BPS_ALLOCATE(context, table->ranks, count);
    if (ok) {
        for (uint32_t number = 0; number < count; number++) {
            keys[number] = name_at(&table->list, number).value << 32 | number;
        }
        bps_sort(keys, keys + count, count);
        for (uint32_t rank = 0; rank < count; rank++) {
            table->order[rank] = (uint32_t)keys[rank];
            table->ranks[table->order[rank]] = rank;
        }
    }
    bps_free(keys);
    return ok;
}

bool bps_names_seal(Context *context, NameSet *set) {
    size_t words = set->dense_limit / 64;
    if (!BPS_ALLOCATE(context, set->dense_ranks, words)) {
        return false;
    }
    for (size_t word = 0; word < words; word++) {
        set->dense_ranks[word] = (uint32_t)set->dense_count;
        set->dense_count += (uint64_t)__builtin_popcountll(set->dense[word]);
    }
    return rank_sparse(context, &set->sparse);
}

uint32_t bps_names_rank(const NameSet *set, uint32_t integer) {
    if (integer < set->dense_limit) {
        uint64_t before = set->dense[integer / 64] & (((uint64_t)1 << integer % 64) - 1);
        return set->dense_ranks[integer / 64] + (uint32_t)__builtin_popcountll(before);
    }
    return (uint32_t)set->dense_count +
           set->sparse.ranks[table_find(&set->sparse, integer_name(integer))];
}

void bps_names_set_rank(NameSet *set, uint32_t integer, uint32_t rank) {
    if (integer >= set->dense_limit) {
        set->sparse.ranks[table_find(&set->sparse, integer_name(integer))] =
            rank - (uint32_t)set->dense_count;
    }
}

bool bps_names_next(const NameSet *set, uint64_t *cursor, uint32_t *integer) {
    while (*cursor < set->dense_limit) {
        uint64_t members = bitset_window(set->dense, *cursor, set->dense_limit);
        if (members) {
            *integer = (uint32_t)(*cursor + lowest_bit(members));
            *cursor = (uint64_t)*integer + 1;
            return true;
        }
        *cursor = min64(*cursor + 64, set->dense_limit);
    }
    uint64_t rank = (*cursor)++ - set->dense_limit;
    if (rank < set->sparse.list.count) {
        *integer = (uint32_t)name_at(&set->sparse.list, set->sparse.order[rank]).value;
        return true;
    }
    return false;
}

uint64_t bps_names_limit(const NameSet *set) {
    uint64_t sparse = set->sparse.list.count;
    if (sparse) {
        return name_at(&set->sparse.list, set->sparse.order[sparse - 1]).value + 1;
    }
    for (size_t word = set->dense_limit / 64; word-- > 0;) {
        if (set->dense[word]) {
            return word * 64 + bit_length(set->dense[word]);
        }
    }
    return 0;
}
