/* What --explain adds to the summary. Both say nothing unless the parts were found. */
#ifndef BPS_TOOLS_CLI_PARTS_H
#define BPS_TOOLS_CLI_PARTS_H

#include "tools/cli/command.h"

void say_parts(const Run *run);
void json_parts(const Run *run);

#endif
