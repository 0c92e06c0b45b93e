/* The one-pass algorithms over names, for arrivals whose vertices are not known in advance. */
#ifndef BPS_PASSES_ONLINE_ONLINE_MATCHER_H
#define BPS_PASSES_ONLINE_ONLINE_MATCHER_H

#include "stream/names/set.h"
#include "stream/source.h"

typedef struct {
    Context *context;
    Algorithm algorithm;
    Preference preference; /* the algorithm's, at hand for the inner loops */
    uint64_t seed;
    NameSet taken;
    uint64_t arrivals;
    /* For min-degree. */
    const NameList *type_names;
    NameIndex type_index;
    uint32_t *type_degrees;
    /* The present arrival. */
    uint64_t key;
    bool has_choice;
    uint64_t choice_rating;
    KeptName choice;
} OnlineMatcher;

/* `types` is needed by min-degree alone. */
bool bps_matcher_init(OnlineMatcher *matcher, Context *context, Algorithm algorithm, Source *types);
void bps_matcher_free(OnlineMatcher *matcher);

/* What a neighbour is rated by: its degree for min-degree, and else a stand-in for its name. */
uint64_t bps_matcher_code(const OnlineMatcher *matcher, Name neighbour);

/* An arrival is a begin, its neighbours in any order, and a decide, which leaves `choice` set. */
void bps_matcher_begin(OnlineMatcher *matcher);
void bps_matcher_offer(OnlineMatcher *matcher, Name neighbour);
void bps_matcher_offer_integers(OnlineMatcher *matcher, const uint32_t *neighbours, size_t count);
bool bps_matcher_decide(OnlineMatcher *matcher);

#endif
