/* In many dimensions, a search is a matrix product: a block of online points times one block of
 * offline points after another. The product is in floats, and with a margin for its error it only
 * rules edges out. Those that are left are weighed in doubles, so no offer depends on who
 * multiplies. Each side is taken from its own mean, which keeps the margin small wherever the
 * points lie. */
#include "stream/points/product.h"

#include "base/memory.h"
#include "stream/points/blas.h"
#include "stream/points/sweep.h"

enum { VALUE_BYTES = sizeof(double) + sizeof(float), LEAST_BLOCK = 8, MOST_BLOCK = 1024 };

typedef struct {
    double *points;
    float *narrowed;
    double *terms;  /* what each adds to its products, less its share of the margin */
    double *errors; /* that share */
} PointBlock;

typedef struct {
    PointBlock blocks[2];
    Seeker **seekers; /* of the online block */
    float *products;
    double *costs;
} Bench;

typedef struct {
    Searcher searcher;
    const Points *points;
    const Search *search;
    Multiplier multiplier;
    size_t panel;
    double scales[2]; /* powers of two, which bring the coordinates within 1 */
    double factor;    /* of a product of points as they were, in a sum */
    double ceiling;
    double *drift; /* what an offline point's term is its product with */
    unsigned threads;
    Bench *benches;
} Product;

size_t bps_block_points(const Points *points, int side, unsigned threads) {
    const Context *context = points->source.context;
    uint64_t bytes =
        side == OFFLINE ? 2 * MIB : min64(10 * MIB, bps_memory_limit(context) / 16 / threads);
    uint64_t each =
        VALUE_BYTES * points->space.dimensions + (side == ONLINE ? MOST_BLOCK * sizeof(float) : 0);
    return min64(min64(max64(bytes / each, LEAST_BLOCK), MOST_BLOCK), points->cells[side].rows + 1);
}

uint64_t bps_product_bytes(const Points *points) {
    uint64_t rows = bps_block_points(points, ONLINE, 1);
    uint64_t columns = bps_block_points(points, OFFLINE, 1);
    return (rows + columns) * VALUE_BYTES * points->space.dimensions +
           rows * columns * sizeof(float);
}

/* With a and b taken from their means m and n, a squared distance is
 * |a + m - n|^2 + |b|^2 + 2 b.(n - m) - 2 a.b, and a product is (a + m).n + b.m + a.b. */
static void narrow_block(const Product *job, int side, const PointBlock *block, size_t count) {
    const Kernels *kernels = job->multiplier.kernels;
    const PointStatistics *statistics = &job->points->statistics;
    size_t dimensions = job->points->space.dimensions;
    Form form = job->points->space.form;
    const double *mean = statistics->means[OFFLINE];
    double error = product_error(dimensions) * fabs(job->factor) / 2;
    double fine_error = (double)(dimensions + 8) * 0x1p-51;
    double underflow = (double)dimensions * 0x1p-120 / job->scales[0] / job->scales[1] + 0x1p-1000;
    double drift = sqrt(sum_over(PRODUCT, job->drift, job->drift, dimensions));
    double offset = sqrt(sum_over(PRODUCT, mean, mean, dimensions));
    double mean_term = kernels->weigh(PRODUCT, mean, job->drift, dimensions);
    double share = form == PRODUCT ? job->search->sign : form == HALF_SQUARES ? 0.5 : 1;
    for (size_t at = 0; at < count; at++) {
        const double *point = block->points + at * dimensions;
        double square = kernels->narrow(point, statistics->means[side], job->scales[side],
                                        dimensions, block->narrowed + at * dimensions);
        double term;
        double size;
        if (side == OFFLINE) {
            term = kernels->weigh(PRODUCT, point, job->drift, dimensions) - mean_term +
                   (form == PRODUCT ? 0 : square);
            size = drift * (2 * offset + sqrt(square));
        } else {
            term = kernels->weigh(form == PRODUCT ? PRODUCT : SQUARES, point, mean, dimensions);
            size = form == PRODUCT ? (drift + sqrt(square)) * offset : term;
        }
        block->errors[at] = square * error + (size + square) * fine_error + underflow;
        block->terms[at] = share * term - block->errors[at];
    }
}

typedef struct {
    const Product *job;
    const Bench *bench;
    size_t row;
} Row;

static double weigh_pair(const void *state, size_t at) {
    const Row *row = state;
    const Product *job = row->job;
    const Space *space = &job->points->space;
    const PointBlock *blocks = row->bench->blocks;
    double cost = row->bench->costs[at];
    if (space->form == BLOCKS) {
        return cost <= job->ceiling ? cost : NAN;
    }
    if (job->search->only_counts) {
        double error = 2.5 * (blocks[ONLINE].errors[row->row] + blocks[OFFLINE].errors[at]);
        if ((space->form == ROOT ? sqrt(cost * cost + error) : cost + error) <= job->ceiling) {
            return job->search->sign * cost; /* good enough to be counted */
        }
    }
    double weight = job->multiplier.kernels->weigh(
        space->form, blocks[ONLINE].points + row->row * space->dimensions,
        blocks[OFFLINE].points + at * space->dimensions, space->dimensions);
    return job->search->sign * weight <= job->ceiling ? weight : NAN;
}

/* No product gives the city block distance, so there each pair is weighed. */
static void find_costs(const Row *row, size_t count) {
    const Product *job = row->job;
    const Kernels *kernels = job->multiplier.kernels;
    const Space *space = &job->points->space;
    const Bench *bench = row->bench;
    if (space->form != BLOCKS) {
        const Unfolding unfolding = {job->factor / job->scales[ONLINE] / job->scales[OFFLINE],
                                     bench->blocks[ONLINE].terms[row->row],
                                     bench->blocks[OFFLINE].terms, space->form == ROOT,
                                     job->ceiling};
        kernels->unfold(&unfolding, bench->products + row->row * count, count, bench->costs);
        return;
    }
    for (size_t at = 0; at < count; at++) {
        bench->costs[at] = kernels->weigh(
            BLOCKS, bench->blocks[ONLINE].points + row->row * space->dimensions,
            bench->blocks[OFFLINE].points + at * space->dimensions, space->dimensions);
    }
}

/* Keeps the points of the seekers that take part. Returns how many. */
static size_t close_ranks(const Bench *bench, Seeker *seekers, size_t count, size_t dimensions) {
    double *points = bench->blocks[ONLINE].points;
    size_t kept = 0;
    for (size_t at = 0; at < count; at++) {
        if (takes_part(&seekers[at])) {
            memmove(points + kept * dimensions, points + at * dimensions,
                    dimensions * sizeof *points);
            bench->seekers[kept++] = &seekers[at];
        }
    }
    return kept;
}

static bool seek(Searcher *searcher, unsigned thread, Seeker *seekers, size_t count, Error *error) {
    const Product *job = (Product *)searcher;
    const Points *points = job->points;
    const Bench *bench = &job->benches[thread];
    const PointBlock *blocks = bench->blocks;
    size_t dimensions = points->space.dimensions;
    if (!bps_load_points(points, ONLINE, seekers->vertex, count, blocks[ONLINE].points, error)) {
        return false;
    }
    count = close_ranks(bench, seekers, count, dimensions);
    narrow_block(job, ONLINE, &blocks[ONLINE], count);
    for (uint64_t first = 0; count > 0 && first < points->cells[OFFLINE].rows;
         first += job->panel) {
        size_t columns = min64(job->panel, points->cells[OFFLINE].rows - first);
        if (!bps_is_wanted(points->source.context, error) ||
            !bps_load_points(points, OFFLINE, first, columns, blocks[OFFLINE].points, error)) {
            return false;
        }
        if (points->space.form != BLOCKS) {
            narrow_block(job, OFFLINE, &blocks[OFFLINE], columns);
            bps_multiply(&job->multiplier,
                         &(Multiplication){blocks[ONLINE].narrowed, blocks[OFFLINE].narrowed, count,
                                           columns, dimensions, bench->products});
        }
        for (Row row = {job, bench, 0}; row.row < count; row.row++) {
            find_costs(&row, columns);
            bps_sweep(&(Stretch){job->multiplier.kernels, (uint32_t)first, columns, bench->costs, 1,
                                 weigh_pair, &row},
                      thread, bench->seekers[row.row]);
        }
    }
    return true;
}

static void release(Searcher *searcher) {
    Product *job = (Product *)searcher;
    for (Bench *bench = job->benches; bench && bench < job->benches + job->threads; bench++) {
        for (PointBlock *block = bench->blocks; block < bench->blocks + 2; block++) {
            bps_free(block->points);
            bps_free(block->narrowed);
            bps_free(block->terms);
            bps_free(block->errors);
        }
        bps_free(bench->seekers);
        bps_free(bench->products);
        bps_free(bench->costs);
    }
    bps_multiplier_close(&job->multiplier);
    bps_free(job->benches);
    bps_free(job->drift);
    bps_free(job);
}

static bool set_up_bench(Context *context, const Product *job, Bench *bench) {
    const size_t counts[2] = {job->searcher.batch, job->panel};
    size_t dimensions = job->points->space.dimensions;
    bool ok = (bench->seekers = bps_allocate(context, counts[ONLINE], sizeof(Seeker *))) != NULL &&
              BPS_ALLOCATE(context, bench->products, counts[ONLINE] * counts[OFFLINE]) &&
              BPS_ALLOCATE(context, bench->costs, counts[OFFLINE]);
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        PointBlock *block = &bench->blocks[side];
        ok = BPS_ALLOCATE(context, block->points, counts[side] * dimensions) &&
             BPS_ALLOCATE(context, block->narrowed, counts[side] * dimensions) &&
             BPS_ALLOCATE(context, block->terms, counts[side]) &&
             BPS_ALLOCATE(context, block->errors, counts[side]);
    }
    return ok;
}

Searcher *bps_open_product_search(Source *source, const Search *search, unsigned threads) {
    Context *context = source->context;
    const Points *points = (Points *)source;
    const PointStatistics *statistics = &points->statistics;
    Form form = points->space.form;
    size_t dimensions = points->space.dimensions;
    Product *job = bps_allocate(context, 1, sizeof *job);
    if (!job) {
        return NULL;
    }
    *job = (Product){.searcher = {bps_block_points(points, ONLINE, threads), seek, release},
                     .points = points,
                     .search = search,
                     .panel = bps_block_points(points, OFFLINE, threads),
                     .factor = form == PRODUCT        ? search->sign
                               : form == HALF_SQUARES ? -1
                                                      : -2,
                     .ceiling = fmin(points->ceiling, search->ceiling),
                     .threads = threads};
    bool ok = BPS_ALLOCATE(context, job->drift, dimensions) &&
              BPS_ALLOCATE(context, job->benches, threads);
    for (unsigned thread = 0; ok && thread < threads; thread++) {
        ok = set_up_bench(context, job, &job->benches[thread]);
    }
    if (!ok) {
        release(&job->searcher);
        return NULL;
    }
    for (size_t at = 0; at < dimensions; at++) {
        double mean = statistics->means[ONLINE][at];
        job->drift[at] = form == PRODUCT ? mean : 2 * (statistics->means[OFFLINE][at] - mean);
    }
    for (int side = ONLINE; side <= OFFLINE; side++) {
        job->scales[side] = ldexp(1, -ilogb(fmax(statistics->spreads[side], 0x1p-400)) - 1);
    }
    double pairs = (double)points->cells[ONLINE].rows * (double)points->cells[OFFLINE].rows;
    bps_multiplier_open(&job->multiplier, context, form == BLOCKS ? 0 : pairs * (double)dimensions,
                        threads);
    return &job->searcher;
}
