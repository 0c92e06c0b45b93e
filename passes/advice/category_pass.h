/* The state and the tuned loops behind category_advice.c. */
#ifndef BPS_PASSES_ADVICE_CATEGORY_PASS_H
#define BPS_PASSES_ADVICE_CATEGORY_PASS_H

#include "passes/advice/categories.h"
#include "stream/remote_read.h"

/* The next pass: Ranking in the order of the categories. `partners` may be NULL. */
bool bps_rank_by_category(Source *source, const Categories *categories, uint32_t *partners,
                          uint64_t *size);

extern const RemoteRead bps_category_pass_remote_read;

#endif
