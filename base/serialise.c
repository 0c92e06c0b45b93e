#include "base/serialise.h"

#include "base/memory.h"

void bps_serialise_bytes(Serialiser *serialiser, void *bytes, size_t length) {
    serialiser->ok = serialiser->ok && (length == 0 || serialiser->move(serialiser, bytes, length));
}

bool bps_expect(Serialiser *serialiser, bool holds) {
    serialiser->ok =
        serialiser->ok && (holds || !serialiser->is_reading ||
                           BPS_BAD_INPUT(serialiser->context,
                                         "%s: holds an impossible state; remove it to start again",
                                         serialiser->label));
    return serialiser->ok;
}

void bps_expect_below(Serialiser *serialiser, const uint32_t *numbers, uint64_t count,
                      uint64_t limit, bool or_none) {
    bool holds = true;
    for (uint64_t at = 0; numbers && serialiser->ok && serialiser->is_reading && at < count; at++) {
        holds &= numbers[at] < limit || (or_none && numbers[at] == UINT32_MAX);
    }
    (void)bps_expect(serialiser, holds);
}

void bps_serialise_number(Serialiser *serialiser, void *number, size_t size, uint64_t most) {
    uint64_t wide = 0;
    memcpy(&wide, number, size);
    bps_serialise_bytes(serialiser, &wide, sizeof wide);
    if (serialiser->is_reading &&
        bps_expect(serialiser, wide <= most && bit_length(wide) <= 8 * size)) {
        memcpy(number, &wide, size);
    }
}

void bps_serialise_signed(Serialiser *serialiser, int *number, int most) {
    int64_t wide = *number;
    SERIALISE(serialiser, wide);
    if (serialiser->is_reading && bps_expect(serialiser, wide >= -most && wide <= most)) {
        *number = (int)wide;
    }
}

void *bps_new_array(Serialiser *serialiser, uint64_t count, size_t size) {
    Context *context = serialiser->context;
    bool has_room =
        serialiser->ok &&
        (!serialiser->lends || BPS_RESERVE(context, serialiser->loans, serialiser->loan_capacity,
                                           serialiser->loan_count + 1));
    void *array = has_room ? bps_allocate(context, count, size) : NULL;
    if (array && serialiser->lends) {
        serialiser->loans[serialiser->loan_count++] = array;
    }
    serialiser->ok = array != NULL;
    return array;
}

void bps_serialise_array(Serialiser *serialiser, void *pointer, uint64_t count, size_t size) {
    void *array;
    memcpy(&array, pointer, sizeof array);
    if (serialiser->is_reading && (serialiser->lends || !array)) {
        array = bps_new_array(serialiser, count, size);
        memcpy(pointer, &array, sizeof array);
    }
    bps_serialise_bytes(serialiser, array, count * size);
}

void bps_serialise_if_any(Serialiser *serialiser, void *pointer, uint64_t count, size_t size) {
    void *array;
    memcpy(&array, pointer, sizeof array);
    bool is_there = array != NULL;
    SERIALISE(serialiser, is_there);
    if (is_there) {
        bps_serialise_array(serialiser, pointer, count, size);
    } else if (serialiser->lends) {
        memset(pointer, 0, sizeof array);
    } else {
        (void)bps_expect(serialiser, !array);
    }
}

void bps_return_loans(Serialiser *serialiser) {
    for (size_t at = 0; at < serialiser->loan_count; at++) {
        bps_free(serialiser->loans[at]);
    }
    bps_free(serialiser->loans);
}
