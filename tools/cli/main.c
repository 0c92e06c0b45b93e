/* The bpstream command. It does every job through bpstream.h, and shares the library's table of
 * options. */
#include "tools/cli/command.h"

int main(int argc, char **argv) {
    static Run run; /* signal handlers see it until the very end */
    static const Variant ALONE = {0};
    if (!occupy_standard_descriptors()) {
        return EXIT_FAILED;
    }
    if (begin_run(&run, &ALONE) && parse_arguments(&run, argc, argv)) {
        dispatch(&run);
    }
    return end_run(&run);
}
