#include "tools/cli/summary.h"

#include "tools/cli/progress.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

Spelled grouped(uint64_t number) {
    char digits[24];
    Spelled spelled = {""};
    int count = snprintf(digits, sizeof digits, "%" PRIu64, number);
    for (int from = 0, to = 0; from < count; from++) {
        if (from > 0 && (count - from) % 3 == 0) {
            spelled.text[to++] = ',';
        }
        spelled.text[to++] = digits[from];
    }
    return spelled;
}

Spelled in_units(uint64_t bytes) {
    static const char *const UNITS[] = {"bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    size_t unit = 0;
    double size = (double)bytes;
    for (; bytes >= 1024; bytes /= 1024, unit++) {
        size /= 1024;
    }
    Spelled spelled;
    (void)snprintf(spelled.text, sizeof spelled.text, "%.*f %s", unit > 0, size, UNITS[unit]);
    return spelled;
}

const char *escape_controls(const char *text, char *escaped, size_t capacity) {
    size_t used = 0;
    escaped[0] = '\0';
    for (; *text && used + sizeof "\\xff" < capacity; text++) {
        unsigned byte = (unsigned char)*text;
        used += (size_t)snprintf(escaped + used, capacity - used,
                                 byte < ' ' || byte == 0x7f ? "\\x%02x" : "%c", byte);
    }
    return escaped;
}

/* main checks the stream for errors at the end. */
void say(const Run *run, const char *label, const char *format, ...) {
    if (run->given[JSON] || (run->given[QUIET] && !(run->command->bit & (INFO | COMPARE)))) {
        return;
    }
    char line[1024];
    char escaped[4 * sizeof line];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    clear_progress();
    (void)fprintf(run->summary, "%-*s%s\n", *label || run->command->bit != COMPARE ? 10 : 0, label,
                  escape_controls(line, escaped, sizeof escaped));
}

void json(const Run *run, const char *format, ...) {
    if (run->given[JSON]) {
        va_list arguments;
        va_start(arguments, format);
        clear_progress();
        (void)vfprintf(run->summary, format, arguments);
        va_end(arguments);
    }
}

void json_count(const Run *run, const char *key, uint64_t count) {
    json(run, ", \"%s\": %" PRIu64, key, count);
}

uint64_t graph_stat(const Run *run, bpstream_graph_stat stat) {
    uint64_t value;
    return bpstream_graph_get(run->graph, stat, &value) == BPSTREAM_OK ? value : 0;
}

void say_graph(const Run *run) {
    say(run, "input", "%s", bpstream_graph_description(run->graph));
    say(run, "graph", "%s online and %s offline vertices, %s edges",
        grouped(graph_stat(run, BPSTREAM_ONLINE_VERTICES)).text,
        grouped(graph_stat(run, BPSTREAM_OFFLINE_VERTICES)).text,
        grouped(graph_stat(run, BPSTREAM_EDGES)).text);
}

void json_graph(const Run *run) {
    json(run, "{\"online\": %" PRIu64, graph_stat(run, BPSTREAM_ONLINE_VERTICES));
    json_count(run, "offline", graph_stat(run, BPSTREAM_OFFLINE_VERTICES));
    json_count(run, "edges", graph_stat(run, BPSTREAM_EDGES));
}

double ratio(uint64_t dividend, uint64_t divisor) {
    return divisor ? (double)dividend / (double)divisor : 0;
}

void summarise_packed_size(const Run *run) {
    uint64_t bytes = graph_stat(run, BPSTREAM_PACKED_BYTES);
    double bits = ratio(8 * bytes, graph_stat(run, BPSTREAM_EDGES));
    say(run, "packed", "%s, %.2f bits an edge", in_units(bytes).text, bits);
    json(run, ", \"bytes\": %" PRIu64 ", \"bits_per_edge\": %.4f", bytes, bits);
}

/* getrusage would count what the parent held before exec, so it is only the fallback. */
uint64_t peak_memory(void) {
    static const char KEY[] = "VmHWM:";
    struct rusage usage;
    uint64_t kibibytes = getrusage(RUSAGE_SELF, &usage) == 0 ? (uint64_t)usage.ru_maxrss : 0;
    FILE *status = fopen("/proc/self/status", "re");
    if (status) {
        for (char line[256]; fgets(line, sizeof line, status);) {
            kibibytes = strncmp(line, KEY, strlen(KEY)) == 0
                            ? strtoull(line + strlen(KEY), NULL, 10)
                            : kibibytes;
        }
        (void)fclose(status);
    }
    return kibibytes * 1024;
}

double seconds_taken(const Run *run) {
    return seconds_now() - run->started;
}

void json_end(const Run *run) {
    json(run, ", \"seconds\": %.6f, \"peak_memory_bytes\": %" PRIu64 "}\n", seconds_taken(run),
         peak_memory());
}

void summarise_written(const Run *run) {
    if (run->summary == stdout) {
        say_graph(run);
    }
    json_graph(run);
    json_end(run);
}
