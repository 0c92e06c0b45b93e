/* A vertex with many edges bids again and again for a pair or two. Within a turn its gains only
 * fall, so it notes its best few unused edges, and looks at its whole row only when those no longer
 * beat the rest (Goldberg and Kennedy, 1995). */
#ifndef BPS_PASSES_WEIGHTED_KERNEL_SHORTLIST_H
#define BPS_PASSES_WEIGHTED_KERNEL_SHORTLIST_H

#include "base/top_k.h"
#include "passes/weighted/kernel/network.h"
#include "passes/weighted/tuning.h"

/* A list takes a byte for each arc of its row. */
enum { ARCS_PER_WORD = 4, LONGEST_LIST = 64 };

/* It lies in words that stand for the vertex's row. All zeros is one that has not been drawn up. */
typedef struct __attribute__((packed, aligned(4), may_alias)) {
    int64_t rest; /* no other unused edge gains more */
    uint16_t count;
    uint16_t room;
    uint32_t places[]; /* in the row */
} Shortlist;

static inline uint64_t shortlist_words(const Side *side) {
    return side->starts[side->count] / ARCS_PER_WORD + 1;
}

/* NULL for a vertex that has none. */
static inline Shortlist *shortlist_of(uint32_t *words, const Side *side, uint32_t vertex) {
    return degree_at(side, vertex) >= LISTED_DEGREE
               ? (Shortlist *)(words + side->starts[vertex] / ARCS_PER_WORD)
               : NULL;
}

static inline uint16_t shortlist_room(uint32_t degree) {
    return (uint16_t)min64(degree / ARCS_PER_WORD - sizeof(Shortlist) / sizeof(uint32_t),
                           LONGEST_LIST);
}

/* From the best unused edges of the row. */
static inline void draw_up_shortlist(Shortlist *list, uint32_t degree, const TopK *best,
                                     int64_t rest) {
    list->rest = rest;
    list->count = (uint16_t)best->count;
    list->room = shortlist_room(degree);
    for (size_t at = 0; at < best->count; at++) {
        list->places[at] = best->kept[at].item;
    }
}

/* For an edge that has just been let go. */
static inline void add_to_shortlist(Shortlist *list, uint32_t place, int64_t gain) {
    if (list->count < list->room) {
        list->places[list->count++] = place;
    } else {
        list->rest = greater(list->rest, gain);
    }
}

/* Drops the edges that are used, or no better than the rest. */
static inline void tidy_shortlist(Shortlist *list, Packing packing, const Arc *row,
                                  const int64_t *prices) {
    size_t kept = 0;
    for (uint16_t at = 0; at < list->count; at++) {
        Arc arc = row[list->places[kept] = list->places[at]];
        kept += !(arc & used_bit(packing)) && gain_on(packing, arc, prices) >= list->rest;
    }
    list->count = (uint16_t)kept;
}

#endif
