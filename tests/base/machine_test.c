#include "tests/support/support.h"

#include <sys/stat.h>

SUITE_WITH_FILES(machine);

static void plant(const char *path, const char *text) {
    char folder[PATH_MAX];
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        bps_format(folder, (size_t)(slash - path) + 1, "%s", path);
        mkdir(folder, 0700);
    }
    write_text(path, text);
}

Test(machine, follows_the_tightest_ancestor_in_cgroup_v2) {
    plant("proc/self/cgroup", "0::/pod/job\n");
    plant("sys/fs/cgroup/pod/memory.max", "268435456\n");
    plant("sys/fs/cgroup/pod/job/memory.max", "max\n");
    plant("sys/fs/cgroup/pod/job/cpu.max", "50000 100000\n");
    Machine machine = bps_inspect_machine(".");
    cr_assert(machine.memory == 256 * MIB && machine.cores == 1);
}

Test(machine, stays_below_where_the_group_is_throttled) {
    plant("proc/self/cgroup", "0::/\n");
    plant("sys/fs/cgroup/memory.max", "268435456\n");
    plant("sys/fs/cgroup/memory.high", "67108864\n");
    cr_assert_eq(bps_inspect_machine(".").memory, 64 * MIB);
}

Test(machine, follows_cgroup_v1_as_a_container_sees_it) {
    plant("proc/self/cgroup", "5:memory:/docker/abc\n3:cpu,cpuacct:/docker/abc\n");
    plant("sys/fs/cgroup/memory/memory.limit_in_bytes", "134217728\n");
    plant("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "100000\n");
    plant("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    Context context = {.machine = bps_inspect_machine(".")};
    cr_assert(bps_memory_limit(&context) == 128 * MIB && bps_memory_budget(&context) == 32 * MIB &&
              bps_threads(&context) == 1);
}

Test(machine, unlimited_groups_leave_the_hardware) {
    Machine hardware = bps_inspect_machine(".");
    plant("proc/self/cgroup", "0::/\n");
    plant("sys/fs/cgroup/memory.max", "max\n");
    plant("sys/fs/cgroup/cpu.max", "max 100000\n");
    Machine machine = bps_inspect_machine(".");
    cr_assert(machine.memory == hardware.memory && machine.cores == hardware.cores &&
              machine.cores > 0);
}
