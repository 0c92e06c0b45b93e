/* Streams that are laid out by hand, as Arrow's specification has them. */
#include "formats/arrow/abi.h"
#include "tests/support/support.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

SUITE_WITH_FILES(arrow);

/* Each is read from its third cell to its fifth, of which the middle one is null. */
enum { ROWS = 3, CELLS = 6, MOST_BUFFERS = 4 };
static const uint8_t VALID[] = {0x37};

typedef struct {
    const char *format;
    const void *buffers[MOST_BUFFERS - 1];
    const char *names;        /* the two that are read, as `cat` writes them */
    const char *value_format; /* of a dictionary, whose cells are TEXTS */
} Sample;

static const int32_t OFFSETS[] = {0, 1, 2, 5, 5, 25, 26};
static const int64_t LARGE_OFFSETS[] = {0, 1, 2, 5, 5, 25, 26};
static const char TEXTS[] = "--anna_name_of_20_letters-";
static const char VIEWS[CELLS][16] = {[2] = "\3\0\0\0ann", [4] = "\24\0\0\0a_na\0\0\0\0\5"};
#define TWO_TEXTS "a_name_of_20_letters\t2\nann\t0\n"

static const Sample SAMPLES[] = {
    {"c", {(const int8_t[CELLS]){0, 0, 127, 0, -128}}, "127\t0\n-128\t2\n", NULL},
    {"S", {(const uint16_t[CELLS]){0, 0, 1, 0, 65535}}, "1\t0\n65535\t2\n", NULL},
    {"l", {(const int64_t[CELLS]){0, 0, 1, 0, INT64_MIN}}, "1\t0\n-9223372036854775808\t2\n", NULL},
    {"L",
     {(const uint64_t[CELLS]){0, 0, 1, 0, UINT64_MAX}},
     "1\t0\n18446744073709551615\t2\n",
     NULL},
    {"e", {(const uint16_t[CELLS]){0, 0, 0x4700, 0, 0x3800}}, "7\t0\n0.5\t2\n", NULL},
    {"g", {(const double[CELLS]){0, 0, 7, 0, 0.1}}, "7\t0\n0.1\t2\n", NULL},
    {"b", {"\x10"}, "false\t0\ntrue\t2\n", NULL},
    {"d:9,2,32", {(const int32_t[CELLS]){0, 0, -5, 0, 1200}}, "-0.05\t0\n12.00\t2\n", NULL},
    {"tdD", {(const int32_t[CELLS]){0, 0, -1, 0, 19782}}, "1969-12-31\t0\n2024-02-29\t2\n", NULL},
    {"ttm",
     {(const int32_t[CELLS]){0, 0, 50, 0, 3600000}},
     "\"00:00:00.05\"\t0\n\"01:00:00\"\t2\n",
     NULL},
    {"w:2", {"....ab..cd.."}, "ab\t0\ncd\t2\n", NULL},
    {"u", {OFFSETS, TEXTS}, TWO_TEXTS, NULL},
    {"U", {LARGE_OFFSETS, TEXTS}, TWO_TEXTS, NULL},
    {"vu", {VIEWS, TEXTS, (const int64_t[]){sizeof TEXTS}}, TWO_TEXTS, NULL},
    {"C", {(const uint8_t[CELLS]){9, 9, 1, 9, 3}}, TWO_TEXTS, "u"},
};

typedef struct {
    const Sample *sample;
    int batches;
    int fails_at; /* from 1, where the schema is the first call */
    int64_t rows;
    int calls;
    int held; /* structs that were given out, and not released */
} Producer;

/* On the heap, so that the sanitizers see any use after its release. */
typedef struct {
    Producer *producer;
    const void *buffers[3][MOST_BUFFERS];
    ArrowArray arrays[3];
    ArrowArray *array_list[2];
    ArrowSchema schemas[3];
    ArrowSchema *schema_list[2];
} Parts;

static Parts *new_parts(Producer *producer) {
    Parts *parts = calloc(1, sizeof *parts);
    cr_assert(parts);
    *parts = (Parts){producer, .array_list = {parts->arrays, parts->arrays + 1},
                     .schema_list = {parts->schemas, parts->schemas + 1}};
    producer->held++;
    return parts;
}

static void free_parts(Parts *parts) {
    parts->producer->held--;
    free(parts);
}

static void release_schema(ArrowSchema *schema) {
    free_parts(schema->private_data);
    schema->release = NULL;
}

static void release_array(ArrowArray *array) {
    free_parts(array->private_data);
    array->release = NULL;
}

static int get_schema(ArrowStream *stream, ArrowSchema *schema) {
    Producer *producer = stream->private_data;
    const Sample *sample = producer->sample;
    if (++producer->calls == producer->fails_at) {
        return EIO;
    }
    Parts *parts = new_parts(producer);
    parts->schemas[0] = (ArrowSchema){
        sample->format, "user", .dictionary = sample->value_format ? &parts->schemas[2] : NULL};
    parts->schemas[1] = (ArrowSchema){.format = "i", .name = "item"};
    parts->schemas[2] = (ArrowSchema){.format = sample->value_format};
    *schema = (ArrowSchema){"+s", .n_children = 2, .children = parts->schema_list,
                            .release = release_schema, .private_data = parts};
    return 0;
}

static int get_next(ArrowStream *stream, ArrowArray *batch) {
    static const int32_t ITEMS[] = {9, 0, 1, 2};
    static const void *no_nulls[1];
    Producer *producer = stream->private_data;
    *batch = (ArrowArray){0};
    if (++producer->calls == producer->fails_at || producer->calls > producer->batches + 1) {
        return producer->calls == producer->fails_at ? EIO : 0;
    }
    Parts *parts = new_parts(producer);
    const void *const *given = producer->sample->buffers;
    memcpy(parts->buffers,
           (const void *[3][MOST_BUFFERS]){
               {VALID, given[0], given[1], given[2]}, {NULL, ITEMS}, {NULL, OFFSETS, TEXTS}},
           sizeof parts->buffers);
    parts->arrays[0] = (ArrowArray){CELLS - 1,
                                    -1,
                                    1,
                                    2 + !!given[1] + !!given[2],
                                    .buffers = parts->buffers[0],
                                    .dictionary = &parts->arrays[2]};
    parts->arrays[1] = (ArrowArray){ROWS + 1, 0, 0, 2, .buffers = parts->buffers[1]};
    parts->arrays[2] = (ArrowArray){CELLS - 1, 0, 1, 3, .buffers = parts->buffers[2]};
    /* Every other batch is empty. */
    *batch = (ArrowArray){producer->calls % 2 ? 0 : producer->rows,
                          0,
                          1,
                          1,
                          2,
                          no_nulls,
                          parts->array_list,
                          NULL,
                          release_array,
                          parts};
    return 0;
}

static const char *get_last_error(ArrowStream *stream) {
    (void)stream;
    return "the line is down";
}

static void release_stream(ArrowStream *stream) {
    ((Producer *)stream->private_data)->held--;
    stream->release = NULL;
}

static bpstream_status offer(Context *context, Producer *producer, bool at_once) {
    ArrowStream stream = {get_schema, get_next, get_last_error, release_stream, producer};
    producer->held++;
    bpstream_status status = bpstream_arrow_import(context, "t", &stream, at_once);
    cr_assert(!stream.release);
    return status;
}

/* Returns what `cat` writes, or else the message. */
static const char *outcome(Producer producer, bool at_once, const char *settings) {
    static SmallFile file;
    Context *context = new_context("%s", settings);
    bpstream_graph *graph = NULL;
    if (!offer(context, &producer, at_once) &&
        !bpstream_open(context, (const char *[]){"t"}, 1, &graph)) {
        cr_assert_eq(producer.held, 0);
        save(graph, "edges", "edges");
    } else {
        write_text("edges", bpstream_message(context));
    }
    bpstream_graph_free(graph);
    bpstream_context_free(context);
    cr_assert_eq(producer.held, 0);
    read_file("edges", &file);
    return (const char *)file.bytes;
}

Test(arrow, every_type_is_read_past_offsets_and_nulls) {
    for (size_t at = 0; at < COUNT_OF(SAMPLES); at++) {
        const Producer producer = {&SAMPLES[at], at % 3 ? 1 : 200, .rows = ROWS};
        cr_assert_str_eq(outcome(producer, at % 2, "skip-incomplete=yes"), SAMPLES[at].names);
        cr_assert(
            strstr(outcome(producer, at % 2, "seed=1"), "t: row 1: the row lacks an endpoint"));
    }
}

Test(arrow, all_is_released_once_wherever_a_stream_fails) {
    for (int call = 1; call <= 140; call++) {
        const Producer producer = {SAMPLES, 138, call, .rows = 1};
        const char *settings = call % 3 ? "seed=1" : "ranks=yes";
        cr_assert(strstr(outcome(producer, call % 5 == 0, settings), "rows: the line is down"));
    }
}

Test(arrow, a_producer_that_breaks_the_rules_is_refused) {
    static const char FAR[CELLS][16] = {[2] = "\24\0\0\0a_na\0\0\0\0\77"};
    const Sample broken[] = {
        {"c", {(const int8_t[CELLS]){0, 0, -1}}, "points outside", "u"},
        {"u", {(const int32_t[CELLS + 1]){0, 0, 5, 2}, TEXTS}, "points outside", NULL},
        {"vu", {FAR, TEXTS, (const int64_t[]){26}}, "points outside", NULL},
        {"u", {OFFSETS}, "as the schema describes", NULL},
        {"+l", {OFFSETS}, "is nested", NULL},
        {"d:60,2,256", {OFFSETS}, "Arrow type", NULL}};
    for (size_t at = 0; at < COUNT_OF(broken); at++) {
        cr_assert(strstr(outcome((Producer){&broken[at], 1, .rows = 1}, false, "seed=1"),
                         broken[at].names));
    }
    cr_assert(strstr(outcome((Producer){SAMPLES, 1, .rows = 9}, false, "seed=1"), "as the schema"));
}

Test(arrow, a_stream_is_read_once_and_released_if_it_never_is) {
    Producer producer = {SAMPLES, 1, .rows = 1};
    Context *context = new_context("seed=1");
    MUST(context, offer(context, &producer, false));
    bpstream_graph *graph = open_path(context, "t");
    const char *format;
    cr_assert_str_eq(bpstream_graph_column(graph, BPSTREAM_OFFLINE, &format), "item");
    cr_assert_str_eq(format, "i");
    bpstream_graph_free(graph);
    cr_assert_eq(bpstream_open(context, (const char *[]){"t"}, 1, &graph), BPSTREAM_BAD_USAGE);
    for (int turn = 0; turn < 2; turn++) {
        producer.calls = 0;
        MUST(context, offer(context, &producer, turn));
    }
    bpstream_context_free(context);
    cr_assert_eq(producer.held, 0);
}

Test(arrow, an_export_outlives_its_context_and_a_column_its_batch) {
    const char *const titles[] = {"name", "weight"};
    const void *const cells[] = {"ann\0bo", (const double[]){0.5, -INFINITY}};
    Context *context = new_context("seed=1");
    ArrowStream stream;
    cr_assert_eq(
        bpstream_arrow_export(context, 2, 2, titles, (const char *[]){"+l", "g"}, cells, &stream),
        BPSTREAM_BAD_USAGE);
    MUST(context,
         bpstream_arrow_export(context, 2, 2, titles, (const char *[]){"u", "g"}, cells, &stream));
    bpstream_context_free(context);
    ArrowSchema schema;
    ArrowArray batches[2];
    cr_assert(!stream.get_schema(&stream, &schema) && !stream.get_next(&stream, &batches[0]) &&
              !stream.get_next(&stream, &batches[1]) && !batches[1].release);
    stream.release(&stream);
    cr_assert_str_eq(schema.children[1]->name, "weight");
    schema.release(&schema);
    ArrowArray names = *batches[0].children[0];
    batches[0].children[0]->release = NULL;
    batches[0].release(&batches[0]);
    cr_assert(names.length == 2 && !memcmp(names.buffers[1], (const int32_t[]){0, 3, 5}, 12) &&
              !memcmp(names.buffers[2], "annbo", 5));
    names.release(&names);
}
