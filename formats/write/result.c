#include "formats/write/result.h"

#include "base/memory.h"
#include "base/pipeline.h"

#define PAGE_BYTES (512 * KIB)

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
    Page *page = &pairs->pages[slot];
    char *at = page->text;
    for (uint64_t online = page->first, end = page->end; online < end; online++) {
        if (partners[online] != NO_VERTEX) {
            at = put_escaped_name(at, name_at(&online_names, online));
            *at++ = '\t';
            at = put_escaped_name(at, name_at(&offline_names, partners[online]));
            *at++ = '\n';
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

bool bps_write_pairs(Source *source, const uint32_t *partners, Output *output) {
    enum { INTEGER_BYTES = 28, MAX_THREADS = 3, SLOTS_PER_THREAD = 4 };
    Context *context = source->context;
    Pairs pairs = {
        .names = {bps_source_names(source, ONLINE)}, .partners = partners, .output = output};
    pairs.names[OFFLINE] = pairs.names[ONLINE] ? bps_source_names(source, OFFLINE) : NULL;
    if (!pairs.names[OFFLINE]) {
        return false;
    }
    pairs.per_page = PAGE_BYTES / (2 * (pairs.names[ONLINE]->longest_text +
                                        pairs.names[OFFLINE]->longest_text + INTEGER_BYTES));
    unsigned threads = (unsigned)min64(min64(bps_threads(context), MAX_THREADS),
                                       pairs.names[ONLINE]->count / pairs.per_page / 4 + 1);
    const Pipeline pipeline = {
        &pairs,     threads,    threads == 1 ? 1 : threads * SLOTS_PER_THREAD,
        claim_page, spell_page, write_page};
    pairs.pages = bps_allocate_sparse(context, pipeline.slots * sizeof *pairs.pages);
    bool ok = pairs.pages && bps_run_pipeline(context, &pipeline) && bps_output_flush(output);
    bps_free(pairs.pages);
    return ok;
}

bool bps_write_vertices(Source *source, Remark *remark, const void *state, Output *output) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        const NameList *names = bps_source_names(source, side);
        if (!names) {
            return false;
        }
        for (uint64_t vertex = 0; vertex < names->count; vertex++) {
            char *at = output_reserve(output,
                                      SPELLED_NAME_BYTES + sizeof "offline\t\n" + MAX_REMARK_BYTES);
            if (!at || (vertex % MIB == 0 && !bps_keep_going(source->context))) {
                return false;
            }
            const char *rest = remark(state, side, vertex);
            if (rest) {
                at = put_escaped_name(stpcpy(at, side == ONLINE ? "online\t" : "offline\t"),
                                      name_at(names, vertex));
                at = stpcpy(at, rest);
                *at++ = '\n';
                output_advance(output, at);
            }
        }
    }
    return bps_output_flush(output);
}
