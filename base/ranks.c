#include "base/ranks.h"

/* A broadcast goes in pieces, each after its length, so that a rank which has failed can still take
 * in the rest. A length of 0 ends it. */
#define PIECE_BYTES (256 * KIB)

bool bps_agree(Context *context, bool ok) {
    Ranks *ranks = context->ranks;
    if (ranks->has_failed) {
        return false;
    }
    uint64_t first = ranks->least(ranks, ok ? ranks->size : ranks->rank);
    if (first == ranks->size) {
        return true;
    }
    Error error = context->error;
    ranks->broadcast(ranks, (unsigned)first, &error, sizeof error);
    context->error.status = error.status;
    *context->error.message = '\0';
    if (first > 0) {
        bps_format(context->error.message, MESSAGE_BYTES, "rank %u: ", (unsigned)first);
    }
    bps_append(context->error.message, MESSAGE_BYTES, "%s", error.message);
    ranks->has_failed = true;
    return false;
}

bool bps_hand_out(Context *context, void *bytes, uint64_t length) {
    Ranks *ranks = ranks_at_work(context);
    if (!ranks || !bps_agree(context, true)) {
        return !ranks;
    }
    ranks->broadcast(ranks, 0, bytes, length);
    ranks->bytes_out += length;
    return true;
}

bool bps_merge(Context *context, void *items, uint64_t count, size_t size, Combine *combine) {
    Ranks *ranks = ranks_at_work(context);
    if (!ranks || !bps_agree(context, true)) {
        return !ranks;
    }
    ranks->reduce(ranks, items, count, size, combine);
    ranks->bytes_in += count * size;
    return true;
}

static void unite(void *into, const void *from, size_t count) {
    for (size_t at = 0; at < count; at++) {
        ((uint64_t *)into)[at] |= ((const uint64_t *)from)[at];
    }
}

bool bps_merge_sets(Context *context, uint64_t *set, uint64_t bits) {
    return !set || bps_merge(context, set, bitset_words(bits), sizeof *set, unite);
}

static void keep_greater(void *into, const void *from, size_t count) {
    uint64_t *kept = into;
    for (size_t at = 0; at < count; at++) {
        kept[at] = max64(kept[at], ((const uint64_t *)from)[at]);
    }
}

bool bps_merge_greatest(Context *context, uint64_t *numbers, uint64_t count) {
    return !numbers || bps_merge(context, numbers, count, sizeof *numbers, keep_greater);
}

void bps_keep_higher(void *into, const void *from, size_t count) {
    double *kept = into;
    for (size_t at = 0; at < count; at++) {
        kept[at] = fmax(kept[at], ((const double *)from)[at]);
    }
}

bool bps_merge_highest(Context *context, double *values, uint64_t count) {
    return bps_merge(context, values, count, sizeof *values, bps_keep_higher);
}

static uint64_t announce(Broadcast *broadcast, uint64_t length) {
    Ranks *ranks = broadcast->serialiser.context->ranks;
    ranks->broadcast(ranks, 0, &length, sizeof length);
    ranks->bytes_out += sizeof length + length;
    broadcast->has_ended = length == 0;
    return length;
}

static void discard(Ranks *ranks, uint64_t length) {
    char piece[PIECE_BYTES];
    ranks->broadcast(ranks, 0, piece, length);
}

static bool move_pieces(Serialiser *serialiser, void *bytes, size_t length) {
    Ranks *ranks = serialiser->context->ranks;
    for (size_t done = 0; done < length; done += PIECE_BYTES) {
        uint64_t wanted = min64(length - done, PIECE_BYTES);
        uint64_t coming = announce((Broadcast *)serialiser, wanted);
        if (coming != wanted) {
            discard(ranks, coming);
            return BPS_BAD_USAGE(serialiser->context, ANOTHER_BUILD);
        }
        ranks->broadcast(ranks, 0, (char *)bytes + done, wanted);
    }
    return true;
}

void bps_broadcast_begin(Broadcast *broadcast, Context *context) {
    bool is_reading = is_helping(context);
    *broadcast = (Broadcast){.serialiser = {context, "a message of rank 0", move_pieces, is_reading,
                                            .ok = true, .lends = is_reading}};
}

bool bps_broadcast_end(Broadcast *broadcast) {
    while (!broadcast->has_ended) {
        discard(broadcast->serialiser.context->ranks, announce(broadcast, 0));
    }
    return broadcast->serialiser.ok;
}
