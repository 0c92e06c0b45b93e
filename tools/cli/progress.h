/* The progress bar, on standard error where that is a terminal, and the signals that clear it. */
#ifndef BPS_TOOLS_CLI_PROGRESS_H
#define BPS_TOOLS_CLI_PROGRESS_H

#include "bpstream.h"

enum { SIGNALLED_OUTPUTS = 4 };

void show_progress(bpstream_context *context);
/* Call it before printing anything. */
void clear_progress(void);
/* SIGINT and SIGTERM end the process at once. No file needs removing, as none has a name yet. */
/* `outputs` are abandoned, if they are open by then. */
void handle_signals(bpstream_output *const *const outputs[SIGNALLED_OUTPUTS]);
double seconds_now(void);

#endif
