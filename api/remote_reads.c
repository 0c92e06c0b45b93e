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
#include "passes/weighted/pricing/exact_check.h"
#include "passes/weighted/pricing/pricing.h"
#include "stream/points/listing.h"
#include "stream/scan.h"

/* Ranks name a remote read by its place here. */
static const RemoteRead *const REMOTE_READS[] = {&bps_plain_scan_remote_read,
                                                 &bps_counting_remote_read,
                                                 &bps_listing_remote_read,
                                                 &bps_category_pass_remote_read,
                                                 &bps_one_pass_remote_read,
                                                 &bps_arrivals_remote_read,
                                                 &bps_auction_remote_read,
                                                 &bps_label_remote_read,
                                                 &bps_misses_remote_read,
                                                 &bps_scan_pricing_remote_read,
                                                 &bps_search_pricing_remote_read,
                                                 &bps_estimate_remote_read,
                                                 &bps_exact_check_remote_read,
                                                 &bps_verify_remote_read,
                                                 &bps_suspects_remote_read,
                                                 &bps_inquiry_remote_read,
                                                 NULL};

void bps_join_ranks(Context *context, Ranks *ranks) {
    ranks->remote_reads = REMOTE_READS;
    context->ranks = ranks->size > 1 ? ranks : NULL;
}
