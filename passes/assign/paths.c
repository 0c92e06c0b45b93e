/* Successive shortest paths (Tomizawa, 1971; Edmonds and Karp, 1972), from either side.
 *
 * A search starts at a short vertex, whose side's prices will fall, or at an overfull one, whose
 * side's will rise. Falling vertices follow unused edges, and rising ones used edges. It ends at a
 * rising vertex with room, or a falling one that is overfull or whose price reaches 0.
 *
 * Invariant  Every slack keeps its sign, and no vertex becomes short or overfull.
 * Cost       Each search mends one unit, so there are finitely many, whatever the ties. */
#include "passes/assign/paths.h"

#include "base/memory.h"
#include "base/random.h"

/* A vertex with more arcs takes turns with others at its distance, where a search may well end. */
enum { ARCS_A_TURN = 32, WORK_A_REPORT = 1 << 20 };

typedef struct {
    int64_t distance;
    uint32_t vertex;
    uint32_t arcs_done;
} Entry;

typedef struct {
    Network *network;
    int falling;
    bool has_end;
    int64_t length; /* of the best path so far */
    uint32_t end;
    int64_t level; /* the distance at work */
    uint64_t key;
    bool failed;
    Entry *heap;
    size_t heap_count;
    size_t heap_capacity;
    Entry *queue; /* at that distance, in the order of their coming */
    size_t queue_head;
    size_t queue_count;
    size_t queue_capacity;
    uint32_t *touched;
    size_t touched_count;
} Search;

static void enqueue(Search *search, Entry entry) {
    Context *context = search->network->context;
    if (entry.distance == search->level) {
        if (BPS_RESERVE(context, search->queue, search->queue_capacity, search->queue_count + 1)) {
            search->queue[search->queue_count++] = entry;
        } else {
            search->failed = true;
        }
        return;
    }
    if (!BPS_RESERVE(context, search->heap, search->heap_capacity, search->heap_count + 1)) {
        search->failed = true;
        return;
    }
    Entry *heap = search->heap;
    size_t at = search->heap_count++;
    for (; at > 0 && heap[(at - 1) / 2].distance > entry.distance; at = (at - 1) / 2) {
        heap[at] = heap[(at - 1) / 2];
    }
    heap[at] = entry;
}

static Entry pop_heap(Search *search) {
    Entry *heap = search->heap;
    Entry least = heap[0];
    size_t count = --search->heap_count;
    Entry last = heap[count];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        child += heap[child + 1].distance < heap[child].distance;
        if (heap[child].distance >= last.distance) {
            break;
        }
        heap[at] = heap[child];
    }
    heap[at] = last;
    return least;
}

static inline bool improve(Search *search, uint32_t vertex, int64_t distance, uint32_t edge) {
    Vertex *own = &search->network->vertices[vertex];
    if (distance >= own->distance || distance >= search->length) {
        return false;
    }
    if (own->distance == INT64_MAX) {
        search->touched[search->touched_count++] = vertex;
    }
    own->distance = distance;
    own->mark = edge;
    return true;
}

static inline void offer_end(Search *search, uint32_t vertex, int64_t length) {
    if (search->has_end && length < search->length) {
        search->length = length;
        search->end = vertex;
    }
}

static inline void warm_first_arc(const Network *network, uint32_t vertex) {
    uint32_t arc = network->vertices[vertex].first_arc;
    prefetch(arc < network->edge_count ? (const void *)&network->edges[arc]
                                       : &network->offline_arcs[arc - network->edge_count]);
}

static inline void reach_falling(Search *search, uint32_t vertex, int64_t distance, uint32_t edge) {
    const Network *network = search->network;
    if (improve(search, vertex, distance, edge)) {
        offer_end(search, vertex,
                  distance + (room_at(network, vertex) < 0 ? 0 : network->vertices[vertex].price));
        enqueue(search, (Entry){distance, vertex, 0});
        warm_first_arc(network, vertex);
    }
}

static inline void reach_rising(Search *search, uint32_t vertex, int64_t distance, uint32_t edge) {
    const Network *network = search->network;
    const Vertex *own = &network->vertices[vertex];
    if (!improve(search, vertex, distance, edge)) {
        return;
    }
    if (search->has_end && room_at(network, vertex) > 0) {
        offer_end(search, vertex, distance);
    } else if (own->load == 1) {
        const Edge *held = &network->edges[own->held];
        reach_falling(search, other_end(held, vertex),
                      distance + gain_at(network, held, vertex) - own->price, own->held);
    } else {
        enqueue(search, (Entry){distance, vertex, 0});
    }
}

/* The branches that follow are coin flips, which would keep these loads from overlapping. */
static inline void warm_arcs(const Network *network, uint32_t vertex, uint32_t count) {
    uint32_t first = network->vertices[vertex].first_arc;
    for (uint32_t arc = first; count <= ARCS_A_TURN && arc < first + count; arc++) {
        prefetch(&network->vertices[other_end(&network->edges[edge_of_arc(network, arc)], vertex)]);
    }
}

static void follow_arcs(Search *search, Entry entry) {
    Network *network = search->network;
    uint32_t vertex = entry.vertex;
    const Vertex *own = &network->vertices[vertex];
    uint32_t count = arc_count(network, vertex);
    uint32_t turn = (uint32_t)min64(count - entry.arcs_done, ARCS_A_TURN);
    uint64_t place =
        count > ARCS_A_TURN ? (scale_draw(search->key, count) + entry.arcs_done) % count : 0;
    warm_arcs(network, vertex, count);
    bool is_falling = side_of(network, vertex) == search->falling;
    for (uint32_t left = turn; left > 0; left--, place = place + 1 == count ? 0 : place + 1) {
        uint32_t index = edge_of_arc(network, own->first_arc + (uint32_t)place);
        const Edge *edge = &network->edges[index];
        if (is_used(edge) == is_falling) {
            continue;
        }
        int64_t slack = own->price - gain_at(network, edge, vertex);
        if (is_falling) {
            reach_rising(search, other_end(edge, vertex), entry.distance + slack, index);
        } else {
            reach_falling(search, other_end(edge, vertex), entry.distance - slack, index);
        }
    }
    network->work += turn;
    if (entry.arcs_done + turn < count) {
        enqueue(search, (Entry){entry.distance, vertex, entry.arcs_done + turn});
    }
}

static bool spread(Search *search) {
    Network *network = search->network;
    for (uint64_t due = network->work + WORK_A_REPORT;
         !search->failed && search->level < search->length;) {
        Entry entry;
        if (search->queue_head < search->queue_count) {
            entry = search->queue[search->queue_head++];
        } else if (search->heap_count > 0) {
            entry = pop_heap(search);
            search->level = entry.distance;
            search->queue_head = search->queue_count = 0;
        } else {
            break;
        }
        if (entry.distance == network->vertices[entry.vertex].distance &&
            entry.distance < search->length) {
            follow_arcs(search, entry);
        }
        if (network->work > due) {
            due = network->work + WORK_A_REPORT;
            search->failed |= !bps_keep_going(network->context);
        }
    }
    return !search->failed;
}

static void begin(Search *search, int falling) {
    search->falling = falling;
    search->length = INT64_MAX;
    search->level = 0;
    search->key = random_at(search->key, 0);
    search->heap_count = search->queue_head = search->queue_count = search->touched_count = 0;
}

static bool mend_once(Search *search, uint32_t start) {
    Network *network = search->network;
    bool is_overfull = room_at(network, start) < 0;
    begin(search, side_of(network, start) ^ is_overfull);
    (is_overfull ? reach_rising : reach_falling)(search, start, 0, NO_EDGE);
    if (!spread(search)) {
        return false;
    }
    for (uint32_t vertex = search->end; vertex != start;) {
        uint32_t index = network->vertices[vertex].mark;
        flip(network, index);
        vertex = other_end(&network->edges[index], vertex);
    }
    for (size_t at = 0; at < search->touched_count; at++) {
        Vertex *own = &network->vertices[search->touched[at]];
        int64_t step = own->distance < search->length ? search->length - own->distance : 0;
        own->price += side_of(network, search->touched[at]) == search->falling ? -step : step;
        own->distance = INT64_MAX;
    }
    return true;
}

static void free_search(Search *search) {
    bps_free(search->heap);
    bps_free(search->queue);
    bps_free(search->touched);
}

static uint64_t units_to_mend(const Network *network, uint32_t vertex) {
    int64_t room = room_at(network, vertex);
    return room < 0 ? (uint64_t)-room : is_short(network, vertex);
}

bool bps_mend_by_paths(Network *network, uint64_t most_work, uint64_t *left) {
    Search search = {.network = network, .has_end = true};
    bool ok = BPS_ALLOCATE(network->context, search.touched, network->vertex_count);
    uint64_t due = network->work + WORK_A_REPORT;
    *left = 0;
    for (uint32_t vertex = 0; ok && vertex < network->vertex_count; vertex++) {
        while (ok && network->work < most_work && units_to_mend(network, vertex) > 0) {
            ok = mend_once(&search, vertex) &&
                 (network->work < due || bps_progress(network->context, "solving", "vertices",
                                                      vertex, network->vertex_count));
            due = network->work < due ? due : network->work + WORK_A_REPORT;
        }
        *left += units_to_mend(network, vertex);
    }
    free_search(&search);
    return ok;
}

/* An offline price can fall to 0, unless it leads to an online vertex with room, whose price cannot
 * rise. How far each can move is thus a distance, along the arcs of a search from the online side.
 */
bool bps_lower_offline_prices(Network *network) {
    Search search = {.network = network};
    bool ok = BPS_ALLOCATE(network->context, search.touched, network->vertex_count);
    begin(&search, ONLINE);
    for (uint32_t vertex = 0; ok && vertex < network->vertex_count; vertex++) {
        if (network->vertices[vertex].distance == INT64_MAX) {
            network->vertices[vertex].mark = NO_EDGE;
        }
        if (side_of(network, vertex) == OFFLINE) {
            reach_rising(&search, vertex, network->vertices[vertex].price, NO_EDGE);
        } else if (room_at(network, vertex) > 0) {
            reach_falling(&search, vertex, 0, NO_EDGE);
        }
    }
    ok = ok && spread(&search);
    for (size_t at = 0; ok && at < search.touched_count; at++) {
        Vertex *own = &network->vertices[search.touched[at]];
        own->price +=
            side_of(network, search.touched[at]) == ONLINE ? own->distance : -own->distance;
        own->distance = INT64_MAX;
    }
    free_search(&search);
    return ok;
}
