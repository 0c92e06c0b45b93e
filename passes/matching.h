/* What an algorithm hands back. */
#ifndef BPS_PASSES_MATCHING_H
#define BPS_PASSES_MATCHING_H

#include "stream/source.h"

typedef struct {
    uint32_t *partners; /* by online vertex: its offline partner or NO_VERTEX. NULL if not kept */
    uint64_t size;
    uint64_t upper_bound;
    uint64_t
        *cover[2]; /* from the exact solver, by side: upper_bound vertices that touch every edge */
    unsigned passes;
    uint64_t pass_sizes[MAX_PASSES];
    bool out_of_reads;
} Matching;

void bps_matching_free(Matching *matching);

/* Records the end of a pass, and the bound that follows from the worst case of `advice_passes`
 * passes of Category-Advice. One pass stands for any algorithm that is greedy. */
bool bps_finish_pass(Source *source, Matching *matching, uint64_t size, unsigned advice_passes);

#endif
