/* The second and third stages of the exact solver.
 *
 * Round      Solve a kernel of a few edges per vertex. Koenig's theorem gives two minimum covers
 *            of it. Read the graph: a cover that misses no edge is the proof; else add the edges
 *            that the read picked, and repeat.
 * Invariant  The best cover so far touches every edge of the graph, so its size is a true bound.
 * Progress   The matching and both search forests are never dropped. A missed edge thus either
 *            enlarges the matching or extends a forest, and the rounds end.
 * Cost       8 bytes an edge held; tens of reads on long graphs, O(n^2) at the very worst. */
#include "passes/exact/kernel_rounds.h"

#include "base/memory.h"
#include "passes/exact/kernel_update.h"
#include "passes/rounds/loop.h"

typedef struct {
    const Problem *problem;
    const KernelNeeds *needs;
    bool explain;
    Matching *matching;
    Kernel kernel;
    uint64_t cover_bound; /* what the matching's cover proves */
} Solver;

/* Small graphs profit by the spare million. */
enum { USUAL_EDGES_PER_VERTEX = 4, SPARE_EDGES = 1 << 20 };

static uint64_t kernel_bytes(const void *shape, uint64_t capacity) {
    return bps_kernel_bytes(shape, capacity);
}

KernelNeeds bps_kernel_needs(const Source *source) {
    /* Rounds are repaid only by a kernel that leaves out most of the graph. */
    enum { WORTHWHILE_SHARE = 6 };
    const Shape *shape = &source->shape;
    uint64_t linked = shape->linked[ONLINE] + shape->linked[OFFLINE];
    uint64_t least = 2 * min64(shape->numbers[ONLINE], shape->numbers[OFFLINE]) + 2;
    uint64_t usual = USUAL_EDGES_PER_VERTEX * linked + SPARE_EDGES;
    return (KernelNeeds){.least = least,
                         .useful = least + linked / 2,
                         .usual = usual,
                         .whole = WORTHWHILE_SHARE * usual,
                         .bytes = kernel_bytes,
                         .state = shape};
}

/* The pairs, both forests, and room for picks. */
static uint64_t least_flow_edges(const Shape *shape, uint64_t pairs) {
    uint64_t linked = shape->linked[ONLINE] + shape->linked[OFFLINE];
    return pairs + pairs / 4 + linked + linked / 4 + 2;
}

uint64_t bps_least_flow_bytes(const Shape *shape, uint64_t pairs) {
    return bps_flow_kernel_bytes(shape, min64(least_flow_edges(shape, pairs), shape->edges), pairs);
}

static uint64_t flow_bytes(const void *state, uint64_t capacity) {
    const Problem *problem = state;
    return bps_flow_kernel_bytes(&problem->source->shape, capacity, problem->pair_limit);
}

/* Neither the usual kernel nor a graph that is taken whole needs more than 128 bytes a vertex and
 * 32 a pair. */
static KernelNeeds flow_needs(const Solver *solver) {
    enum { WHOLE_EDGES_PER_VERTEX = 12, PATIENCE = 16 };
    const Problem *problem = solver->problem;
    const Shape *shape = &problem->source->shape;
    uint64_t linked = shape->linked[ONLINE] + shape->linked[OFFLINE];
    uint64_t least = least_flow_edges(
        shape, max64(solver->matching->size, min64(shape->linked[ONLINE], shape->linked[OFFLINE])));
    return (KernelNeeds){
        .least = least,
        .useful = least,
        .usual = USUAL_EDGES_PER_VERTEX * linked + 2 * problem->pair_limit + SPARE_EDGES,
        .whole = WHOLE_EDGES_PER_VERTEX * linked + 4 * problem->pair_limit + SPARE_EDGES,
        .patience = PATIENCE,
        .bytes = flow_bytes,
        .state = problem};
}

/* A word of the cover searched from `root`, with the vertices of `extra` added. */
static uint64_t cover_word(const Kernel *kernel, int root, int side, size_t word,
                           const uint64_t *extra) {
    uint64_t bits = kernel->reached[root][side][word];
    if (side == root) {
        uint64_t inside =
            min64(kernel->numbers[side] - min64(kernel->numbers[side], word * 64), 64);
        bits = inside ? ~bits & UINT64_MAX >> (64 - inside) : 0;
    }
    return extra ? bits | extra[word] : bits;
}

static bool covers(const Kernel *kernel, int root, int side, uint32_t vertex,
                   const uint64_t *extra) {
    return cover_word(kernel, root, side, vertex / 64, extra) >> vertex % 64 & 1;
}

/* Each vertex of the cover counts its capacity, and each pair that it leaves out 1. */
static uint64_t count_cover(const Kernel *kernel, int root, const uint64_t *const extra[2]) {
    const Matching *matching = kernel->matching;
    uint64_t count = 0;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        for (size_t word = 0; word < bitset_words(kernel->numbers[side]); word++) {
            for (uint64_t bits = cover_word(kernel, root, side, word, extra[side]); bits;
                 bits &= bits - 1) {
                count += min64(capacity_of(kernel->problem, side, word * 64 + lowest_bit(bits)),
                               INT64_MAX - min64(count, INT64_MAX));
            }
        }
    }
    for (uint64_t at = 0; kernel_has_capacities(kernel) && at < matching->size; at++) {
        uint64_t key = matching->pairs[at].key;
        count += !covers(kernel, root, ONLINE, (uint32_t)(key >> 32), extra[ONLINE]) &&
                 !covers(kernel, root, OFFLINE, (uint32_t)key, extra[OFFLINE]);
    }
    return count;
}

/* The cover from `root` and `extra` together touch every edge but `misses` and some pairs. Keeps
 * them if they are the best. */
static void offer_cover(Solver *solver, int root, const uint64_t *const extra[2], uint64_t misses) {
    const Kernel *kernel = &solver->kernel;
    Matching *matching = solver->matching;
    uint64_t bound = count_cover(kernel, root, extra) + misses;
    if (bound >= solver->cover_bound) {
        return;
    }
    solver->cover_bound = bound;
    matching->upper_bound =
        kernel_has_capacities(kernel) ? min64(bound, solver->problem->pair_limit) : bound;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        for (size_t word = 0; word < bitset_words(kernel->numbers[side]); word++) {
            matching->cover[side][word] = cover_word(kernel, root, side, word, extra[side]);
        }
    }
}

/* `is_closed` tells whether neither cover missed an edge. */
static bool is_done(const Solver *solver, bool is_closed) {
    const Source *source = solver->problem->source;
    return solver->explain ? is_closed
                           : solver->cover_bound == solver->matching->size ||
                                 (source->context->settings.within.billionths > 0 &&
                                  bps_is_close_enough(source, solver->matching));
}

static bool run_partial_round(Solver *solver, bool *is_closed) {
    Kernel *kernel = &solver->kernel;
    Picks picks;
    bool ok = bps_pick_edges(solver->problem->source, kernel, &picks);
    for (int root = ONLINE; ok && root <= OFFLINE; root++) {
        uint64_t *const *missed = picks.missed[root];
        offer_cover(solver, root, (const uint64_t *[]){missed[ONLINE], NULL}, 0);
        offer_cover(solver, root, (const uint64_t *[]){NULL, missed[OFFLINE]}, 0);
        if (kernel_has_capacities(kernel)) {
            offer_cover(solver, root, (const uint64_t *[]){NULL, NULL}, picks.misses[root]);
        }
    }
    solver->matching->size = kernel->graph.size;
    *is_closed = picks.misses[ONLINE] + picks.misses[OFFLINE] == 0;
    bool goes_on = ok && !is_done(solver, *is_closed);
    ok = ok && (!goes_on || bps_kernel_update(kernel, &picks));
    bps_picks_free(&picks);
    return ok && (!goes_on || bps_kernel_solve(kernel));
}

static bool run_whole_round(Solver *solver) {
    Kernel *kernel = &solver->kernel;
    if (!bps_kernel_load(kernel, solver->problem->source) || !bps_kernel_solve(kernel)) {
        return false;
    }
    offer_cover(solver, ONLINE, (const uint64_t *[]){NULL, NULL}, 0);
    return true;
}

static bool run_round(void *state, uint64_t capacity, Outcome *outcome) {
    Solver *solver = state;
    Kernel *kernel = &solver->kernel;
    Matching *matching = solver->matching;
    bool is_closed = capacity == solver->problem->source->shape.edges;
    if (!(is_closed ? run_whole_round(solver)
                    : (capacity == kernel->capacity || bps_kernel_reserve(kernel, capacity)) &&
                          run_partial_round(solver, &is_closed))) {
        return false;
    }
    matching->size = kernel->graph.size;
    if (solver->explain && is_closed) {
        memcpy(matching->reached, kernel->reached, sizeof kernel->reached);
        memset(kernel->reached, 0, sizeof kernel->reached);
    }
    *outcome =
        (Outcome){is_done(solver, is_closed), (double)(solver->cover_bound - matching->size)};
    return true;
}

static KernelNeeds needs_of(const void *state) {
    const Solver *solver = state;
    return solver->needs ? *solver->needs : flow_needs(solver);
}

bool bps_kernel_rounds(const Problem *problem, const KernelNeeds *needs, bool explain,
                       Matching *matching) {
    Solver solver = {problem, needs, explain, matching, .cover_bound = matching->upper_bound};
    bool ok = bps_kernel_init(&solver.kernel, problem, matching) &&
              bps_run_rounds(problem->source, &(Method){&solver, needs_of, run_round}, matching);
    bps_kernel_free(&solver.kernel);
    return ok;
}
