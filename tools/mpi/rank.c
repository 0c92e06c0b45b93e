#include "tools/mpi/rank.h"

#include "api/handles.h"
#include "base/file.h"
#include "stream/packed/reader.h"
#include "stream/remote_read.h"
#include "tools/mpi/mpi_ranks.h"

#include <sys/stat.h>
#include <unistd.h>

bool is_first_rank(const Ranks *ranks) {
    return ranks->rank == 0;
}

Traffic traffic_of(const Ranks *ranks) {
    return (Traffic){ranks->size, ranks->bytes_out, ranks->bytes_in, ranks->shared_seconds};
}

void join_ranks(bpstream_context *context, Ranks *ranks) {
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
    uint64_t share = max64((uint64_t)greater(cores, 1) / ranks_here(ranks), 1);
    context->machine.cores = min64(context->machine.cores, share);
    bps_join_ranks(context, ranks);
}

bool is_read_in_place(const char *path) {
    static const char ARRAY[] = "\x93NUMPY";
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        return access(path, F_OK) != 0;
    }
    uint8_t probe[PACKED_PROBE_BYTES] = {0};
    size_t length = 0;
    int fd = -1;
    Error error;
    bool is_read = bps_open_input(path, &fd, &error) &&
                   bps_read_some(fd, path, probe, sizeof probe, &length, &error);
    bps_discard_fd(&fd);
    return !is_read || bps_packed_layout(probe, length) != NOT_PACKED ||
           memcmp(probe, ARRAY, strlen(ARRAY)) == 0;
}

bpstream_status muster(bpstream_graph *graph) {
    Context *context = graph->source->context;
    return status_of(context, !context->ranks || bps_check_same_graph(graph->source));
}

void dismiss(Ranks *ranks) {
    bps_release_ranks(ranks);
}

void serve(bpstream_context *context, bpstream_graph *graph, const char *failure) {
    context->error.status = BPSTREAM_BAD_INPUT;
    bps_format(context->error.message, MESSAGE_BYTES, "%s", failure);
    bps_serve(context, graph ? graph->source : NULL);
}
