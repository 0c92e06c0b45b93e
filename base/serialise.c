#include "base/serialise.h"

#include "base/memory.h"

void bps_carry_bytes(Transfer *transfer, void *bytes, size_t length) {
    transfer->ok = transfer->ok && (length == 0 || transfer->move(transfer, bytes, length));
}

bool bps_expect(Transfer *transfer, bool holds) {
    transfer->ok =
        transfer->ok &&
        (holds || !transfer->is_reading ||
         BPS_BAD_INPUT(transfer->context, "%s: holds an impossible state; remove it to start again",
                       transfer->label));
    return transfer->ok;
}

void bps_expect_below(Transfer *transfer, const uint32_t *numbers, uint64_t count, uint64_t limit,
                      bool or_none) {
    bool holds = true;
    for (uint64_t at = 0; numbers && transfer->ok && transfer->is_reading && at < count; at++) {
        holds &= numbers[at] < limit || (or_none && numbers[at] == UINT32_MAX);
    }
    (void)bps_expect(transfer, holds);
}

void bps_carry_number(Transfer *transfer, void *number, size_t size, uint64_t most) {
    uint64_t wide = 0;
    memcpy(&wide, number, size);
    bps_carry_bytes(transfer, &wide, sizeof wide);
    if (transfer->is_reading &&
        bps_expect(transfer, wide <= most && bit_length(wide) <= 8 * size)) {
        memcpy(number, &wide, size);
    }
}

void bps_carry_signed(Transfer *transfer, int *number, int most) {
    int64_t wide = *number;
    CARRY(transfer, wide);
    if (transfer->is_reading && bps_expect(transfer, wide >= -most && wide <= most)) {
        *number = (int)wide;
    }
}

void *bps_new_array(Transfer *transfer, uint64_t count, size_t size) {
    Context *context = transfer->context;
    bool has_room = transfer->ok && (!transfer->lends ||
                                     BPS_RESERVE(context, transfer->loans, transfer->loan_capacity,
                                                 transfer->loan_count + 1));
    void *array = has_room ? bps_allocate(context, count, size) : NULL;
    if (array && transfer->lends) {
        transfer->loans[transfer->loan_count++] = array;
    }
    transfer->ok = array != NULL;
    return array;
}

void bps_carry_array(Transfer *transfer, void *pointer, uint64_t count, size_t size) {
    void *array;
    memcpy(&array, pointer, sizeof array);
    if (transfer->is_reading && (transfer->lends || !array)) {
        array = bps_new_array(transfer, count, size);
        memcpy(pointer, &array, sizeof array);
    }
    bps_carry_bytes(transfer, array, count * size);
}

void bps_carry_if_any(Transfer *transfer, void *pointer, uint64_t count, size_t size) {
    void *array;
    memcpy(&array, pointer, sizeof array);
    bool is_there = array != NULL;
    CARRY(transfer, is_there);
    if (is_there) {
        bps_carry_array(transfer, pointer, count, size);
    } else if (transfer->lends) {
        memset(pointer, 0, sizeof array);
    } else {
        (void)bps_expect(transfer, !array);
    }
}

void bps_return_loans(Transfer *transfer) {
    for (size_t at = 0; at < transfer->loan_count; at++) {
        bps_free(transfer->loans[at]);
    }
    bps_free(transfer->loans);
}
