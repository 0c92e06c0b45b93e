#include "stream/points/tree.h"

#include "base/memory.h"
#include "base/pipeline.h"

enum { FITTED_POINTS = 48, TASK_BITS = 14 };

typedef struct {
    const Tree *tree;
    size_t first;
    size_t end;
    double *node;
} Cell;

/* Returns how many of its points take part. */
ALWAYS_INLINE size_t find_box(const Cell *cell, size_t dimensions) {
    const Tree *tree = cell->tree;
    double lows[MOST_TREE_DIMENSIONS];
    double highs[MOST_TREE_DIMENSIONS];
    double least = INFINITY;
    size_t count = 0;
    for (size_t axis = 0; axis < dimensions; axis++) {
        lows[axis] = INFINITY;
        highs[axis] = -INFINITY;
    }
    for (size_t at = cell->first; at < cell->end; at++) {
        if (tree->prices[at] == INFINITY) {
            continue;
        }
        for (size_t axis = 0; axis < dimensions; axis++) {
            double value = tree->points[at * dimensions + axis];
            lows[axis] = value < lows[axis] ? value : lows[axis];
            highs[axis] = value > highs[axis] ? value : highs[axis];
        }
        least = tree->prices[at] < least ? tree->prices[at] : least;
        count++;
    }
    double *centre = cell->node + NODE_CENTRE;
    for (size_t axis = 0; count > 0 && axis < dimensions; axis++) {
        centre[axis] = lows[axis] + (highs[axis] - lows[axis]) / 2;
        centre[dimensions + axis] = fmax(highs[axis] - centre[axis], centre[axis] - lows[axis]) *
                                    (1 + TREE_ERROR(dimensions));
    }
    cell->node[NODE_LEAST] = cell->node[NODE_BASE] =
        count > 0 ? least - fabs(least) * TREE_ERROR(dimensions) : least;
    return count;
}

/* The last row and column are the prices'. */
typedef double Moments[MOST_TREE_DIMENSIONS + 1][MOST_TREE_DIMENSIONS + 1];

/* Of an even sample. Its step is odd, as it may be every fourth point that takes part. */
ALWAYS_INLINE void find_moments(const Cell *cell, size_t count, size_t dimensions,
                                Moments moments) {
    const Tree *tree = cell->tree;
    double sums[MOST_TREE_DIMENSIONS + 1];
    double sampled = 0;
    for (size_t row = 0; row <= dimensions; row++) {
        sums[row] = 0;
        memset(moments[row], 0, (dimensions + 1) * sizeof **moments);
    }
    for (size_t at = cell->first; at < cell->end; at += count / FITTED_POINTS | 1) {
        double values[MOST_TREE_DIMENSIONS + 1];
        if (tree->prices[at] == INFINITY) {
            continue;
        }
        for (size_t axis = 0; axis < dimensions; axis++) {
            values[axis] = tree->points[at * dimensions + axis] - cell->node[NODE_CENTRE + axis];
        }
        values[dimensions] = tree->prices[at] - cell->node[NODE_LEAST];
        for (size_t row = 0; row <= dimensions; row++) {
            sums[row] += values[row];
            for (size_t column = row; column <= dimensions; column++) {
                moments[row][column] += values[row] * values[column];
            }
        }
        sampled++;
    }
    for (size_t row = 0; sampled > 0 && row < dimensions; row++) {
        for (size_t column = row; column <= dimensions; column++) {
            moments[row][column] -= sums[row] * sums[column] / sampled;
        }
    }
}

/* By least squares. A slope that the points hardly determine stays near 0. */
ALWAYS_INLINE void solve_for_slopes(Moments moments, size_t dimensions, double *slopes) {
    double ridge = 0x1p-1000;
    for (size_t axis = 0; axis < dimensions; axis++) {
        ridge += moments[axis][axis] * 0x1p-46;
    }
    for (size_t pivot = 0; pivot < dimensions; pivot++) {
        moments[pivot][pivot] = fmax(moments[pivot][pivot], 0) + ridge;
        for (size_t row = pivot + 1; row < dimensions; row++) {
            double factor = moments[pivot][row] / moments[pivot][pivot];
            for (size_t column = row; column <= dimensions; column++) {
                moments[row][column] -= factor * moments[pivot][column];
            }
        }
    }
    for (size_t row = dimensions; row-- > 0;) {
        double rest = moments[row][dimensions];
        for (size_t column = row + 1; column < dimensions; column++) {
            rest -= moments[row][column] * slopes[column];
        }
        slopes[row] = rest / moments[row][row];
    }
}

/* Keeps the plane if, lowered under every price, it is higher at the centre than the least. */
ALWAYS_INLINE void lower_plane(const Cell *cell, const double *slopes, size_t dimensions) {
    const Tree *tree = cell->tree;
    double *centre = cell->node + NODE_CENTRE;
    double base = INFINITY;
    double tilt = 0;
    for (size_t at = cell->first; at < cell->end; at++) {
        double height = tree->prices[at];
        for (size_t axis = 0; axis < dimensions; axis++) {
            height -= slopes[axis] * (tree->points[at * dimensions + axis] - centre[axis]);
        }
        base = height < base ? height : base;
    }
    for (size_t axis = 0; axis < dimensions; axis++) {
        tilt += fabs(slopes[axis]) * centre[dimensions + axis];
    }
    base -= (fabs(base) + 2 * tilt) * TREE_ERROR(dimensions);
    if (base > cell->node[NODE_LEAST] && isfinite(base)) {
        cell->node[NODE_BASE] = base;
        memcpy(centre + 2 * dimensions, slopes, dimensions * sizeof *slopes);
    }
}

ALWAYS_INLINE void fit_node(const Cell *cell, size_t dimensions) {
    size_t count = find_box(cell, dimensions);
    if (count > 1) {
        Moments moments;
        double slopes[MOST_TREE_DIMENSIONS];
        find_moments(cell, count, dimensions, moments);
        solve_for_slopes(moments, dimensions, slopes);
        lower_plane(cell, slopes, dimensions);
    }
}

/* A task is the nodes, of any level, that begin within a run of points. */
static bool fit_nodes(void *state, uint64_t task, unsigned thread, Error *error) {
    (void)thread;
    (void)error;
    const Tree *tree = state;
    size_t dimensions = tree->dimensions;
    size_t end = min64((task + 1) << TASK_BITS, tree->count);
    for (unsigned level = 0; level < tree->levels; level++) {
        size_t width = first_point(level, 1);
        for (size_t index = ((task << TASK_BITS) + width - 1) / width; index * width < end;
             index++) {
            const Cell cell = {tree, index * width, end_of_points(tree, level, index),
                               tree->nodes + (tree->firsts[level] + index) * node_size(dimensions)};
            if (dimensions == 2) {
                fit_node(&cell, 2);
            } else if (dimensions == 3) {
                fit_node(&cell, 3);
            } else {
                fit_node(&cell, dimensions);
            }
        }
    }
    return true;
}

bool bps_build_tree(Context *context, Tree *tree, unsigned threads) {
    for (size_t nodes = 2; nodes > 1 && tree->count > 0; tree->levels++) {
        nodes = (tree->count - 1) / first_point(tree->levels, 1) + 1;
        tree->firsts[tree->levels + 1] = tree->firsts[tree->levels] + nodes;
    }
    uint64_t tasks = ((uint64_t)tree->count + (1 << TASK_BITS) - 1) >> TASK_BITS;
    return BPS_ALLOCATE(context, tree->nodes,
                        tree->firsts[tree->levels] * node_size(tree->dimensions)) &&
           bps_run_tasks(context, &(Tasks){tree, tasks, threads, fit_nodes, NULL});
}
