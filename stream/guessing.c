#include "stream/guessing.h"

#include "base/memory.h"
#include "base/shared.h"
#include "stream/cut.h"
#include "stream/sifter.h"

enum {
    NARROW_BREADTH = 2,
    LEAST_BREADTH = 4,
    /* Each block read again adds this to the debt, and each block takes 1 off. */
    BLOCKS_TO_A_REREAD = 24,
    MOST_DEBT = 3 * BLOCKS_TO_A_REREAD,
    FIRST_PAUSE = 4,
    PAUSE_GROWTH = 8,
    MOST_UPDATES = 1 << 24
};

bool bps_guessing_open(Guessing *guessing, Source *source, const Sifter *sifter,
                       uint64_t blocks_ahead) {
    const Source *whole = whole_of(source);
    const Shape *shape = &whole->shape;
    /* In a random graph, a record loses so many of its candidates to those just before it. */
    uint64_t lost =
        blocks_ahead * (shape->edges / max64(whole->blocks, 1)) / max64(shape->linked[OFFLINE], 1);
    uint64_t degree = shape->edges / max64(shape->linked[ONLINE], 1);
    uint32_t most = (uint32_t)min64(max64(degree / 2, LEAST_BREADTH), MOST_BREADTH);
    *guessing =
        (Guessing){.source = source,
                   .takes_parts = sifter->takes_parts,
                   .breadth = (uint32_t)min64(
                       sifter->has_own_tastes ? NARROW_BREADTH : LEAST_BREADTH + 4 * lost, most),
                   .most_breadth = most,
                   .pause = FIRST_PAUSE};
    guessing->updates.breadth = guessing->breadth;
    if (!ranks_at_work(source->context) || is_helping(source->context)) {
        return true;
    }
    size_t room = min64(shape->edges, MOST_UPDATES);
    guessing->updates.items = bps_allocate_sparse(source->context, room * sizeof(uint64_t), 0);
    guessing->updates.capacity = guessing->updates.items ? room : 0;
    return guessing->updates.items != NULL;
}

void bps_guessing_close(Guessing *guessing) {
    bps_free(guessing->updates.items);
    bps_packed_scan_close(guessing->spare);
    bps_joiner_free(&guessing->joiner);
}

void bps_guessing_advance(Guessing *guessing, const Block *block) {
    if (block->place <= guessing->visited) {
        return;
    }
    guessing->visited = block->place;
    guessing->debt -= guessing->debt > 0;
    if (guessing->pause_left > 0 && --guessing->pause_left == 0) {
        POST(guessing->updates.breadth, guessing->breadth);
    }
}

static void note_reread(Guessing *guessing, uint32_t breadth) {
    /* Blocks that were on their way when the last pause began tell nothing new. */
    if (guessing->pause_left > 0 || breadth < guessing->breadth) {
        return;
    }
    guessing->debt += BLOCKS_TO_A_REREAD;
    if (guessing->debt > MOST_DEBT) {
        POST(guessing->updates.breadth, 0);
        guessing->debt = 0;
        guessing->breadth = (uint32_t)min64(2 * (uint64_t)breadth, guessing->most_breadth);
        guessing->pause_left = guessing->pause;
        guessing->pause = min64(PAUSE_GROWTH * guessing->pause, UINT32_MAX);
    }
}

static bool fetch(Guessing *guessing, uint64_t place) {
    Source *source = guessing->source;
    guessing->spare = guessing->spare ? guessing->spare : bps_packed_spare_open(whole_of(source));
    guessing->after_fetched = place;
    if (!guessing->spare ||
        !bps_fetch_block(guessing->spare, &guessing->after_fetched, &guessing->fetched)) {
        return false;
    }
    if (source->uncut) {
        bps_cut_block(source->cutoff, &guessing->fetched);
    }
    return true;
}

static bool fetch_rest_of_record(Guessing *guessing, Block *record) {
    bool ok = bps_join(guessing->source, &guessing->joiner, record);
    while (ok && guessing->joiner.record.unfinished &&
           (ok = fetch(guessing, guessing->after_fetched))) {
        const Block part = records_of(&guessing->fetched, 0, 1);
        ok = bps_join(guessing->source, &guessing->joiner, &part);
    }
    *record = guessing->joiner.record;
    return ok;
}

bool bps_look_again(const Block *guessed, Block *whole) {
    Guessing *guessing = guessed->guessing;
    const Block *fetched = &guessing->fetched;
    if (fetched->place != guessed->place) {
        note_reread(guessing, guessed->breadth);
        if (!fetch(guessing, guessed->place)) {
            return false;
        }
    }
    if (guessed->first < fetched->first ||
        guessed->first - fetched->first + guessed->records > fetched->records) {
        return bps_graph_changed(guessing->source->context);
    }
    Block found = records_of(fetched, guessed->first - fetched->first, guessed->records);
    if (found.unfinished && !guessing->takes_parts && !fetch_rest_of_record(guessing, &found)) {
        return false;
    }
    found.notes = guessed->notes;
    found.guessing = guessing;
    *whole = found;
    return true;
}
