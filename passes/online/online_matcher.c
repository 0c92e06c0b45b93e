/* State: the set of names taken. A neighbour is rated as it is read, so a record is never held. */
#include "passes/online/online_matcher.h"

#include "base/memory.h"
#include "passes/online/one_pass.h"
#include "passes/online/priority.h"

bool bps_matcher_init(OnlineMatcher *matcher, Context *context, Algorithm algorithm,
                      Source *types) {
    *matcher = (OnlineMatcher){.context = context,
                               .algorithm = algorithm,
                               .preference = preference_of(algorithm),
                               .seed = context->settings.seed};
    if (!has_traits(algorithm, NEEDS_TYPES)) {
        return true;
    }
    matcher->type_names = bps_source_names(types, OFFLINE);
    matcher->type_degrees = matcher->type_names ? bps_offline_degrees(types) : NULL;
    return matcher->type_degrees &&
           bps_index_update(context, &matcher->type_index, matcher->type_names);
}

void bps_matcher_free(OnlineMatcher *matcher) {
    bps_names_free(&matcher->taken);
    bps_index_free(&matcher->type_index);
    bps_free(matcher->type_degrees);
}

void bps_matcher_begin(OnlineMatcher *matcher) {
    matcher->key = rating_key(matcher->preference, matcher->seed, matcher->arrivals);
    matcher->has_choice = false;
}

uint64_t bps_matcher_code(const OnlineMatcher *matcher, Name neighbour) {
    if (matcher->preference == BY_DEGREE) {
        uint32_t vertex = bps_index_find(&matcher->type_index, matcher->type_names, neighbour);
        return vertex == NO_VERTEX ? 0 : matcher->type_degrees[vertex];
    }
    return bps_name_code(neighbour);
}

static uint64_t rate(const OnlineMatcher *matcher, Name neighbour) {
    if (matcher->preference == BY_WEIGHT) {
        return 0;
    }
    uint64_t code = bps_matcher_code(matcher, neighbour);
    return matcher->preference == BY_DEGREE ? code : rating(matcher->key, code);
}

void bps_matcher_offer(OnlineMatcher *matcher, Name neighbour) {
    if (names_have(&matcher->taken, neighbour)) {
        return;
    }
    uint64_t rated = rate(matcher, neighbour);
    if (!matcher->has_choice || rated < matcher->choice_rating ||
        (rated == matcher->choice_rating &&
         bps_compare_names(neighbour, matcher->choice.name) < 0)) {
        matcher->has_choice = true;
        matcher->choice_rating = rated;
        keep_name(&matcher->choice, neighbour);
    }
}

void bps_matcher_offer_integers(OnlineMatcher *matcher, const uint32_t *neighbours, size_t count) {
    if (matcher->preference != BY_WEIGHT) {
        for (size_t at = 0; at < count; at++) {
            bps_matcher_offer(matcher, integer_name(neighbours[at]));
        }
        return;
    }
    /* Without a branch on whether each is taken, which no CPU could predict. */
    uint64_t least = UINT64_MAX;
    for (size_t at = 0; at < count; at++) {
        least = min64(least, neighbours[at] | -(uint64_t)names_have(&matcher->taken,
                                                                    integer_name(neighbours[at])));
    }
    if (least != UINT64_MAX) {
        bps_matcher_offer(matcher, integer_name(least));
    }
}

bool bps_matcher_decide(OnlineMatcher *matcher) {
    matcher->arrivals++;
    return !matcher->has_choice ||
           names_add(matcher->context, &matcher->taken, matcher->choice.name);
}
