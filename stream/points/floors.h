/* How little a point's edges into a node of a tree can cost, alone and with their prices. */
#ifndef BPS_STREAM_POINTS_FLOORS_H
#define BPS_STREAM_POINTS_FLOORS_H

#include "stream/points/tree.h"

/* The first two fields are constants in the code that matters. */
typedef struct {
    Form form;
    size_t dimensions;
    const double *point;
    double sign;
} Origin;

ALWAYS_INLINE double larger(double first, double second) {
    return first > second ? first : second;
}

ALWAYS_INLINE double clamped(double value, double half) {
    double size = fabs(value);
    return copysign(size < half ? size : half, value);
}

/* No more than the arc, and for short chords hardly less. */
ALWAYS_INLINE double arc_from_below(double chord) {
    double square = chord * chord;
    return chord > 0.25 ? arc_over(chord)
                        : EARTH_KM * chord *
                              (1 + square * (1. / 24 + square * (3. / 640 + square * (5. / 7168))));
}

ALWAYS_INLINE double weight_from_below(Form form, double sum) {
    return form == ARC ? arc_from_below(sqrt(sum)) : weight_of_sum(form, sum);
}

/* `sign` is that of the weights, and `slopes` may be NULL. */
ALWAYS_INLINE double least_product(Origin origin, const double *centre, double sign,
                                   const double *slopes) {
    double least = 0;
    double size = 0;
    for (size_t axis = 0; axis < origin.dimensions; axis++) {
        double factor = sign * origin.point[axis];
        double half = centre[origin.dimensions + axis];
        least += factor * centre[axis] - fabs(factor + (slopes ? slopes[axis] : 0)) * half;
        size += fabs(factor) * (fabs(centre[axis]) + half);
    }
    return least - size * TREE_ERROR(origin.dimensions);
}

ALWAYS_INLINE double least_cost(Origin origin, const double *node) {
    const double *centre = node + NODE_CENTRE;
    if (origin.form == PRODUCT) {
        return least_product(origin, centre, origin.sign, NULL);
    }
    double sum = 0;
    for (size_t axis = 0; axis < origin.dimensions; axis++) {
        double away = origin.point[axis] - centre[axis];
        sum += term_of(origin.form, away, clamped(away, centre[origin.dimensions + axis]));
    }
    return weight_from_below(origin.form, sum * (1 - TREE_ERROR(origin.dimensions)));
}

ALWAYS_INLINE double most_cost(Origin origin, const double *node) {
    const double *centre = node + NODE_CENTRE;
    if (origin.form == PRODUCT) {
        return -least_product(origin, centre, -origin.sign, NULL);
    }
    double sum = 0;
    for (size_t axis = 0; axis < origin.dimensions; axis++) {
        sum += term_of(origin.form, fabs(origin.point[axis] - centre[axis]),
                       -centre[origin.dimensions + axis]);
    }
    return weight_of_sum(origin.form, sum * (1 + 2 * TREE_ERROR(origin.dimensions)));
}

/* These costs are sums over the axes, so each axis finds its own best place. */
ALWAYS_INLINE double least_on_plane_by_axes(Origin origin, const double *centre) {
    double cost = 0;
    double rise = 0;
    for (size_t axis = 0; axis < origin.dimensions; axis++) {
        double away = origin.point[axis] - centre[axis];
        double slope = centre[2 * origin.dimensions + axis];
        double place = origin.form == SQUARES        ? away - slope / 2
                       : origin.form == HALF_SQUARES ? away - slope
                       : fabs(slope) > 1             ? -slope * INFINITY
                                                     : away;
        place = clamped(place, centre[origin.dimensions + axis]);
        cost += term_of(origin.form, away, place);
        rise += slope * place;
    }
    return weight_of_sum(origin.form, cost) * (1 - TREE_ERROR(origin.dimensions)) + rise;
}

/* A distance is convex, and so above its tangent at the centre. */
ALWAYS_INLINE double least_on_plane_by_tangent(Origin origin, const double *centre) {
    const size_t dimensions = origin.dimensions;
    double length = sqrt(sum_over(SQUARES, origin.point, centre, dimensions));
    if (length < 0x1p-500 || (origin.form == ARC && length > 1.99)) {
        return -INFINITY;
    }
    double cost = origin.form == ARC ? arc_from_below(length) : length;
    double steepness = origin.form == ARC ? EARTH_KM / sqrt(1 - length * length / 4) : 1;
    double gradient[MOST_TREE_DIMENSIONS];
    double width = 0;
    for (size_t axis = 0; axis < dimensions; axis++) {
        gradient[axis] = (centre[axis] - origin.point[axis]) * (steepness / length) +
                         centre[2 * dimensions + axis];
        width += centre[dimensions + axis];
    }
    double fall = 0;
    double outwards = 0;
    if (origin.form == ARC) {
        /* The box is thick, but the sphere within it is not. */
        double radius = sum_over(PRODUCT, centre, centre, dimensions);
        double reach = sum_over(PRODUCT, centre + dimensions, centre + dimensions, dimensions);
        outwards = radius > 0.5 ? sum_over(PRODUCT, gradient, centre, dimensions) / radius : 0;
        fall = outwards * ((outwards > 0 ? reach : 0) + radius - 1) / 2 +
               fabs(outwards) * TREE_ERROR(dimensions);
    }
    for (size_t axis = 0; axis < dimensions; axis++) {
        fall +=
            fabs(origin.form == ARC ? gradient[axis] - outwards * centre[axis] : gradient[axis]) *
            centre[dimensions + axis];
    }
    double error = origin.form == ARC ? steepness * steepness / EARTH_KM * (length + width) * 2
                                      : length + width;
    return cost - fall - error * TREE_ERROR(dimensions);
}

/* Of a cost plus its price. It may stop at any value from `limit` on. */
ALWAYS_INLINE double least_priced(Origin origin, const double *node, double limit, double ceiling) {
    const double *centre = node + NODE_CENTRE;
    bool is_round = origin.form == ROOT || origin.form == ARC;
    double flat = -INFINITY;
    if (is_round || ceiling < INFINITY) {
        double cost = least_cost(origin, node);
        flat = cost > ceiling ? INFINITY : cost + node[NODE_LEAST];
    }
    if (flat >= limit || (is_round && node[NODE_BASE] == node[NODE_LEAST])) {
        return flat;
    }
    return larger(flat, node[NODE_BASE] + (is_round ? least_on_plane_by_tangent(origin, centre)
                                           : origin.form == PRODUCT
                                               ? least_product(origin, centre, origin.sign,
                                                               centre + 2 * origin.dimensions)
                                               : least_on_plane_by_axes(origin, centre)));
}

#endif
