/* Warnings of values that seem not to mean what a job takes them for. */
#include "api/handles.h"
#include "formats/text/number.h"

static bool weighs_edges(const Problem *problem) {
    return problem->has_weights && !problem->offline_weights;
}

void bps_warn_of_objective(const bpstream_graph *graph, const Problem *problem) {
    const char *title = graph->remarks.titles[VALUE_TITLE];
    const Settings *settings = &graph->source->context->settings;
    if (settings->points && settings->weights && settings->minimize &&
        !settings->asks_to_minimize) {
        bps_warn_of_input(
            graph->source->context,
            "warning: the distances of points are always made as small as can be, so --weights "
            "changes nothing; only --metric dot is made large");
    }
    if (weighs_edges(problem) && !problem->minimize && !settings->maximize &&
        bps_names_a_cost(title)) {
        bps_warn_of_input(
            graph->source->context,
            "warning: the total of '%s' is being made as large as can be; give --minimize if "
            "less is better",
            title);
    }
}

/* Far beyond all others; or, if it is as round as 999 or 10000, well beyond them. */
static bool has_huge_value(const Extremes *extremes) {
    enum { LEAST = 999, FAR = 100, WELL = 5 };
    double magnitude = fabs(extremes->greatest);
    double power = magnitude >= LEAST ? pow(10, round(log10(magnitude))) : 0;
    bool is_round = fabs(magnitude - power) <= fmax(1, power * 1e-15);
    return magnitude >= LEAST && extremes->second > 0 &&
           magnitude >= (is_round ? WELL : FAR) * extremes->second;
}

static void warn_of_value(Context *context, const Matching *matching, double value,
                          const char *why) {
    uint64_t count = 0;
    for (uint64_t at = 0; at < matching->size; at++) {
        count += value_of(matching->pairs[at].value) == value;
    }
    if (count > 0) {
        char spelled[SPELLED_NUMBER_BYTES];
        char option[ADVICE_BYTES];
        *bps_put_value(spelled, value) = '\0';
        bps_advise_forbidding(&context->settings, spelled, option, sizeof option);
        bps_warn_of_input(
            context,
            "warning: the result uses the value %s, which is %s; give %s if it means no edge",
            spelled, why, option);
    }
}

void bps_warn_of_pairs(const bpstream_graph *graph, const Problem *problem,
                       const Matching *matching) {
    const Extremes *extremes = &graph->remarks.extremes;
    Context *context = graph->source->context;
    if (!weighs_edges(problem) || !matching->pairs) {
        return;
    }
    if (extremes->has_minus_one && !extremes->has_other_negative) {
        warn_of_value(context, matching, -1, "the only negative one");
    }
    if (has_huge_value(extremes)) {
        warn_of_value(context, matching, extremes->greatest, "far beyond all others");
    }
}
