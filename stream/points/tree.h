/* A k-d tree over one side's points, whose nodes know a plane under their prices. Prices mostly
 * slope as much as costs do, so the least price of a node would rule out little.
 *
 * The points are in the order of stream/points/order.h, so a node is a run of them, and needs no
 * links. */
#ifndef BPS_STREAM_POINTS_TREE_H
#define BPS_STREAM_POINTS_TREE_H

#include "stream/points/points.h"

enum { MOST_TREE_DIMENSIONS = 16, LEAF_BITS = 4, MOST_LEVELS = 32 };

/* More than the relative error of any bound's arithmetic. */
#define TREE_ERROR(dimensions) (0x1p-51 * (double)((dimensions) + 4))

/* A node is an array of doubles: these, and then its centre, its half widths and its slopes. */
enum {
    NODE_LEAST, /* of its prices; infinite if no point takes part */
    NODE_BASE,  /* no price is below the plane that has this height at the centre */
    NODE_CENTRE
};

typedef struct {
    const double *points;
    const double *prices;
    uint32_t count;
    size_t dimensions;
    unsigned levels;                /* the leaves are level 0 */
    size_t firsts[MOST_LEVELS + 1]; /* of each level's nodes */
    double *nodes;
} Tree;

static inline size_t node_size(size_t dimensions) {
    return NODE_CENTRE + 3 * dimensions;
}

static inline size_t first_point(unsigned level, size_t index) {
    return index << (level + LEAF_BITS);
}

static inline size_t end_of_points(const Tree *tree, unsigned level, size_t index) {
    return min64(first_point(level, index + 1), tree->count);
}

/* Given the first four fields. The caller frees the nodes, on failure too. */
bool bps_build_tree(Context *context, Tree *tree, unsigned threads);

/* Of arranged points. */
Searcher *bps_open_tree_search(Source *source, const Search *search, unsigned threads);

#endif
