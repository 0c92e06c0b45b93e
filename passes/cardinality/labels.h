/* Push-relabel on the stream: the first stage of the exact solver, and an algorithm of its own. */
#ifndef BPS_PASSES_CARDINALITY_LABELS_H
#define BPS_PASSES_CARDINALITY_LABELS_H

#include "passes/matching.h"

typedef struct {
    Source *source;
    Matching *matching;
    uint32_t *holders; /* by offline vertex: its mate, if its label is not 0 */
    uint8_t *labels;   /* one more than the offline vertices: the last stands for no neighbour */
    uint8_t *settled;  /* the labels as they were before the read, for the other threads */
    /* By online vertex. Matched: its other neighbour of least label, when last looked for. Free: a
     * lower bound on the labels of its neighbours. */
    uint32_t *spares;
    unsigned cut; /* the label that gives the bound */
    unsigned gap; /* the least label above 0 that nobody has */
} Labels;

/* Goes on from the matching's pairs, if a pass has run. */
bool bps_labels_init(Labels *labels, Source *source, Matching *matching);
void bps_labels_free(Labels *labels);
/* As a checkpoint has them, once the matching has its pairs. */
void bps_serialise_labels(Serialiser *serialiser, Labels *labels);
/* With the pairs and the cover. */
uint64_t bps_labels_bytes(const Shape *shape);

/* One read, which sets the size and the bound. */
bool bps_labels_read(Labels *labels);
/* Fills in the cover behind that bound. */
void bps_labels_cover(const Labels *labels);

#endif
