/* round_trip COMMAND...: writes one arrival at a time to the command, waits for each answer, and
 * prints the median wait as JSON. */
#include <spawn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { TRIPS = 20000 };

static long nanoseconds(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000000 + time.tv_nsec;
}

static int by_value(const void *left, const void *right) {
    return (*(const long *)left > *(const long *)right) -
           (*(const long *)left < *(const long *)right);
}

static bool start(char **command, pid_t *child, int *to_child, int *from_child) {
    int input[2];
    int output[2];
    posix_spawn_file_actions_t actions;
    if (pipe(input) != 0 || pipe(output) != 0 || posix_spawn_file_actions_init(&actions) != 0) {
        return false;
    }
    *to_child = input[1];
    *from_child = output[0];
    bool ok = posix_spawn_file_actions_adddup2(&actions, input[0], STDIN_FILENO) == 0 &&
              posix_spawn_file_actions_adddup2(&actions, output[1], STDOUT_FILENO) == 0 &&
              posix_spawn_file_actions_addclose(&actions, input[1]) == 0 &&
              posix_spawnp(child, command[0], &actions, NULL, command, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    return close(input[0]) == 0 && close(output[1]) == 0 && ok;
}

static bool exchange(int to_child, int from_child, int arrival, long *wait) {
    char line[128];
    int length = snprintf(line, sizeof line, "%d: %d %d %d %d\n", arrival, arrival / 2, arrival,
                          arrival + 7, 3 * arrival);
    long started = nanoseconds();
    if (write(to_child, line, (size_t)length) != length) {
        return false;
    }
    ssize_t got;
    do {
        got = read(from_child, line, sizeof line);
    } while (got > 0 && line[got - 1] != '\n');
    *wait = nanoseconds() - started;
    return got > 0;
}

int main(int argc, char **argv) {
    static long waits[TRIPS];
    pid_t child;
    int to_child;
    int from_child;
    int status;
    bool ok = argc > 1 && start(argv + 1, &child, &to_child, &from_child);
    for (int trip = 0; ok && trip < TRIPS; trip++) {
        ok = exchange(to_child, from_child, trip, &waits[trip]);
    }
    if (!ok || close(to_child) != 0 || waitpid(child, &status, 0) != child || status != 0) {
        (void)fputs("round_trip: failed; usage: round_trip COMMAND...\n", stderr);
        return 1;
    }
    qsort(waits, TRIPS, sizeof *waits, by_value);
    long median = waits[TRIPS / 2];
    return printf("{\"seconds\": %.9f}\n", (double)median / 1e9) < 0;
}
