/* Checks a claimed matching and cover against the graph. It shares nothing with the solvers. */
#ifndef BPS_PASSES_CHECK_VERIFY_H
#define BPS_PASSES_CHECK_VERIFY_H

#include "stream/remote_read.h"

typedef struct {
    uint32_t *partners; /* by online vertex; NULL if no matching is claimed */
    uint64_t *used;     /* the offline vertices among them */
    uint64_t pairs;
    uint64_t *cover[2]; /* by side; NULL if no cover is claimed */
    uint64_t cover_size;
    const char *pairs_label;
    const char *cover_label;
} Claims;

bool bps_claim_matching(Source *source, Claims *claims, const char *label);
bool bps_claim_cover(Source *source, Claims *claims, const char *label);
void bps_claims_free(Claims *claims);

/* Returns -1, or the side whose vertex is in a pair already. */
int bps_claim_pair(Claims *claims, uint32_t online, uint32_t offline);
void bps_claim_cover_vertex(Claims *claims, int side, uint32_t vertex);

/* Always false. The message has the two names between `before` and `after`. */
bool bps_reject(Source *source, const char *label, const char *before, const uint32_t vertices[2],
                const char *after);
/* One read. An offender is a failure with the status BPSTREAM_REJECTED. */
bool bps_verify(Source *source, const Claims *claims, bpstream_verdict *verdict);

extern const RemoteRead bps_verify_remote_read;

#endif
