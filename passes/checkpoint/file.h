/* The container of a checkpoint: named fields, in frames that are chained by checksums. No byte is
 * handed on before its frame is checked. docs/checkpoint-format.md specifies the bytes. */
#ifndef BPS_PASSES_CHECKPOINT_FILE_H
#define BPS_PASSES_CHECKPOINT_FILE_H

#include "base/output.h"
#include "base/serialise.h"

/* Both return NULL on failure. The output, and the descriptor, stay the caller's. */
Serialiser *bps_begin_writing(Output *output);
Serialiser *bps_begin_reading(Context *context, int fd, const char *label, uint64_t bytes);
/* Writes the end, or requires it. Frees the serialiser, on failure too. */
bool bps_end_checkpoint(Serialiser *serialiser);

/* Begins a field, and returns whether it is there. A name that starts with '~' marks an optional
 * field: the job must be able to go on without it, and its reader may stop at any point. Whoever
 * changes what such a field holds gives it a new name, and older ones are then passed over. So are
 * any optional ones that follow, so a phase has only one. */
bool bps_field(Serialiser *serialiser, const char *name);
/* For a reading: whether the present field has more bytes. */
bool bps_field_goes_on(Serialiser *serialiser);

/* Version 1 is a single field without a name, in which no optional one is found. */
bool bps_is_version_1(const Serialiser *serialiser);

#endif
