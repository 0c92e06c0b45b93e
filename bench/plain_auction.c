/* Bertsekas's forward auction with scaling. Costs are multiplied by n + 1, so that a step of 1 is
 * exact. The step shrinks eightfold each phase, and only rows that break the new one let go. */
#include "bench/plain_auction.h"

#include "base/memory.h"

typedef struct {
    const Adjacency *graph;
    const int64_t *costs;
    int64_t *prices;
    uint32_t *holders;
    uint64_t *held; /* by row: its edge */
    uint32_t *queue;
} Auction;

/* Returns the row's cheapest edge. */
static inline uint64_t two_least(const Auction *auction, uint32_t row, int64_t least[2]) {
    const Adjacency *graph = auction->graph;
    uint64_t choice = 0;
    least[0] = least[1] = INT64_MAX;
    for (uint64_t edge = graph->starts[row]; edge < graph->starts[row + 1]; edge++) {
        int64_t paid = auction->costs[edge] + auction->prices[graph->targets[edge]];
        /* Conditional moves in place of this branch take half as long again. */
        if (__builtin_expect(paid < least[1], 0)) {
            if (paid < least[0]) {
                least[1] = least[0];
                least[0] = paid;
                choice = edge;
            } else {
                least[1] = paid;
            }
        }
    }
    return choice;
}

static void run_phase(const Auction *auction, int64_t step, int64_t dearest, bool is_first) {
    const Adjacency *graph = auction->graph;
    uint32_t waiting = 0;
    int64_t least[2];
    for (uint32_t row = 0; row < graph->rows; row++) {
        uint64_t edge = auction->held[row];
        two_least(auction, row, least);
        if (is_first ||
            auction->costs[edge] + auction->prices[graph->targets[edge]] > least[0] + step) {
            auction->holders[graph->targets[edge]] = NO_VERTEX;
            auction->queue[waiting++] = row;
        }
    }
    for (uint32_t head = 0, tail = waiting < graph->rows ? waiting : 0; waiting > 0; waiting--) {
        uint32_t row = auction->queue[head];
        head = head + 1 == graph->rows ? 0 : head + 1;
        auction->held[row] = two_least(auction, row, least);
        uint32_t column = graph->targets[auction->held[row]];
        auction->prices[column] += (least[1] == INT64_MAX ? dearest : least[1] - least[0]) + step;
        if (auction->holders[column] != NO_VERTEX) {
            auction->queue[tail] = auction->holders[column];
            tail = tail + 1 == graph->rows ? 0 : tail + 1;
            waiting++;
        }
        auction->holders[column] = row;
    }
}

long plain_auction(Context *context, const Adjacency *graph, int64_t *costs) {
    int64_t scale = (int64_t)graph->rows + 1;
    int64_t dearest = 1;
    for (uint64_t edge = 0; edge < graph->starts[graph->rows]; edge++) {
        costs[edge] *= scale;
        dearest = costs[edge] > dearest ? costs[edge] : dearest;
    }
    Auction auction = {.graph = graph, .costs = costs};
    long total = -1;
    if (BPS_ALLOCATE(context, auction.prices, graph->columns) &&
        BPS_ALLOCATE(context, auction.holders, graph->columns) &&
        BPS_ALLOCATE(context, auction.held, graph->rows) &&
        BPS_ALLOCATE(context, auction.queue, graph->rows)) {
        memset(auction.holders, 0xff, graph->columns * sizeof *auction.holders);
        for (int64_t step = dearest, before = 0; before != 1; before = step) {
            step = step > 8 ? step / 8 : 1;
            run_phase(&auction, step, dearest, before == 0);
        }
        total = 0;
        for (uint32_t row = 0; row < graph->rows; row++) {
            total += costs[auction.held[row]] / scale;
        }
    }
    bps_free(auction.prices);
    bps_free(auction.holders);
    bps_free(auction.held);
    bps_free(auction.queue);
    return total;
}
