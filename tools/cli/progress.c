#include "tools/cli/progress.h"

#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#define ERASE_LINE "\r\033[K"
#define REDRAW_SECONDS 0.1

enum { WIDEST_LINE = 100, NARROWEST_BAR = 8 };

static volatile sig_atomic_t bar_is_visible;

typedef struct {
    char stage[32];
    uint64_t first; /* what was done when the stage was first seen */
    uint64_t latest;
    double started;
    double drawn;
} Bar;

double seconds_now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

void clear_progress(void) {
    if (bar_is_visible) {
        bar_is_visible = write(STDERR_FILENO, ERASE_LINE, strlen(ERASE_LINE)) < 0;
    }
}

static int terminal_width(void) {
    struct winsize size;
    int width = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
    return width < WIDEST_LINE ? width : WIDEST_LINE;
}

static void abbreviate(char *text, size_t capacity, double number, const char *unit,
                       const char *per) {
    const char *prefix = " kMGT";
    for (; number >= 999.5 && prefix[1]; prefix++) {
        number /= 1000;
    }
    (void)snprintf(text, capacity, " %.3g%.*s %s%s", number, *prefix != ' ', prefix, unit, per);
}

/* On a narrow terminal the rate goes first, then the bar. */
static void draw(const Bar *bar, const char *unit, uint64_t total, double seconds) {
    static const char FULL[] =
        "################################################################################";
    double rate = (double)(bar->latest - bar->first) / seconds;
    double share = total > bar->latest ? (double)bar->latest / (double)total : 1;
    char amount[48] = "";
    char speed[48] = "";
    char left[32] = "";
    if (total) {
        (void)snprintf(amount, sizeof amount, " %3.0f%%", 100 * share);
    } else {
        abbreviate(amount, sizeof amount, (double)bar->latest, unit, "");
    }
    if (rate > 0) {
        abbreviate(speed, sizeof speed, rate, unit, "/s");
    }
    if (rate > 0 && total) {
        long remaining = (long)((1 - share) * (double)total / rate + 0.5);
        (void)snprintf(left, sizeof left, " %ld:%02ld left", remaining / 60, remaining % 60);
    }
    int width = terminal_width() - 1;
    int room = width - (int)(strlen(bar->stage) + strlen(amount) + strlen(speed) + strlen(left) +
                             strlen(" []"));
    if (room < (total ? NARROWEST_BAR : 0)) {
        room += (int)strlen(speed);
        speed[0] = '\0';
    }
    char meter[WIDEST_LINE + 8] = "";
    if (total && room >= NARROWEST_BAR) {
        (void)snprintf(meter, sizeof meter, " [%-*.*s]", room, (int)(share * room), FULL);
    }
    bar_is_visible = 1;
    char line[4 * WIDEST_LINE];
    (void)snprintf(line, sizeof line, "%s%s%s%s%s", bar->stage, meter, amount, speed, left);
    (void)fprintf(stderr, "\r%.*s\033[K", width, line);
}

static void on_progress(void *user, const char *stage, const char *unit, uint64_t done,
                        uint64_t total) {
    Bar *bar = user;
    double now = seconds_now();
    if (strncmp(stage, bar->stage, sizeof bar->stage - 1) != 0 || done < bar->latest) {
        (void)snprintf(bar->stage, sizeof bar->stage, "%s", stage);
        bar->first = done;
        bar->started = now;
    }
    bar->latest = done;
    if (now - bar->drawn >= REDRAW_SECONDS && now > bar->started) {
        bar->drawn = now;
        draw(bar, unit, total, now - bar->started);
    }
}

void show_progress(bpstream_context *context) {
    static Bar bar;
    const char *terminal = getenv("TERM");
    if (isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0)) {
        bar.drawn = seconds_now();
        bpstream_on_progress(context, on_progress, &bar);
    }
}

static bpstream_output *const *signalled_outputs[SIGNALLED_OUTPUTS];

/* The first process of a container outlives its own signal, and has to exit. */
static void end_by_signal(int number) {
    clear_progress();
    for (size_t index = 0; index < SIGNALLED_OUTPUTS; index++) {
        bpstream_output_abandon(*signalled_outputs[index]);
    }
    (void)raise(number);
    _exit(128 + number);
}

void handle_signals(bpstream_output *const *const outputs[SIGNALLED_OUTPUTS]) {
    memcpy(signalled_outputs, outputs, sizeof signalled_outputs);
    const struct sigaction once = {.sa_handler = end_by_signal,
                                   .sa_flags = (int)(SA_RESETHAND | SA_NODEFER)};
    sigaction(SIGINT, &once, NULL);
    sigaction(SIGTERM, &once, NULL);
    /* A limit on file size is then an error with a message, like a full disk. */
    sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = SIG_IGN}, NULL);
}
