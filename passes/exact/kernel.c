#include "passes/exact/kernel.h"

#include "base/memory.h"

enum { AHEAD = 16 };

static void reach_own_sides(Kernel *kernel) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        for (uint64_t vertex = 0; vertex < kernel->numbers[side]; vertex++) {
            bitset_add(kernel->reached[side][side], vertex);
        }
    }
}

bool bps_kernel_init(Kernel *kernel, Context *context, const Shape *shape, uint64_t capacity,
                     uint32_t *partners) {
    *kernel = (Kernel){.context = context,
                       .numbers = {shape->numbers[ONLINE], shape->numbers[OFFLINE]},
                       .capacity = capacity,
                       .random.key = random_key(context->settings.seed, FOR_KERNELS)};
    uint32_t **mates = kernel->graph.mates;
    mates[ONLINE] = partners;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        size_t words = bitset_words(kernel->numbers[side]);
        if (!BPS_ALLOCATE(context, kernel->ends[side], capacity) ||
            !BPS_ALLOCATE(context, kernel->reached[ONLINE][side], words) ||
            !BPS_ALLOCATE(context, kernel->reached[OFFLINE][side], words)) {
            return false;
        }
    }
    if (!BPS_ALLOCATE(context, mates[OFFLINE], kernel->numbers[OFFLINE])) {
        return false;
    }
    memset(mates[OFFLINE], 0xff, kernel->numbers[OFFLINE] * sizeof(uint32_t));
    for (uint32_t online = 0; online < kernel->numbers[ONLINE]; online++) {
        if (partners[online] != NO_VERTEX) {
            mates[OFFLINE][partners[online]] = online;
            kernel->graph.size++;
        }
    }
    reach_own_sides(kernel);
    return true;
}

void bps_kernel_free(Kernel *kernel) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_adjacency_free(&kernel->graph.edges[side]);
        bps_free(kernel->graph.mates[side]);
        bps_free(kernel->ends[side]);
        bps_free(kernel->reached[ONLINE][side]);
        bps_free(kernel->reached[OFFLINE][side]);
    }
}

static void free_ends(Kernel *kernel) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(kernel->ends[side]);
        kernel->ends[side] = NULL;
    }
}

/* The list and the rows replace each other, so that an edge never costs more than 12 bytes. */
static bool list_to_rows(Kernel *kernel) {
    Adjacency *rows = &kernel->graph.edges[ONLINE];
    if (!bps_adjacency_new(kernel->context, rows, kernel->numbers[ONLINE], kernel->numbers[OFFLINE],
                           kernel->count)) {
        return false;
    }
    bps_adjacency_fill(rows, kernel->ends[ONLINE], kernel->ends[OFFLINE], kernel->count);
    free_ends(kernel);
    return bps_adjacency_transpose(kernel->context, rows, &kernel->graph.edges[OFFLINE]);
}

/* Searches from the free vertices of `root`. Each vertex reached on the other side is matched, as
 * the matching is maximum, and gets in `parents` the vertex that it was reached from. Both arrays
 * have a spare place, which saves a branch. */
static void search_from(Kernel *kernel, int root, uint32_t *parents, uint32_t *queue) {
    const Adjacency *rows = &kernel->graph.edges[root];
    const uint32_t *mates = kernel->graph.mates[!root];
    uint64_t *near = memset(kernel->reached[root][root], 0, bitset_bytes(rows->rows));
    uint64_t *far = memset(kernel->reached[root][!root], 0, bitset_bytes(rows->columns));
    memset(parents, 0xff, rows->columns * sizeof *parents);
    size_t queued = 0;
    for (uint32_t vertex = 0; vertex < rows->rows; vertex++) {
        if (kernel->graph.mates[root][vertex] == NO_VERTEX) {
            queue[queued++] = vertex;
        }
    }
    /* The queue holds far vertices at first, and `named` of them have given way to their mates. */
    for (size_t next = 0, named = queued; next < queued; next++) {
        for (; named < min64(queued, next + 2 * (size_t)AHEAD); named++) {
            prefetch(&mates[queue[min64(named + AHEAD, queued - 1)]]);
            queue[named] = mates[queue[named]];
            prefetch(&rows->starts[queue[named]]);
        }
        prefetch(&rows->targets[rows->starts[queue[min64(next + AHEAD, named - 1)]]]);
        uint32_t vertex = queue[next];
        bitset_add(near, vertex);
        for (uint64_t edge = rows->starts[vertex], end = rows->starts[vertex + 1]; edge < end;
             edge++) {
            uint32_t neighbour = rows->targets[edge];
            bool is_new = !bitset_has(far, neighbour);
            bitset_add(far, neighbour);
            parents[select32(is_new, neighbour, rows->columns)] = vertex;
            queue[queued] = neighbour;
            queued += is_new;
        }
    }
}

/* Clears a link once it is seen, so that a second copy of the edge is not essential too. */
static bool claim_link(uint32_t *link, uint32_t vertex) {
    bool linked = *link == vertex;
    *link = linked ? NO_VERTEX : *link;
    return linked;
}

static bool rows_to_list(Kernel *kernel, uint32_t *const parents[2]) {
    Adjacency *rows = &kernel->graph.edges[ONLINE];
    bps_adjacency_free(&kernel->graph.edges[OFFLINE]);
    if (!bps_resize(kernel->context, &rows->targets, kernel->capacity, sizeof(uint32_t)) ||
        !BPS_ALLOCATE(kernel->context, kernel->ends[ONLINE], kernel->capacity)) {
        return false;
    }
    uint32_t *onlines = kernel->ends[ONLINE];
    uint32_t *offlines = kernel->ends[OFFLINE] = rows->targets;
    rows->targets = NULL;
    kernel->essential = 0;
    kernel->old = kernel->count;
    for (uint32_t online = 0; online < rows->rows; online++) {
        uint32_t mate = kernel->graph.mates[ONLINE][online];
        for (uint64_t edge = rows->starts[online]; edge < rows->starts[online + 1]; edge++) {
            uint32_t offline = offlines[edge];
            prefetch(
                &parents[OFFLINE][offlines[min64(edge + 2 * (size_t)AHEAD, kernel->count - 1)]]);
            onlines[edge] = online;
            if (claim_link(&mate, offline) || claim_link(&parents[ONLINE][online], offline) ||
                claim_link(&parents[OFFLINE][offline], online)) {
                uint64_t front = kernel->essential++;
                onlines[edge] = onlines[front];
                offlines[edge] = offlines[front];
                onlines[front] = online;
                offlines[front] = offline;
            }
        }
    }
    bps_adjacency_free(rows);
    return true;
}

static bool search_both_sides(Kernel *kernel, uint32_t *parents[2]) {
    for (int root = ONLINE; root <= OFFLINE; root++) {
        uint32_t *queue;
        if (!BPS_ALLOCATE(kernel->context, parents[!root], kernel->numbers[!root] + 1) ||
            !BPS_ALLOCATE(kernel->context, queue, kernel->numbers[root] + 1)) {
            return false;
        }
        search_from(kernel, root, parents[!root], queue);
        bps_free(queue);
    }
    return true;
}

bool bps_kernel_solve(Kernel *kernel) {
    uint32_t *parents[2] = {NULL, NULL};
    bool ok = list_to_rows(kernel) && bps_maximise(kernel->context, &kernel->graph) &&
              search_both_sides(kernel, parents) && rows_to_list(kernel, parents);
    bps_free(parents[ONLINE]);
    bps_free(parents[OFFLINE]);
    return ok;
}
