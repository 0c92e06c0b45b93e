#include "stream/remote_read.h"

#include "base/memory.h"
#include "stream/packed/reader.h"
#include "stream/search.h"

enum { DISMISSAL = -2, MUSTER = -1, MOST_DERIVATIONS = 20 };

/* Names an errand, and the source that it is about: the graph, or one that was made of it. */
typedef struct {
    int64_t errand;
    char version[16];
    uint64_t state_bytes;
    uint64_t fingerprint;
    uint64_t packed_bytes;
    uint64_t derivations;
    uint32_t steps[MOST_DERIVATIONS][2]; /* the last first */
    bool is_cut;
    Cutoff cutoff;
    Shape shape;
    bool measured;
    bool gives_values[2]; /* the source, and its whole */
    bool has_census;
} Order;

static Source *root_of(Source *source) {
    while (source->origin) {
        source = source->origin;
    }
    return whole_of(source);
}

static void pass_on(Crew *crew, Order *order) {
    crew->meet(crew);
    crew->broadcast(crew, 0, order, sizeof *order);
    crew->bytes_out += sizeof *order;
    crew->is_at_work = order->errand != DISMISSAL;
    crew->has_failed = false;
}

static bool finish(Context *context, bool ok) {
    ok = bps_agree(context, ok);
    context->crew->is_at_work = false;
    return ok;
}

static bool carry(Source *source, const Errand *errand, void *state, Broadcast *broadcast) {
    bps_broadcast_begin(broadcast, source->context);
    if (errand->carry) {
        errand->carry(&broadcast->transfer, source, state);
    }
    return bps_broadcast_end(broadcast);
}

static bool lead(Source *source, int64_t number, void *state) {
    Context *context = source->context;
    const Errand *errand = number == MUSTER ? NULL : context->crew->errands[number];
    Order order = {number,
                   BPSTREAM_VERSION,
                   errand ? errand->state_bytes : 0,
                   .packed_bytes = root_of(source)->packed_bytes,
                   .is_cut = source->uncut != NULL,
                   .cutoff = source->cutoff,
                   .shape = source->shape,
                   .measured = source->measured,
                   .gives_values = {source->gives_values, whole_of(source)->gives_values},
                   .has_census = source->census != NULL};
    for (const Source *made = source; made->origin && order.derivations < MOST_DERIVATIONS;
         made = made->origin) {
        memcpy(order.steps[order.derivations++], made->steps, sizeof made->steps);
    }
    if (!bps_fingerprint(root_of(source), &order.fingerprint)) {
        return false;
    }
    pass_on(context->crew, &order);
    Broadcast broadcast;
    return finish(context, bps_agree(context, true) &&
                               (!errand || (carry(source, errand, state, &broadcast) &&
                                            errand->run(source, state))));
}

bool bps_run_errand(Source *source, const Errand *errand, void *state) {
    const Crew *crew = source->context->crew;
    bool can_share = crew && !crew->is_at_work && root_of(source)->is_shared &&
                     (errand->way == BY_SEARCH || bps_is_packed(whole_of(source)));
    for (int64_t number = 0; can_share && crew->errands[number]; number++) {
        if (crew->errands[number] == errand) {
            return lead(source, number, state);
        }
    }
    return can_share ? BPS_BAD_USAGE(source->context, "this build's ranks cannot share that read")
                     : errand->run(source, state);
}

bool bps_muster(Source *graph) {
    whole_of(graph)->is_shared = true;
    return lead(graph, MUSTER, NULL);
}

void bps_dismiss(Crew *crew) {
    pass_on(crew, &(Order){.errand = DISMISSAL});
}

/* What a rank holds for the time of an errand. */
typedef struct {
    const Errand *errand;
    Source *source;
    Source *thinned[MOST_DERIVATIONS];
    uint64_t *census[2];
    void *state;
} Duty;

static bool check_order(Source *graph, const Order *order, Duty *duty) {
    Context *context = graph->context;
    for (int64_t number = 0; number <= order->errand && context->crew->errands[number]; number++) {
        duty->errand = context->crew->errands[number];
    }
    if (strcmp(order->version, BPSTREAM_VERSION) != 0 ||
        order->state_bytes != (duty->errand ? duty->errand->state_bytes : 0)) {
        return BPS_BAD_USAGE(context, ANOTHER_BUILD);
    }
    uint64_t fingerprint;
    return bps_fingerprint(whole_of(graph), &fingerprint) &&
           ((fingerprint == order->fingerprint &&
             whole_of(graph)->packed_bytes == order->packed_bytes &&
             (graph->uncut || !order->is_cut)) ||
            BPS_BAD_INPUT(context, "sees another graph than rank 0; give all ranks the same files "
                                   "and the same options"));
}

static bool take_up(Source *graph, const Order *order, Duty *duty) {
    Source *source = order->is_cut ? graph : whole_of(graph);
    for (uint64_t at = order->derivations; source && at-- > 0;) {
        const SearchType *type = source->type->search;
        const uint32_t *orders[2];
        source = order->steps[at][ONLINE] == 0
                     ? type->arrange(source, orders)
                     : (duty->thinned[at] = type->thin(source, order->steps[at]));
    }
    if (!source) {
        return false;
    }
    duty->source = source;
    source->cutoff = order->cutoff;
    source->shape = order->shape;
    source->measured = order->measured;
    whole_of(source)->gives_values = order->gives_values[1];
    source->gives_values = order->gives_values[0];
    source->census = order->has_census ? duty->census : NULL;
    for (int side = ONLINE; order->has_census && side <= OFFLINE; side++) {
        if (!BPS_ALLOCATE(graph->context, duty->census[side],
                          bitset_words(order->shape.numbers[side]))) {
            return false;
        }
    }
    duty->state = bps_allocate(graph->context, 1, order->state_bytes);
    return duty->state != NULL;
}

static void follow(Context *context, Source *graph, const Order *order) {
    Duty duty = {0};
    Broadcast broadcast = {0};
    bool ok = bps_agree(context,
                        graph && check_order(graph, order, &duty) && take_up(graph, order, &duty));
    /* Rank 0 reports the outcome. */
    (void)finish(context, ok && (!duty.errand || !duty.source ||
                                 (carry(duty.source, duty.errand, duty.state, &broadcast) &&
                                  duty.errand->run(duty.source, duty.state))));
    if (duty.source) {
        duty.source->census = NULL;
    }
    bps_return_loans(&broadcast.transfer);
    bps_free(duty.state);
    bps_free(duty.census[ONLINE]);
    bps_free(duty.census[OFFLINE]);
    for (size_t at = 0; at < MOST_DERIVATIONS; at++) {
        bps_source_free(duty.thinned[at]);
    }
}

void bps_serve(Context *context, Source *graph) {
    const Error unopened = context->error;
    for (;;) {
        Order order = {0};
        pass_on(context->crew, &order);
        if (order.errand == DISMISSAL) {
            return;
        }
        context->error = unopened;
        follow(context, graph, &order);
    }
}
