/* PF+, written plainly: Pothen and Fan's depth-first phases with lookahead and fairness, from a
 * greedy start (Duff, Kaya and Ucar, "Design, implementation, and analysis of maximum transversal
 * algorithms", 2011). */
#include "bench/pothen_fan.h"

#include "base/memory.h"

typedef struct {
    const Adjacency *graph;
    uint32_t *mates[2];
    uint32_t *visited;   /* by offline vertex: the latest phase to do so */
    uint32_t *looked;    /* by online vertex: neighbours known to be taken */
    uint32_t *descended; /* and those tried in this phase */
    uint32_t *stack;
} DepthFirstSearch;

static uint32_t look_ahead(const DepthFirstSearch *search, uint32_t online) {
    const uint32_t *row = search->graph->targets + search->graph->starts[online];
    for (uint64_t degree = row_degree(search->graph, online); search->looked[online] < degree;) {
        uint32_t offline = row[search->looked[online]++];
        if (search->mates[OFFLINE][offline] == NO_VERTEX) {
            return offline;
        }
    }
    return NO_VERTEX;
}

/* Fairness: odd and even phases scan in opposite directions. */
static uint32_t descend(const DepthFirstSearch *search, uint32_t online, uint32_t phase) {
    const uint32_t *row = search->graph->targets + search->graph->starts[online];
    for (uint64_t degree = row_degree(search->graph, online); search->descended[online] < degree;) {
        uint32_t at = search->descended[online]++;
        uint32_t offline = row[phase % 2 ? at : degree - 1 - at];
        if (search->visited[offline] != phase) {
            search->visited[offline] = phase;
            return search->mates[OFFLINE][offline];
        }
    }
    return NO_VERTEX;
}

/* Phase 0 never descends, and so is the greedy start. */
static bool augment(const DepthFirstSearch *search, uint32_t root, uint32_t phase) {
    size_t depth = 0;
    search->stack[depth++] = root;
    search->descended[root] = 0;
    while (depth > 0) {
        uint32_t offline = look_ahead(search, search->stack[depth - 1]);
        if (offline != NO_VERTEX) {
            for (search->visited[offline] = phase; depth > 0;) {
                uint32_t online = search->stack[--depth];
                uint32_t former = search->mates[ONLINE][online];
                search->mates[ONLINE][online] = offline;
                search->mates[OFFLINE][offline] = online;
                offline = former;
            }
            return true;
        }
        uint32_t next = phase ? descend(search, search->stack[depth - 1], phase) : NO_VERTEX;
        if (next == NO_VERTEX) {
            depth--;
        } else {
            search->stack[depth++] = next;
            search->descended[next] = 0;
        }
    }
    return false;
}

long pothen_fan(Context *context, const Adjacency *graph) {
    uint64_t rows = graph->rows;
    uint64_t columns = graph->columns;
    uint32_t *space;
    if (!BPS_ALLOCATE(context, space, 4 * rows + 2 * columns)) {
        return -1;
    }
    uint32_t *rest = (uint32_t *)memset(space, 0xff, (rows + columns) * 4) + rows + columns;
    const DepthFirstSearch search = {graph, {space, space + rows}, rest + 3 * rows,
                                     rest,  rest + rows,           rest + 2 * rows};
    long size = 0;
    for (long before = -1, phase = 0; size > before; phase++) {
        before = size;
        for (uint32_t online = 0; online < rows; online++) {
            size += space[online] == NO_VERTEX && augment(&search, online, (uint32_t)phase);
        }
    }
    bps_free(space);
    return size;
}
