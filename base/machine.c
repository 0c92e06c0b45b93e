#include "base/machine.h"

#include "base/bits.h"
#include "base/error.h"

#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#define UNTOUCHED_BYTES (32 * MIB)
/* glibc sets up to half of this aside for a thread that allocates. */
#define THREAD_SPACE_BYTES (256 * MIB)

/* A file that is missing or unreadable sets no limit, so it reads as empty. */
static void read_small_file(const char *folder, const char *name, char *text, size_t capacity) {
    char path[PATH_MAX];
    bps_format(path, sizeof path, "%s/%s", folder, name);
    text[0] = '\0';
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd >= 0) {
        ssize_t length = read(fd, text, capacity - 1);
        text[close(fd) == 0 && length > 0 ? length : 0] = '\0';
    }
}

/* The first or second number of a file; 0 for "max", "-1" or none. */
static uint64_t read_limit(const char *folder, const char *name, bool second) {
    char text[64];
    read_small_file(folder, name, text, sizeof text);
    long long number = strtoll(text + (second ? strcspn(text, " ") : 0), NULL, 10);
    return number > 0 ? (uint64_t)number : 0;
}

static void limit_memory(Machine *machine, uint64_t bytes) {
    if (bytes) {
        machine->memory = min64(machine->memory, bytes);
    }
}

static void limit_cores(Machine *machine, uint64_t quota, uint64_t period) {
    if (quota && period) {
        machine->cores = min64(machine->cores, (quota + period - 1) / period);
    }
}

/* A group is also bound by its ancestors; in a container only the topmost may be visible. */
static void apply_group(Machine *machine, const char *root, const char *controllers, char *group) {
    for (char *slash = group + strlen(group); slash; slash = strrchr(group, '/')) {
        *slash = '\0';
        char folder[PATH_MAX];
        bps_format(folder, sizeof folder, "%s/sys/fs/cgroup/%s%s", root, controllers, group);
        if (!*controllers) {
            limit_memory(machine, read_limit(folder, "memory.max", false));
            limit_memory(machine, read_limit(folder, "memory.high", false));
            limit_cores(machine, read_limit(folder, "cpu.max", false),
                        read_limit(folder, "cpu.max", true));
        } else if (strstr(controllers, "memory")) {
            limit_memory(machine, read_limit(folder, "memory.limit_in_bytes", false));
        } else if (strstr(controllers, "cpu")) {
            limit_cores(machine, read_limit(folder, "cpu.cfs_quota_us", false),
                        read_limit(folder, "cpu.cfs_period_us", false));
        }
    }
}

/* ulimit -v counts what is mapped already, and the stacks and unused buffers still to come. */
static void limit_address_space(Machine *machine, const char *root) {
    const unsigned resources[] = {RLIMIT_AS, RLIMIT_DATA};
    for (size_t index = 0; index < COUNT_OF(resources); index++) {
        struct rlimit limit;
        if (getrlimit(resources[index], &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
            uint64_t mapped =
                index ? 0 : read_limit(root, "proc/self/statm", false) * (uint64_t)getpagesize();
            uint64_t left = limit.rlim_cur - min64(limit.rlim_cur, mapped);
            limit_memory(machine, left - min64(left / 2, UNTOUCHED_BYTES) + 1);
            machine->cores = min64(machine->cores, 1 + left / THREAD_SPACE_BYTES);
        }
    }
}

Machine bps_inspect_machine(const char *root) {
    long pages = sysconf(_SC_PHYS_PAGES);
    cpu_set_t allowed;
    long cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                     ? CPU_COUNT(&allowed)
                     : sysconf(_SC_NPROCESSORS_ONLN);
    Machine machine = {pages > 0 ? (uint64_t)pages * (uint64_t)getpagesize() : 1024 * MIB,
                       cores > 0 ? (uint64_t)cores : 1};

    limit_address_space(&machine, root);
    char groups[4096];
    read_small_file(root, "proc/self/cgroup", groups, sizeof groups);
    char *rest = groups;
    for (char *line = strsep(&rest, "\n"); line; line = strsep(&rest, "\n")) {
        strsep(&line, ":");
        const char *controllers = strsep(&line, ":");
        if (line) {
            apply_group(&machine, root, controllers, line);
        }
    }
    return machine;
}
