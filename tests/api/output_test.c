/* Outputs keep the older file until they are whole, and settings can be taken back. */
#include "tests/support/faults.h"
#include "tests/support/support.h"

#include <glob.h>
#include <sys/stat.h>
#include <unistd.h>

SUITE_WITH_FILES(output);

static void require_content(const char *path, const char *text) {
    static SmallFile file;
    read_file(path, &file);
    cr_assert_str_eq((const char *)file.bytes, text);
}

static size_t hidden_files(void) {
    glob_t found;
    size_t count = glob(".bpstream-*", 0, NULL, &found) == 0 ? found.gl_pathc : 0;
    globfree(&found);
    return count;
}

static void cancel_when_far(void *context, const char *stage, const char *unit, uint64_t done,
                            uint64_t total) {
    (void)stage;
    (void)unit;
    if (2 * done > total) {
        bpstream_cancel(context);
    }
}

Test(output, a_failed_write_bars_the_commit_and_a_retry_starts_afresh) {
    Context *context = new_context("block-edges=100");
    bpstream_graph *graph = generate(context, "triangular n=400");
    Output *output;
    struct stat whole;
    struct stat retried;
    save(graph, "adj", "whole");
    write_text("file", "older");
    MUST(context, bpstream_output_open(context, "file", &output));
    bpstream_on_progress(context, cancel_when_far, context);
    cr_assert_eq(bpstream_graph_write(graph, "adj", output), BPSTREAM_CANCELLED);
    cr_assert_eq(bpstream_output_commit(output), BPSTREAM_BAD_USAGE);
    require_content("file", "older");
    bpstream_on_progress(context, NULL, NULL);
    MUST(context, bpstream_graph_write(graph, "adj", output));
    MUST(context, bpstream_output_commit(output));
    cr_assert(stat("whole", &whole) == 0 && stat("file", &retried) == 0 &&
              whole.st_size == retried.st_size);
    cr_assert_eq(bpstream_output_commit(output), BPSTREAM_BAD_USAGE);
    bpstream_output_free(output);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}

/* Returns the bytes that were written on the way. */
static long replace_file(Fault fault) {
    Context *context = new_context("seed=1");
    bpstream_graph *graph = generate(context, "triangular n=2");
    write_text("file", "older, and longer than the new text");
    cr_assert(chmod("file", 0640) == 0);
    long syncs = syncs_made();
    long bytes = bytes_written();
    arm_fault(fault, 0);
    save(graph, "adj", "file");
    cr_assert(fault_struck() || fault == NO_FAULT);
    struct stat status;
    cr_assert(syncs_made() > syncs && stat("file", &status) == 0 &&
              (status.st_mode & 0777) == 0640);
    require_content("file", "0: 0 1\n1: 1\n");
    bpstream_graph_free(graph);
    bpstream_context_free(context);
    return bytes_written() - bytes;
}

Test(output, without_nameless_files_it_is_written_once) {
    cr_assert(replace_file(NO_NAMELESS_FILE) == replace_file(NO_FAULT) && hidden_files() == 0);
    Context *context = new_context("seed=1");
    Output *output;
    arm_fault(NO_NAMELESS_FILE, 0);
    MUST(context, bpstream_output_open(context, "file", &output));
    cr_assert(fault_struck() && hidden_files() == 1);
    bpstream_output_abandon(output);
    cr_assert_eq(hidden_files(), 0);
    bpstream_output_free(output);
    bpstream_context_free(context);
}

Test(output, a_mount_point_is_overwritten) {
    replace_file(BUSY_TARGET);
    cr_assert_eq(hidden_files(), 0);
}

Test(output, leftovers_are_neither_in_the_way_nor_removed) {
    for (int number = 0; number < 40; number++) {
        char path[64];
        bps_format(path, sizeof path, ".bpstream-%d-%d", getpid(), number);
        write_text(path, "left");
    }
    replace_file(NO_FAULT);
    cr_assert_eq(hidden_files(), 40);
}

Test(output, the_owner_and_group_stay) {
    struct stat status;
    write_text("file", "");
    if (chown("file", 12, 34) != 0) {
        cr_skip_test("only root can give a file away");
    }
    replace_file(NO_FAULT);
    cr_assert(stat("file", &status) == 0 && status.st_uid == 12 && status.st_gid == 34);
}

static void cut_the_input(void *user, const char *stage, const char *unit, uint64_t done,
                          uint64_t total) {
    (void)user;
    (void)stage;
    (void)unit;
    cr_assert(done >= total || truncate("g", 400000) == 0);
}

Test(output, an_input_that_is_cut_while_it_is_read_is_an_error) {
    static char text[800000];
    for (size_t at = 0; at < sizeof text; at++) {
        text[at] = "1 2\n"[at % 4];
    }
    write_file("g", text, sizeof text);
    Context *context = new_context("seed=1");
    bpstream_graph *graph;
    bpstream_on_progress(context, cut_the_input, NULL);
    cr_assert(bpstream_open(context, (const char *[]){"g"}, 1, &graph) == BPSTREAM_BAD_INPUT &&
              strstr(bpstream_message(context), "cut short"));
    bpstream_context_free(context);
}

Test(output, every_setting_can_be_unset) {
    Context *context =
        new_context("format=mtx member=x columns=2,3 max-reads=2 within=1 delimiter=; memory=1G");
    for (const char *const *name = (const char *const[]){"format", "member", "columns", NULL};
         *name; name++) {
        MUST(context, bpstream_set(context, *name, NULL));
    }
    MUST(context, bpstream_set(context, "delimiter", ""));
    configure(context, "exact=no");
    write_text("g", "1: 1 2\n2: 1\n");
    bpstream_graph *graph = open_path(context, "g");
    bpstream_result *result;
    MUST(context, bpstream_match(graph, NULL, &result));
    cr_assert(bpstream_result_get(result, BPSTREAM_PASSES) == 2 &&
              context->settings.memory == 1024 * MIB);
    bpstream_result_free(result);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}
