/* What the suites share. Criterion runs each test in a process of its own. */
#ifndef BPS_TESTS_SUPPORT_SUPPORT_H
#define BPS_TESTS_SUPPORT_SUPPORT_H

#include "api/handles.h"
#include "base/memory.h"
#include "base/random.h"
#include "stream/adjacency.h"

#include <criterion/criterion.h>

/* A suite whose tests each run in an empty folder. */
#define SUITE_WITH_FILES(name) TestSuite(name, .init = enter_scratch, .fini = leave_scratch)
void enter_scratch(void);
void leave_scratch(void);

#define MUST(context, call) cr_assert((call) == BPSTREAM_OK, "%s", bpstream_message(context))

/* `settings` is "NAME=VALUE NAME=VALUE". */
Context *new_context(const char *settings, ...) BPS_PRINTF(1, 2);
void configure(Context *context, const char *settings, ...) BPS_PRINTF(2, 3);

typedef struct {
    size_t length;
    uint8_t bytes[1 << 18];
} SmallFile;

void write_file(const char *path, const void *bytes, size_t length);
void write_text(const char *path, const char *text);
void read_file(const char *path, SmallFile *file);
bool file_exists(const char *path);

/* `recipe` is "FAMILY KEY=VALUE ...". */
bpstream_graph *generate(Context *context, const char *recipe, ...) BPS_PRINTF(2, 3);
bpstream_graph *open_path(Context *context, const char *path);
void save(bpstream_graph *graph, const char *format, const char *path);
/* Packs the graph, with the context's block size, and opens the file in its place. */
bpstream_graph *repack(bpstream_graph *graph);
/* The size that the context's settings give. */
uint64_t matched(bpstream_graph *graph, bpstream_graph *types);

/* Up to `most` vertices a side, in one of several shapes, with sorted rows. */
Adjacency random_graph(Context *context, Random *random, uint32_t most);
/* `rows` must outlive the graph. */
bpstream_graph *open_rows(Context *context, Adjacency *rows);
Adjacency load_rows(bpstream_graph *graph);
/* By SuiteSparse. */
uint64_t maximum_by_btf(const Adjacency *rows);

#endif
