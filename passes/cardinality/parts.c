/* A vertex that alternating paths reach from the free vertices of its own side is in surplus; one
 * that they reach from those of the other side is scarce. A read extends both searches by at least
 * a step, so this needs only the mates, and as many reads as the paths are long. */
#include "passes/cardinality/parts.h"

#include "base/memory.h"
#include "passes/rounds/loop.h"
#include "stream/sifter.h"

typedef struct {
    const uint64_t *numbers;
    const uint32_t *partners;
    uint64_t reads;
    uint32_t *holders;
    uint64_t *reached[2][2];
    bool has_grown;
} PartsSearch;

static void follow_record(PartsSearch *search, uint32_t online, const uint32_t *neighbours,
                          size_t degree) {
    uint64_t *const *forward = search->reached[ONLINE];
    uint64_t *const *backward = search->reached[OFFLINE];
    if (bitset_has(forward[ONLINE], online)) {
        for (size_t at = 0; at < degree; at++) {
            if (!bitset_has(forward[OFFLINE], neighbours[at])) {
                bitset_add(forward[OFFLINE], neighbours[at]);
                bitset_add(forward[ONLINE], search->holders[neighbours[at]]);
                search->has_grown = true;
            }
        }
        return;
    }
    for (size_t at = 0; at < degree && !bitset_has(backward[ONLINE], online); at++) {
        if (bitset_has(backward[OFFLINE], neighbours[at])) {
            bitset_add(backward[ONLINE], online);
            bitset_add(backward[OFFLINE], search->partners[online]);
            search->has_grown = true;
        }
    }
}

static bool follow_block(void *state, const Block *block) {
    for (uint32_t record = 0; record < block->records; record++) {
        follow_record(state, block->first + record, block->neighbours + block->starts[record],
                      block->starts[record + 1] - block->starts[record]);
    }
    return true;
}

static bool start(PartsSearch *search, Context *context, const uint64_t numbers[2]) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        if (!BPS_ALLOCATE(context, search->reached[ONLINE][side], bitset_words(numbers[side])) ||
            !BPS_ALLOCATE(context, search->reached[OFFLINE][side], bitset_words(numbers[side]))) {
            return false;
        }
    }
    if (!BPS_ALLOCATE(context, search->holders, numbers[OFFLINE])) {
        return false;
    }
    memset(search->holders, 0xff, numbers[OFFLINE] * sizeof *search->holders);
    for (uint32_t online = 0; online < numbers[ONLINE]; online++) {
        if (search->partners[online] == NO_VERTEX) {
            bitset_add(search->reached[ONLINE][ONLINE], online);
        } else {
            search->holders[search->partners[online]] = online;
        }
    }
    for (uint32_t offline = 0; offline < numbers[OFFLINE]; offline++) {
        bitset_add_if(search->reached[OFFLINE][OFFLINE], offline,
                      search->holders[offline] == NO_VERTEX);
    }
    return true;
}

static void serialise_search(Serialiser *serialiser, void *state) {
    PartsSearch *search = state;
    bps_field(serialiser, "parts");
    if (serialiser->is_reading) {
        serialiser->ok = start(search, serialiser->context, search->numbers);
    }
    SERIALISE(serialiser, search->reads);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        SERIALISE_ARRAY(serialiser, search->reached[ONLINE][side],
                        bitset_words(search->numbers[side]));
        SERIALISE_ARRAY(serialiser, search->reached[OFFLINE][side],
                        bitset_words(search->numbers[side]));
    }
}

bool bps_search_parts(Source *source, uint64_t most, uint64_t kept_back, Matching *matching) {
    PartsSearch search = {source->shape.numbers, matching->partners, .has_grown = true};
    const SavedState saved_state = {PARTS_PHASE, source, matching, serialise_search, &search};
    bool ok = bps_waiting_phase(source) == PARTS_PHASE
                  ? bps_resume(&saved_state)
                  : start(&search, source->context, search.numbers) && bps_await_read(&saved_state);
    while (ok && search.has_grown && search.reads < most && bps_reads_left(source) > kept_back) {
        search.has_grown = false;
        search.reads++;
        ok =
            bps_scan(source, &(Visitor){"explaining", follow_block, &search, &bps_whole_records}) &&
            (!search.has_grown || bps_await_read(&saved_state));
    }
    for (int root = ONLINE; root <= OFFLINE; root++) {
        for (int side = ONLINE; side <= OFFLINE; side++) {
            if (ok && !search.has_grown) {
                matching->reached[root][side] = search.reached[root][side];
            } else {
                bps_free(search.reached[root][side]);
            }
        }
    }
    bps_free(search.holders);
    return ok;
}
