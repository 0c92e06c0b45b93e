#include "stream/points/space.h"

#include "base/memory.h"

Space bps_space_of(Metric metric, size_t given_dimensions) {
    static const Form FORMS[] = {
        [EUCLIDEAN] = ROOT,  [SQEUCLIDEAN] = SQUARES, [CITYBLOCK] = BLOCKS, [COSINE] = HALF_SQUARES,
        [SEUCLIDEAN] = ROOT, [MAHALANOBIS] = ROOT,    [HAVERSINE] = ARC,    [DOT] = PRODUCT};
    return (Space){.metric = metric,
                   .form = FORMS[metric],
                   .dimensions = metric == HAVERSINE ? 3 : given_dimensions};
}

void bps_space_free(Space *space) {
    bps_free(space->centre);
    bps_free(space->scales);
    bps_free(space->factor);
    space->centre = space->scales = space->factor = NULL;
}

static void wrap_on_globe(double *points, size_t count) {
    for (size_t at = count; at-- > 0;) {
        double latitude = points[2 * at] * (M_PI / 180);
        double longitude = remainder(points[2 * at + 1], 360) * (M_PI / 180);
        points[3 * at] = cos(latitude) * cos(longitude);
        points[3 * at + 1] = cos(latitude) * sin(longitude);
        points[3 * at + 2] = sin(latitude);
    }
}

static void normalise(double *point, size_t dimensions) {
    double square = sum_over(PRODUCT, point, point, dimensions);
    if (square < 0x1p-900 || square > 0x1p900) {
        double scale = square < 1 ? 0x1p600 : 0x1p-600;
        for (size_t at = 0; at < dimensions; at++) {
            point[at] *= scale;
        }
        square = sum_over(PRODUCT, point, point, dimensions);
    }
    double length = sqrt(square);
    for (size_t at = 0; at < dimensions; at++) {
        point[at] /= length;
    }
}

static void standardise(const Space *space, double *point) {
    for (size_t at = 0; at < space->dimensions; at++) {
        point[at] = (point[at] - space->centre[at]) * space->scales[at];
    }
    for (size_t at = 0; space->factor && at < space->dimensions; at++) {
        const double *row = space->factor + at * space->dimensions;
        point[at] = (point[at] - sum_over(PRODUCT, row, point, at)) / row[at];
    }
}

void bps_embed(const Space *space, double *points, size_t count) {
    if (space->metric == HAVERSINE) {
        wrap_on_globe(points, count);
    }
    for (size_t at = 0; space->metric == COSINE && at < count; at++) {
        normalise(points + at * space->dimensions, space->dimensions);
    }
    for (size_t at = 0; space->scales && at < count; at++) {
        standardise(space, points + at * space->dimensions);
    }
}
