/* What makes a job the same job: a number for its graph, and for each option that shapes its
 * answer. Limits on time, reads, memory and threads are free to change. */
#ifndef BPS_PASSES_CHECKPOINT_IDENTITY_H
#define BPS_PASSES_CHECKPOINT_IDENTITY_H

#include "passes/run.h"

enum { MARK_COUNT = 19 };

typedef struct {
    uint64_t marks[MARK_COUNT];
} Identity;

/* A source that is no file or array takes a read. */
bool bps_identify(const Problem *problem, const Plan *plan, Identity *identity);
/* A reading fails, by name, at the first mark that is not the job's own. */
void bps_serialise_identity(Serialiser *serialiser, const Identity *identity);

#endif
