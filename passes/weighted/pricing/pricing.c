#include "base/memory.h"
#include "passes/weighted/pricing/choice.h"
#include "passes/weighted/pricing/remote_scale.h"

/* Rounds a side's prices to units, and adds their terms to the bound. */
static void take_prices(const Scale *scale, const KernelView *kernel, int side, int64_t rounding,
                        PricingResult *result) {
    const uint64_t *numbers = numbers_of(scale);
    int64_t *prices = result->prices + (side == OFFLINE ? numbers[ONLINE] : 0);
    for (uint32_t vertex = 0; vertex < numbers[side]; vertex++) {
        prices[vertex] = (kernel->prices[side][vertex] + rounding) >> scale->packing.fraction_bits;
        result->bound += bps_above_floors(scale, side, vertex, prices[vertex]);
    }
}

/* From the last vertex down, so that the slots give back their memory as the columns take more. */
static bool add_offline_columns(Context *context, Pricing *pricing) {
    bool ok = true;
    for (uint32_t offline = (uint32_t)numbers_of(&pricing->scale)[OFFLINE]; ok && offline-- > 0;) {
        const Slot *slots = pricing->slots[offline];
        for (const Slot *slot = slots; slot < slots + OFFLINE_COLUMNS && slot->priority; slot++) {
            add_column(pricing, (GeneratedColumn){slot->online, offline, slot->weight});
        }
        ok = offline % (64 * KIB) ||
             bps_resize(context, &pricing->slots, offline, sizeof *pricing->slots);
    }
    return ok;
}

static int64_t median_violation(const Pricing *pricing) {
    unsigned bits = 0;
    for (uint64_t left = pricing->result.violations / 2; left > pricing->violation_bits[bits];
         bits++) {
        left -= pricing->violation_bits[bits];
    }
    return ((int64_t)1 << min64(bits, 61)) / 2;
}

typedef struct {
    Pricing pricing;
    /* What it points to on the other ranks. */
    ScaleStorage storage;
    Magnitudes magnitudes;
} RemotePricing;

static void serialise_pricing(Serialiser *serialiser, Source *source, void *state) {
    RemotePricing *remote = state;
    Scale *scale = &remote->pricing.scale;
    KernelView *kernel = &remote->pricing.kernel;
    PricingRequest *request = &remote->pricing.request;
    const uint64_t *numbers = source->shape.numbers;
    bps_serialise_scale(serialiser, source, scale, scale->settled, &remote->storage);
    SERIALISE_RAW(serialiser, *request);
    SERIALISE_IF_ANY(serialiser, request->probes, numbers[ONLINE]);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        SERIALISE_IF_ANY(serialiser, request->thresholds[side], numbers[side]);
        SERIALISE_ARRAY(serialiser, kernel->prices[side], numbers[side]);
    }
    SERIALISE_IF_ANY(serialiser, kernel->partners, numbers[ONLINE]);
    SERIALISE_ARRAY(serialiser, kernel->loads, numbers[ONLINE]);
    SERIALISE_ARRAY(serialiser, kernel->starts, numbers[ONLINE] + 1);
    SERIALISE_ARRAY(serialiser, kernel->arcs, serialiser->ok ? kernel->starts[numbers[ONLINE]] : 0);
    if (serialiser->is_reading && request->magnitudes) {
        request->magnitudes = &remote->magnitudes;
    }
}

static bool run_pricing(Source *source, void *state) {
    Pricing *pricing = state;
    bool ok = (pricing->request.searches ? bps_price_by_search : bps_price_by_scan)(pricing);
    if (is_helping(source->context)) {
        bps_free(pricing->slots);
    }
    return ok;
}

const RemoteRead bps_scan_pricing_remote_read = {sizeof(RemotePricing), serialise_pricing,
                                                 run_pricing, BY_SCAN};
const RemoteRead bps_search_pricing_remote_read = {sizeof(RemotePricing), serialise_pricing,
                                                   run_pricing, BY_SEARCH};

static bool allocate_prices(const Scale *scale, PricingResult *result) {
    const uint64_t *numbers = numbers_of(scale);
    return BPS_ALLOCATE(scale->problem->source->context, result->prices,
                        numbers[ONLINE] + numbers[OFFLINE]);
}

bool bps_price_edges(const Scale *scale, const KernelView *kernel, const PricingRequest *request,
                     PricingResult *result) {
    Source *source = scale->problem->source;
    RemotePricing remote = {.pricing = {*scale, *kernel, *request, .random.key = request->key}};
    Pricing *pricing = &remote.pricing;
    bool ok = allocate_prices(scale, &pricing->result) &&
              BPS_ALLOCATE(source->context, pricing->result.columns, request->room);
    if (ok) {
        take_prices(scale, kernel, OFFLINE, request->rounding_offset, &pricing->result);
        ok = bps_run_remote_read(source,
                                 request->searches ? &bps_search_pricing_remote_read
                                                   : &bps_scan_pricing_remote_read,
                                 &remote) &&
             (!pricing->slots || add_offline_columns(source->context, pricing));
    }
    *result = pricing->result;
    result->column_count = min64(pricing->offered, request->room);
    result->usual_violation = median_violation(pricing);
    bps_free(pricing->slots);
    return ok;
}

bool bps_price_kernel(const Scale *scale, const KernelView *kernel, PricingResult *result) {
    *result = (PricingResult){0};
    if (!allocate_prices(scale, result)) {
        return false;
    }
    take_prices(scale, kernel, ONLINE, 0, result);
    take_prices(scale, kernel, OFFLINE, 0, result);
    for (uint32_t online = 0; online < numbers_of(scale)[ONLINE]; online++) {
        for (uint32_t at = kernel->starts[online]; at < kernel->starts[online + 1]; at++) {
            int64_t gain = gain_on(scale->packing, kernel->arcs[at], kernel->prices[OFFLINE]);
            result->bound +=
                greater(gain - kernel->prices[ONLINE][online], 0) >> scale->packing.fraction_bits;
        }
    }
    return true;
}
