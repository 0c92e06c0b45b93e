/* Searches a tree depth first, the more promising child before the other. */
#include "base/memory.h"
#include "base/random.h"
#include "stream/points/floors.h"

enum { BATCH = 1024, LEAF_POINTS = 1 << LEAF_BITS };

_Static_assert((int)LEAF_POINTS == (int)HINTED_RUN, "the hint's leaf comes first");

typedef struct {
    Searcher searcher;
    const Points *points;
    const Search *search;
    double ceiling;
    Tree tree;
} TreeSearch;

typedef struct {
    double floor;
    uint32_t index;
    uint32_t level;
} Visit;

ALWAYS_INLINE const double *node_at(const Tree *tree, Origin origin, Visit visit) {
    return tree->nodes + (tree->firsts[visit.level] + visit.index) * node_size(origin.dimensions);
}

/* Equal points are offered from another place on to each seeker, or all would take the same. */
ALWAYS_INLINE void offer_leaf(const TreeSearch *job, Origin origin, size_t leaf, uint64_t draw,
                              Seeker *seeker) {
    const Tree *tree = &job->tree;
    size_t first = first_point(0, leaf);
    size_t count = end_of_points(tree, 0, leaf) - first;
    const double *points = tree->points + first * origin.dimensions;
    const double *prices = tree->prices + first;
    double sums[LEAF_POINTS];
    uint32_t passed = 0;
    seeker->work += count;
    for (size_t at = 0; at < count; at++) {
        sums[at] =
            sum_over(origin.form, origin.point, points + at * origin.dimensions, origin.dimensions);
        double cost = origin.form == PRODUCT ? origin.sign * sums[at]
                      : origin.form == ARC   ? weight_from_below(ARC, sums[at]) * (1 - 0x1p-50)
                                             : weight_of_sum(origin.form, sums[at]);
        passed |= (uint32_t)(cost + prices[at] < seeker->limit) << at;
    }
    unsigned turn = (unsigned)(draw >> (64 - LEAF_BITS));
    passed = (passed << LEAF_POINTS | passed) >> turn & ((1U << LEAF_POINTS) - 1);
    for (; passed; passed &= passed - 1) {
        size_t at = (lowest_bit(passed) + turn) % LEAF_POINTS;
        double weight = weight_of_sum(origin.form, sums[at]);
        double cost = origin.sign * weight;
        if (cost > job->ceiling || cost + prices[at] >= seeker->limit) {
            continue;
        }
        if (!job->search->only_counts) {
            job->search->offer(seeker, (uint32_t)(first + at), weight);
        } else {
            seeker->count++;
        }
    }
}

/* Stacks the root, or else searches the hint's leaf and stacks what hangs off the way to it, the
 * most promising on top. Returns how many. */
ALWAYS_INLINE size_t begin_descent(const TreeSearch *job, Origin origin, uint64_t draw,
                                   Seeker *seeker, Visit *stack) {
    const Tree *tree = &job->tree;
    if (seeker->hint == NO_VERTEX) {
        stack[0] = (Visit){-INFINITY, 0, tree->levels - 1};
        return tree->levels > 0;
    }
    size_t depth = 0;
    uint32_t leaf = seeker->hint >> LEAF_BITS;
    offer_leaf(job, origin, leaf, draw, seeker);
    for (uint32_t level = tree->levels - 1; level-- > 0;) {
        Visit aside = {INFINITY, leaf >> level ^ 1, level};
        if (first_point(level, aside.index) < tree->count) {
            aside.floor =
                least_priced(origin, node_at(tree, origin, aside), seeker->limit, job->ceiling);
        }
        if (aside.floor < seeker->limit) {
            size_t at = depth++;
            for (; at > 0 && stack[at - 1].floor < aside.floor; at--) {
                stack[at] = stack[at - 1];
            }
            stack[at] = aside;
        }
    }
    return depth;
}

ALWAYS_INLINE void descend(const TreeSearch *job, Origin origin, Seeker *seeker) {
    const Tree *tree = &job->tree;
    const uint64_t draw = random_at(job->search->key, seeker->vertex);
    const double ceiling = job->ceiling;
    Visit stack[2 * MOST_LEVELS];
    for (size_t depth = begin_descent(job, origin, draw, seeker, stack); depth > 0;) {
        Visit visit = stack[--depth];
        while (visit.floor < seeker->limit) {
            if (job->search->only_counts &&
                most_cost(origin, node_at(tree, origin, visit)) <= ceiling) {
                seeker->count += end_of_points(tree, visit.level, visit.index) -
                                 first_point(visit.level, visit.index);
                break;
            }
            if (visit.level == 0) {
                offer_leaf(job, origin, visit.index, draw, seeker);
                break;
            }
            visit = (Visit){visit.floor, 2 * visit.index, visit.level - 1};
            if (first_point(visit.level, visit.index + 1) >= tree->count) {
                continue;
            }
            const double *node = node_at(tree, origin, visit);
            const double floors[2] = {
                least_priced(origin, node, seeker->limit, ceiling),
                least_priced(origin, node + node_size(origin.dimensions), seeker->limit, ceiling)};
            bool next =
                floors[0] == floors[1] ? (draw >> visit.level & 1) != 0 : floors[1] < floors[0];
            stack[depth] = (Visit){floors[!next], visit.index + !next, visit.level};
            depth += floors[!next] < seeker->limit;
            visit.floor = floors[next];
            visit.index += next;
        }
    }
}

ALWAYS_INLINE void seek_in(const TreeSearch *job, Form form, size_t dimensions, Seeker *seekers,
                           size_t count) {
    const Cells *own = &job->points->cells[job->search->side];
    const double *points = bps_row_in_place(own, 0);
    for (Seeker *seeker = seekers; seeker < seekers + count; seeker++) {
        double point[MOST_TREE_DIMENSIONS];
        memcpy(point, points + seeker->vertex * dimensions, dimensions * sizeof *point);
        const Origin origin = {form, dimensions, point, form == PRODUCT ? job->search->sign : 1};
        if (seeker->probe != NO_VERTEX) {
            double weight = weight_between(
                form, point, job->tree.points + seeker->probe * dimensions, dimensions);
            seeker->probed = origin.sign * weight <= job->ceiling ? weight : NAN;
        }
        descend(job, origin, seeker);
    }
}

static bool seek(Searcher *searcher, unsigned thread, Seeker *seekers, size_t count, Error *error) {
    (void)thread;
    (void)error;
    const TreeSearch *job = (TreeSearch *)searcher;
    Form form = job->points->space.form;
    size_t dimensions = job->tree.dimensions;
    if (form == SQUARES && dimensions == 2) {
        seek_in(job, SQUARES, 2, seekers, count);
    } else if (form == SQUARES && dimensions == 3) {
        seek_in(job, SQUARES, 3, seekers, count);
    } else if (form == SQUARES) {
        seek_in(job, SQUARES, dimensions, seekers, count);
    } else if (form == ROOT && dimensions == 2) {
        seek_in(job, ROOT, 2, seekers, count);
    } else if (form == ROOT) {
        seek_in(job, ROOT, dimensions, seekers, count);
    } else if (form == ARC) {
        seek_in(job, ARC, 3, seekers, count);
    } else {
        seek_in(job, form, dimensions, seekers, count);
    }
    return true;
}

static void release(Searcher *searcher) {
    bps_free(((TreeSearch *)searcher)->tree.nodes);
    bps_free(searcher);
}

Searcher *bps_open_tree_search(Source *source, const Search *search, unsigned threads) {
    const Points *points = (Points *)source;
    const Cells *others = &points->cells[!search->side];
    TreeSearch *job = bps_allocate(source->context, 1, sizeof *job);
    if (!job) {
        return NULL;
    }
    *job = (TreeSearch){.searcher = {BATCH, seek, release},
                        .points = points,
                        .search = search,
                        .ceiling = fmin(points->ceiling, search->ceiling),
                        .tree = {.points = bps_row_in_place(others, 0),
                                 .prices = search->prices,
                                 .count = (uint32_t)others->rows,
                                 .dimensions = points->space.dimensions}};
    if (!bps_build_tree(source->context, &job->tree, threads)) {
        release(&job->searcher);
        return NULL;
    }
    return &job->searcher;
}
