/* Carries state out of a process and back in: to a checkpoint, or to other ranks. One function
 * describes both directions, so they cannot drift apart. After a failure every call does nothing,
 * and `ok` is looked at once, at the end. */
#ifndef BPS_BASE_SERIALISE_H
#define BPS_BASE_SERIALISE_H

#include "base/context.h"

typedef struct Transfer Transfer;

struct Transfer {
    Context *context;
    const char *label; /* for messages */
    bool (*move)(Transfer *transfer, void *bytes, size_t length);
    bool is_reading;
    bool ok;
    /* Then every array that is read is a new one, which bps_return_loans frees. */
    bool lends;
    void **loans;
    size_t loan_count;
    size_t loan_capacity;
};

void bps_carry_bytes(Transfer *transfer, void *bytes, size_t length);
/* As 8 bytes, whatever its own size. Bits above `most` fail the reading. */
void bps_carry_number(Transfer *transfer, void *number, size_t size, uint64_t most);
void bps_carry_signed(Transfer *transfer, int *number, int most);
/* For a reading: zeros, or NULL after a failure. */
void *bps_new_array(Transfer *transfer, uint64_t count, size_t size);
/* Reads into the array that `pointer` points to, and first allocates it if that is NULL. */
void bps_carry_array(Transfer *transfer, void *pointer, uint64_t count, size_t size);
/* The same, after a number that says whether there is one. */
void bps_carry_if_any(Transfer *transfer, void *pointer, uint64_t count, size_t size);

/* Fails a reading that has come upon something impossible. Returns `ok`. */
bool bps_expect(Transfer *transfer, bool holds);
/* Of an array that may be NULL. `or_none` also allows UINT32_MAX. */
void bps_expect_below(Transfer *transfer, const uint32_t *numbers, uint64_t count, uint64_t limit,
                      bool or_none);
void bps_return_loans(Transfer *transfer);

#define CARRY_UP_TO(transfer, field, most) bps_carry_number(transfer, &(field), sizeof(field), most)
#define CARRY(transfer, field)                                                                     \
    CARRY_UP_TO(transfer, field, _Generic((field), bool : 1, default : UINT64_MAX))
#define CARRY_ARRAY(transfer, array, count)                                                        \
    bps_carry_array(transfer, &(array), count, sizeof *(array))
#define CARRY_IF_ANY(transfer, array, count)                                                       \
    bps_carry_if_any(transfer, &(array), count, sizeof *(array))
/* Only between the ranks of one build. Its pointers must be carried or set afterwards. */
#define CARRY_AS_IT_LIES(transfer, object) bps_carry_bytes(transfer, &(object), sizeof(object))

#endif
