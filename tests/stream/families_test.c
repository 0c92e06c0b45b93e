#include "tests/support/support.h"

#include <math.h>

SUITE_WITH_FILES(families);

static Adjacency rows_of(Context *context, const char *recipe) {
    bpstream_graph *graph = generate(context, "%s", recipe);
    Adjacency rows = load_rows(graph);
    bpstream_graph_free(graph);
    for (uint32_t row = 0; row < rows.rows; row++) {
        bool sound = true;
        for (uint64_t edge = rows.starts[row]; edge < rows.starts[row + 1]; edge++) {
            sound &= rows.targets[edge] < rows.columns &&
                     (edge == rows.starts[row] || rows.targets[edge - 1] < rows.targets[edge]);
        }
        cr_assert(sound, "%s, row %u", recipe, row);
    }
    return rows;
}

Test(families, have_the_sizes_of_their_definitions_shuffled_or_not) {
    static const struct {
        const char *recipe;
        uint64_t online, offline, edges, maximum;
    } CASES[] = {
        {"triangular n=10", 10, 10, 55, 10},
        {"band n=10 width=3", 10, 10, 27, 10},
        {"goel-mehta L=3 N=4", 12, 12, 90, 12},
        {"besser-poloczek b=3", 24, 24, 36 + 63 + 60, 24},
        {"grid n=16 reach=2", 16, 16, 49, 16},
        {"grid n=7", 7, 7, 21, 7},
        {"h n=5 k=2", 5, 7, 15, 5},
        {"min-degree-trap L=8 N=2 K=3", 64, 72, 576 + 576 + 192, 64},
    };
    Context *context = new_context("block-edges=7");
    for (size_t index = 0; index < 2 * COUNT_OF(CASES); index++) {
        char recipe[80];
        bps_format(recipe, sizeof recipe, "%s shuffle=%zu", CASES[index / 2].recipe, index % 2);
        Adjacency rows = rows_of(context, recipe);
        cr_assert(rows.rows == CASES[index / 2].online &&
                      rows.columns == CASES[index / 2].offline &&
                      rows.starts[rows.rows] == CASES[index / 2].edges &&
                      maximum_by_btf(&rows) == CASES[index / 2].maximum,
                  "%s", recipe);
        bps_adjacency_free(&rows);
    }
    bpstream_context_free(context);
}

Test(families, random_ones_have_their_degrees_and_reach) {
    static const char *const RECIPES[] = {"uniform n=20000 degree=8", "skewed n=20000 degree=8",
                                          "local n=20000 degree=8"};
    Context *context = new_context("seed=5");
    for (size_t index = 0; index < COUNT_OF(RECIPES); index++) {
        Adjacency rows = rows_of(context, RECIPES[index]);
        static uint32_t offline_degrees[20000];
        uint64_t least = UINT64_MAX;
        uint64_t most = 0;
        uint64_t hub = 0;
        uint64_t reach = 0;
        memset(offline_degrees, 0, sizeof offline_degrees);
        for (uint32_t row = 0; row < rows.rows; row++) {
            least = min64(least, row_degree(&rows, row));
            most = max64(most, row_degree(&rows, row));
            for (uint64_t edge = rows.starts[row]; edge < rows.starts[row + 1]; edge++) {
                hub = max64(hub, ++offline_degrees[rows.targets[edge]]);
                reach = max64(reach, (uint64_t)labs((long)rows.targets[edge] - (long)row));
            }
        }
        cr_assert(least == 1 && most == 15 &&
                      fabs((double)rows.starts[rows.rows] / rows.rows - 8) < 0.15,
                  "%s", RECIPES[index]);
        cr_assert((hub > 1000) == (index == 1) && (reach == 256) == (index == 2), "%s",
                  RECIPES[index]);
        bps_adjacency_free(&rows);
    }
    bpstream_context_free(context);
}

typedef struct {
    double degree;
    double offset;          /* from an online vertex to its neighbours */
    double first_halves[2]; /* the shares of the edges, by side */
    uint64_t runs;          /* of consecutive neighbours */
} Means;

static Means means_of(const char *recipe) {
    Context *context = new_context("seed=2");
    Adjacency rows = rows_of(context, recipe);
    double edges = (double)rows.starts[rows.rows];
    Means means = {.degree = edges / rows.rows};
    for (uint32_t row = 0; row < rows.rows; row++) {
        for (uint64_t edge = rows.starts[row]; edge < rows.starts[row + 1]; edge++) {
            means.offset += ((double)rows.targets[edge] - row) / edges;
            means.first_halves[ONLINE] += (row < rows.rows / 2) / edges;
            means.first_halves[OFFLINE] += (rows.targets[edge] < rows.rows / 2) / edges;
            means.runs +=
                edge == rows.starts[row] || rows.targets[edge] != rows.targets[edge - 1] + 1;
        }
    }
    bps_adjacency_free(&rows);
    bpstream_context_free(context);
    return means;
}

Test(families, shaped_ones_have_the_means_of_their_definitions) {
    /* Two points of a unit square lie within r with chance pi r^2 - 8 r^3 / 3 + r^4 / 2. */
    double radius = sqrt(10 / M_PI / 40000);
    cr_assert_float_eq(means_of("geometric n=40000 degree=10").degree,
                       10 - 40000 * 8 * pow(radius, 3) / 3, 0.08);
    cr_assert_float_eq(means_of("dag n=40000 degree=2 span=200").offset, -200, 4);
    cr_assert_float_eq(means_of("dag n=100000 degree=1").offset, -1960, 40);
    const Means windows = means_of("windows n=40000 degree=10");
    cr_assert(windows.runs == 40000 && fabs(windows.degree - 10) < 0.1);
    const Means rmat = means_of("rmat n=262144 degree=1");
    cr_assert(fabs(rmat.degree - 1) < 0.02 && fabs(rmat.first_halves[ONLINE] - 0.76) < 0.01 &&
              fabs(rmat.first_halves[OFFLINE] - 0.76) < 0.01);
}

Test(families, a_sample_draws_types_evenly_and_is_the_same_through_the_disk) {
    enum { TYPES = 10, ARRIVALS = 20000 };
    Adjacency samples[2];
    for (int way = 0; way < 2; way++) {
        Context *context = new_context("block-edges=4 memory=%s", way ? "256K" : "1G");
        bpstream_graph *types = generate(context, "triangular n=%d", TYPES);
        bpstream_graph *sample;
        MUST(context, bpstream_sample(types, ARRIVALS, &sample));
        samples[way] = load_rows(sample);
        bpstream_graph_free(sample);
        bpstream_graph_free(types);
        bpstream_context_free(context);
    }
    uint32_t counts[TYPES + 1] = {0};
    for (uint32_t arrival = 0; arrival < ARRIVALS; arrival++) {
        counts[row_degree(&samples[0], arrival)]++;
    }
    for (int degree = 1; degree <= TYPES; degree++) {
        cr_assert(abs((int)counts[degree] - ARRIVALS / TYPES) < 170, "four standard deviations");
    }
    cr_assert(memcmp(samples[0].starts, samples[1].starts, (ARRIVALS + 1) * sizeof(uint64_t)) == 0);
    cr_assert(memcmp(samples[0].targets, samples[1].targets,
                     samples[0].starts[ARRIVALS] * sizeof(uint32_t)) == 0);
    bps_adjacency_free(&samples[0]);
    bps_adjacency_free(&samples[1]);
}
