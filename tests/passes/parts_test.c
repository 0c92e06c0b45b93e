/* --explain against the coarse blocks of CXSparse's cs_dmperm. */
#include "tests/support/support.h"

#include <cs.h>

SUITE_WITH_FILES(parts);

/* Our rows are its columns. Its first two column blocks are the wide part, and the last the tall.
 */
static void parts_by_dmperm(const Adjacency *rows, bpstream_part *parts[2]) {
    int edges = (int)rows->starts[rows->rows];
    cs_di *matrix = cs_di_spalloc((int)rows->columns, (int)rows->rows, edges, 0, 0);
    cr_assert(matrix);
    for (uint32_t row = 0; row <= rows->rows; row++) {
        matrix->p[row] = (int)rows->starts[row];
    }
    memcpy(matrix->i, rows->targets, (size_t)edges * sizeof(int));
    cs_did *blocks = cs_di_dmperm(matrix, 0);
    cr_assert(blocks);
    for (int at = 0; at < matrix->n; at++) {
        bpstream_part matched = at < blocks->cc[3] ? BPSTREAM_BALANCED : BPSTREAM_SCARCE;
        parts[ONLINE][blocks->q[at]] = at < blocks->cc[2] ? BPSTREAM_SURPLUS : matched;
    }
    for (int at = 0; at < matrix->m; at++) {
        bpstream_part matched = at < blocks->rr[1] ? BPSTREAM_SCARCE : BPSTREAM_BALANCED;
        parts[OFFLINE][blocks->p[at]] = at < blocks->rr[2] ? matched : BPSTREAM_SURPLUS;
    }
    cs_di_dfree(blocks);
    cs_di_spfree(matrix);
}

static void check_parts(bpstream_graph *graph, const Adjacency *rows) {
    enum { MOST = 4000 };
    static bpstream_part expected[2][MOST];
    bool linked[2][MOST] = {{false}};
    parts_by_dmperm(rows, (bpstream_part *[]){expected[ONLINE], expected[OFFLINE]});
    for (uint32_t row = 0; row < rows->rows; row++) {
        for (uint64_t edge = rows->starts[row]; edge < rows->starts[row + 1]; edge++) {
            linked[ONLINE][row] = linked[OFFLINE][rows->targets[edge]] = true;
        }
    }
    bpstream_result *result;
    MUST(graph->source->context, bpstream_match(graph, NULL, &result));
    bool agrees = bpstream_result_get(result, BPSTREAM_EXPLAINED);
    for (bpstream_side side = BPSTREAM_ONLINE; side <= BPSTREAM_OFFLINE; side++) {
        for (uint32_t vertex = 0; vertex < (side ? rows->columns : rows->rows); vertex++) {
            agrees &= bpstream_result_part(result, side, vertex) ==
                      (linked[side][vertex] ? expected[side][vertex] : BPSTREAM_NO_PART);
        }
    }
    cr_assert(agrees);
    bpstream_result_free(result);
}

Test(parts, agree_with_dmperm_from_every_stage) {
    static const char *const WAYS[] = {"seed=1", "max-reads=1", "passes=2",
                                       "algorithm=push-relabel passes=1 kernel-edges=1"};
    Random random = {.key = 3};
    for (size_t trial = 0; trial < 800; trial++) {
        Context *context = new_context("explain=yes block-edges=%zu %s", 3 + trial % 40,
                                       WAYS[trial % COUNT_OF(WAYS)]);
        Adjacency rows = random_graph(context, &random, 100);
        bpstream_graph *graph = open_rows(context, &rows);
        check_parts(graph, &rows);
        bpstream_graph_free(graph);
        bps_adjacency_free(&rows);
        bpstream_context_free(context);
    }
}

Test(parts, agree_with_dmperm_on_long_graphs) {
    static const char *const RECIPES[] = {"windows n=4000 degree=4", "geometric n=4000 degree=5",
                                          "dag n=4000 degree=4 span=5", "rmat n=4000 degree=3"};
    for (size_t index = 0; index < 2 * COUNT_OF(RECIPES); index++) {
        Context *context = new_context("explain=yes %s", index % 2 ? "kernel-edges=11000" : "");
        bpstream_graph *graph = repack(generate(context, "%s shuffle=1", RECIPES[index / 2]));
        Adjacency rows = load_rows(graph);
        check_parts(graph, &rows);
        bps_adjacency_free(&rows);
        bpstream_graph_free(graph);
        bpstream_context_free(context);
    }
}
