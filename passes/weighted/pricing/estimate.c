#include "passes/weighted/pricing/estimate.h"

#include "passes/weighted/pricing/offline_search.h"

typedef struct {
    double sign;
    double margin;
    double *prices;
} Estimate;

static double no_limit(const void *state, uint32_t offline) {
    (void)state;
    (void)offline;
    return INFINITY;
}

static double lower_limit(const void *margin, Slots slots, GeneratedColumn column,
                          double priced_cost) {
    (void)slots;
    (void)column;
    return priced_cost + *(const double *)margin;
}

static void begin_payer(Seeker *seeker) {
    seeker->limit = -INFINITY;
    seeker->price = ((const double *)seeker->search->state)[seeker->vertex];
}

static bool run_estimate(Source *source, void *state) {
    const Estimate *estimate = state;
    Search search = {.stage = "estimating prices",
                     .prices = estimate->prices,
                     .sign = estimate->sign,
                     .ceiling = INFINITY,
                     .state = estimate->prices,
                     .begin = begin_payer};
    OfflineSearch back = {.state = &estimate->margin, .limit_of = no_limit, .offer = lower_limit};
    bool ok = bps_open_offline_search(&back, source, &search) &&
              (!search.lanes || bps_search(source, &search)) &&
              bps_finish_offline_search(&back, estimate->prices);
    for (uint32_t offline = 0; ok && offline < source->shape.numbers[OFFLINE]; offline++) {
        estimate->prices[offline] = estimate->margin - bps_final_limit(&back, offline);
    }
    (void)bps_close_offline_search(&back);
    return ok;
}

static void serialise_estimate(Serialiser *serialiser, Source *source, void *state) {
    Estimate *estimate = state;
    const uint64_t *numbers = source->shape.numbers;
    SERIALISE(serialiser, estimate->sign);
    SERIALISE(serialiser, estimate->margin);
    SERIALISE_ARRAY(serialiser, estimate->prices, max64(numbers[ONLINE], numbers[OFFLINE]));
}

const RemoteRead bps_estimate_remote_read = {sizeof(Estimate), serialise_estimate, run_estimate,
                                             BY_SEARCH};

bool bps_estimate_prices(Source *source, double sign, double largest, double *prices) {
    /* A tree searches each vertex in one order, so it can pass over ties. */
    Estimate estimate = {
        sign, .margin = (source->type->search->searches_either_side ? -largest : largest) *
                        RELATIVE_ERROR};
    estimate.prices = prices;
    return bps_run_remote_read(source, &bps_estimate_remote_read, &estimate);
}
