/* An audit's read. Any thread leaves a record only the edges that need a closer look: the claimed
 * pairs, those that may have an excess, and one that could be added. */
#ifndef BPS_PASSES_CHECK_SUSPECTS_H
#define BPS_PASSES_CHECK_SUSPECTS_H

#include "passes/check/audit.h"
#include "passes/check/bound.h"
#include "stream/remote_read.h"

/* The audit's pairs are in order, and its bound has begun if it has a proof. Adds the edges' own
 * values to the range, and the usable weights to the magnitudes unless those are NULL. */
bool bps_scan_suspects(const Audit *audit, const Bound *bound, ValueRange *range,
                       Magnitudes *magnitudes, RecordFunction *visit, void *state);

/* What another rank holds of an audit. */
typedef struct {
    Problem problem;
    Audit audit;
    Bound bound;
} AuditCopy;

/* On the other ranks, the two pointers come to lead into the copy. The bound may be NULL. */
void bps_serialise_audit(Serialiser *serialiser, Source *source, AuditCopy *copy,
                         const Audit **audit, const Bound **bound);

extern const RemoteRead bps_suspects_remote_read;

#endif
