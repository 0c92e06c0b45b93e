/* The handles that more than one part of the API looks into. */
#ifndef BPS_API_HANDLES_H
#define BPS_API_HANDLES_H

#include "base/ledger.h"
#include "base/output.h"
#include "formats/parsers/attributes.h"
#include "formats/parsers/parser.h"
#include "formats/write/result.h"
#include "passes/matching.h"
#include "stream/cut.h"
#include "stream/membership.h"

struct bpstream_graph {
    Source *source;
    Cutoff cutoff;           /* with which it was opened */
    uint32_t *capacities[2]; /* these three are NULL unless the caller gave arrays */
    uint32_t *minimums[2];
    double *offline_weights;
    double verified[BPSTREAM_ROUNDING + 1];
    uint64_t verified_shortfall;
    double opening_seconds; /* until a match has counted them */
    char description[DESCRIPTION_BYTES];
    Remarks remarks;
    char name[BPSTREAM_MAX_NAME + 1];
    LongText names;
};

/* Takes over `source`, which is NULL after a failure. */
bpstream_status bps_wrap_source(Context *context, Source *source, const char *description,
                                bpstream_graph **graph);

/* The same for a source that has yet to be cut off. */
bpstream_status bps_wrap_uncut(Context *context, Source *source, const char *description,
                               bpstream_graph **graph);

/* For bpstream-mpi: the context's reads are shared with these ranks from now on. */
void bps_join_ranks(Context *context, Ranks *ranks);

/* What a result needs, to tell who goes without. */
typedef struct {
    uint32_t *minimums[2]; /* NULL if all have the same */
    Membership memberships[2];
} Needs;

void bps_needs_free(Needs *needs);

/* A problem, and the arrays that were read for it. */
typedef struct {
    Problem problem;
    uint32_t *capacities[2];
    double *offline_weights;
    Needs needs;
} Posed;

/* The caller frees it, on failure too. */
bool bps_pose(bpstream_graph *graph, Posed *posed);
/* Leaves the problem's numbers and flags. */
void bps_posed_free(Posed *posed);
/* The part of that for capacities and minimums. */
bool bps_pose_loads(const bpstream_graph *graph, Posed *posed);
/* Reads the table that the settings name, which the caller frees. NULL on failure. */
double *bps_read_by_vertex(Source *source, AttributeKind kind, int side, Attributes *table);
/* Refuses a default capacity that no table would use. */
bool bps_check_default_capacities(Context *context);
/* Refuses settings of weights that contradict each other. */
bool bps_check_objective(Context *context, bool has_weight_array);

/* Warn of values that seem not to mean what the job takes them for: before it, and by its pairs. */
void bps_warn_of_objective(const bpstream_graph *graph, const Problem *problem);
void bps_warn_of_pairs(const bpstream_graph *graph, const Problem *problem,
                       const Matching *matching);

struct bpstream_result {
    Source *source;
    Problem problem; /* without arrays, but for the minimums */
    Needs needs;
    Matching matching;
    int price_exponent;
    uint64_t statistics[BPSTREAM_EARLIER_READS + 1];
    char name[BPSTREAM_MAX_NAME + 1];
};

/* With a line for each vertex that has a remark, also of those without a number. */
bool bps_write_result_vertices(const bpstream_result *result, Remark *remark, const void *state,
                               Output *output);

/* What a result holds: the pairs, and a cover, prices or the parts. */
uint64_t bps_result_bytes(const Shape *shape, bool assigns, uint64_t pairs);

static inline bpstream_status status_of(Context *context, bool ok) {
    return bps_check_strict(context) && ok ? BPSTREAM_OK : context->error.status;
}

/* Peak resident bytes of a match with the context's settings. */
uint64_t bps_match_bytes(const Source *source);
/* Refuses a graph that is too large for such a match. */
bool bps_check_match_fits(Context *context, const Shape *shape);
/* Refuses an algorithm that would ignore the weights. */
bool bps_check_weighted_algorithm(Context *context, Algorithm algorithm, bool by_edge,
                                  bool by_vertex);
/* Refuses a type graph of another context, or one that the algorithm would ignore. */
bool bps_check_types(Context *context, Algorithm algorithm, const bpstream_graph *types);

/* A limit below the program's own size asks for the least, and lets a small job run. */
static inline uint64_t with_program(const Context *context, uint64_t bytes) {
    return bytes + (bytes > MIB ? bps_memory_held(context) : 0);
}

#endif
