#include "tools/mpi/rank.h"

#include "api/handles.h"
#include "base/file.h"
#include "stream/packed/reader.h"
#include "stream/remote_read.h"
#include "tools/mpi/mpi_ranks.h"

#include <sys/stat.h>
#include <unistd.h>

bool is_first_rank(const Crew *crew) {
    return crew->rank == 0;
}

Traffic traffic_of(const Crew *crew) {
    return (Traffic){crew->size, crew->bytes_out, crew->bytes_in, crew->shared_seconds};
}

void join_crew(bpstream_context *context, Crew *crew) {
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
    uint64_t share = max64((uint64_t)greater(cores, 1) / ranks_here(crew), 1);
    context->machine.cores = min64(context->machine.cores, share);
    bps_join_crew(context, crew);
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
    return status_of(context, !context->crew || bps_muster(graph->source));
}

void dismiss(Crew *crew) {
    bps_dismiss(crew);
}

void serve(bpstream_context *context, bpstream_graph *graph, const char *failure) {
    context->error.status = BPSTREAM_BAD_INPUT;
    bps_format(context->error.message, MESSAGE_BYTES, "%s", failure);
    bps_serve(context, graph ? graph->source : NULL);
}
