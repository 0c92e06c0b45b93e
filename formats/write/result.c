#include "formats/write/result.h"

#include "base/memory.h"
#include "base/pipeline.h"

#define PAGE_BYTES (512 * KIB)

enum { INTEGER_BYTES = 28, MAX_THREADS = 3, SLOTS_PER_THREAD = 4 };

/* The lines of a range of online vertices. Any thread spells them; the caller's writes them. */
typedef struct {
    uint64_t first;
    uint64_t end;
    size_t length;
    char text[PAGE_BYTES];
} Page;

typedef struct {
    const NameList *names[2];
    const uint32_t *partners;
    Output *output;
    bool is_csv;
    uint64_t per_page;
    uint64_t claimed;
    Page *pages;
} Pairs;

static Claim claim_page(void *job, unsigned slot, Error *error) {
    (void)error;
    Pairs *pairs = job;
    Page *page = &pairs->pages[slot];
    page->first = pairs->claimed;
    page->end = pairs->claimed = min64(page->first + pairs->per_page, pairs->names[ONLINE]->count);
    return page->first < page->end ? CLAIMED : EXHAUSTED;
}

static bool spell_page(void *job, unsigned slot, unsigned thread, Error *error) {
    (void)thread;
    (void)error;
    const Pairs *pairs = job;
    const NameList online_names = *pairs->names[ONLINE];
    const NameList offline_names = *pairs->names[OFFLINE];
    const uint32_t *partners = pairs->partners;
    bool is_csv = pairs->is_csv;
    Page *page = &pairs->pages[slot];
    char *at = page->text;
    for (uint64_t online = page->first, end = page->end; online < end; online++) {
        if (partners[online] != NO_VERTEX) {
            const Name offline = name_at(&offline_names, partners[online]);
            at = put_pair(at, name_at(&online_names, online), &offline, is_csv);
        }
    }
    page->length = (size_t)(at - page->text);
    return true;
}

static bool write_page(void *job, unsigned slot) {
    const Pairs *pairs = job;
    const Page *page = &pairs->pages[slot];
    return bps_output_write(pairs->output, page->text, page->length) &&
           bps_progress(pairs->output->context, "writing pairs", "vertices", page->end,
                        pairs->names[ONLINE]->count);
}

static bool write_from_memory(Source *source, const uint32_t *partners, bool is_csv,
                              Output *output) {
    Context *context = source->context;
    Pairs pairs = {.names = {bps_source_names(source, ONLINE)},
                   .partners = partners,
                   .output = output,
                   .is_csv = is_csv};
    pairs.names[OFFLINE] = pairs.names[ONLINE] ? bps_source_names(source, OFFLINE) : NULL;
    if (!pairs.names[OFFLINE]) {
        return false;
    }
    pairs.per_page = PAGE_BYTES / (2 * (pairs.names[ONLINE]->longest_text +
                                        pairs.names[OFFLINE]->longest_text + INTEGER_BYTES));
    unsigned threads = (unsigned)min64(min64(bps_threads(context), MAX_THREADS),
                                       pairs.names[ONLINE]->count / pairs.per_page / 4 + 1);
    threads = (unsigned)max64(
        min64(threads, bps_memory_left(context) / (2 * PAGE_BYTES * SLOTS_PER_THREAD)), 1);
    const Pipeline pipeline = {
        &pairs,     threads,    threads == 1 ? 1 : threads * SLOTS_PER_THREAD,
        claim_page, spell_page, write_page};
    pairs.pages =
        bps_allocate_sparse(context, pipeline.slots * sizeof(Page), pipeline.slots * sizeof(Page));
    bool ok = pairs.pages && bps_run_pipeline(context, &pipeline);
    bps_free(pairs.pages);
    return ok;
}

static bool write_pair(const PairsStyle *style, const Name names[2], bool is_matched, double weight,
                       Output *output) {
    if (style->parquet) {
        return bps_parquet_pairs_add(style->parquet, names, weight);
    }
    char *at = output_reserve(output, 2 * (size_t)SPELLED_NAME_BYTES);
    if (at) {
        at = put_pair(at, names[ONLINE], is_matched ? &names[OFFLINE] : NULL, style->is_csv);
        output_advance(output,
                       style->has_weights ? put_third_field(at, weight, style->is_csv) : at);
    }
    return at != NULL;
}

static bool ask_for_partners(Lookup *lookup, const uint32_t *partners) {
    bool ok = true;
    for (uint64_t online = 0; ok && online < lookup->source->shape.numbers[ONLINE]; online++) {
        ok = partners[online] == NO_VERTEX || bps_ask_name(lookup, partners[online]);
    }
    return ok && bps_lookup_resolve(lookup);
}

static bool write_streaming(Source *source, const uint32_t *partners, const PairsStyle *style,
                            uint64_t bytes, Output *output) {
    NameCursor cursor = {0};
    Lookup lookup;
    uint64_t onlines = source->shape.numbers[ONLINE];
    bool ok = bps_lookup_open(&lookup, source, OFFLINE, NAME_BY_NUMBER, bytes) &&
              (!lookup_is_join(&lookup) || ask_for_partners(&lookup, partners)) &&
              bps_cursor_open(&cursor, source, ONLINE);
    for (uint64_t online = 0; ok && online < onlines; online++) {
        bool is_matched = partners[online] != NO_VERTEX;
        Name names[2];
        ok = cursor_read(&cursor, &names[ONLINE]) &&
             (!is_matched || lookup_name(&lookup, partners[online], &names[OFFLINE])) &&
             (online % (64 * KIB) ||
              bps_progress(source->context, "writing pairs", "vertices", online, onlines)) &&
             (!(is_matched || style->lists_unmatched) ||
              write_pair(style, names, is_matched, 1, output));
    }
    bps_cursor_close(&cursor);
    bps_lookup_close(&lookup);
    return ok;
}

static bool write_header(const PairsStyle *style, Output *output) {
    const char *header = style->has_weights ? CSV_WEIGHTED_HEADER "\n" : CSV_PAIRS_HEADER "\n";
    return !style->is_csv || bps_output_write(output, header, strlen(header));
}

bool bps_write_pair_list(Source *source, const KeyedValue *pairs, uint64_t count,
                         const PairsStyle *style, uint64_t held_bytes, Output *output) {
    NameCursor cursor = {0};
    Lookup lookup;
    bool ok = bps_lookup_open(&lookup, source, OFFLINE, NAME_BY_NUMBER,
                              bps_memory_for_names(source, held_bytes));
    for (uint64_t at = 0; ok && lookup_is_join(&lookup) && at < count; at++) {
        ok = bps_ask_name(&lookup, (uint32_t)pairs[at].key);
    }
    ok = ok && (!lookup_is_join(&lookup) || bps_lookup_resolve(&lookup)) &&
         bps_cursor_open(&cursor, source, ONLINE) && write_header(style, output);
    Name names[2] = {{0}, {0}};
    for (uint64_t at = 0, named = 0; ok && at < count; at++) {
        for (; ok && named <= pairs[at].key >> 32; named++) {
            ok = cursor_read(&cursor, &names[ONLINE]);
        }
        ok = ok && lookup_name(&lookup, (uint32_t)pairs[at].key, &names[OFFLINE]) &&
             (at % (64 * KIB) ||
              bps_progress(source->context, "writing pairs", "pairs", at, count)) &&
             write_pair(style, names, true, value_of(pairs[at].value), output);
    }
    bps_cursor_close(&cursor);
    bps_lookup_close(&lookup);
    return ok;
}

bool bps_write_pairs(Source *source, const uint32_t *partners, const PairsStyle *style,
                     uint64_t held_bytes, Output *output) {
    uint64_t bytes = bps_memory_for_names(source, held_bytes);
    /* Stored online names are read in order anyway, so only integers gain from threads. */
    bool fits =
        !source->namings[ONLINE].holder && !style->lists_unmatched && !style->parquet &&
        source->namings[OFFLINE].bytes + (uint64_t)MAX_THREADS * SLOTS_PER_THREAD * PAGE_BYTES <=
            bytes;
    return write_header(style, output) &&
           (fits ? write_from_memory(source, partners, style->is_csv, output)
                 : write_streaming(source, partners, style, bytes, output));
}

static bool write_side(Source *source, int side, const NameList *others, Remark *remark,
                       const void *state, Output *output) {
    NameCursor cursor;
    bool ok = bps_cursor_open(&cursor, source, side);
    uint64_t numbers = source->shape.numbers[side];
    for (uint64_t vertex = 0; ok && vertex < numbers + others->count; vertex++) {
        Name name = vertex < numbers ? integer_name(0) : name_at(others, vertex - numbers);
        char *at =
            output_reserve(output, SPELLED_NAME_BYTES + sizeof "offline\t\n" + MAX_REMARK_BYTES);
        ok = at && (vertex >= numbers || cursor_read(&cursor, &name)) &&
             (vertex % MIB || bps_keep_going(source->context));
        char space[MAX_REMARK_BYTES];
        const char *rest = remark(state, side, vertex, space);
        if (ok && rest) {
            at = stpcpy(
                put_escaped_name(stpcpy(at, side == ONLINE ? "online\t" : "offline\t"), name),
                rest);
            *at++ = '\n';
            output_advance(output, at);
        }
    }
    bps_cursor_close(&cursor);
    return ok;
}

bool bps_write_vertices(Source *source, const NameList *const others[2], Remark *remark,
                        const void *state, Output *output) {
    return write_side(source, ONLINE, others[ONLINE], remark, state, output) &&
           write_side(source, OFFLINE, others[OFFLINE], remark, state, output);
}
