#include "stream/remote_read.h"

#include "base/memory.h"
#include "stream/packed/reader.h"
#include "stream/search.h"

enum { RELEASE = -2, GRAPH_CHECK = -1, MOST_DERIVATIONS = 20 };

/* Names a remote read, and the source that it is about: the graph, or one that was made of it. */
typedef struct {
    int64_t remote_read;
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
} ReadRequest;

static Source *root_of(Source *source) {
    while (source->origin) {
        source = source->origin;
    }
    return whole_of(source);
}

static void broadcast_request(Ranks *ranks, ReadRequest *request) {
    ranks->meet(ranks);
    ranks->broadcast(ranks, 0, request, sizeof *request);
    ranks->bytes_out += sizeof *request;
    ranks->is_at_work = request->remote_read != RELEASE;
    ranks->has_failed = false;
}

static bool finish(Context *context, bool ok) {
    ok = bps_agree(context, ok);
    context->ranks->is_at_work = false;
    return ok;
}

static bool serialise(Source *source, const RemoteRead *remote_read, void *state,
                      Broadcast *broadcast) {
    bps_broadcast_begin(broadcast, source->context);
    if (remote_read->serialise) {
        remote_read->serialise(&broadcast->serialiser, source, state);
    }
    return bps_broadcast_end(broadcast);
}

static bool lead(Source *source, int64_t number, void *state) {
    Context *context = source->context;
    const RemoteRead *remote_read =
        number == GRAPH_CHECK ? NULL : context->ranks->remote_reads[number];
    ReadRequest request = {number,
                           BPSTREAM_VERSION,
                           remote_read ? remote_read->state_bytes : 0,
                           .packed_bytes = root_of(source)->packed_bytes,
                           .is_cut = source->uncut != NULL,
                           .cutoff = source->cutoff,
                           .shape = source->shape,
                           .measured = source->measured,
                           .gives_values = {source->gives_values, whole_of(source)->gives_values},
                           .has_census = source->census != NULL};
    for (const Source *made = source; made->origin && request.derivations < MOST_DERIVATIONS;
         made = made->origin) {
        memcpy(request.steps[request.derivations++], made->steps, sizeof made->steps);
    }
    if (!bps_fingerprint(root_of(source), &request.fingerprint)) {
        return false;
    }
    broadcast_request(context->ranks, &request);
    Broadcast broadcast;
    return finish(context,
                  bps_agree(context, true) &&
                      (!remote_read || (serialise(source, remote_read, state, &broadcast) &&
                                        remote_read->run(source, state))));
}

bool bps_run_remote_read(Source *source, const RemoteRead *remote_read, void *state) {
    const Ranks *ranks = source->context->ranks;
    bool can_share = ranks && !ranks->is_at_work && root_of(source)->is_shared &&
                     (remote_read->way == BY_SEARCH || bps_is_packed(whole_of(source)));
    for (int64_t number = 0; can_share && ranks->remote_reads[number]; number++) {
        if (ranks->remote_reads[number] == remote_read) {
            return lead(source, number, state);
        }
    }
    return can_share ? BPS_BAD_USAGE(source->context, "this build's ranks cannot share that read")
                     : remote_read->run(source, state);
}

bool bps_check_same_graph(Source *graph) {
    whole_of(graph)->is_shared = true;
    return lead(graph, GRAPH_CHECK, NULL);
}

void bps_release_ranks(Ranks *ranks) {
    broadcast_request(ranks, &(ReadRequest){.remote_read = RELEASE});
}

/* What a rank holds for the time of a remote read. */
typedef struct {
    const RemoteRead *remote_read;
    Source *source;
    Source *thinned[MOST_DERIVATIONS];
    uint64_t *census[2];
    void *state;
} RankRead;

static bool check_request(Source *graph, const ReadRequest *request, RankRead *read) {
    Context *context = graph->context;
    for (int64_t number = 0; number <= request->remote_read && context->ranks->remote_reads[number];
         number++) {
        read->remote_read = context->ranks->remote_reads[number];
    }
    if (strcmp(request->version, BPSTREAM_VERSION) != 0 ||
        request->state_bytes != (read->remote_read ? read->remote_read->state_bytes : 0)) {
        return BPS_BAD_USAGE(context, ANOTHER_BUILD);
    }
    uint64_t fingerprint;
    return bps_fingerprint(whole_of(graph), &fingerprint) &&
           ((fingerprint == request->fingerprint &&
             whole_of(graph)->packed_bytes == request->packed_bytes &&
             (graph->uncut || !request->is_cut)) ||
            BPS_BAD_INPUT(context, "sees another graph than rank 0; give all ranks the same files "
                                   "and the same options"));
}

static bool prepare_read(Source *graph, const ReadRequest *request, RankRead *read) {
    Source *source = request->is_cut ? graph : whole_of(graph);
    for (uint64_t at = request->derivations; source && at-- > 0;) {
        const SearchType *type = source->type->search;
        const uint32_t *orders[2];
        source = request->steps[at][ONLINE] == 0
                     ? type->arrange(source, orders)
                     : (read->thinned[at] = type->thin(source, request->steps[at]));
    }
    if (!source) {
        return false;
    }
    read->source = source;
    source->cutoff = request->cutoff;
    source->shape = request->shape;
    source->measured = request->measured;
    whole_of(source)->gives_values = request->gives_values[1];
    source->gives_values = request->gives_values[0];
    source->census = request->has_census ? read->census : NULL;
    for (int side = ONLINE; request->has_census && side <= OFFLINE; side++) {
        if (!BPS_ALLOCATE(graph->context, read->census[side],
                          bitset_words(request->shape.numbers[side]))) {
            return false;
        }
    }
    read->state = bps_allocate(graph->context, 1, request->state_bytes);
    return read->state != NULL;
}

static void follow(Context *context, Source *graph, const ReadRequest *request) {
    RankRead read = {0};
    Broadcast broadcast = {0};
    bool ok = bps_agree(context, graph && check_request(graph, request, &read) &&
                                     prepare_read(graph, request, &read));
    /* Rank 0 reports the outcome. */
    (void)finish(context,
                 ok && (!read.remote_read || !read.source ||
                        (serialise(read.source, read.remote_read, read.state, &broadcast) &&
                         read.remote_read->run(read.source, read.state))));
    if (read.source) {
        read.source->census = NULL;
    }
    bps_return_loans(&broadcast.serialiser);
    bps_free(read.state);
    bps_free(read.census[ONLINE]);
    bps_free(read.census[OFFLINE]);
    for (size_t at = 0; at < MOST_DERIVATIONS; at++) {
        bps_source_free(read.thinned[at]);
    }
}

void bps_serve(Context *context, Source *graph) {
    const Error unopened = context->error;
    for (;;) {
        ReadRequest request = {0};
        broadcast_request(context->ranks, &request);
        if (request.remote_read == RELEASE) {
            return;
        }
        context->error = unopened;
        follow(context, graph, &request);
    }
}
