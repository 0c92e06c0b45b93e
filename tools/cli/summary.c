#include "tools/cli/summary.h"

#include "tools/cli/progress.h"

#include <inttypes.h>
#include <locale.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <wchar.h>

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
    locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    locale_t before = uselocale(unicode); /* without it, all beyond ASCII is escaped */
    size_t used = 0;
    escaped[0] = '\0';
    while (*text && used + sizeof "\\xff" < capacity) {
        wchar_t point = 0;
        size_t bytes = mbrtowc(&point, text, strlen(text), &(mbstate_t){0});
        bool is_shown = bytes <= 4 && point >= ' ' && point < 0x110000 &&
                        (point < 0x7f || (point >= 0xa0 && unicode));
        used +=
            (size_t)(is_shown ? snprintf(escaped + used, capacity - used, "%.*s", (int)bytes, text)
                              : snprintf(escaped + used, capacity - used, "\\x%02x",
                                         (unsigned char)*text));
        text += is_shown ? bytes : 1;
    }
    uselocale(before);
    if (unicode) {
        freelocale(unicode);
    }
    return escaped;
}

/* main checks the stream for errors at the end. */
void say(const Run *run, const char *label, const char *format, ...) {
    if (given(run, "json") ||
        (given(run, "quiet") && !(run->command->bit & (IN_INFO | IN_COMPARE)))) {
        return;
    }
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    clear_progress();
    (void)fprintf(run->summary, "%-*s%s\n", *label || run->command->bit != IN_COMPARE ? 10 : 0,
                  label, line);
    if (given(run, "checkpoint")) {
        (void)fflush(
            run->summary); /* such a job expects to be killed, and its log should be whole */
    }
}

void json(const Run *run, const char *format, ...) {
    if (given(run, "json")) {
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

/* The text has no controls, and is UTF-8. Errors stay with the stream. */
static void put_json_text(FILE *stream, const char *text) {
    (void)fputc('"', stream);
    for (; *text; text++) {
        (void)fprintf(stream, *text == '"' || *text == '\\' ? "\\%c" : "%c", *text);
    }
    (void)fputc('"', stream);
}

void print_warning(void *user, const char *message) {
    Run *run = user;
    if (run->variant->failure) {
        return;
    }
    clear_progress();
    (void)fprintf(stderr, "bpstream: %s\n", message);
    (void)fputs(ftell(run->warning_list) > 0 ? ", " : "", run->warning_list);
    put_json_text(run->warning_list, message);
}

void json_warnings(Run *run) {
    if (fflush(run->warning_list) != 0 || ferror(run->warning_list)) {
        fail(run, EXIT_FAILED, "out of memory; free some");
    } else {
        json(run, ", \"warnings\": [%s]", run->warnings);
    }
}

void say_first_edge(const Run *run, const char *edge) {
    if (*edge) {
        say(run, "first", "%s", edge);
    }
}

void json_first_edge(const Run *run, const char *edge) {
    if (given(run, "json") && *edge) {
        json(run, ", \"first_edge\": ");
        put_json_text(run->summary, edge);
    }
}

uint64_t graph_stat(const Run *run, bpstream_graph_stat stat) {
    uint64_t value;
    return bpstream_graph_get(run->graph, stat, &value) == BPSTREAM_OK ? value : 0;
}

void say_graph(const Run *run) {
    say(run, "input", "%s", bpstream_graph_description(run->graph));
    say_first_edge(run, bpstream_graph_first_edge(run->graph));
    say(run, "graph", "%s online and %s offline vertices, %s edges",
        grouped(graph_stat(run, BPSTREAM_ONLINE_VERTICES)).text,
        grouped(graph_stat(run, BPSTREAM_OFFLINE_VERTICES)).text,
        grouped(graph_stat(run, BPSTREAM_EDGES)).text);
}

void json_graph(const Run *run) {
    json(run, "{\"online\": %" PRIu64, graph_stat(run, BPSTREAM_ONLINE_VERTICES));
    json_count(run, "offline", graph_stat(run, BPSTREAM_OFFLINE_VERTICES));
    json_count(run, "edges", graph_stat(run, BPSTREAM_EDGES));
    json_first_edge(run, bpstream_graph_first_edge(run->graph));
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

void json_end(Run *run) {
    if (run->variant->summarise) {
        run->variant->summarise(run);
    }
    json_warnings(run);
    json(run, ", \"seconds\": %.6f, \"peak_memory_bytes\": %" PRIu64 "}\n", seconds_taken(run),
         peak_memory());
}

void summarise_written(Run *run) {
    if (run->summary == stdout) {
        say_graph(run);
    }
    json_graph(run);
    json_end(run);
}
