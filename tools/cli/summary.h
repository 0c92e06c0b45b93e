/* The summary: labelled lines for people, or one JSON object. A subcommand states both, and the
 * options choose which is printed. */
#ifndef BPS_TOOLS_CLI_SUMMARY_H
#define BPS_TOOLS_CLI_SUMMARY_H

#include "tools/cli/command.h"

/* Returned by value, so that several can stand in one call. */
typedef struct {
    char text[32];
} Spelled;

static inline const char *side_word(int side) {
    return side == BPSTREAM_ONLINE ? "online" : "offline";
}

/* "1,234,567" */
Spelled grouped(uint64_t number);
/* "12.3 MiB" */
Spelled in_units(uint64_t bytes);
/* 0 for a divisor of 0. */
double ratio(uint64_t dividend, uint64_t divisor);
/* Returns `escaped`. The library's texts need none of this, but arguments and paths do. */
const char *escape_controls(const char *text, char *escaped, size_t capacity);

void say(const Run *run, const char *label, const char *format, ...) PRINTF_LIKE(3, 4);
void json(const Run *run, const char *format, ...) PRINTF_LIKE(2, 3);
void json_count(const Run *run, const char *key, uint64_t count);

/* A bpstream_warning_fn, whose user is the run. It keeps the message for the JSON object too. */
void print_warning(void *user, const char *message);
void json_warnings(Run *run);
/* It is empty where the input was no text. */
void say_first_edge(const Run *run, const char *edge);
void json_first_edge(const Run *run, const char *edge);

/* The graph has been read by now, so this cannot fail. */
uint64_t graph_stat(const Run *run, bpstream_graph_stat stat);
/* How the graph was read, and its sizes. */
void say_graph(const Run *run);
/* Opens the JSON object with the same. */
void json_graph(const Run *run);
void summarise_packed_size(const Run *run);
/* Closes the JSON object with the warnings, the time and the peak memory. */
void json_end(Run *run);
uint64_t peak_memory(void);
double seconds_taken(const Run *run);
/* The whole summary of a command that makes a graph; none if that went to standard output. */
void summarise_written(Run *run);

#endif
