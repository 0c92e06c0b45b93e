/* Minimum loads without weights, as up to three flows in one kernel. Pushes never lower an offline
 * load or the number of pairs, so each stage keeps what the earlier ones won.
 *
 * 1. Offline vertices have room only for their minimums.
 * 2. All have their capacities.
 * 3. Online vertices have room only for their minimums, and take from those that have more. */
#ifndef BPS_PASSES_CARDINALITY_STAGES_H
#define BPS_PASSES_CARDINALITY_STAGES_H

#include "passes/cardinality/kernel.h"

typedef enum { OFFLINE_MINIMUMS, MOST_PAIRS, ONLINE_MINIMUMS, NO_STAGE_LEFT } Stage;

typedef struct {
    const Problem *problem;
    Stage stage;
    Problem staged; /* with the present stage's capacities */
    bool is_proven; /* every shortfall so far is the least */
} Stages;

Stages bps_first_stage(const Problem *problem);
void bps_serialise_stages(Serialiser *serialiser, Stages *stages);

/* Whose minimums the present stage meets, if it is such a stage. */
static inline int side_of_stage(const Stages *stages) {
    return stages->stage == OFFLINE_MINIMUMS ? OFFLINE : ONLINE;
}

/* Of such a stage, whose kernel is solved. */
bool bps_meets_minimums(const Stages *stages, const Kernel *kernel);
/* `is_closed` tells that the search from the short vertices missed no edge of the graph. The
 * kernel must then be solved again, unless there is no stage left. */
bool bps_next_stage(Stages *stages, const Kernel *kernel, bool is_closed);
/* Counts the shortfall, and turns the matching's cover and the searches into prices. */
bool bps_price_stages(const Stages *stages, Matching *matching);

#endif
