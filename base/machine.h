/* What this process may use: the hardware, lowered by its affinity mask, its resource limits and
 * its control groups. */
#ifndef BPS_BASE_MACHINE_H
#define BPS_BASE_MACHINE_H

#include <stdint.h>

typedef struct {
    uint64_t memory;
    uint64_t cores;
} Machine;

/* `root` prefixes /proc and /sys: "" for this machine. */
Machine bps_inspect_machine(const char *root);

#endif
