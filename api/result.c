/* Reading a result, and writing it out. */
#include "api/handles.h"

uint64_t bps_result_bytes(const Shape *shape, bool assigns, uint64_t pairs) {
    uint64_t vertices = shape->numbers[ONLINE] + shape->numbers[OFFLINE];
    return vertices / 2 + (assigns ? pairs * sizeof(KeyedValue) + vertices * sizeof(int64_t)
                                   : shape->numbers[ONLINE] * sizeof(uint32_t));
}

uint64_t bpstream_result_get(const bpstream_result *result, bpstream_result_stat stat) {
    return (size_t)stat < COUNT_OF(result->statistics) ? result->statistics[stat] : 0;
}

uint64_t bpstream_result_pass(const bpstream_result *result, size_t pass) {
    return pass < result->matching.passes ? result->matching.pass_sizes[pass] : 0;
}

uint64_t bpstream_result_side(const bpstream_result *result, bpstream_side side,
                              bpstream_side_stat stat) {
    const Spread *spread = &result->matching.spreads[side == BPSTREAM_OFFLINE];
    const Shortage *shortage = &result->matching.shortages[side == BPSTREAM_OFFLINE];
    const uint64_t values[] = {
        [BPSTREAM_LEAST_LOAD] = spread->least,
        [BPSTREAM_MEDIAN_LOAD] = spread->median,
        [BPSTREAM_GREATEST_LOAD] = spread->greatest,
        [BPSTREAM_SIDE_SHORTFALL] = shortage->shortfall,
        [BPSTREAM_NEEDY_VERTICES] = shortage->needy,
        [BPSTREAM_NEEDED_PAIRS] = shortage->need,
        [BPSTREAM_NEEDY_NEIGHBOURS] = shortage->neighbours,
    };
    return side <= BPSTREAM_OFFLINE && (size_t)stat < COUNT_OF(values) ? values[stat] : 0;
}

double bpstream_result_weight(const bpstream_result *result, bpstream_weight_stat stat) {
    const Matching *matching = &result->matching;
    const Problem *problem = &result->problem;
    const Prices *prices = &matching->prices;
    double unit = bps_decimal_value(&(Decimal){.digits = 1, .exponent = result->price_exponent});
    bool rounds_prices =
        prices->count > 0 && prices->terms[prices->count - 1].exponent < result->price_exponent;
    const double values[] = {
        [BPSTREAM_WEIGHT] = problem->has_weights ? matching->weight : (double)matching->size,
        [BPSTREAM_WEIGHT_BOUND] =
            problem->has_weights ? matching->weight_bound : (double)matching->upper_bound,
        [BPSTREAM_ROUNDING] = matching->rounding,
        [BPSTREAM_PRICE_UNIT] = unit,
        [BPSTREAM_PRICE_ERROR] = rounds_prices ? unit : 0,
    };
    return (size_t)stat < COUNT_OF(values) ? values[stat] : 0;
}

static uint32_t first_partner(const Matching *matching, uint32_t online) {
    uint64_t at = first_pair_of(matching->pairs, matching->size, online);
    return at < matching->size && matching->pairs[at].key >> 32 == online
               ? (uint32_t)matching->pairs[at].key
               : NO_VERTEX;
}

uint32_t bpstream_result_partner(const bpstream_result *result, uint32_t online) {
    const uint32_t *partners = result->matching.partners;
    if (result->matching.pairs) {
        return first_partner(&result->matching, online);
    }
    return partners && online < result->source->shape.numbers[ONLINE] ? partners[online]
                                                                      : NO_VERTEX;
}

size_t bpstream_result_pairs(const bpstream_result *result, uint64_t *cursor, size_t room,
                             uint32_t *online, uint32_t *offline, double *weights) {
    const Matching *matching = &result->matching;
    uint64_t end = matching->pairs      ? matching->size
                   : matching->partners ? result->source->shape.numbers[ONLINE]
                                        : 0;
    size_t count = 0;
    for (; count < room && *cursor < end; ++*cursor) {
        const KeyedValue *pair = matching->pairs ? &matching->pairs[*cursor] : NULL;
        online[count] = (uint32_t)(pair ? pair->key >> 32 : *cursor);
        offline[count] = pair ? (uint32_t)pair->key : matching->partners[*cursor];
        if (weights) {
            weights[count] = pair ? value_of(pair->value) : 1;
        }
        count += offline[count] != NO_VERTEX;
    }
    return count;
}

/* In the result's unit, rounded away from 0; a cover is prices of 0 and 1. */
static int64_t price_of(const bpstream_result *result, int side, uint64_t vertex) {
    const Matching *matching = &result->matching;
    const uint64_t *numbers = result->source->shape.numbers;
    if ((side != ONLINE && side != OFFLINE) || vertex >= numbers[side]) {
        return 0;
    }
    if (matching->prices.count == 0) {
        return matching->cover[side] && bitset_has(matching->cover[side], vertex);
    }
    return bps_price_in_units(&matching->prices, (side == OFFLINE ? numbers[ONLINE] : 0) + vertex,
                              result->price_exponent);
}

int bpstream_result_covers(const bpstream_result *result, bpstream_side side, uint32_t vertex) {
    return price_of(result, (int)side, vertex) != 0;
}

int bpstream_result_vertices(const bpstream_result *result, bpstream_side side, int64_t *prices,
                             uint8_t *parts) {
    uint64_t count = side <= BPSTREAM_OFFLINE ? result->source->shape.numbers[side] : 0;
    for (uint64_t vertex = 0; prices && vertex < count; vertex++) {
        prices[vertex] = price_of(result, (int)side, vertex);
    }
    for (uint64_t vertex = 0; parts && vertex < count; vertex++) {
        parts[vertex] = (uint8_t)bps_part_of(&result->matching, (int)side, vertex);
    }
    return result->matching.prices.count > 0 || result->matching.cover[ONLINE];
}

bpstream_part bpstream_result_part(const bpstream_result *result, bpstream_side side,
                                   uint32_t vertex) {
    return side <= BPSTREAM_OFFLINE && vertex < result->source->shape.numbers[side]
               ? bps_part_of(&result->matching, (int)side, vertex)
               : BPSTREAM_NO_PART;
}

uint64_t bpstream_result_part_size(const bpstream_result *result, bpstream_side side,
                                   bpstream_part part) {
    if (part == BPSTREAM_NEEDY) {
        return bpstream_result_side(result, side, BPSTREAM_NEEDY_VERTICES);
    }
    uint64_t size = 0;
    for (uint64_t vertex = 0;
         side <= BPSTREAM_OFFLINE && vertex < result->source->shape.numbers[side]; vertex++) {
        size += bps_part_of(&result->matching, (int)side, vertex) == part;
    }
    return size;
}

static bool write_pairs(const bpstream_result *result, Output *output) {
    Source *source = result->source;
    const Matching *matching = &result->matching;
    ParquetPairs parquet;
    bps_parquet_pairs_init(&parquet, source->context, result->problem.has_weights);
    const PairsStyle style = {.is_csv = source->context->settings.pairs_format == PAIRS_CSV,
                              .has_weights = result->problem.has_weights,
                              .parquet = bps_asks_for_parquet(output) ? &parquet : NULL};
    uint64_t held = bps_result_bytes(&source->shape, matching->pairs != NULL, matching->size);
    bool ok =
        (matching->pairs
             ? bps_write_pair_list(source, matching->pairs, matching->size, &style, held, output)
             : bps_write_pairs(source, matching->partners, &style, held, output)) &&
        (!style.parquet || bps_parquet_pairs_write(&parquet, output));
    bps_parquet_pairs_free(&parquet);
    return ok;
}

bpstream_status bpstream_result_write_pairs(const bpstream_result *result,
                                            bpstream_output *output) {
    Context *context = result->source->context;
    return status_of(
        context,
        result->matching.partners || result->matching.pairs
            ? bps_output_begin(output) && bps_output_end(output, write_pairs(result, output))
            : BPS_BAD_USAGE(context, "the pairs were not kept; set \"pairs\" to \"yes\""));
}

bool bps_write_result_vertices(const bpstream_result *result, Remark *remark, const void *state,
                               Output *output) {
    const Membership *memberships = result->needs.memberships;
    const NameList *const others[] = {&memberships[ONLINE].others.names,
                                      &memberships[OFFLINE].others.names};
    return bps_output_begin(output) &&
           bps_output_end(output,
                          bps_write_vertices(result->source, others, remark, state, output));
}

/* For a result with prices. */
static void spell_price(const bpstream_result *result, int side, uint64_t vertex,
                        char text[SPELLED_SUM_BYTES]) {
    const Prices *prices = &result->matching.prices;
    vertex += side == OFFLINE ? result->source->shape.numbers[ONLINE] : 0;
    if (prices->count == 1) {
        *bps_put_decimal(text, decimal_of(prices->terms->units[vertex], prices->terms->exponent)) =
            '\0';
        return;
    }
    Sum price;
    bps_price_of(prices, vertex, &price);
    *bps_put_sum(text, &price) = '\0';
}

size_t bpstream_result_price(const bpstream_result *result, bpstream_side side, uint32_t vertex,
                             char *text, size_t size) {
    char spelled[SPELLED_SUM_BYTES] = "0";
    if (price_of(result, (int)side, vertex) != 0) {
        spelled[0] = '1';
        if (result->matching.prices.count > 0) {
            spell_price(result, (int)side, vertex, spelled);
        }
    }
    if (size > 0) {
        bps_format(text, size, "%s", spelled);
    }
    return strlen(spelled);
}

static const char *remark_on_cover(const void *state, int side, uint64_t vertex,
                                   char space[MAX_REMARK_BYTES]) {
    const bpstream_result *result = state;
    int64_t price = price_of(result, side, vertex);
    if (price == 0 || !is_priced(&result->problem)) {
        return price ? "" : NULL;
    }
    space[0] = '\t';
    spell_price(result, side, vertex, space + 1);
    return space;
}

bpstream_status bpstream_result_write_cover(const bpstream_result *result,
                                            bpstream_output *output) {
    Context *context = result->source->context;
    return status_of(
        context, result->matching.cover[ONLINE] || result->matching.prices.count > 0
                     ? bps_write_result_vertices(result, remark_on_cover, result, output)
                     : BPS_BAD_USAGE(context, "only the exact solver finds a cover; add --exact"));
}

static const char *remark_on_part(const void *state, int side, uint64_t vertex,
                                  char space[MAX_REMARK_BYTES]) {
    static const char *const PARTS[] = {NULL, "\tsurplus", "\tscarce", "\tbalanced", "\tneedy"};
    const bpstream_result *result = state;
    uint64_t numbers = result->source->shape.numbers[side];
    bpstream_part part = vertex < numbers ? bps_part_of(&result->matching, side, vertex)
                         : result->needs.memberships[side].others.numbers[vertex - numbers] > 0
                             ? BPSTREAM_NEEDY
                             : BPSTREAM_NO_PART;
    return part ? memcpy(space, PARTS[part], strlen(PARTS[part]) + 1) : NULL;
}

bpstream_status bpstream_result_write_parts(const bpstream_result *result,
                                            bpstream_output *output) {
    Context *context = result->source->context;
    return status_of(context,
                     result->statistics[BPSTREAM_EXPLAINED]
                         ? bps_write_result_vertices(result, remark_on_part, result, output)
                         : BPS_BAD_USAGE(context,
                                         "the parts were not found; set \"explain\" to \"yes\", "
                                         "and allow the reads and memory for a proof"));
}
