/* The second and third stages of the exact solver.
 *
 * Round      Solve a kernel of a few edges per vertex. Koenig's theorem gives two minimum covers
 *            of it. Read the graph: a cover that misses no edge is the proof; else add the edges
 *            that the read picked, and repeat.
 * Invariant  The best cover so far touches every edge of the graph, so its size is a true bound.
 * Progress   The matching and both search forests are never dropped. A missed edge thus either
 *            enlarges the matching or extends a forest, and the rounds end.
 * Cost       8 bytes an edge held; tens of reads on long graphs, O(n^2) at the very worst. */
#include "passes/cardinality/kernel_rounds.h"

#include "base/memory.h"
#include "passes/cardinality/kernel_update.h"
#include "passes/cardinality/stages.h"
#include "passes/rounds/loop.h"

typedef struct {
    const Problem *problem;
    const KernelNeeds *needs;
    bool explain;
    Matching *matching;
    Stages stages;
    Kernel kernel;
    uint64_t cover_bound; /* what the matching's cover proves */
    bool is_cut_short;    /* the reads ran out in some stage */
    Rounds rounds;
} Solver;

/* Small graphs profit by the spare million. */
enum { USUAL_EDGES_PER_VERTEX = 4, SPARE_EDGES = 1 << 20 };

static uint64_t kernel_bytes(const void *shape, uint64_t edge_budget) {
    return bps_kernel_bytes(shape, edge_budget);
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

/* The pairs, both forests, and room for generated columns. */
static uint64_t least_flow_edges(const Shape *shape, uint64_t pairs) {
    uint64_t linked = shape->linked[ONLINE] + shape->linked[OFFLINE];
    return pairs + pairs / 4 + linked + linked / 4 + 2;
}

uint64_t bps_least_flow_bytes(const Shape *shape, uint64_t pairs) {
    return bps_flow_kernel_bytes(shape, min64(least_flow_edges(shape, pairs), shape->edges), pairs);
}

static uint64_t flow_bytes(const void *state, uint64_t edge_budget) {
    const Problem *problem = state;
    return bps_flow_kernel_bytes(&problem->source->shape, edge_budget, problem->pair_limit);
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
static uint64_t count_cover(const Solver *solver, int root, const uint64_t *const extra[2]) {
    const Kernel *kernel = &solver->kernel;
    const Matching *matching = kernel->matching;
    uint64_t count = 0;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        for (size_t word = 0; word < bitset_words(kernel->numbers[side]); word++) {
            for (uint64_t bits = cover_word(kernel, root, side, word, extra[side]); bits;
                 bits &= bits - 1) {
                count += min64(capacity_of(solver->problem, side, word * 64 + lowest_bit(bits)),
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
    uint64_t bound = count_cover(solver, root, extra) + misses;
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

/* `misses` has by root the edges that its cover missed, or is NULL before a read. */
static bool is_stage_done(const Solver *solver, const uint64_t misses[2]) {
    const Source *source = solver->problem->source;
    const Stages *stages = &solver->stages;
    if (stages->stage != MOST_PAIRS) {
        return (misses && misses[side_of_stage(stages)] == 0) ||
               bps_meets_minimums(stages, &solver->kernel);
    }
    /* Under minimums the three proofs are added up, and any gap would hide the shortfall's. */
    return solver->explain ? misses && misses[ONLINE] + misses[OFFLINE] == 0
                           : solver->cover_bound == solver->matching->size ||
                                 (source->context->settings.within.billionths > 0 &&
                                  !solver->problem->has_minimums &&
                                  bps_is_close_enough(source, solver->matching));
}

/* Goes through the stages that need no further read, or that can get none. */
static bool advance(Solver *solver, const uint64_t misses[2], bool is_whole) {
    Stages *stages = &solver->stages;
    Kernel *kernel = &solver->kernel;
    bool is_last = solver->problem->has_minimums && bps_reads_left(solver->problem->source) == 0;
    for (; stages->stage != NO_STAGE_LEFT; misses = is_whole ? misses : NULL) {
        solver->matching->size = kernel->graph.size;
        if (is_whole) {
            offer_cover(solver, ONLINE, (const uint64_t *[]){NULL, NULL}, 0);
        }
        bool is_done = is_stage_done(solver, misses);
        if (!is_done && !is_last) {
            break;
        }
        solver->is_cut_short |= !is_done;
        if (!bps_next_stage(stages, kernel, is_done) ||
            (stages->stage != NO_STAGE_LEFT && !bps_kernel_solve(kernel))) {
            return false;
        }
    }
    return true;
}

static bool run_partial_round(Solver *solver) {
    Kernel *kernel = &solver->kernel;
    GeneratedColumns generated;
    bool ok = bps_generate_columns(solver->problem->source, kernel, &generated);
    for (int root = ONLINE; ok && root <= OFFLINE; root++) {
        uint64_t *const *missed = generated.missed[root];
        offer_cover(solver, root, (const uint64_t *[]){missed[ONLINE], NULL}, 0);
        offer_cover(solver, root, (const uint64_t *[]){NULL, missed[OFFLINE]}, 0);
        if (kernel_has_capacities(kernel)) {
            offer_cover(solver, root, (const uint64_t *[]){NULL, NULL}, generated.misses[root]);
        }
    }
    solver->matching->size = kernel->graph.size;
    const uint64_t misses[2] = {generated.misses[ONLINE], generated.misses[OFFLINE]};
    bool goes_on = ok && !is_stage_done(solver, misses);
    ok = ok && (!goes_on || bps_kernel_update(kernel, &generated));
    bps_columns_free(&generated);
    return ok && (!goes_on || bps_kernel_solve(kernel)) &&
           advance(solver, goes_on ? NULL : misses, false);
}

static bool run_whole_round(Solver *solver) {
    Kernel *kernel = &solver->kernel;
    return bps_kernel_load(kernel, solver->problem->source) && bps_kernel_solve(kernel) &&
           advance(solver, (const uint64_t[]){0, 0}, true);
}

static bool run_round(void *state, uint64_t edge_budget, Outcome *outcome) {
    Solver *solver = state;
    Kernel *kernel = &solver->kernel;
    Matching *matching = solver->matching;
    if (!(edge_budget == solver->problem->source->shape.edges
              ? run_whole_round(solver)
              : (edge_budget == kernel->edge_budget || bps_kernel_reserve(kernel, edge_budget)) &&
                    run_partial_round(solver))) {
        return false;
    }
    matching->size = kernel->graph.size;
    bool is_done = solver->stages.stage == NO_STAGE_LEFT && !solver->is_cut_short;
    if (solver->explain && is_done) {
        memcpy(matching->reached, kernel->reached, sizeof kernel->reached);
        memset(kernel->reached, 0, sizeof kernel->reached);
    }
    *outcome =
        (Outcome){is_done, (double)(solver->cover_bound - matching->size), solver->is_cut_short};
    return true;
}

static KernelNeeds needs_of(const void *state) {
    const Solver *solver = state;
    return solver->needs ? *solver->needs : flow_needs(solver);
}

/* A kernel starts from the pairs, so one that resumes is made only once those are read. Without
 * its edges, the rounds start afresh. */
static void serialise_solver(Serialiser *serialiser, void *state) {
    Solver *solver = state;
    bps_field(serialiser, "stage");
    bps_serialise_stages(serialiser, &solver->stages);
    SERIALISE(serialiser, solver->cover_bound);
    if (bps_expect(serialiser, solver->matching->partners || solver->matching->pairs) &&
        serialiser->is_reading) {
        serialiser->ok = bps_kernel_init(&solver->kernel, &solver->stages.staged, solver->matching);
    }
    if (bps_field(serialiser, "~kernel-1")) {
        bps_serialise_rounds(serialiser, &solver->rounds);
        bps_serialise_kernel(serialiser, &solver->kernel);
    }
}

bool bps_kernel_rounds(const Problem *problem, const KernelNeeds *needs, bool explain,
                       Matching *matching) {
    Solver solver = {problem,
                     needs,
                     explain,
                     matching,
                     bps_first_stage(problem),
                     .cover_bound = matching->upper_bound};
    const Method method = {{KERNEL_PHASE, problem->source, matching, serialise_solver, &solver},
                           &solver.rounds,
                           needs_of,
                           run_round};
    bool ok = (bps_waiting_phase(problem->source) == KERNEL_PHASE
                   ? bps_resume(&method.saved_state)
                   : bps_kernel_init(&solver.kernel, &solver.stages.staged, matching)) &&
              bps_run_rounds(&method);
    bps_kernel_free(&solver.kernel);
    return ok && (!problem->has_minimums || bps_price_stages(&solver.stages, matching));
}
