/* Whole reads and writes on descriptors, through interruptions and short transfers. */
#ifndef BPS_BASE_FILE_H
#define BPS_BASE_FILE_H

#include "base/context.h"

/* How messages name a path, where "-" is standard input. */
const char *bps_input_label(const char *path);
/* Opens "-" as a copy of standard input, and refuses a directory. */
bool bps_open_input(const char *path, int *fd, Error *error);

/* At least one byte; none only at the end. */
bool bps_read_some(int fd, const char *label, void *bytes, size_t capacity, size_t *length,
                   Error *error);
/* Exactly `length` bytes: a file that ends sooner is an error. */
bool bps_read_at(int fd, const char *label, void *bytes, size_t length, uint64_t offset,
                 Error *error);
bool bps_write_all(int fd, const char *label, const void *bytes, size_t length, Error *error);
bool bps_write_at(int fd, const char *label, const void *bytes, size_t length, uint64_t offset,
                  Error *error);

/* For a file that was only read, or is being thrown away: a failed close can lose nothing. */
void bps_discard_fd(int *fd);

typedef struct {
    int fd;
    char label[256];
} Temporary;

bool bps_open_temporary(Context *context, Temporary *temporary);

#endif
