/* Dijkstra's algorithm along alternating paths, with reduced costs for lengths. It leaves the
 * vertices of the outward side by unused edges, and those of the inward side by used ones.
 *
 * From one short vertex it finds a successive shortest path (Tomizawa, 1971; Edmonds and Karp,
 * 1972), which ends at an inward vertex with room, or where an outward price reaches its floor.
 * Each path settles one missing pair, so there are finitely many, whatever the ties.
 *
 * From all the places where bids can end, and with lengths in multiples of epsilon, it is a global
 * price update (Goldberg, 1997).
 *
 * Invariant  No reduced cost gets the wrong sign by more than it had, or than epsilon. No vertex
 *            becomes short.
 * State      28 bytes a vertex. */
#include "passes/weighted/kernel/paths.h"

#include "base/memory.h"
#include "passes/weighted/kernel/bucket_queue.h"
#include "passes/weighted/tuning.h"

enum { INWARD, OUTWARD };
enum { WORK_PER_REPORT = 1 << 20 };

/* The inward vertices are the first nodes, and the outward ones follow. */
typedef struct {
    Network *network;
    Packing packing;
    int outward;
    Side sides[2];       /* INWARD and OUTWARD */
    int64_t epsilon;     /* added to the length of an unused edge */
    int64_t grain;       /* a mask, which rounds every length down */
    uint64_t short_left; /* if not 0, it ends when it has reached so many short inward vertices */
    int64_t length;      /* of the best path so far; nothing further off is of use */
    uint32_t end;        /* of that path, or NO_VERTEX */
    uint64_t last_work;  /* at which it stops where it is */
    BucketQueue queue;
    uint32_t *parents; /* NULL unless they are wanted */
    uint32_t *touched; /* NULL unless it seeks the end of a path */
    size_t touched_count;
} Dijkstra;

static inline uint32_t outward_node(const Dijkstra *search, uint32_t vertex) {
    return search->sides[INWARD].count + vertex;
}

static inline void offer_end(Dijkstra *search, uint32_t node, int64_t length) {
    if (length < search->length) {
        search->length = length;
        search->end = node;
    }
}

static inline void note_for_path(Dijkstra *search, uint32_t node, int64_t distance) {
    search->touched[search->touched_count] = node;
    search->touched_count += search->queue.labels[node].distance == FAR_AWAY;
    uint32_t first_outward = outward_node(search, 0);
    if (node >= first_outward) {
        const Side *side = &search->sides[OUTWARD];
        uint32_t vertex = node - first_outward;
        offer_end(search, node, distance + side->prices[vertex] - resting_price(side, vertex));
    } else if (room_at(&search->sides[INWARD], node) > 0) {
        offer_end(search, node, distance + rise_to_take(&search->sides[INWARD], node));
    }
}

static inline void reach(Dijkstra *search, uint32_t node, int64_t distance, uint32_t parent) {
    if (distance >= search->queue.labels[node].distance || distance >= search->length) {
        return;
    }
    if (search->touched) {
        note_for_path(search, node, distance);
    }
    if (search->parents) {
        search->parents[node] = parent;
    }
    queue_lower(&search->queue, node, distance);
}

static inline void follow_used(Dijkstra *search, uint32_t vertex, Arc arc) {
    uint32_t end = end_of(search->packing, arc);
    int64_t length = gain_on(search->packing, arc, search->sides[OUTWARD].prices) -
                     search->sides[INWARD].prices[vertex];
    prefetch(row_begin(&search->sides[OUTWARD], end));
    reach(search, outward_node(search, end), search->queue.level + (length & search->grain),
          vertex);
}

/* Which edges lead somewhere nearer is a coin flip, so they are sifted without a branch. */
static inline void leave_outward(Dijkstra *search, uint32_t vertex) {
    enum { BATCH = 32 };
    const Packing packing = search->packing;
    const Side *side = &search->sides[OUTWARD];
    const int64_t *prices = search->sides[INWARD].prices;
    const Label *labels = search->queue.labels;
    const Arc *arc = row_begin(side, vertex);
    const Arc *end = row_end(side, vertex);
    const Arc mate = side->mates[vertex];
    int64_t price = side->prices[vertex] + search->epsilon;
    int64_t level = search->queue.level;
    search->network->work += (size_t)(end - arc);
    while (arc < end && level < search->length) {
        uint32_t nodes[BATCH];
        int64_t distances[BATCH];
        size_t count = 0;
        for (const Arc *stop = arc + min64((size_t)(end - arc), BATCH); arc < stop; arc++) {
            nodes[count] = end_of(packing, *arc);
            distances[count] =
                level + (greater(price - gain_on(packing, *arc, prices), 0) & search->grain);
            count +=
                (distances[count] < labels[nodes[count]].distance) & !is_used(packing, *arc, mate);
        }
        for (size_t at = 0; at < count; at++) {
            prefetch(&search->sides[INWARD].mates[nodes[at]]);
            reach(search, nodes[at], distances[at], vertex);
        }
    }
}

static inline void leave_inward(Dijkstra *search, uint32_t vertex) {
    const Side *side = &search->sides[INWARD];
    if (side->mates[vertex]) {
        follow_used(search, vertex, side->mates[vertex]);
        return;
    }
    if (search->short_left > 0 && is_short(side, vertex) && --search->short_left == 0) {
        search->length = search->queue.level;
    }
    if (load_at(side, vertex) == 0) {
        return;
    }
    for (const Arc *arc = row_begin(side, vertex); arc < row_end(side, vertex); arc++) {
        if (*arc & used_bit(search->packing)) {
            follow_used(search, vertex, *arc);
        }
    }
    search->network->work += degree_at(side, vertex);
}

static inline void prefetch_node(const Dijkstra *search, uint32_t node) {
    enum { ARCS = 8 };
    const Side *outward = &search->sides[OUTWARD];
    const Side *inward = &search->sides[INWARD];
    if (node < inward->count) {
        uint32_t end = end_of(search->packing, inward->mates[node]);
        prefetch(&outward->starts[end]);
        prefetch(&outward->prices[end]);
        prefetch(&outward->mates[end]);
        prefetch(&search->queue.labels[outward_node(search, end)]);
    } else if (outward->starts[node - inward->count] + ARCS <= outward->starts[outward->count]) {
        for (const Arc *arc = row_begin(outward, node - inward->count), *end = arc + ARCS;
             arc < end; arc++) {
            prefetch(&inward->prices[end_of(search->packing, *arc)]);
            prefetch(&search->queue.labels[end_of(search->packing, *arc)]);
        }
    }
}

static bool run_dijkstra(Dijkstra *search) {
    enum { AHEAD = 4 };
    Network *network = search->network;
    BucketQueue *queue = &search->queue;
    uint32_t first_outward = outward_node(search, 0);
    uint64_t due = network->work | (WORK_PER_REPORT - 1);
    while ((queue->due_head < queue->due_count || bps_queue_advance(queue)) &&
           queue->level < search->length) {
        if (queue->due_head + AHEAD < queue->due_count) {
            prefetch_node(search, queue->due[queue->due_head + AHEAD]);
        }
        uint32_t node = queue->due[queue->due_head++];
        if (node >= first_outward) {
            leave_outward(search, node - first_outward);
        } else {
            leave_inward(search, node);
        }
        if (network->work > search->last_work && queue->level < search->length) {
            search->length = queue->level;
            search->end = NO_VERTEX;
        }
        if (network->work > due) {
            due = network->work | (WORK_PER_REPORT - 1);
            if (!bps_progress(network->context, "solving", "edges", network->work, 0)) {
                return false;
            }
        }
    }
    return true;
}

static bool open_search(Dijkstra *search, Network *network) {
    *search = (Dijkstra){
        .network = network, .packing = network->packing, .grain = -1, .last_work = UINT64_MAX};
    return bps_queue_init(&search->queue, network->context, (uint32_t)vertex_count(network));
}

static void close_search(Dijkstra *search) {
    bps_queue_free(&search->queue);
    bps_free(search->parents);
    bps_free(search->touched);
}

static void begin(Dijkstra *search, int outward) {
    search->outward = outward;
    search->sides[OUTWARD] = search->network->sides[outward];
    search->sides[INWARD] = search->network->sides[!outward];
    search->length = FAR_AWAY;
    search->touched_count = 0;
    bps_queue_restart(&search->queue);
}

/* Each vertex lets go before it takes, as a single one has room for only one mate. */
static void flip_path(Dijkstra *search) {
    Network *network = search->network;
    uint32_t first_outward = outward_node(search, 0);
    uint32_t inward = search->end;
    if (inward >= first_outward) {
        inward = search->parents[search->end];
        if (inward != NO_VERTEX) {
            free_edge(network, search->outward, search->end - first_outward, inward);
        }
    }
    while (inward != NO_VERTEX) {
        uint32_t outward = search->parents[inward];
        uint32_t before = search->parents[first_outward + outward];
        if (before != NO_VERTEX) {
            free_edge(network, search->outward, outward, before);
        }
        use_edge(network, search->outward, outward,
                 *find_arc(search->packing, &search->sides[OUTWARD], outward, inward));
        inward = before;
    }
}

static bool augment_once(Dijkstra *search, int side, uint32_t start) {
    begin(search, side);
    reach(search, outward_node(search, start), 0, NO_VERTEX);
    if (!run_dijkstra(search)) {
        return false;
    }
    if (search->end != NO_VERTEX) {
        flip_path(search);
    }
    uint32_t first_outward = outward_node(search, 0);
    for (size_t at = 0; at < search->touched_count; at++) {
        uint32_t node = search->touched[at];
        int64_t distance = search->queue.labels[node].distance;
        int64_t rest = distance < search->length ? search->length - distance : 0;
        if (node >= first_outward) {
            search->sides[OUTWARD].prices[node - first_outward] -= rest;
        } else {
            search->sides[INWARD].prices[node] += rest;
        }
        queue_forget(&search->queue, node);
    }
    return true;
}

/* Returns false on failure. Adds to `stopped` if the vertex is still short. */
static bool augment_from(Dijkstra *search, int side, uint32_t vertex, uint64_t allowed,
                         uint64_t *stopped) {
    Network *network = search->network;
    while (is_short(&network->sides[side], vertex)) {
        search->last_work = network->work + allowed;
        if (!augment_once(search, side, vertex)) {
            return false;
        }
        if (search->end == NO_VERTEX) {
            ++*stopped;
            break;
        }
    }
    return true;
}

/* A search that is stopped leaves tight paths from all that it reached. So those from the two sides
 * meet half way, where either alone would go through most of a random graph. */
bool bps_augment_by_paths(Network *network) {
    Dijkstra search;
    bool ok = open_search(&search, network) &&
              BPS_ALLOCATE(network->context, search.parents, vertex_count(network)) &&
              BPS_ALLOCATE(network->context, search.touched, vertex_count(network) + 1);
    for (uint64_t allowed = FIRST_PATH_WORK, stopped = 1; ok && stopped > 0;
         allowed *= PATH_WORK_GROWTH) {
        stopped = 0;
        for (int side = ONLINE; side <= OFFLINE; side++) {
            for (uint32_t vertex = 0; ok && vertex < network->sides[side].count; vertex++) {
                ok = augment_from(&search, side, vertex, allowed, &stopped);
            }
        }
    }
    close_search(&search);
    return ok;
}

/* An inward price can fall to its floor, unless it leads to an outward vertex with room, whose
 * price must not rise above its next floor. How far each can move is thus a distance from those two
 * kinds of place. */
static bool lower_inward_prices(Dijkstra *search) {
    const Side *inward = &search->sides[INWARD];
    const Side *outward = &search->sides[OUTWARD];
    for (uint32_t vertex = 0; vertex < outward->count; vertex++) {
        if (room_at(outward, vertex) > 0) {
            reach(search, outward_node(search, vertex),
                  rise_to_take(outward, vertex) & search->grain, NO_VERTEX);
        }
    }
    for (uint32_t vertex = 0; vertex < inward->count; vertex++) {
        if (capacity_at(inward, vertex) > 0) {
            reach(search, vertex,
                  (inward->prices[vertex] - resting_price(inward, vertex)) & search->grain,
                  NO_VERTEX);
        }
    }
    if (!run_dijkstra(search)) {
        return false;
    }
    const Label *label = search->queue.labels;
    for (int role = INWARD; role <= OUTWARD; role++) {
        const Side *side = &search->sides[role];
        for (uint32_t vertex = 0; vertex < side->count; vertex++, label++) {
            int64_t move = lesser(label->distance, search->length);
            side->prices[vertex] += capacity_at(side, vertex) == 0 ? 0
                                    : role == INWARD               ? -move
                                                                   : move;
        }
    }
    return true;
}

bool bps_update_prices_globally(Network *network, int side, int64_t epsilon) {
    Dijkstra search;
    bool ok = open_search(&search, network);
    begin(&search, !side);
    search.epsilon = epsilon;
    search.queue.shift = highest_bit((uint64_t)epsilon);
    search.grain = -((int64_t)1 << search.queue.shift);
    for (uint32_t vertex = 0; vertex < network->sides[side].count; vertex++) {
        search.short_left += is_short(&network->sides[side], vertex);
    }
    ok = ok && (search.short_left == 0 || lower_inward_prices(&search));
    close_search(&search);
    return ok;
}

bool bps_lower_offline_prices(Network *network, uint32_t **holders) {
    Dijkstra search;
    bool ok = open_search(&search, network) &&
              BPS_ALLOCATE(network->context, search.parents, vertex_count(network));
    begin(&search, ONLINE);
    ok = ok && lower_inward_prices(&search);
    *holders = search.parents;
    search.parents = NULL;
    close_search(&search);
    return ok;
}
