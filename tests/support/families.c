#include "tests/support/families.h"

#include <math.h>

enum { DEGREE = 32, DEAR = 100000000, TOWNS = 64 };

static double uniform_at(uint64_t key, uint64_t index) {
    return (double)(random_at(key, index) >> 11) * 0x1p-53;
}

/* Nearly normal, without the C library's functions, which round differently from one to another. */
static double normal_at(uint64_t key, uint64_t index) {
    double sum = -6;
    for (uint64_t term = 0; term < 12; term++) {
        sum += uniform_at(key, 12 * index + term);
    }
    return sum;
}

/* One coordinate of a point. The key tells the sides and the axes apart. */
typedef double Coordinate(uint64_t key, uint64_t point);

static uint64_t key_for(int side, uint64_t axis) {
    return 2 * axis + (uint64_t)side;
}

static double unequal_normals(uint64_t key, uint64_t point) {
    static const double SPREADS[] = {1, 2, 1, 0.5};
    static const double MEANS[] = {0, 1, 0, 2};
    return MEANS[key] + SPREADS[key] * normal_at(key, point);
}

static double in_towns(uint64_t key, uint64_t point) {
    uint64_t town = random_at(100 + key % 2, point) % TOWNS;
    return 50 * uniform_at(200 + key / 2, town) +
           (0.25 + 2 * uniform_at(300, town)) * normal_at(key, point);
}

static double on_lattice(uint64_t key, uint64_t point) {
    return floor(48 * uniform_at(key, point));
}

static double shifted(uint64_t key, uint64_t point) {
    return uniform_at(key, point) + 0.5 * (double)(key % 2);
}

static const struct {
    const char *name;
    Coordinate *coordinate;
    uint32_t dimensions;
} CLOUDS[] = {{"line", uniform_at, 1},    {"square", uniform_at, 2},
              {"cube", uniform_at, 3},    {"towns", in_towns, 2},
              {"lattice", on_lattice, 2}, {"normals", unequal_normals, 2},
              {"shifted", shifted, 2},    {"embeddings", normal_at, 32}};

static bpstream_array *wrap(Context *context, const double *cells, uint32_t rows,
                            uint32_t columns) {
    bpstream_array *array;
    MUST(context, bpstream_array_new(context, cells, "f8", rows, columns,
                                     (ptrdiff_t)(columns * sizeof *cells), sizeof *cells, &array));
    return array;
}

static Instance open_points(Context *context, size_t cloud, const uint32_t counts[2]) {
    uint32_t dimensions = CLOUDS[cloud].dimensions;
    Instance instance = {0};
    cr_assert(
        BPS_ALLOCATE(context, instance.values, (counts[0] + (uint64_t)counts[1]) * dimensions));
    double *next = instance.values;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        instance.arrays[side] = wrap(context, next, counts[side], dimensions);
        for (uint64_t at = 0; at < (uint64_t)counts[side] * dimensions; at++) {
            *next++ = CLOUDS[cloud].coordinate(key_for(side, at % dimensions), at / dimensions);
        }
    }
    MUST(context,
         bpstream_open_points(instance.arrays[ONLINE], instance.arrays[OFFLINE], &instance.graph));
    return instance;
}

typedef double Cost(uint64_t online, uint64_t offline);

static double high(uint64_t online, uint64_t offline) {
    return floor(1 + DEAR * uniform_at(online, offline));
}

static double low(uint64_t online, uint64_t offline) {
    return floor(1 + 100 * uniform_at(online, offline));
}

static double two(uint64_t online, uint64_t offline) {
    return random_at(online, offline) & 1 ? 100 : DEAR;
}

static double product(uint64_t online, uint64_t offline) {
    return floor(1 + 1000 * uniform_at(ONLINE, online)) *
           floor(1 + 1000 * uniform_at(OFFLINE, offline));
}

static double wild(uint64_t online, uint64_t offline) {
    return ldexp(1 + uniform_at(~online, offline), (int)(14 * normal_at(online, offline)));
}

static double distance(Coordinate *coordinate, uint64_t online, uint64_t offline) {
    double x = coordinate(key_for(ONLINE, 0), online) - coordinate(key_for(OFFLINE, 0), offline);
    double y = coordinate(key_for(ONLINE, 1), online) - coordinate(key_for(OFFLINE, 1), offline);
    return sqrt(x * x + y * y);
}

static double far_apart(uint64_t online, uint64_t offline) {
    return distance(shifted, online, offline);
}

/* Vertex v lies in cell v of a lattice with so many columns. */
enum { LATTICE_WIDTH = 128 };

static double near(uint64_t online, uint64_t offline) {
    uint64_t rows[2] = {online / LATTICE_WIDTH, offline / LATTICE_WIDTH};
    double x = (double)(online % LATTICE_WIDTH) - (double)(offline % LATTICE_WIDTH) +
               4 * (uniform_at(0, online) - uniform_at(1, offline));
    double y = (double)rows[ONLINE] - (double)rows[OFFLINE] +
               4 * (uniform_at(2, online) - uniform_at(3, offline));
    return floor(1 + 1e6 * sqrt(x * x + y * y));
}

static const struct {
    const char *name;
    Cost *cost;
    enum { RANDOM_EDGES, LOCAL_EDGES, ALL_EDGES } edges;
} COSTS[] = {{"high", high, RANDOM_EDGES},
             {"low", low, RANDOM_EDGES},
             {"two", two, RANDOM_EDGES},
             {"product", product, RANDOM_EDGES},
             {"wild", wild, RANDOM_EDGES},
             {"near", near, LOCAL_EDGES},
             {"dense uniform", uniform_at, ALL_EDGES},
             {"dense product", product, ALL_EDGES},
             {"dense wild", wild, ALL_EDGES},
             {"dense shifted", far_apart, ALL_EDGES}};

/* Edge 0 of each vertex belongs to a perfect matching. */
static uint64_t neighbour_of(size_t family, uint64_t online, uint64_t edge, uint64_t count) {
    if (COSTS[family].edges == LOCAL_EDGES) {
        uint64_t place = (edge + 14) % DEGREE;
        return (online + count + (place / 6 - 2) * LATTICE_WIDTH + place % 6 - 2) % count;
    }
    return edge == 0 ? online % count : scale_draw(random_at(~online, edge), count);
}

static Instance open_sparse(Context *context, size_t family, uint32_t online, uint32_t offline) {
    uint64_t edges = (uint64_t)online * DEGREE;
    Instance instance = {0};
    cr_assert(BPS_ALLOCATE(context, instance.starts, (uint64_t)online + 1) &&
              BPS_ALLOCATE(context, instance.neighbours, edges) &&
              BPS_ALLOCATE(context, instance.values, edges));
    for (uint64_t at = 0; at < edges; at++) {
        uint64_t neighbour = neighbour_of(family, at / DEGREE, at % DEGREE, offline);
        instance.neighbours[at] = (int32_t)neighbour;
        instance.values[at] = COSTS[family].cost(at / DEGREE, neighbour);
        instance.starts[at / DEGREE + 1] = (int32_t)at + 1;
    }
    MUST(context, bpstream_open_rows(context, online, offline, instance.starts, instance.neighbours,
                                     sizeof(int32_t), instance.values, &instance.graph));
    return instance;
}

static Instance open_dense(Context *context, size_t family, uint32_t online, uint32_t offline) {
    Instance instance = {0};
    cr_assert(BPS_ALLOCATE(context, instance.values, (uint64_t)online * offline));
    for (uint64_t at = 0; at < (uint64_t)online * offline; at++) {
        instance.values[at] = COSTS[family].cost(at / offline, at % offline);
    }
    instance.arrays[0] = wrap(context, instance.values, online, offline);
    MUST(context, bpstream_open_dense(instance.arrays[0], &instance.graph));
    return instance;
}

Instance open_instance(Context *context, const char *family, uint32_t online, uint32_t offline) {
    for (size_t at = 0; at < COUNT_OF(CLOUDS); at++) {
        if (strcmp(family, CLOUDS[at].name) == 0) {
            configure(context, "points=yes");
            return open_points(context, at, (uint32_t[]){online, offline});
        }
    }
    for (size_t at = 0; at < COUNT_OF(COSTS); at++) {
        if (strcmp(family, COSTS[at].name) == 0) {
            return (COSTS[at].edges == ALL_EDGES ? open_dense : open_sparse)(context, at, online,
                                                                             offline);
        }
    }
    return (Instance){.graph = generate(context, "%s", family)};
}

void close_instance(Instance *instance) {
    bpstream_graph_free(instance->graph);
    bpstream_array_free(instance->arrays[0]);
    bpstream_array_free(instance->arrays[1]);
    bps_free(instance->values);
    bps_free(instance->starts);
    bps_free(instance->neighbours);
}
