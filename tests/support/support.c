#include "tests/support/support.h"

#include <btf.h>
#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

static char scratch[] = "/tmp/bpstream-test-XXXXXX";

void enter_scratch(void) {
    cr_assert(mkdtemp(scratch) && chdir(scratch) == 0);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

void leave_scratch(void) {
    nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

static void apply(Context *context, char *settings) {
    for (char *value = strtok_r(settings, " ", &settings); value;
         value = strtok_r(NULL, " ", &settings)) {
        const char *name = strsep(&value, "=");
        MUST(context, bpstream_set(context, name, value));
    }
}

#define FORMAT_INTO(text, format)                                                                  \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    bps_vformat(text, sizeof(text), format, arguments);                                            \
    va_end(arguments)

Context *new_context(const char *settings, ...) {
    char text[256];
    FORMAT_INTO(text, settings);
    Context *context = bpstream_context_new();
    cr_assert(context);
    apply(context, text);
    return context;
}

void configure(Context *context, const char *settings, ...) {
    char text[256];
    FORMAT_INTO(text, settings);
    apply(context, text);
}

void write_file(const char *path, const void *bytes, size_t length) {
    FILE *file = fopen(path, "wb");
    cr_assert(file && fwrite(bytes, 1, length, file) == length && fclose(file) == 0);
}

void write_text(const char *path, const char *text) {
    write_file(path, text, strlen(text));
}

void read_file(const char *path, SmallFile *file) {
    FILE *stream = fopen(path, "rb");
    cr_assert(stream, "%s", path);
    file->length = fread(file->bytes, 1, sizeof file->bytes - 1, stream);
    file->bytes[file->length] = 0;
    cr_assert(feof(stream) && fclose(stream) == 0);
}

bool file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

bpstream_graph *generate(Context *context, const char *recipe, ...) {
    char text[256];
    FORMAT_INTO(text, recipe);
    const char *words[8] = {0};
    size_t count = 0;
    for (char *rest = text; rest;) {
        words[count++] = strsep(&rest, " ");
    }
    bpstream_graph *graph;
    MUST(context, bpstream_generate(context, words[0], words + 1, count - 1, &graph));
    return graph;
}

bpstream_graph *open_path(Context *context, const char *path) {
    bpstream_graph *graph;
    MUST(context, bpstream_open(context, &path, 1, &graph));
    return graph;
}

void save(bpstream_graph *graph, const char *format, const char *path) {
    Context *context = graph->source->context;
    Output *output;
    MUST(context, bpstream_output_open(context, path, &output));
    MUST(context, bpstream_graph_write(graph, format, output));
    MUST(context, bpstream_output_commit(output));
    bpstream_output_free(output);
}

bpstream_graph *repack(bpstream_graph *graph) {
    Context *context = graph->source->context;
    unlink("graph.zst");
    save(graph, "packed", "graph.zst");
    bpstream_graph_free(graph);
    return open_path(context, "graph.zst");
}

uint64_t matched(bpstream_graph *graph, bpstream_graph *types) {
    bpstream_result *result;
    MUST(graph->source->context, bpstream_match(graph, types, &result));
    uint64_t size = bpstream_result_get(result, BPSTREAM_MATCHED);
    bpstream_result_free(result);
    return size;
}

/* In thousandths. Staircases and hubs need many passes and long augmenting paths. */
static uint64_t edge_chance(uint64_t shape, uint64_t density, uint32_t row, uint32_t column) {
    switch (shape) {
    case 0:
        return density;
    case 1:
        return column <= row ? 0 : 4 * density;
    case 2:
        return 3000 / (column + 1) / (row % 3 + 1);
    default:
        return column + 3 >= row && column <= row + 3 ? 400 : 0;
    }
}

Adjacency random_graph(Context *context, Random *random, uint32_t most) {
    uint64_t rows = 1 + random_below(random, most);
    uint64_t columns = random_below(random, 2) ? rows : 1 + random_below(random, most);
    uint64_t shape = random_below(random, 4);
    uint64_t density = 1 + random_below(random, random_below(random, 4) ? 5000 / columns + 1 : 800);
    Adjacency graph;
    cr_assert(bps_adjacency_new(context, &graph, rows, columns, rows * columns));
    uint64_t edges = 0;
    for (uint32_t row = 0; row < rows; row++) {
        for (uint32_t column = 0; column < columns; column++) {
            if (random_below(random, 1000) <
                edge_chance(shape, density, (uint32_t)rows - 1 - row, column)) {
                graph.targets[edges++] = column;
            }
        }
        graph.starts[row + 1] = edges;
    }
    return graph;
}

static int replay_rows(void *user, bpstream_records *records) {
    const Adjacency *rows = user;
    for (uint32_t row = 0; row < rows->rows; row++) {
        if (bpstream_emit(records, rows->targets + rows->starts[row], row_degree(rows, row))) {
            return 1;
        }
    }
    return 0;
}

bpstream_graph *open_rows(Context *context, Adjacency *rows) {
    bpstream_graph *graph;
    MUST(context,
         bpstream_open_callback(context, rows->rows, rows->columns, replay_rows, rows, &graph));
    return graph;
}

Adjacency load_rows(bpstream_graph *graph) {
    Adjacency rows;
    cr_assert(bps_measure(graph->source) && bps_adjacency_load(graph->source, &rows));
    return rows;
}

uint64_t maximum_by_btf(const Adjacency *rows) {
    int *space = calloc(6 * (size_t)rows->rows + rows->columns + 2, sizeof *space);
    cr_assert(space);
    for (uint32_t row = 0; row <= rows->rows; row++) {
        space[row] = (int)rows->starts[row];
    }
    int *match = space + rows->rows + 1;
    double work;
    int size = btf_maxtrans((int)rows->columns, (int)rows->rows, space, (int *)rows->targets, 0,
                            &work, match, match + rows->columns);
    free(space);
    return (uint64_t)size;
}
