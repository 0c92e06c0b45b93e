/* How a file is written unseen, and then takes its name. */
#ifndef BPS_BASE_PUBLISH_H
#define BPS_BASE_PUBLISH_H

#include "base/output.h"

/* Opens the file that will become `path`. */
bool bps_stage(Output *output, const char *path, bool replaces);
/* Once all is written: gets it to the disk, with the older file's owner and mode, and names it. */
bool bps_publish(Output *output);

#endif
