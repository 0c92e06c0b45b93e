/* The three structs of Arrow's C data and C stream interfaces, whose layout is frozen. A struct
 * whose `release` is NULL is empty; one is moved by copying it and emptying the original. */
#ifndef BPS_FORMATS_ARROW_ABI_H
#define BPS_FORMATS_ARROW_ABI_H

#include <stdint.h>

typedef struct ArrowSchema {
    const char *format;
    const char *name;
    const char *metadata;
    int64_t flags;
    int64_t n_children;
    struct ArrowSchema **children;
    struct ArrowSchema *dictionary;
    void (*release)(struct ArrowSchema *schema);
    void *private_data;
} ArrowSchema;

typedef struct ArrowArray {
    int64_t length;
    int64_t null_count;
    int64_t offset;
    int64_t n_buffers;
    int64_t n_children;
    const void **buffers;
    struct ArrowArray **children;
    struct ArrowArray *dictionary;
    void (*release)(struct ArrowArray *array);
    void *private_data;
} ArrowArray;

typedef struct ArrowArrayStream {
    int (*get_schema)(struct ArrowArrayStream *stream, ArrowSchema *schema);
    int (*get_next)(struct ArrowArrayStream *stream, ArrowArray *batch);
    const char *(*get_last_error)(struct ArrowArrayStream *stream);
    void (*release)(struct ArrowArrayStream *stream);
    void *private_data;
} ArrowStream;

enum { ARROW_MAY_HAVE_NULLS = 2 };

/* For any of the three, also an empty one. */
#define ARROW_RELEASE(pointer) ((pointer)->release ? (pointer)->release(pointer) : (void)0)

#endif
