#include "passes/check/verify.h"

#include "base/memory.h"
#include "stream/names/cursor.h"
#include "stream/sifter.h"

bool bps_claim_matching(Source *source, Claims *claims, const char *label) {
    const uint64_t *numbers = source->shape.numbers;
    claims->pairs_label = label;
    if (!BPS_ALLOCATE(source->context, claims->partners, numbers[ONLINE])) {
        return false;
    }
    memset(claims->partners, 0xff, numbers[ONLINE] * sizeof *claims->partners);
    return BPS_ALLOCATE(source->context, claims->used, bitset_words(numbers[OFFLINE]));
}

bool bps_claim_cover(Source *source, Claims *claims, const char *label) {
    const uint64_t *numbers = source->shape.numbers;
    claims->cover_label = label;
    return BPS_ALLOCATE(source->context, claims->cover[ONLINE], bitset_words(numbers[ONLINE])) &&
           BPS_ALLOCATE(source->context, claims->cover[OFFLINE], bitset_words(numbers[OFFLINE]));
}

void bps_claims_free(Claims *claims) {
    bps_free(claims->partners);
    bps_free(claims->used);
    bps_free(claims->cover[ONLINE]);
    bps_free(claims->cover[OFFLINE]);
}

int bps_claim_pair(Claims *claims, uint32_t online, uint32_t offline) {
    if (claims->partners[online] != NO_VERTEX) {
        return ONLINE;
    }
    if (bitset_has(claims->used, offline)) {
        return OFFLINE;
    }
    claims->partners[online] = offline;
    bitset_add(claims->used, offline);
    claims->pairs++;
    return -1;
}

void bps_claim_cover_vertex(Claims *claims, int side, uint32_t vertex) {
    claims->cover_size += !bitset_has(claims->cover[side], vertex);
    bitset_add(claims->cover[side], vertex);
}

typedef struct {
    Source *source;
    Claims claims;
    Shape counted;
    bool partner_seen; /* in the present record */
    bool maximal;
} Check;

bool bps_reject(Source *source, const char *label, const char *before, const uint32_t vertices[2],
                const char *after) {
    char spelled[2][BPSTREAM_MAX_NAME + 1];
    for (int side = ONLINE; side <= OFFLINE; side++) {
        if (!bps_find_name(source, side, vertices[side], spelled[side])) {
            return false;
        }
    }
    return BPS_FAIL(&source->context->error, BPSTREAM_REJECTED, "%s: %s ('%.200s', '%.200s') %s",
                    label, before, spelled[ONLINE], spelled[OFFLINE], after);
}

static bool check_pair(Check *check, uint32_t online, const uint32_t *neighbours, size_t count,
                       bool ends) {
    const Claims *claims = &check->claims;
    uint32_t partner = claims->partners[online];
    if (partner == NO_VERTEX) {
        for (size_t at = 0; check->maximal && at < count; at++) {
            check->maximal = bitset_has(claims->used, neighbours[at]);
        }
        return true;
    }
    unsigned seen = check->partner_seen;
    for (size_t at = 0; at < count; at++) {
        seen |= neighbours[at] == partner;
    }
    check->partner_seen = seen && !ends;
    return seen || !ends ||
           bps_reject(check->source, claims->pairs_label, "the pair", (uint32_t[]){online, partner},
                      "is not an edge of the graph");
}

static bool check_cover(const Check *check, uint32_t online, const uint32_t *neighbours,
                        size_t count) {
    const Claims *claims = &check->claims;
    for (size_t at = 0; !bitset_has(claims->cover[ONLINE], online) && at < count; at++) {
        if (!bitset_has(claims->cover[OFFLINE], neighbours[at])) {
            return bps_reject(check->source, claims->cover_label, "the edge",
                              (uint32_t[]){online, neighbours[at]}, "has neither end in the cover");
        }
    }
    return true;
}

static bool check_block(void *state, const Block *block) {
    Check *check = state;
    for (uint32_t record = 0; record < block->records; record++) {
        const uint32_t *neighbours = block->neighbours + block->starts[record];
        size_t count = block->starts[record + 1] - block->starts[record];
        uint32_t online = block->first + record;
        if ((check->claims.partners &&
             !check_pair(check, online, neighbours, count, record_ends(block, record))) ||
            (check->claims.cover[ONLINE] && !check_cover(check, online, neighbours, count))) {
            return false;
        }
    }
    return true;
}

/* Leaves the edges that the checks would stop at. */
static void sift_block(void *state, Block *block, unsigned thread) {
    (void)thread;
    const Claims *claims = &((const Check *)state)->claims;
    WALK(walk, block) {
        uint32_t online = block->first + walk.record;
        uint32_t partner = claims->partners ? claims->partners[online] : NO_VERTEX;
        bool is_free = claims->partners && partner == NO_VERTEX;
        bool is_exposed = claims->cover[ONLINE] && !bitset_has(claims->cover[ONLINE], online);
        for (uint32_t at = walk.begin; at < walk.end; at++) {
            uint32_t offline = block->neighbours[at];
            bool could_be_added = is_free && !bitset_has(claims->used, offline);
            bool is_uncovered = is_exposed && !bitset_has(claims->cover[OFFLINE], offline);
            if (offline == partner || could_be_added || is_uncovered) {
                keep_edge_at(&walk, block, at);
                is_free &= !could_be_added;
                is_exposed &= !is_uncovered;
            }
        }
    }
}

static bool run_check(Source *source, void *state) {
    static const Sifter SIFTER = {sift_block, .takes_parts = true};
    Check *check = state;
    return bps_scan_and_count(source, &(Visitor){"verifying", check_block, check, &SIFTER},
                              &check->counted);
}

static void serialise_claims(Serialiser *serialiser, Source *source, void *state) {
    Claims *claims = &((Check *)state)->claims;
    const uint64_t *numbers = source->shape.numbers;
    SERIALISE_IF_ANY(serialiser, claims->partners, numbers[ONLINE]);
    SERIALISE_IF_ANY(serialiser, claims->used, bitset_words(numbers[OFFLINE]));
    SERIALISE_IF_ANY(serialiser, claims->cover[ONLINE], bitset_words(numbers[ONLINE]));
    SERIALISE_IF_ANY(serialiser, claims->cover[OFFLINE], bitset_words(numbers[OFFLINE]));
}

const RemoteRead bps_verify_remote_read = {sizeof(Check), serialise_claims, run_check, BY_SCAN};

bool bps_verify(Source *source, const Claims *claims, bpstream_verdict *verdict) {
    Check check = {source, *claims, .maximal = true};
    const Shape *stated = &source->shape;
    if (!bps_run_remote_read(source, &bps_verify_remote_read, &check)) {
        return false;
    }
    const Shape counted = check.counted;
    if (source->measured && (counted.linked[ONLINE] != stated->linked[ONLINE] ||
                             counted.linked[OFFLINE] != stated->linked[OFFLINE] ||
                             counted.max_degree != stated->max_degree)) {
        return BPS_BAD_INPUT(source->context,
                             "the graph's stored totals disagree with its edges; pack it again");
    }
    if (!claims->partners) {
        *verdict = BPSTREAM_INTACT;
    } else if (claims->cover[ONLINE] && claims->cover_size == claims->pairs) {
        *verdict = BPSTREAM_MAXIMUM;
    } else {
        *verdict = check.maximal ? BPSTREAM_MAXIMAL : BPSTREAM_VALID;
    }
    return true;
}
