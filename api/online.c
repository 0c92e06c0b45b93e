/* The online matcher, fed by calls or by a stream of records. */
#include "api/handles.h"
#include "base/memory.h"
#include "formats/input.h"
#include "formats/write/result.h"
#include "passes/online_stream.h"

struct bpstream_online {
    RecordSink sink;
    OnlineMatcher matcher;
    Output *output;
    Input input;
    bool is_spent; /* it decided by number, and so does not know the names taken */
    KeptName arrival;
    char choice[BPSTREAM_MAX_NAME + 1];
};

static RecordStart begin_arrival(RecordSink *sink, Name name) {
    bpstream_online *online = (bpstream_online *)sink;
    keep_name(&online->arrival, name);
    bps_matcher_begin(&online->matcher);
    return RECORD_BEGUN;
}

static bool offer_neighbour(RecordSink *sink, Name name) {
    bps_matcher_offer(&((bpstream_online *)sink)->matcher, name);
    return true;
}

static bool offer_integers(RecordSink *sink, const uint32_t *names, size_t count) {
    bps_matcher_offer_integers(&((bpstream_online *)sink)->matcher, names, count);
    return true;
}

static bool print_decision(RecordSink *sink) {
    bpstream_online *online = (bpstream_online *)sink;
    char *at = output_reserve(online->output, 2 * (size_t)SPELLED_NAME_BYTES);
    if (!at || !bps_matcher_decide(&online->matcher)) {
        return false;
    }
    at = put_escaped_name(at, online->arrival.name);
    *at++ = '\t';
    if (online->matcher.has_choice) {
        at = put_escaped_name(at, online->matcher.choice.name);
    }
    *at++ = '\n';
    output_advance(online->output, at);
    return true;
}

static bool flush_decisions(void *state) {
    return bps_output_flush(((bpstream_online *)state)->output);
}

static bool check_algorithm(Context *context, Algorithm algorithm, const bpstream_graph *types) {
    if (algorithm < GREEDY || algorithm > MIN_DEGREE) {
        return BPS_BAD_USAGE(
            context, "%s is not an online algorithm; choose greedy, ranking, random or min-degree",
            bps_algorithm_name(algorithm));
    }
    if (algorithm == MIN_DEGREE && !types) {
        return BPS_BAD_USAGE(context,
                             "online min-degree needs the degrees in advance; give --types GRAPH");
    }
    return bps_check_types(context, algorithm, types);
}

bpstream_status bpstream_online_new(bpstream_context *context, bpstream_graph *types,
                                    bpstream_online **matcher) {
    Algorithm algorithm =
        context->settings.algorithm == DEFAULT_ALGORITHM ? GREEDY : context->settings.algorithm;
    *matcher = NULL;
    if (check_algorithm(context, algorithm, types) && BPS_ALLOCATE(context, *matcher, 1)) {
        (*matcher)->sink = (RecordSink){
            begin_arrival, offer_neighbour, offer_integers, print_decision, NULL, NULL};
        if (!bps_matcher_init(&(*matcher)->matcher, context, algorithm,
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
        bps_free(matcher);
    }
}

static bool check_unspent(const bpstream_online *matcher) {
    return !matcher->is_spent ||
           BPS_BAD_USAGE(matcher->matcher.context,
                         "the names that this matcher took did not fit in "
                         "memory, so it cannot go on; raise \"memory\", and start a new one");
}

bpstream_status bpstream_online_arrive(bpstream_online *matcher, const char *const *neighbours,
                                       size_t count, const char **choice) {
    OnlineMatcher *core = &matcher->matcher;
    *choice = NULL;
    if (!check_unspent(matcher)) {
        return BPSTREAM_BAD_USAGE;
    }
    bps_matcher_begin(core);
    for (size_t at = 0; at < count; at++) {
        size_t length = strnlen(neighbours[at], BPSTREAM_MAX_NAME + 1);
        if (length == 0 || length > BPSTREAM_MAX_NAME) {
            return status_of(core->context,
                             BPS_BAD_INPUT(core->context,
                                           "neighbour %zu has no valid name; give 1 to %d bytes",
                                           at, BPSTREAM_MAX_NAME));
        }
        bps_matcher_offer(core, bps_name_from(neighbours[at], length));
    }
    if (!bps_matcher_decide(core)) {
        return core->context->error.status;
    }
    *choice = core->has_choice ? bps_name_text(core->choice.name, matcher->choice) : NULL;
    return BPSTREAM_OK;
}

static bool decide_graph(bpstream_online *online, Source *source, const char *label) {
    OnlineMatcher *matcher = &online->matcher;
    if (matcher->arrivals > 0 ||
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

uint64_t bpstream_online_arrivals(const bpstream_online *matcher) {
    return matcher->matcher.arrivals;
}

uint64_t bpstream_online_matched(const bpstream_online *matcher) {
    return matcher->matcher.taken.count;
}
