/* Random and regular graphs with the shapes that applications have. Floating point only multiplies,
 * divides and takes roots here, which every machine rounds alike. */
#include "base/memory.h"
#include "stream/generators/family.h"
#include "stream/generators/weights.h"

#include <math.h>

enum { N, DEGREE, SPAN, REACH = DEGREE };
enum { FRACTION_BITS = 24, COORDINATE_BITS = 14 };

static const char *square(const uint64_t *keys, uint64_t numbers[2]) {
    numbers[ONLINE] = numbers[OFFLINE] = keys[N];
    return NULL;
}

static const char *square_of_degree(const uint64_t *keys, uint64_t numbers[2]) {
    return keys[DEGREE] > keys[N] ? "degree is at most n" : square(keys, numbers);
}

/* Mean 1, in fixed point, by comparisons alone (von Neumann, 1951). */
static uint64_t draw_exponential(Random *random) {
    for (uint64_t whole = 0;; whole++) {
        uint64_t first = random_next(random);
        bool odd = true;
        for (uint64_t last = first, next; (next = random_next(random)) < last; last = next) {
            odd = !odd;
        }
        if (odd) {
            return whole << FRACTION_BITS | first >> (64 - FRACTION_BITS);
        }
    }
}

static bool gather(Row *row, uint64_t offline) {
    return bps_set_append(row->context, &row->set, &(uint32_t){(uint32_t)offline}, 1);
}

static bool dag_record(const uint64_t *keys, uint64_t online, Row *row) {
    Random random = {.key = random_at(row->seed, online)};
    for (uint64_t draw = 0; draw < keys[DEGREE]; draw++) {
        uint64_t back = 1 + (draw_exponential(&random) * keys[SPAN] >> FRACTION_BITS);
        if (back <= online && !gather(row, online - back)) {
            return false;
        }
    }
    return bps_set_settle(row->context, &row->set);
}

/* Where n is no square, the last line of the mesh is short. */
static bool grid_record(const uint64_t *keys, uint64_t online, Row *row) {
    uint64_t width = (uint64_t)ceil(sqrt((double)keys[N]));
    uint64_t across = min64(keys[REACH], width - online % width);
    for (uint64_t line = 0, at = online; line < keys[REACH] && at < keys[N]; line++, at += width) {
        if (!bps_row_span(row, at, min64(at + across, keys[N]))) {
            return false;
        }
    }
    return true;
}

static bool windows_record(const uint64_t *keys, uint64_t online, Row *row) {
    Random random = {.key = random_at(row->seed, online)};
    uint64_t length = min64(1 + random_below(&random, 2 * keys[DEGREE] - 1), keys[N]);
    uint64_t begin = random_below(&random, keys[N] - length + 1);
    return bps_row_span(row, begin, begin + length);
}

/* R-MAT (Chakrabarti, Zhan and Faloutsos, 2004) with 0.57, 0.19, 0.19, 0.05, a row at a time: the
 * row's bits give its Poisson number of draws, and the odds of each bit of a column. */
static bool rmat_record(const uint64_t *keys, uint64_t online, Row *row) {
    static const double ROW_SHARE[] = {0.76, 0.24};
    static const uint16_t ONE_BELOW[] = {65536 * 19 / 76, 65536 * 5 / 24};
    unsigned levels = bit_length(keys[N] - 1);
    double expected = (double)keys[N] * (double)keys[DEGREE] * (1 << FRACTION_BITS);
    for (unsigned level = 0; level < levels; level++) {
        expected *= ROW_SHARE[online >> level & 1];
    }
    Random random = {.key = random_at(row->seed, online)};
    for (uint64_t time = draw_exponential(&random); (double)time < expected;
         time += draw_exponential(&random)) {
        uint64_t offline = 0;
        for (uint64_t level = 0, draws = 0; level < levels; level++, draws >>= 16) {
            draws = level % 4 ? draws : random_next(&random);
            offline |= (uint64_t)((uint16_t)draws < ONE_BELOW[online >> level & 1]) << level;
        }
        if (offline < keys[N] && !gather(row, offline)) {
            return false;
        }
    }
    return bps_set_settle(row->context, &row->set);
}

/* The plane is cut into cells no narrower than the radius, and the offline points are numbered cell
 * by cell. A point's place within its cell is a hash of its number. */
typedef struct {
    uint64_t cells; /* a side */
    int64_t radius;
} Plane;

static Plane plane_of(const uint64_t *keys) {
    double radii_a_side = sqrt(M_PI * (double)keys[N] / (double)keys[DEGREE]);
    uint64_t cells = (uint64_t)radii_a_side;
    return (Plane){cells, (int64_t)((double)(cells << COORDINATE_BITS) / radii_a_side)};
}

static bool geometric_table(const uint64_t *keys, Row *row) {
    uint64_t cells = plane_of(keys).cells * plane_of(keys).cells;
    if (!BPS_ALLOCATE(row->context, row->table, cells + 1)) {
        return false;
    }
    for (uint64_t point = 0; point < keys[N]; point++) {
        row->table[1 + scale_draw(random_at(~row->seed, point), cells)]++;
    }
    for (uint64_t cell = 0; cell < cells; cell++) {
        row->table[cell + 1] += row->table[cell];
    }
    return true;
}

static int64_t offset_in_cell(uint64_t cell, uint64_t draw, uint64_t from) {
    return (int64_t)(cell << COORDINATE_BITS | (draw & ((1 << COORDINATE_BITS) - 1))) -
           (int64_t)from;
}

/* Falls evenly with the distance, to 1 at the radius. */
static bool note_nearness(Row *row, const Plane *plane, int64_t squared_distance) {
    if (!row->nearness) {
        return true;
    }
    double share = sqrt((double)squared_distance) / (double)plane->radius;
    return bps_set_append(row->context, row->nearness,
                          &(uint32_t){LARGEST_WEIGHT - (uint32_t)(share * (LARGEST_WEIGHT - 1))},
                          1);
}

static bool geometric_record(const uint64_t *keys, uint64_t online, Row *row) {
    const Plane plane = plane_of(keys);
    Random random = {.key = random_at(row->seed, online)};
    uint64_t x = random_below(&random, plane.cells << COORDINATE_BITS);
    uint64_t y = random_below(&random, plane.cells << COORDINATE_BITS);
    for (uint64_t near = 0; near < 9; near++) {
        uint64_t column = (x >> COORDINATE_BITS) + near % 3 - 1;
        uint64_t line = (y >> COORDINATE_BITS) + near / 3 - 1;
        if (column >= plane.cells || line >= plane.cells) {
            continue;
        }
        const uint32_t *points = row->table + line * plane.cells + column;
        for (uint32_t offline = points[0]; offline < points[1]; offline++) {
            uint64_t place = random_at(~row->seed, offline);
            int64_t across = offset_in_cell(column, place, x);
            int64_t down = offset_in_cell(line, place >> COORDINATE_BITS, y);
            int64_t squared = across * across + down * down;
            if (squared <= plane.radius * plane.radius &&
                !(gather(row, offline) && note_nearness(row, &plane, squared))) {
                return false;
            }
        }
    }
    return true;
}

const Family bps_shaped_families[] = {
    {"geometric",
     {COUNT_KEY("n"), COUNT_KEY("degree")},
     square_of_degree,
     geometric_record,
     geometric_table},
    {"dag",
     {COUNT_KEY("n"), COUNT_KEY("degree"), {"span", 1, MAX_VERTICES, 2000}},
     square_of_degree,
     dag_record,
     NULL},
    {"grid", {COUNT_KEY("n"), {"reach", 1, MAX_VERTICES, 5}}, square, grid_record, NULL},
    {"windows", {COUNT_KEY("n"), COUNT_KEY("degree")}, square_of_degree, windows_record, NULL},
    {"rmat", {COUNT_KEY("n"), COUNT_KEY("degree")}, square_of_degree, rmat_record, NULL},
    {0},
};
