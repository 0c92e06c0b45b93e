/* The parts of an audit that would else take a read of every pair of points. The audit's pairs are
 * in order. */
#ifndef BPS_PASSES_CHECK_POINT_AUDIT_H
#define BPS_PASSES_CHECK_POINT_AUDIT_H

#include "passes/check/audit.h"
#include "passes/check/bound.h"
#include "passes/proof.h"
#include "stream/remote_read.h"

/* In units of the prices' last digit: the most that is added to the bound, for each pair of an
 * online vertex, in place of a closer look. */
enum { CHECKED_LEEWAY = 2 * MOST_LEEWAY };

/* A record for each online vertex that is in a claimed pair, with those of them that are edges. */
bool bps_scan_claimed_pairs(const Audit *audit, RecordFunction *visit, void *state);
/* Adds the edges' excesses to `with_best`, once the pairs have their true weights. */
bool bps_bound_points(const Audit *audit, Bound *bound);
bool bps_is_maximal_among_points(const Audit *audit, bool *is_maximal);

extern const RemoteRead bps_inquiry_remote_read;

#endif
