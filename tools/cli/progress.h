/* The progress bar, on standard error where that is a terminal, and the signals that clear it. */
#ifndef BPS_TOOLS_CLI_PROGRESS_H
#define BPS_TOOLS_CLI_PROGRESS_H

#include "bpstream.h"

void show_progress(bpstream_context *context);
/* Call it before printing anything. */
void clear_progress(void);
/* SIGINT and SIGTERM end the process at once. No file needs removing, as none has a name yet. */
void handle_signals(void);
double seconds_now(void);

#endif
