/* The online matcher, fed by calls or by a stream of records. */
#include "api/handles.h"
#include "base/file.h"
#include "base/memory.h"
#include "formats/input.h"
#include "passes/online/online_assigner.h"
#include "passes/online/online_stream.h"
#include "passes/run.h"
#include "stream/repeats.h"

#include <math.h>

struct bpstream_online {
    RecordSink sink;
    OnlineMatcher matcher;
    Output *output;
    OnlineAssigner assigner;
    Input input;
    KeptName arrival;
    bool assigns;  /* under capacities, weights or a cut-off */
    bool is_spent; /* it decided by number, and so does not know the names taken */
    char choice[BPSTREAM_MAX_NAME + 1];
};

static RecordStart begin_arrival(RecordSink *sink, Name name) {
    bpstream_online *online = (bpstream_online *)sink;
    keep_name(&online->arrival, name);
    bps_assigner_begin(&online->assigner);
    return RECORD_BEGUN;
}

static bool offer_neighbour(RecordSink *sink, Name name) {
    bpstream_online *online = (bpstream_online *)sink;
    if (online->assigns) {
        return bps_assigner_offer(&online->assigner, name, sink->value);
    }
    bps_matcher_offer(&online->matcher, name);
    return true;
}

static bool offer_integers(RecordSink *sink, const uint32_t *names, size_t count) {
    bpstream_online *online = (bpstream_online *)sink;
    bool ok = true;
    for (size_t at = 0; ok && online->assigns && at < count; at++) {
        ok = offer_neighbour(sink, integer_name(names[at]));
    }
    if (!online->assigns) {
        bps_matcher_offer_integers(&online->matcher, names, count);
    }
    return ok;
}

static bool decide(bpstream_online *online) {
    return online->assigns ? bps_assigner_decide(&online->assigner, online->arrival.name)
                           : bps_matcher_decide(&online->matcher);
}

static const Name *choice_at(const bpstream_online *online, size_t index) {
    if (online->assigns) {
        return index < online->assigner.count ? &online->assigner.neighbours[index].name : NULL;
    }
    return index == 0 && online->matcher.has_choice ? &online->matcher.choice.name : NULL;
}

static bool print_decision(RecordSink *sink) {
    bpstream_online *online = (bpstream_online *)sink;
    if (!bps_check_strict(online->matcher.context) || !decide(online)) {
        return false;
    }
    for (size_t index = 0; index == 0 || choice_at(online, index); index++) {
        char *at = output_reserve(online->output, 2 * (size_t)SPELLED_NAME_BYTES);
        if (!at) {
            return false;
        }
        at = put_pair(at, online->arrival.name, choice_at(online, index), false);
        if (assigner_has_weights(&online->assigner) && choice_at(online, index)) {
            at = put_third_field(at, online->assigner.neighbours[index].weight, false);
        }
        output_advance(online->output, at);
    }
    return true;
}

static AttributeKind kind_of(AssignerTable table) {
    return table == OFFLINE_WEIGHTS ? VERTEX_WEIGHTS : CAPACITIES;
}

static int side_of(AssignerTable table) {
    return table == ONLINE_CAPACITIES ? ONLINE : OFFLINE;
}

static const char *table_path(const Settings *settings, AssignerTable table) {
    return attributes_path(settings, kind_of(table), side_of(table));
}

static bool prepare_assigner(bpstream_online *online, Context *context) {
    const Settings *settings = &context->settings;
    OnlineAssigner *assigner = &online->assigner;
    *assigner = (OnlineAssigner){
        .matcher = &online->matcher,
        .capacities = {settings->capacities[ONLINE].number, settings->capacities[OFFLINE].number},
        .reads_values = reads_values(settings),
        .cutoff = cutoff_of(settings),
        .has_edge_weights = bps_weighs_edges(settings),
        .minimizes = settings->minimize && bps_weighs_edges(settings)};
    online->assigns = bps_plan(settings, NULL).assigns || settings->cutoff.is_set;
    bool ok = true;
    for (AssignerTable table = 0; ok && table < TABLE_COUNT; table++) {
        assigner->has_table[table] = *table_path(settings, table);
        ok = !assigner->has_table[table] ||
             bps_read_attributes(context, kind_of(table), side_of(table), NULL,
                                 &assigner->tables[table]);
    }
    return ok;
}

static void warn_of_totals(const bpstream_online *online) {
    Context *context = online->matcher.context;
    for (AssignerTable table = 0; table < TABLE_COUNT; table++) {
        if (online->assigner.has_table[table]) {
            bps_assigner_warn(&online->assigner, table,
                              bps_input_label(table_path(&context->settings, table)));
        }
    }
    bps_warn_of_conflicts(context, online->assigner.conflicts);
}

static bool flush_decisions(void *state) {
    return bps_output_flush(((bpstream_online *)state)->output);
}

static bool check_algorithm(Context *context, Algorithm algorithm, const bpstream_graph *types) {
    const Settings *settings = &context->settings;
    if (settings->most_pairs ||
        (settings->minimize && !settings->cutoff.is_set && !settings->ranks)) {
        return BPS_BAD_USAGE(
            context, "an online algorithm cannot put the number of pairs first; use match%s",
            settings->most_pairs ? "" : ", or give the greatest cost as --cutoff");
    }
    if (sets_minimums(settings) || settings->cost_limit.is_set) {
        return BPS_BAD_USAGE(context,
                             "an online algorithm knows no minimums and no cost limit; use match");
    }
    if (!has_traits(algorithm, RUNS_ONLINE)) {
        return BPS_BAD_USAGE(context, "%s is not an online algorithm; choose %s",
                             bps_algorithm_name(algorithm),
                             bps_list_algorithms(RUNS_ONLINE, 0).text);
    }
    if (has_traits(algorithm, NEEDS_TYPES) && !types) {
        return BPS_BAD_USAGE(context, "online %s needs the degrees in advance; give --types GRAPH",
                             bps_algorithm_name(algorithm));
    }
    return bps_check_objective(context, false) && bps_check_default_capacities(context) &&
           bps_check_weighted_algorithm(context, algorithm, bps_weighs_edges(settings),
                                        settings->offline_weights[0]) &&
           bps_check_types(context, algorithm, types);
}

bpstream_status bpstream_online_new(bpstream_context *context, bpstream_graph *types,
                                    bpstream_online **matcher) {
    Algorithm algorithm =
        context->settings.algorithm == DEFAULT_ALGORITHM ? GREEDY : context->settings.algorithm;
    *matcher = NULL;
    if (check_algorithm(context, algorithm, types) && BPS_ALLOCATE(context, *matcher, 1)) {
        (*matcher)->sink = (RecordSink){begin_arrival, offer_neighbour, offer_integers,
                                        print_decision, .value = 0};
        if (!prepare_assigner(*matcher, context) || !bps_check_strict(context) ||
            !bps_matcher_init(&(*matcher)->matcher, context,
                              (*matcher)->assigns ? algorithm : plain_form(algorithm),
                              types ? types->source : NULL)) {
            bpstream_online_free(*matcher);
            *matcher = NULL;
        }
    }
    return status_of(context, *matcher != NULL);
}

void bpstream_online_free(bpstream_online *matcher) {
    if (matcher) {
        bps_matcher_free(&matcher->matcher);
        bps_assigner_free(&matcher->assigner);
        bps_free(matcher);
    }
}

static bool check_unspent(const bpstream_online *matcher) {
    return !matcher->is_spent ||
           BPS_BAD_USAGE(matcher->matcher.context,
                         "the names that this matcher took did not fit in "
                         "memory, so it cannot go on; raise \"memory\", and start a new one");
}

static bool take_name(Context *context, const char *text, const char *what, size_t index,
                      Name *name) {
    size_t length = text ? strnlen(text, BPSTREAM_MAX_NAME + 1) : 0;
    if (length == 0 || length > BPSTREAM_MAX_NAME) {
        return BPS_BAD_INPUT(context, "%s %zu has no valid name; give 1 to %d bytes", what, index,
                             BPSTREAM_MAX_NAME);
    }
    *name = bps_name_from(text, length);
    return true;
}

static bool assign(bpstream_online *online, const char *arrival, const char *const *neighbours,
                   const double *weights, size_t count) {
    Context *context = online->matcher.context;
    Name name = {"", 0};
    if (count > 0 && (weights != NULL) != online->assigner.reads_values) {
        return BPS_BAD_USAGE(context, "give weights to a matcher that was made with \"weights\" or "
                                      "\"cutoff\" set, and only to such");
    }
    bool ok =
        check_unspent(online) &&
        (!arrival || take_name(context, arrival, "arrival", online->matcher.arrivals, &name)) &&
        begin_arrival(&online->sink, name) == RECORD_BEGUN;
    for (size_t at = 0; ok && at < count; at++) {
        online->sink.value = weights ? weights[at] : 0;
        ok = take_name(context, neighbours[at], "neighbour", at, &name) &&
             bps_check_weight(context, online->sink.value, "neighbour", at) &&
             ((weights && !is_edge_weight(&context->settings, weights[at])) ||
              offer_neighbour(&online->sink, name));
    }
    return ok && decide(online);
}

bpstream_status bpstream_online_assign(bpstream_online *matcher, const char *arrival,
                                       const char *const *neighbours, const double *weights,
                                       size_t *count) {
    bool ok = assign(matcher, arrival, neighbours, weights, *count);
    if (!ok) {
        bps_assigner_begin(&matcher->assigner);
    }
    *count = matcher->assigns ? matcher->assigner.count : matcher->matcher.has_choice;
    return status_of(matcher->matcher.context, ok);
}

const char *bpstream_online_choice(bpstream_online *matcher, size_t index) {
    const Name *choice = choice_at(matcher, index);
    return choice ? bps_name_text(*choice, matcher->choice) : NULL;
}

bpstream_status bpstream_online_arrive(bpstream_online *matcher, const char *const *neighbours,
                                       size_t count, const char **choice) {
    bpstream_status status = bpstream_online_assign(matcher, NULL, neighbours, NULL, &count);
    *choice = bpstream_online_choice(matcher, 0);
    return status;
}

static bool decide_graph(bpstream_online *online, Source *source, const char *label) {
    OnlineMatcher *matcher = &online->matcher;
    if (matcher->arrivals > 0 || online->assigns ||
        bps_lookup_bytes(source, OFFLINE, NUMBER_BY_NAME) + bps_replay_bytes(source) <=
            bps_memory_for_names(source, 0) ||
        !source->namings[OFFLINE].holder) {
        return bps_replay(source, label, &online->sink);
    }
    Matching matching = {0};
    bool ok = bps_require_memory(source->context, "online",
                                 bps_decide_by_number_bytes(source, matcher->algorithm)) &&
              bps_decide_by_number(matcher, source, &matching) &&
              bps_write_pairs(source, matching.partners, &(PairsStyle){.lists_unmatched = true},
                              source->shape.numbers[ONLINE] * sizeof(uint32_t), online->output);
    if (ok) {
        online->is_spent = true;
        matcher->arrivals = source->shape.numbers[ONLINE];
        matcher->taken.count = matching.size;
    }
    bps_matching_free(&matching);
    return ok;
}

bpstream_status bpstream_online_run(bpstream_online *matcher, const char *const *paths,
                                    size_t count, bpstream_output *output) {
    Context *context = matcher->matcher.context;
    matcher->input = (Input){
        .paths = paths, .count = count, .live = &matcher->sink, .before_read = flush_decisions};
    Source *source;
    matcher->output = output;
    if (!check_unspent(matcher) || !bps_output_begin(output)) {
        return context->error.status;
    }
    bool ok = bps_read_input(context, &matcher->input, &source) &&
              (!source || decide_graph(matcher, source, paths[0]));
    bps_source_free(source);
    if (ok) {
        warn_of_totals(matcher);
    }
    ok = bps_check_strict(context) && ok;
    if (ok || output->staged) {
        return status_of(context, bps_output_end(output, ok));
    }
    /* Its reader has acted on the earlier decisions, so those stand. */
    Error first = context->error;
    bps_output_flush(output);
    context->error = first;
    return first.status;
}

const char *bpstream_online_description(const bpstream_online *matcher) {
    return matcher->input.description;
}

const char *bpstream_online_first_edge(const bpstream_online *matcher) {
    return matcher->input.remarks.first_edge;
}

uint64_t bpstream_online_arrivals(const bpstream_online *matcher) {
    return matcher->matcher.arrivals;
}

uint64_t bpstream_online_matched(const bpstream_online *matcher) {
    return matcher->matcher.taken.count + matcher->assigner.pairs;
}

double bpstream_online_weight(const bpstream_online *matcher) {
    return (double)matcher->matcher.taken.count + (double)matcher->assigner.weight;
}
