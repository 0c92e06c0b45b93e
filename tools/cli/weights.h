/* What the summaries say of weights. */
#ifndef BPS_TOOLS_CLI_WEIGHTS_H
#define BPS_TOOLS_CLI_WEIGHTS_H

#include "tools/cli/summary.h"

/* "weight" or "cost". */
bool has_cost_limit(const Run *run);
const char *weight_word(const Run *run);
/* "1,234.5" */
Spelled spelled_weight(double weight);
/* "the greatest weight" and the like. */
const char *objective_words(const Run *run);
void say_rounding(const Run *run, double rounding);
void json_weight(const Run *run, const char *key, double weight);

#endif
