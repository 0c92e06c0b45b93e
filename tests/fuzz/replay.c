/* Runs a fuzz target on the files named, without libFuzzer. */
#include "tests/fuzz/harness.h"

#include <stdio.h>

int main(int argc, char **argv) {
    static uint8_t bytes[1 << 20];
    for (int index = 1; index < argc; index++) {
        FILE *file = fopen(argv[index], "rb");
        if (!file) {
            return 1;
        }
        LLVMFuzzerTestOneInput(bytes, fread(bytes, 1, sizeof bytes, file));
        require(fclose(file) == 0, NULL);
    }
    printf("%d passed, 0 failed\n", argc - 1);
    return argc == 1;
}
