/* The online matcher's part for capacities and weights. It holds each arrival's record, and a load
 * for every name that has been taken. */
#ifndef BPS_PASSES_ONLINE_ONLINE_ASSIGNER_H
#define BPS_PASSES_ONLINE_ONLINE_ASSIGNER_H

#include "base/top_k.h"
#include "passes/online/online_matcher.h"
#include "stream/attributes.h"
#include "stream/cut.h"

typedef struct {
    Name name;
    size_t place; /* of its text, while the record is read; SIZE_MAX for an integer */
    double weight;
} Neighbour;

typedef enum { ONLINE_CAPACITIES, OFFLINE_CAPACITIES, OFFLINE_WEIGHTS, TABLE_COUNT } AssignerTable;

/* The owner sets the first group of fields. */
typedef struct {
    OnlineMatcher *matcher;
    uint32_t capacities[2]; /* by side, where there is no table */
    bool has_table[TABLE_COUNT];
    Attributes tables[TABLE_COUNT];
    bool reads_values;
    Cutoff cutoff;
    bool has_edge_weights; /* the values count for more than the cut-off */
    bool minimizes;

    Attributes loads;
    uint64_t pairs;
    long double weight;
    uint64_t conflicts;
    uint64_t listed_arrivals;
    /* The present arrival. After the decision, its choices in name order. */
    Neighbour *neighbours;
    size_t count;
    size_t capacity;
    char *texts;
    size_t texts_used;
    size_t texts_capacity;
    Candidate *kept;
    size_t kept_capacity;
} OnlineAssigner;

static inline bool assigner_has_weights(const OnlineAssigner *assigner) {
    return assigner->has_edge_weights || assigner->has_table[OFFLINE_WEIGHTS];
}

void bps_assigner_free(OnlineAssigner *assigner);
void bps_assigner_begin(OnlineAssigner *assigner);
bool bps_assigner_offer(OnlineAssigner *assigner, Name neighbour, double weight);
bool bps_assigner_decide(OnlineAssigner *assigner, Name arrival);
/* Of the vertices so far that a table leaves out, and of its names that have not come. */
void bps_assigner_warn(const OnlineAssigner *assigner, AssignerTable table, const char *label);

#endif
