/* Takes state out of a process and back in: to a checkpoint, or to other ranks. One function
 * describes both directions, so they cannot drift apart. After a failure every call does nothing,
 * and `ok` is looked at once, at the end. */
#ifndef BPS_BASE_SERIALISE_H
#define BPS_BASE_SERIALISE_H

#include "base/context.h"

typedef struct Serialiser Serialiser;

struct Serialiser {
    Context *context;
    const char *label; /* for messages */
    bool (*move)(Serialiser *serialiser, void *bytes, size_t length);
    bool is_reading;
    bool ok;
    /* Then every array that is read is a new one, which bps_return_loans frees. */
    bool lends;
    void **loans;
    size_t loan_count;
    size_t loan_capacity;
};

void bps_serialise_bytes(Serialiser *serialiser, void *bytes, size_t length);
/* As 8 bytes, whatever its own size. Bits above `most` fail the reading. */
void bps_serialise_number(Serialiser *serialiser, void *number, size_t size, uint64_t most);
void bps_serialise_signed(Serialiser *serialiser, int *number, int most);
/* For a reading: zeros, or NULL after a failure. */
void *bps_new_array(Serialiser *serialiser, uint64_t count, size_t size);
/* Reads into the array that `pointer` points to, and first allocates it if that is NULL. */
void bps_serialise_array(Serialiser *serialiser, void *pointer, uint64_t count, size_t size);
/* The same, after a number that says whether there is one. */
void bps_serialise_if_any(Serialiser *serialiser, void *pointer, uint64_t count, size_t size);

/* Fails a reading that has come upon something impossible. Returns `ok`. */
bool bps_expect(Serialiser *serialiser, bool holds);
/* Of an array that may be NULL. `or_none` also allows UINT32_MAX. */
void bps_expect_below(Serialiser *serialiser, const uint32_t *numbers, uint64_t count,
                      uint64_t limit, bool or_none);
void bps_return_loans(Serialiser *serialiser);

#define SERIALISE_UP_TO(serialiser, field, most)                                                   \
    bps_serialise_number(serialiser, &(field), sizeof(field), most)
#define SERIALISE(serialiser, field)                                                               \
    SERIALISE_UP_TO(serialiser, field, _Generic((field), bool : 1, default : UINT64_MAX))
#define SERIALISE_ARRAY(serialiser, array, count)                                                  \
    bps_serialise_array(serialiser, &(array), count, sizeof *(array))
#define SERIALISE_IF_ANY(serialiser, array, count)                                                 \
    bps_serialise_if_any(serialiser, &(array), count, sizeof *(array))
/* Only between the ranks of one build. Its pointers must be serialised or set afterwards. */
#define SERIALISE_RAW(serialiser, object) bps_serialise_bytes(serialiser, &(object), sizeof(object))

#endif
