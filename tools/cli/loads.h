/* What the summary says of loads and minimums. */
#ifndef BPS_TOOLS_CLI_LOADS_H
#define BPS_TOOLS_CLI_LOADS_H

#include "tools/cli/command.h"

void say_loads(const Run *run);
void json_load_keys(const Run *run);

#endif
