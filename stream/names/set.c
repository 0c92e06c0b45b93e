#include "stream/names/set.h"

#include "base/memory.h"

#include <stdlib.h>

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

static bool is_small(Name name) {
    return !name.text && name.value < SMALL_NAMES;
}

bool bps_names_add_slowly(Context *context, NameSet *set, Name name, uint32_t *ticket) {
    NameTable *table = is_small(name) ? &set->sparse : &set->large;
    uint32_t number = table_find(table, name);
    bool is_new = number == BPSTREAM_NO_VERTEX;
    *ticket = is_small(name) ? (uint32_t)name.value
                             : SMALL_NAMES + (is_new ? (uint32_t)table->list.count : number);
    if (!is_new) {
        return true;
    }
    if (!table_append(context, table, name)) {
        return false;
    }
    set->count++;
    if (!is_small(name)) {
        return true;
    }
    uint64_t limit = (uint64_t)1 << bit_length(name.value | 1023);
    return limit > max64(ALWAYS_DENSE, set->count * BITS_PER_MEMBER) || widen(context, set, limit);
}

void bps_names_warm(const NameSet *set, const Name *names, size_t count) {
    const NameTable *table =
        set->large.list.count > set->sparse.list.count ? &set->large : &set->sparse;
    bps_index_warm(&table->index, &table->list, names, count);
}

bool bps_names_have_slowly(const NameSet *set, Name name) {
    return table_find(is_small(name) ? &set->sparse : &set->large, name) != BPSTREAM_NO_VERTEX;
}

/* Most comparisons are settled by the prefix, without a cache miss on the name itself. */
typedef struct {
    uint64_t prefix;
    uint32_t number;
    bool is_text;
} SortEntry;

static int compare_entries(const void *left, const void *right, void *list) {
    const SortEntry *a = left;
    const SortEntry *b = right;
    if (a->is_text != b->is_text) {
        return a->is_text - b->is_text;
    }
    if (a->prefix != b->prefix) {
        return a->prefix < b->prefix ? -1 : 1;
    }
    return bps_compare_names(name_at(list, a->number), name_at(list, b->number));
}

static SortEntry sort_entry(const NameList *list, uint32_t number) {
    Name name = name_at(list, number);
    if (!name.text) {
        return (SortEntry){name.value, number, false};
    }
    uint64_t prefix = 0;
    memcpy(&prefix, name.text, min64(name.value, sizeof prefix));
    return (SortEntry){be64toh(prefix), number, true};
}

static bool seal_table(Context *context, NameTable *table) {
    uint32_t count = (uint32_t)table->list.count;
    SortEntry *entries = NULL;
    bool ok = BPS_ALLOCATE(context, entries, count) && BPS_ALLOCATE(context, table->order, count) &&
              BPS_ALLOCATE(context, table->ranks, count);
    if (ok) {
        for (uint32_t number = 0; number < count; number++) {
            entries[number] = sort_entry(&table->list, number);
        }
        qsort_r(entries, count, sizeof *entries, compare_entries, &table->list);
        for (uint32_t rank = 0; rank < count; rank++) {
            table->order[rank] = entries[rank].number;
            table->ranks[entries[rank].number] = rank;
        }
    }
    bps_free(entries);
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
    bps_index_free(&set->large.index); /* tickets lead to these names, so none is looked up again */
    return seal_table(context, &set->sparse) && seal_table(context, &set->large);
}

uint32_t bps_names_rank(const NameSet *set, uint32_t ticket) {
    if (ticket < set->dense_limit) {
        uint64_t before = set->dense[ticket / 64] & (((uint64_t)1 << ticket % 64) - 1);
        return set->dense_ranks[ticket / 64] + (uint32_t)__builtin_popcountll(before);
    }
    if (ticket < SMALL_NAMES) {
        return (uint32_t)set->dense_count +
               set->sparse.ranks[table_find(&set->sparse, integer_name(ticket))];
    }
    return (uint32_t)(set->dense_count + set->sparse.list.count) +
           set->large.ranks[ticket - SMALL_NAMES];
}

bool bps_names_next(const NameSet *set, uint64_t *cursor, uint32_t *ticket) {
    while (*cursor < set->dense_limit) {
        uint64_t members = bitset_window(set->dense, *cursor, set->dense_limit);
        if (members) {
            *ticket = (uint32_t)(*cursor + lowest_bit(members));
            *cursor = (uint64_t)*ticket + 1;
            return true;
        }
        *cursor = min64(*cursor + 64, set->dense_limit);
    }
    uint64_t rank = (*cursor)++ - set->dense_limit;
    if (rank < set->sparse.list.count) {
        *ticket = (uint32_t)name_at(&set->sparse.list, set->sparse.order[rank]).value;
        return true;
    }
    rank -= set->sparse.list.count;
    if (rank < set->large.list.count) {
        *ticket = SMALL_NAMES + set->large.order[rank];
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
