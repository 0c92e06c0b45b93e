/* In many dimensions: each point is a length and a direction from the offline mean, and a matrix
 * product of floats gives the cosines between the directions, within a known error. */
#include "base/batches.h"
#include "base/memory.h"
#include "passes/check/inquiry.h"
#include "stream/points/blas.h"
#include "stream/points/product.h"

typedef struct {
    double *points;
    float *directions;
    double *lengths;
    size_t first;
    size_t count;
} Sheaf;

typedef struct {
    Sheaf sheaves[2];
    float *cosines;
} Desk;

typedef struct {
    const Inquiry *inquiry;
    Multiplier multiplier;
    size_t sizes[2]; /* of the sheaves */
    Desk *desks;
} Cosines;

/* Under `dot`, the online points stay where they are. */
static bool load_sheaf(const Cosines *job, int side, size_t first, uint64_t end, Sheaf *sheaf,
                       Error *error) {
    const Points *points = job->inquiry->points;
    const Kernels *kernels = job->multiplier.kernels;
    size_t dimensions = points->space.dimensions;
    const double *mean = points->statistics.means[OFFLINE];
    double moves = side == ONLINE && points->space.form == PRODUCT ? 0 : 1;
    sheaf->first = first;
    sheaf->count = min64(job->sizes[side], end - first);
    if (!bps_is_wanted(points->source.context, error) ||
        !bps_load_points(points, side, first, sheaf->count, sheaf->points, error)) {
        return false;
    }
    for (size_t at = 0; at < sheaf->count; at++) {
        const double *point = sheaf->points + at * dimensions;
        double length = sheaf->lengths[at] =
            moves > 0 ? kernels->weigh(ROOT, point, mean, dimensions)
                      : sqrt(kernels->weigh(PRODUCT, point, point, dimensions));
        double scale = length > 0x1p-400 ? 1 / length : 0;
        float *restrict direction = sheaf->directions + at * dimensions;
        for (size_t axis = 0; axis < dimensions; axis++) {
            direction[axis] = (float)((point[axis] - moves * mean[axis]) * scale);
        }
    }
    return true;
}

static void settle_row(const Cosines *job, const Desk *desk, size_t row) {
    const Inquiry *inquiry = job->inquiry;
    const Points *points = inquiry->points;
    const Kernels *kernels = job->multiplier.kernels;
    const Sheaf *others = &desk->sheaves[OFFLINE];
    size_t dimensions = points->space.dimensions;
    Form form = points->space.form;
    uint32_t online = (uint32_t)(desk->sheaves[ONLINE].first + row);
    const double *point = desk->sheaves[ONLINE].points + row * dimensions;
    const double *mean = points->statistics.means[OFFLINE];
    double length = desk->sheaves[ONLINE].lengths[row];
    double error = 2 * product_error(dimensions);
    double rounding = (double)(dimensions + 8) * SLOPPINESS;
    double base =
        form != PRODUCT
            ? 0
            : points->sign * kernels->weigh(PRODUCT, point, mean, dimensions) -
                  length * sqrt(kernels->weigh(PRODUCT, mean, mean, dimensions)) * rounding;
    double enough = -inquiry->prices[ONLINE][online];
    enough += fabs(enough) * 4 * SLOPPINESS;
    for (size_t at = 0; at < others->count; at++) {
        double cosine = desk->cosines[row * others->count + at];
        double other = others->lengths[at];
        double least = form == PRODUCT ? base + length * other * (points->sign * cosine - error)
                                       : (length * length + other * other) * (1 - rounding) -
                                             2 * length * other * (cosine + error);
        least -= (length + other + 1) * 0x1p-398;
        least = form == PRODUCT               ? least
                : form == BLOCKS || least < 0 ? 0
                                              : weight_of_sum(form, least);
        if (least <= inquiry->ceiling && inquiry->limits[online] < INFINITY &&
            least + inquiry->prices[OFFLINE][others->first + at] <= enough) {
            settle_edge(inquiry, online, (uint32_t)(others->first + at),
                        kernels->weigh(form, point, others->points + at * dimensions, dimensions));
        }
    }
}

static bool settle_sheaf(void *state, uint64_t from, uint64_t end, unsigned thread, Error *error) {
    const Cosines *job = state;
    const Points *points = job->inquiry->points;
    Desk *desk = &job->desks[thread];
    Sheaf *sheaves = desk->sheaves;
    bool ok = load_sheaf(job, ONLINE, from, end, &sheaves[ONLINE], error);
    for (size_t first = 0; ok && first < points->cells[OFFLINE].rows;
         first += job->sizes[OFFLINE]) {
        ok = load_sheaf(job, OFFLINE, first, points->cells[OFFLINE].rows, &sheaves[OFFLINE], error);
        if (ok && points->space.form != BLOCKS) {
            bps_multiply(&job->multiplier,
                         &(Multiplication){sheaves[ONLINE].directions, sheaves[OFFLINE].directions,
                                           sheaves[ONLINE].count, sheaves[OFFLINE].count,
                                           points->space.dimensions, desk->cosines});
        }
        for (size_t row = 0; ok && row < sheaves[ONLINE].count; row++) {
            if (job->inquiry->prices[ONLINE][sheaves[ONLINE].first + row] < INFINITY) {
                settle_row(job, desk, row);
            }
        }
    }
    return ok;
}

bool bps_inquire_by_cosines(const Inquiry *inquiry) {
    const Points *points = inquiry->points;
    Context *context = points->source.context;
    size_t dimensions = points->space.dimensions;
    uint64_t rows = points->cells[ONLINE].rows;
    unsigned threads = bps_search_threads(&points->source);
    Cosines job = {.inquiry = inquiry,
                   .sizes = {min64(bps_block_points(points, ONLINE, threads), rows / threads + 1),
                             bps_block_points(points, OFFLINE, threads)}};
    bool ok = BPS_ALLOCATE(context, job.desks, threads);
    for (Desk *desk = job.desks; ok && desk < job.desks + threads; desk++) {
        ok = BPS_ALLOCATE(context, desk->cosines, job.sizes[ONLINE] * job.sizes[OFFLINE]);
        for (int side = ONLINE; ok && side <= OFFLINE; side++) {
            Sheaf *sheaf = &desk->sheaves[side];
            ok = BPS_ALLOCATE(context, sheaf->points, job.sizes[side] * dimensions) &&
                 BPS_ALLOCATE(context, sheaf->directions, job.sizes[side] * dimensions) &&
                 BPS_ALLOCATE(context, sheaf->lengths, job.sizes[side]);
        }
    }
    bps_multiplier_open(&job.multiplier, context,
                        (double)rows * (double)points->cells[OFFLINE].rows * (double)dimensions,
                        threads);
    ok = ok && bps_share_rows(context, &(RowTasks){&job, rows, job.sizes[ONLINE], threads,
                                                   settle_sheaf, "verifying"});
    bps_multiplier_close(&job.multiplier);
    for (Desk *desk = job.desks; desk && desk < job.desks + threads; desk++) {
        bps_free(desk->cosines);
        for (Sheaf *sheaf = desk->sheaves; sheaf < desk->sheaves + 2; sheaf++) {
            bps_free(sheaf->points);
            bps_free(sheaf->directions);
            bps_free(sheaf->lengths);
        }
    }
    bps_free(job.desks);
    return ok;
}
