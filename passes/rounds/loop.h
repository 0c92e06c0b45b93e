/* The end of a round of any solver that reads, bounds, solves and repeats. */
#ifndef BPS_PASSES_ROUNDS_LOOP_H
#define BPS_PASSES_ROUNDS_LOOP_H

#include "passes/matching.h"

/* UINT64_MAX without --max-reads. */
uint64_t bps_reads_left(const Source *source);
/* Whether the matching is proven, or as close to that as --within asks. */
bool bps_is_close_enough(const Source *source, const Matching *matching);
/* Reports the round. True if there is to be no other: `is_done`, or the reads have run out. */
bool bps_end_round(Source *source, Matching *matching, bool is_done);

enum { GAP_MEMORY = 4 };

/* The latest gaps between the size and the bound. All zeros is an empty history. */
typedef struct {
    uint64_t gaps[GAP_MEMORY];
    uint64_t rounds;
    uint64_t least;
    uint64_t rounds_since_least;
} GapHistory;

void bps_note_gap(GapHistory *history, const Matching *matching);
/* Whether the gap is still above this share of what it was some rounds ago, fewer than GAP_MEMORY.
 */
bool bps_gap_lingers(const GapHistory *history, unsigned rounds_ago, unsigned percent);

#endif
