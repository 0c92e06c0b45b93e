#include "passes/weighted/pricing/remote_scale.h"

void bps_serialise_scale(Serialiser *serialiser, Source *source, Scale *scale, size_t terms,
                         ScaleStorage *storage) {
    const uint64_t *numbers = source->shape.numbers;
    if (!serialiser->is_reading) {
        *storage = (ScaleStorage){*scale->problem, {scale->prices->terms, terms}};
    }
    bps_serialise_problem(serialiser, source, &storage->problem);
    bps_serialise_prices(serialiser, &storage->prices, numbers[ONLINE] + numbers[OFFLINE]);
    SERIALISE_RAW(serialiser, *scale);
    scale->problem = &storage->problem;
    scale->prices = &storage->prices;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        SERIALISE_IF_ANY(serialiser, scale->floors[side][BEYOND_MINIMUM].each, numbers[side]);
        SERIALISE_IF_ANY(serialiser, scale->floors[side][WITHIN_MINIMUM].each, numbers[side]);
    }
}
