#include "api/handles.h"
#include "passes/advice/category_pass.h"
#include "passes/auction/bids.h"
#include "passes/cardinality/label_read.h"
#include "passes/cardinality/misses.h"
#include "passes/check/point_audit.h"
#include "passes/check/suspects.h"
#include "passes/check/verify.h"
#include "passes/online/one_pass.h"
#include "passes/online/serving.h"
#include "passes/weighted/pricing/estimate.h"
#include "passes/weighted/pricing/pricing.h"
#include "passes/weighted/scaling/exact_check.h"
#include "stream/points/listing.h"
#include "stream/scan.h"

/* Ranks name an errand by its place here. */
static const Errand *const ERRANDS[] = {&bps_plain_scan_errand,
                                        &bps_counting_errand,
                                        &bps_listing_errand,
                                        &bps_category_pass_errand,
                                        &bps_one_pass_errand,
                                        &bps_arrivals_errand,
                                        &bps_auction_errand,
                                        &bps_label_errand,
                                        &bps_misses_errand,
                                        &bps_sifting_errand,
                                        &bps_seeking_errand,
                                        &bps_estimate_errand,
                                        &bps_faults_errand,
                                        &bps_verify_errand,
                                        &bps_suspects_errand,
                                        &bps_inquiry_errand,
                                        NULL};

void bps_join_crew(Context *context, Crew *crew) {
    crew->errands = ERRANDS;
    context->crew = crew->size > 1 ? crew : NULL;
}
