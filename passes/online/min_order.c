/* MinGreedy (Tinhofer, 1984) and MinRanking: Algorithms 4 and 5 of Borodin, Pankratov and
 * Salehi-Abari. The online vertex with the fewest free neighbours goes next, ties at random.
 *
 * Guarantee  MinGreedy 1/2; MinRanking between 1 - 1/e and 1/2 + 1/(2e), expected.
 * Invariant  The waiting vertices are queue[done...], sorted by their current degree.
 * Cost       O(m) time and memory: a degree falls by one swap (Batagelj and Zaversnik, 2003). */
#include "passes/online/min_order.h"

#include "base/memory.h"
#include "passes/online/priority.h"

typedef struct {
    uint32_t degree;
    uint32_t place; /* in the queue */
} Waiting;

typedef struct {
    uint32_t *queue;
    Waiting *vertices;
    uint32_t *bucket_starts; /* by degree; one that is below `done` stands for `done` */
    uint32_t done;
} Queue;

uint64_t bps_min_order_bytes(const Shape *shape) {
    uint64_t online = shape->numbers[ONLINE];
    uint64_t offline = shape->numbers[OFFLINE];
    return adjacency_bytes(online, shape->edges) + adjacency_bytes(offline, shape->edges) +
           online * (sizeof(Waiting) + sizeof(uint32_t)) + shape->max_degree * sizeof(uint32_t) +
           bitset_bytes(offline);
}

static bool fill_queue(Context *context, Queue *queue, const Adjacency *graph) {
    uint64_t max_degree = 0;
    for (uint32_t vertex = 0; vertex < graph->rows; vertex++) {
        max_degree = max64(max_degree, row_degree(graph, vertex));
    }
    if (!BPS_ALLOCATE(context, queue->queue, graph->rows) ||
        !BPS_ALLOCATE(context, queue->vertices, graph->rows) ||
        !BPS_ALLOCATE(context, queue->bucket_starts, max_degree + 3)) {
        return false;
    }
    uint32_t *next = queue->bucket_starts + 1;
    for (uint32_t vertex = 0; vertex < graph->rows; vertex++) {
        next[row_degree(graph, vertex) + 1]++;
    }
    for (uint64_t degree = 0; degree <= max_degree; degree++) {
        next[degree + 1] += next[degree];
    }
    for (uint32_t vertex = 0; vertex < graph->rows; vertex++) {
        uint32_t degree = (uint32_t)row_degree(graph, vertex);
        queue->vertices[vertex] = (Waiting){degree, next[degree]};
        queue->queue[next[degree]++] = vertex;
    }
    return true;
}

static void move_to(Queue *queue, uint32_t vertex, uint32_t place) {
    uint32_t displaced = queue->queue[place];
    uint32_t vacated = queue->vertices[vertex].place;
    queue->queue[vacated] = displaced;
    queue->vertices[displaced].place = vacated;
    queue->queue[place] = vertex;
    queue->vertices[vertex].place = place;
}

static uint32_t pop_least(Queue *queue, Random *ties) {
    uint32_t degree = queue->vertices[queue->queue[queue->done]].degree;
    uint32_t tied = queue->bucket_starts[degree + 1] - queue->done;
    uint32_t vertex = queue->queue[queue->done + random_below(ties, tied)];
    move_to(queue, vertex, queue->done++);
    return vertex;
}

static void lower_degree(Queue *queue, uint32_t vertex) {
    Waiting *waiting = &queue->vertices[vertex];
    if (waiting->place >= queue->done) {
        uint32_t front = (uint32_t)max64(queue->bucket_starts[waiting->degree], queue->done);
        move_to(queue, vertex, front);
        queue->bucket_starts[waiting->degree--] = front + 1;
    }
}

static uint32_t best_free(const Adjacency *graph, uint32_t vertex, const uint64_t *taken,
                          uint64_t key) {
    uint32_t choice = NO_VERTEX;
    uint64_t best = UINT64_MAX;
    for (uint64_t edge = graph->starts[vertex]; edge < graph->starts[vertex + 1]; edge++) {
        uint32_t neighbour = graph->targets[edge];
        if (!bitset_has(taken, neighbour) && rating(key, neighbour) < best) {
            choice = neighbour;
            best = rating(key, neighbour);
        }
    }
    return choice;
}

bool bps_min_order(Context *context, const Adjacency *graph, Algorithm algorithm, uint64_t seed,
                   uint32_t *partners, uint64_t *size) {
    Queue queue = {0};
    Adjacency reverse = {0};
    uint64_t *taken = NULL;
    Random ties = {.key = random_key(seed, FOR_TIES)};
    bool ok = bps_adjacency_transpose(context, graph, &reverse) &&
              fill_queue(context, &queue, graph) &&
              BPS_ALLOCATE(context, taken, bitset_words(graph->columns));
    *size = 0;
    while (ok && queue.done < graph->rows) {
        uint32_t vertex = pop_least(&queue, &ties);
        uint32_t choice =
            best_free(graph, vertex, taken, rating_key(preference_of(algorithm), seed, vertex));
        if (choice != NO_VERTEX) {
            bitset_add(taken, choice);
            ++*size;
            for (uint64_t edge = reverse.starts[choice]; edge < reverse.starts[choice + 1];
                 edge++) {
                lower_degree(&queue, reverse.targets[edge]);
            }
        }
        if (partners) {
            partners[vertex] = choice;
        }
        ok = queue.done % 16384 != 0 || bps_progress(context, bps_algorithm_name(algorithm),
                                                     "vertices", queue.done, graph->rows);
    }
    bps_free(taken);
    bps_free(queue.queue);
    bps_free(queue.vertices);
    bps_free(queue.bucket_starts);
    bps_adjacency_free(&reverse);
    return ok;
}
