/* Makes the system fail on cue. The linker routes the library's calls through faults.c. */
#ifndef BPS_TESTS_SUPPORT_FAULTS_H
#define BPS_TESTS_SUPPORT_FAULTS_H

#include <stdbool.h>

typedef enum {
    NO_FAULT,
    FAIL_ALLOCATION,
    FAIL_THREAD,
    FAIL_READ,
    FAIL_WRITE,
    STUTTER,
    NO_NAMELESS_LINK,
    NO_NAMELESS_FILE,
    BUSY_TARGET
} Fault;

/* Fails the call of that kind with this number, from 0. STUTTER shortens and interrupts all reads
 * and writes, and NO_NAMELESS_LINK fails every link. The last two are as on NFS, and as at a mount
 * point. */
void arm_fault(Fault fault, long call);
/* Disarms it, and returns whether it struck. */
bool fault_struck(void);
/* Blocks, mappings and descriptors that are open. */
long resources_held(void);
long bytes_written(void);
long syncs_made(void);

#endif
