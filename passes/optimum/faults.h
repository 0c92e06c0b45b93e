/* One read that holds the prices against the exact weights, and not the grid's. */
#ifndef BPS_PASSES_OPTIMUM_FAULTS_H
#define BPS_PASSES_OPTIMUM_FAULTS_H

#include "passes/optimum/grid.h"
#include "stream/errand.h"

enum { NO_FAULT = INT_MIN };

/* They are wrong by less than 10^order, or else a proof. */
bool bps_survey_faults(const Grid *grid, const Network *network, int *order);

extern const Errand bps_faults_errand;

#endif
