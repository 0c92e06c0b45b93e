#include "passes/online/online_assigner.h"

#include "base/memory.h"
#include "passes/online/rating.h"
#include "stream/repeats.h"

#include <stdlib.h>

void bps_assigner_free(OnlineAssigner *assigner) {
    for (size_t table = 0; table < TABLE_COUNT; table++) {
        bps_attributes_free(&assigner->tables[table]);
    }
    bps_attributes_free(&assigner->loads);
    bps_free(assigner->neighbours);
    bps_free(assigner->texts);
    bps_free(assigner->kept);
}

void bps_assigner_begin(OnlineAssigner *assigner) {
    bps_matcher_begin(assigner->matcher);
    assigner->count = assigner->texts_used = 0;
}

bool bps_assigner_offer(OnlineAssigner *assigner, Name neighbour, double weight) {
    Context *context = assigner->matcher->context;
    size_t length = neighbour.text ? neighbour.value : 0;
    if (!BPS_RESERVE(context, assigner->neighbours, assigner->capacity, assigner->count + 1) ||
        !BPS_RESERVE(context, assigner->texts, assigner->texts_capacity,
                     assigner->texts_used + length)) {
        return false;
    }
    if (neighbour.text) {
        memcpy(assigner->texts + assigner->texts_used, neighbour.text, length);
    }
    assigner->neighbours[assigner->count++] =
        (Neighbour){neighbour, neighbour.text ? assigner->texts_used : SIZE_MAX, weight};
    assigner->texts_used += length;
    return true;
}

static int by_name(const void *first, const void *second) {
    return bps_compare_names(((const Neighbour *)first)->name, ((const Neighbour *)second)->name);
}

static int by_item(const void *first, const void *second) {
    return ((const Candidate *)first)->item < ((const Candidate *)second)->item ? -1 : 1;
}

static bool settle_record(OnlineAssigner *assigner) {
    Neighbour *neighbours = assigner->neighbours;
    for (Neighbour *next = neighbours; next < neighbours + assigner->count; next++) {
        next->name.text = next->place == SIZE_MAX ? NULL : assigner->texts + next->place;
    }
    qsort(neighbours, assigner->count, sizeof *neighbours, by_name);
    size_t last = 0;
    for (size_t at = 1; at < assigner->count; at++) {
        if (by_name(&neighbours[last], &neighbours[at]) != 0) {
            neighbours[++last] = neighbours[at];
        } else if (assigner->reads_values &&
                   !bps_repeat_value(assigner->matcher->context, &neighbours[last].weight,
                                     neighbours[at].weight, &assigner->conflicts)) {
            return false;
        }
    }
    assigner->count = last + 1;
    return true;
}

static double number_in(const OnlineAssigner *assigner, AssignerTable table, Name name,
                        double otherwise) {
    if (!assigner->has_table[table]) {
        return otherwise;
    }
    const double *number = attribute_of(&assigner->tables[table], name);
    return number ? *number : assigner->tables[table].otherwise;
}

static bool rate_neighbours(OnlineAssigner *assigner, TopK *best) {
    const OnlineMatcher *matcher = assigner->matcher;
    bool notes_names =
        assigner->has_table[OFFLINE_CAPACITIES] || assigner->has_table[OFFLINE_WEIGHTS];
    for (uint32_t at = 0; at < assigner->count; at++) {
        Neighbour *next = &assigner->neighbours[at];
        const double *load = attribute_of(&assigner->loads, next->name);
        if (!load && notes_names &&
            !bps_attributes_add(matcher->context, &assigner->loads, next->name, 0)) {
            return false;
        }
        bool is_edge = passes_cutoff(assigner->cutoff, next->weight);
        next->weight = number_in(assigner, OFFLINE_WEIGHTS, next->name,
                                 assigner->has_edge_weights ? next->weight : 1);
        const Offer offer = {bps_matcher_code(matcher, next->name),
                             assigner->minimizes ? -next->weight : next->weight,
                             load ? (uint32_t)*load : 0,
                             (uint32_t)number_in(assigner, OFFLINE_CAPACITIES, next->name,
                                                 assigner->capacities[OFFLINE])};
        if (is_edge && best->room > 0 && offer.load < offer.capacity &&
            (offer.weight > 0 || assigner->minimizes)) {
            top_k_offer(best, (Candidate){rate_offer(matcher->preference, matcher->key,
                                                     assigner_has_weights(assigner), &offer),
                                          ~at, at});
        }
    }
    return true;
}

bool bps_assigner_decide(OnlineAssigner *assigner, Name arrival) {
    Context *context = assigner->matcher->context;
    assigner->matcher->arrivals++;
    assigner->listed_arrivals += assigner->has_table[ONLINE_CAPACITIES] &&
                                 attribute_of(&assigner->tables[ONLINE_CAPACITIES], arrival);
    if (assigner->count == 0) {
        return true;
    }
    if (!BPS_RESERVE(context, assigner->kept, assigner->kept_capacity, assigner->count) ||
        !settle_record(assigner)) {
        return false;
    }
    TopK best = {
        assigner->kept,
        (size_t)number_in(assigner, ONLINE_CAPACITIES, arrival, assigner->capacities[ONLINE]), 0};
    bool ok = rate_neighbours(assigner, &best);
    qsort(best.kept, best.count, sizeof *best.kept, by_item);
    for (assigner->count = 0; ok && assigner->count < best.count; assigner->count++) {
        const Neighbour choice = assigner->neighbours[assigner->count] =
            assigner->neighbours[best.kept[assigner->count].item];
        double *load = attribute_of(&assigner->loads, choice.name);
        if (load) {
            ++*load;
        }
        ok = load || bps_attributes_add(context, &assigner->loads, choice.name, 1);
        assigner->pairs++;
        assigner->weight += choice.weight;
    }
    return ok;
}

void bps_assigner_warn(const OnlineAssigner *assigner, AssignerTable table, const char *label) {
    bool is_online = table == ONLINE_CAPACITIES;
    uint64_t seen = is_online ? assigner->matcher->arrivals : assigner->loads.names.count;
    uint64_t listed = is_online ? assigner->listed_arrivals : 0;
    for (uint64_t at = 0; !is_online && at < seen; at++) {
        listed +=
            attribute_of(&assigner->tables[table], name_at(&assigner->loads.names, at)) != NULL;
    }
    uint64_t names = assigner->tables[table].names.count;
    bps_warn_of_unlisted(assigner->matcher->context, &assigner->tables[table], label,
                         is_online ? ONLINE : OFFLINE, seen - listed, names - min64(names, listed));
}
