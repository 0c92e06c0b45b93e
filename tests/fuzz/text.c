/* Detection, every parser and the wrappers. The first byte picks the format and an option, and the
 * size picks another. Packing and solving take far longer than parsing, so only some inputs go on
 * to them. */
#include "base/file.h"
#include "formats/input.h"
#include "formats/parsers/attributes.h"
#include "tests/fuzz/harness.h"

#include <math.h>

typedef struct {
    RecordSink sink;
    bool inside_record;
} Checker;

static bool check_name(Name name) {
    require(!name.text ||
                (name.value > 0 && name.value <= BPSTREAM_MAX_NAME &&
                 !memchr(name.text, '\0', name.value) && bps_name_from(name.text, name.value).text),
            NULL);
    return true;
}

static bool toggle_record(RecordSink *sink, bool inside) {
    require(((Checker *)sink)->inside_record != inside, NULL);
    ((Checker *)sink)->inside_record = inside;
    return true;
}

static RecordStart begin(RecordSink *sink, Name online) {
    return check_name(online) && toggle_record(sink, true) ? RECORD_BEGUN : RECORD_FAILED;
}

static bool neighbour(RecordSink *sink, Name offline) {
    require(((Checker *)sink)->inside_record, NULL);
    require(isfinite(sink->value), NULL);
    return check_name(offline);
}

static bool integers(RecordSink *sink, const uint32_t *offline, size_t count) {
    for (size_t at = 0; at < count; at++) {
        require(((Checker *)sink)->inside_record && offline[at] <= INT32_MAX, NULL);
    }
    return true;
}

static bool end(RecordSink *sink) {
    return toggle_record(sink, false);
}

static bool edge(RecordSink *sink, Name online, Name offline) {
    require(!((Checker *)sink)->inside_record && isfinite(sink->value), NULL);
    return check_name(online) && check_name(offline);
}

static void declare(RecordSink *sink, uint64_t online, uint64_t offline) {
    (void)sink;
    require(online <= MAX_VERTICES && offline <= MAX_VERTICES, NULL);
}

static void parse(Context *context, const MemoryFile *file) {
    Checker checker = {{begin, neighbour, integers, end, edge, NULL, declare, .value = 0}, false};
    const char *path = file->path;
    Source *source;
    bool ok = bps_read_input(context, &(Input){.paths = &path, .count = 1, .live = &checker.sink},
                             &source);
    require(ok ? !checker.inside_record : *bpstream_message(context) != '\0', context);
    bps_source_free(source);
}

static void read_as_vertex_table(Context *context, const MemoryFile *file, AttributeKind kind) {
    static const char *const SETTINGS[] = {"capacity", "min-load", "offline-weights"};
    Attributes table = {0};
    require(!bpstream_set(context, SETTINGS[kind], file->path), context);
    require(bps_read_attributes(context, kind, OFFLINE, NULL, &table) || *bpstream_message(context),
            context);
    for (uint64_t at = 0; at < table.names.count; at++) {
        require(check_name(name_at(&table.names, at)) && isfinite(table.numbers[at]), NULL);
    }
    bps_attributes_free(&table);
}

static void read_as_points(Context *context, const MemoryFile *file, Metric metric) {
    Source *source;
    context->settings.format = FORMAT_UNKNOWN;
    require(!bpstream_set(context, "metric", bps_metric_name(metric)) &&
                !bpstream_set(context, "points", "yes"),
            context);
    Input input = {.paths = (const char *[]){file->path, file->path}, .count = 2};
    require(bps_read_input(context, &input, &source) || *bpstream_message(context), context);
    bps_source_free(source);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const OPTIONS[16][2] = {
        [1] = {"transpose", "yes"},    [2] = {"symmetric", "yes"},        [3] = {"weights", "yes"},
        [4] = {"minimize", "yes"},     [5] = {"drop-zeros", "yes"},       [6] = {"header", "yes"},
        [7] = {"columns", "3,1"},      [8] = {"columns", "a,2"},          [9] = {"lists", "yes"},
        [10] = {"quote", "backslash"}, [11] = {"skip-incomplete", "yes"}, [12] = {"comments", ""},
        [13] = {"delimiter", "::"},    [14] = {"weight-column", "a"},     [15] = {"ranks", "yes"}};
    static const char *const MORE_OPTIONS[16][2] = {
        [1] = {"forbid", "x,-1,NA"},      [15] = {"decimal", ","}, [5] = {"keep-zeros", "yes"},
        [7] = {"columns", "2,3-5,a"},     [9] = {"strict", "yes"}, [11] = {"minimize", "yes"},
        [13] = {"skip-incomplete", "yes"}};
    if (size == 0) {
        return 0;
    }
    Context *context = fuzz_context();
    const char *const *option = OPTIONS[data[0] / 16];
    bool packs = size % 256 == 3;
    context->settings.format = (Format)min64(data[0] % 16, FORMAT_UNKNOWN);
    require(!option[0] || (data[0] / 16 <= 2 && !packs) ||
                !bpstream_set(context, option[0], option[1]),
            context);
    const char *const *more = MORE_OPTIONS[size % 16];
    require(!more[0] || !bpstream_set(context, more[0], more[1]), context);
    MemoryFile file = memory_file(data + 1, size - 1);
    parse(context, &file);
    if (size % 4 == 2) {
        read_as_vertex_table(context, &file, (AttributeKind)(data[0] % 3));
    }
    bpstream_graph *graph = packs ? open_memory_file(context, &file) : NULL;
    if (graph) {
        exercise(graph);
    }
    bpstream_graph_free(graph);
    if (size % 4 == 0) {
        read_as_points(context, &file, (Metric)(data[0] % DEFAULT_METRIC));
    }
    bps_discard_fd(&file.fd);
    bpstream_context_free(context);
    return 0;
}
