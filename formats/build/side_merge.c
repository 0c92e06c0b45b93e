/* Walks a side's names in name order, to number them and to write them. */
#include "base/heap.h"
#include "base/memory.h"
#include "formats/build/side.h"
#include "stream/packed/name_codec.h"

/* The head of a run, or of the table in memory. */
typedef struct {
    uint64_t digits; /* after the bytes that all keys share, which settle most comparisons */
    const uint8_t *record;
    size_t run;
} Head;

typedef struct {
    Context *context;
    Side *side;
    Head *heap;
    size_t heads;
    uint64_t rank; /* in the table, if no run was written */
    /* The small integers, which are in no table. */
    uint64_t cursor;
    uint32_t small;
    bool has_small;
    KeptName last;
    uint32_t last_number;
    bool has_last;
    PackedWriter *writer; /* NULL while numbering */
    int which;
} Merge;

static inline bool precedes(Head first, Head second) {
    return first.digits != second.digits ? first.digits < second.digits
                                         : bps_compare_records(first.record, second.record) < 0;
}

DEFINE_HEAP(heads, Head, precedes)

static bool load_head(Merge *merge, Head *head) {
    Side *side = merge->side;
    if (side->run_count == 0) {
        head->record = merge->rank < side->table.count
                           ? interner_record_at(&side->table, merge->rank++)
                           : NULL;
        return true;
    }
    Spool *records = &side->runs[head->run].records;
    if (!spool_peek(merge->context, records, &head->record)) {
        return false;
    }
    if (head->record) {
        head->digits = bps_record_digits(head->record, side->shared_bytes);
        spool_pass(records, record_bytes(head->record));
    } else {
        bps_spool_free(records);
    }
    return true;
}

static bool write_name(Context *context, Side *side, PackedWriter *writer, int which, Name name) {
    bps_watch_distinct_name(context, &side->watch, name);
    return bps_writer_name(writer, which, name);
}

/* A list is needed where the walk cannot be repeated, or the order is not its own. */
static bool take_new_name(Merge *merge, Name name) {
    Side *side = merge->side;
    if (merge->writer) {
        return write_name(merge->context, side, merge->writer, merge->which, name);
    }
    merge->last_number = (uint32_t)side->count;
    if (side->run_count > 0 || side->has_records || side->count == MAX_VERTICES) {
        return bps_side_list(merge->context, side, name);
    }
    side->count++;
    return true;
}

/* Up to a name, or all for NULL. */
static bool take_small_names(Merge *merge, const Name *before) {
    Side *side = merge->side;
    for (; merge->has_small && (!before || before->text || merge->small < before->value);
         merge->has_small = bps_names_next(&side->small, &merge->cursor, &merge->small)) {
        if (!take_new_name(merge, integer_name(merge->small))) {
            return false;
        }
        if (!merge->writer && side->is_frozen) {
            bps_names_set_rank(&side->small, merge->small, merge->last_number);
        }
    }
    return true;
}

/* A ticket, its number and, in case all names turn out to be dense integers, its name. */
static size_t number_bytes(const Side *side) {
    return side->largest < SMALL_NAMES ? 12 : 8;
}

static bool give_number(Merge *merge, const Head *head, Name name) {
    Side *side = merge->side;
    uint32_t ticket = record_ticket(head->record) - SMALL_NAMES;
    if (side->run_count == 0) {
        side->numbers[ticket] = merge->last_number;
        return true;
    }
    uint8_t *entry =
        spool_append(merge->context, &side->runs[head->run].numbers, number_bytes(side));
    if (entry) {
        store32(entry + number_bytes(side) - 4, (uint32_t)name.value);
        store32(entry, ticket);
        store32(entry + 4, merge->last_number);
    }
    return entry != NULL;
}

static bool take_head(Merge *merge, const Head *head) {
    Side *side = merge->side;
    Name name = bps_record_name(head->record);
    bool may_repeat = side->run_count > 0 || side->is_mirrored;
    bool repeats = merge->has_last && bps_compare_names(name, merge->last.name) == 0;
    if (may_repeat && !repeats) {
        keep_name(&merge->last, name);
        merge->has_last = true;
    }
    if (side->has_records && (!side->is_mirrored || record_ticket(head->record) < SMALL_NAMES)) {
        char spelled[BPSTREAM_MAX_NAME + 1];
        merge->last_number = record_ticket(head->record);
        return !repeats ||
               BPS_BAD_INPUT(merge->context,
                             "%s: the online vertex '%.80s' has a line already; join its "
                             "lines, or give the graph as an edge list",
                             side->label, bps_name_text(name, spelled));
    }
    return (repeats || (take_small_names(merge, &name) && take_new_name(merge, name))) &&
           (merge->writer || give_number(merge, head, name));
}

static bool walk(Merge *merge) {
    Side *side = merge->side;
    size_t runs = max64(side->run_count, 1);
    merge->has_small =
        !side->has_records && bps_names_next(&side->small, &merge->cursor, &merge->small);
    bool ok = BPS_ALLOCATE(merge->context, merge->heap, runs);
    for (size_t run = 0; ok && run < runs; run++) {
        merge->heap[merge->heads].run = run;
        ok = load_head(merge, &merge->heap[merge->heads]);
        merge->heads += ok && merge->heap[merge->heads].record;
    }
    heads_heapify(merge->heap, ok ? merge->heads : 0);
    while (ok && merge->heads > 0) {
        Head head = merge->heap[0];
        ok = take_head(merge, &head) && load_head(merge, &head);
        if (ok) {
            head = head.record ? head : merge->heap[--merge->heads];
            heads_sift_down(merge->heap, merge->heads, 0, head);
        }
    }
    bps_free(merge->heap);
    return ok && take_small_names(merge, NULL);
}

bool bps_side_seal(Context *context, void *state) {
    Side *side = state;
    bool is_listed_whole = side->has_records && !side->is_mirrored;
    bool ok = side->run_count > 0 || is_listed_whole ||
              (bps_interner_sort(context, &side->table) &&
               BPS_ALLOCATE(context, side->numbers, side->table.count));
    if (side->run_count > 0 || is_listed_whole) {
        bps_interner_free(&side->table);
    }
    if (side->has_records) {
        bps_names_free(&side->small);
    }
    ok = ok && bps_names_seal(context, &side->small);
    if (side->run_count == 0 && side->table.count == 0 && !side->has_records) {
        side->count = side->small.count;
    } else {
        ok = ok && walk(&(Merge){.context = context, .side = side});
    }
    for (size_t run = 0; ok && run < side->run_count; run++) {
        ok = bps_spool_seal(context, &side->runs[run].numbers, true);
    }
    if (ok && side->largest < SMALL_NAMES) {
        side->limit = max64(bps_names_limit(&side->small),
                            side->largest_run || side->table.count ? side->largest + 1 : 0);
    }
    return ok && bps_spool_seal(context, &side->listed, false);
}

bool bps_side_load_epoch(Context *context, Side *side, size_t epoch, bool by_value) {
    if (side->run_count == 0) {
        for (uint64_t rank = 0; by_value && rank < side->table.count; rank++) {
            const uint8_t *record = interner_record_at(&side->table, rank);
            side->numbers[record_ticket(record) - SMALL_NAMES] =
                (uint32_t)bps_record_name(record).value;
        }
        return true;
    }
    Spool *numbers = &side->runs[epoch].numbers;
    const uint8_t *entry = NULL;
    bool ok = side->numbers || BPS_ALLOCATE(context, side->numbers, side->largest_run);
    while (ok && (ok = spool_peek(context, numbers, &entry)) && entry) {
        side->numbers[load32(entry)] = load32(entry + (by_value ? 8 : 4));
        spool_pass(numbers, number_bytes(side));
    }
    bps_spool_free(numbers);
    return ok;
}

bool bps_side_write_names(Context *context, Side *side, PackedWriter *writer, int which) {
    if (side->run_count == 0 && !side->has_records) {
        return walk(&(Merge){.context = context, .side = side, .writer = writer, .which = which});
    }
    bool ok = true;
    for (uint64_t number = 0; ok && number < side->consecutive; number++) {
        ok = write_name(context, side, writer, which, integer_name(side->first + number));
    }
    Spool *listed = &side->listed;
    uint64_t previous = 0;
    for (const uint8_t *at = NULL; ok && (ok = spool_peek(context, listed, &at)) && at;) {
        Name name;
        const uint8_t *end = bps_decode_name(at, listed->block + listed->end, &name, &previous);
        ok = end ? write_name(context, side, writer, which, name)
                 : bps_spool_is_damaged(context, listed);
        spool_pass(listed, ok ? (size_t)(end - at) : 0);
    }
    return ok;
}
