#include "passes/check/audit.h"

#include "base/memory.h"
#include "base/sorter.h"
#include "passes/check/bound.h"
#include "passes/check/point_audit.h"
#include "passes/check/suspects.h"
#include "passes/check/verify.h"
#include "passes/proof.h"
#include "stream/names/cursor.h"

#include <inttypes.h>
#include <math.h>

bool bps_audit_expect_pairs(Audit *audit, const char *label) {
    const Source *source = audit->problem->source;
    audit->pairs_label = label;
    return BPS_ALLOCATE(source->context, audit->loads[ONLINE], source->shape.numbers[ONLINE]) &&
           BPS_ALLOCATE(source->context, audit->loads[OFFLINE], source->shape.numbers[OFFLINE]);
}

void bps_audit_free(Audit *audit) {
    bps_free(audit->pairs);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(audit->loads[side]);
        bps_claimed_prices_free(&audit->prices[side]);
    }
}

bool bps_audit_pair(Audit *audit, const uint32_t ends[2], double weight, int *overfull) {
    *overfull = -1;
    for (int side = OFFLINE; side >= ONLINE; side--) {
        if (audit->loads[side][ends[side]]++ == capacity_of(audit->problem, side, ends[side])) {
            *overfull = side;
        }
    }
    if (audit->pair_count == audit->pair_capacity) {
        audit->pair_capacity += audit->pair_capacity / 8 + KIB;
        if (!bps_resize(audit->problem->source->context, &audit->pairs, audit->pair_capacity,
                        sizeof *audit->pairs)) {
            return false;
        }
    }
    audit->pairs[audit->pair_count++] =
        (KeyedValue){pair_key(ends[ONLINE], ends[OFFLINE]), bits_of(weight)};
    return true;
}

bool bps_audit_price(Audit *audit, int side, uint32_t vertex, Decimal term, bool is_further) {
    const Source *source = audit->problem->source;
    audit->has_online_prices |= side == ONLINE;
    return bps_claim_price(source->context, &audit->prices[side], source->shape.numbers[side],
                           vertex, term, is_further);
}

typedef struct {
    Audit *audit;
    OldScale scale;
    bool may_be_old;    /* release 1.1.0 could solve such a problem */
    bool has_old_bonus; /* that of release 1.1.0, on weights that it rounded */
    uint64_t next_pair;
    bool is_maximal;
    Sum weight;
    Bound bound;
    ValueRange range;
    Magnitudes magnitudes;
} Check;

static bool reject_pair(const Check *check, const char *problem) {
    uint64_t key = check->audit->pairs[check->next_pair].key;
    return bps_reject(check->audit->problem->source, check->audit->pairs_label, "the pair",
                      (uint32_t[]){(uint32_t)(key >> 32), (uint32_t)key}, problem);
}

uint64_t bps_first_pair_from(const Audit *audit, uint64_t key) {
    uint64_t first = 0;
    for (uint64_t end = audit->pair_count; first < end;) {
        uint64_t middle = first + (end - first) / 2;
        bool is_before = audit->pairs[middle].key < key;
        first = is_before ? middle + 1 : first;
        end = is_before ? end : middle;
    }
    return first;
}

static bool is_next_pair(const Check *check, uint32_t online, uint32_t offline) {
    return check->next_pair < check->audit->pair_count &&
           check->audit->pairs[check->next_pair].key == pair_key(online, offline);
}

static bool check_pairs(Check *check, const Record *record) {
    const Audit *audit = check->audit;
    const Problem *problem = audit->problem;
    bool is_open = audit_has_room(audit, ONLINE, record->online);
    for (uint32_t at = 0; at < record->degree; at++) {
        uint32_t offline = record->neighbours[at];
        double weight = record_weight(problem, record, at);
        if (!is_next_pair(check, record->online, offline)) {
            check->is_maximal &=
                !(is_open && audit_has_room(audit, OFFLINE, offline) && pays(problem, weight));
            continue;
        }
        double claimed = value_of(audit->pairs[check->next_pair].value);
        if (!isnan(claimed) && fabs(claimed - weight) > 1e-6 * fabs(weight)) {
            return reject_pair(check, "has another weight in the graph");
        }
        sum_add_decimal(&check->weight, bps_cached_decimal(&check->bound.cache, weight));
        audit->pairs[check->next_pair++].value = bits_of(weight);
        if (is_next_pair(check, record->online, offline)) {
            return reject_pair(check, "is listed twice");
        }
    }
    return check->next_pair == audit->pair_count ||
           audit->pairs[check->next_pair].key >> 32 != record->online ||
           reject_pair(check, "is not an edge of the graph");
}

static bool check_record(void *state, Record *record) {
    Check *check = state;
    return (!check->audit->has_proof || bps_bound_record(&check->bound, record)) &&
           (!check->audit->pairs_label || check_pairs(check, record));
}

static bool check_claimed_record(void *check, Record *record) {
    return check_pairs(check, record);
}

static bool sort_pairs(Audit *audit) {
    uint64_t sorted = 1;
    while (sorted < audit->pair_count && audit->pairs[sorted - 1].key <= audit->pairs[sorted].key) {
        sorted++;
    }
    KeyedValue *scratch = NULL;
    bool ok = sorted >= audit->pair_count ||
              BPS_ALLOCATE(audit->problem->source->context, scratch, audit->pair_count);
    if (scratch) {
        bps_sort_keyed(audit->pairs, scratch, audit->pair_count);
    }
    bps_free(scratch);
    return ok;
}

static bool has_price_above(const Audit *audit, Decimal ceiling) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        for (uint64_t vertex = 0; vertex < audit->problem->source->shape.numbers[side]; vertex++) {
            Sum sum;
            sum_clear(&sum);
            bps_sum_add(&sum, -signed_digits(ceiling), ceiling.exponent);
            add_price(&sum, &audit->prices[side], vertex, 1);
            if (bps_sum_sign(&sum) > 0) {
                return true;
            }
        }
    }
    return false;
}

/* The most pairs that a total leaves room for, if each is worth `least` or more. */
static uint64_t most_pairs_in(const Problem *problem, Sum *total, Sum *least) {
    uint64_t fits = 0;
    for (uint64_t step = (uint64_t)1 << bit_length(problem->pair_limit); step > 0; step /= 2) {
        Sum rest = *total;
        bps_sum_add_times(&rest, least, -(int64_t)(fits + step));
        fits += fits + step <= problem->pair_limit && bps_sum_sign(&rest) >= 0 ? step : 0;
    }
    return fits;
}

static bool bound_pairs(Check *check, Sum *total, uint64_t *pairs) {
    const Problem *problem = check->audit->problem;
    Sum least = {0};
    sum_add_decimal(&least, check->bound.bonus);
    sum_add_decimal(&least, bps_shortest_decimal(least_merit(problem)));
    *pairs = most_pairs_in(problem, total, &least);
    if (!check->has_old_bonus || *pairs <= check->audit->pair_count) {
        return true;
    }
    /* That bonus outweighed only the rounded weights. The prices still bound the pairs by
     * themselves. */
    Bound flat = {problem, check->audit->prices, check->scale.least, .ignores_weights = true};
    bool ok = bps_bound_begin(&flat) &&
              bps_scan_records(problem, "verifying", NULL, bps_bound_record, &flat);
    bps_free(flat.excesses);
    sum_clear(&least);
    sum_add_decimal(&least, flat.bonus);
    *pairs = min64(*pairs, most_pairs_in(problem, &flat.with_best, &least));
    return ok;
}

/* A gap passes only if it is negligible, and rounding the weights to the prices' own digits
 * explains it. Release 1.1.0 alone rounded short decimals, and let huge values set the unit. */
static bool is_rounding(const Check *check, double gap) {
    const Audit *audit = check->audit;
    const Problem *problem = audit->problem;
    int exponent = finest_exponent(audit->prices);
    bool may_be_old = check->may_be_old && exponent >= check->scale.exponent &&
                      (!problem->most_pairs || check->has_old_bonus);
    bool are_short = check->magnitudes.places != NO_PLACES;
    if (check->scale.is_exact || (are_short && !may_be_old)) {
        return false;
    }
    double modest = bps_top_of_modest(&check->magnitudes);
    double old_unit = bps_scale_of(check->scale.exponent);
    /* Prices from elsewhere may have more digits than are right. */
    double unit = are_short ? old_unit : fmax(bps_scale_of(exponent), modest > 0 ? 0 : old_unit);
    double leeway =
        problem->source->is_implicit ? CHECKED_LEEWAY * (double)problem->rooms[ONLINE] : 0;
    if (gap > (bps_units_missed(problem) + leeway) * unit) {
        return false;
    }
    bool is_negligible =
        gap < bps_negligible_rounding(problem, audit->pairs, audit->pair_count,
                                      may_be_old && check->is_maximal ? 0 : modest);
    if (!is_negligible && may_be_old && audit->pairs_label) {
        bps_warn(problem->source->context,
                 "warning: the prices may be too coarse for these weights, as those of release "
                 "1.1.0 can be; if so, solve again for a finer proof");
    }
    return is_negligible;
}

/* Of the vertices that have a number. */
static uint64_t count_shortfall(const Audit *audit) {
    uint64_t shortfall = 0;
    for (int side = ONLINE; audit->problem->has_minimums && side <= OFFLINE; side++) {
        for (uint64_t vertex = 0; vertex < audit->problem->source->shape.numbers[side]; vertex++) {
            shortfall += shortfall_at(audit->problem, side, vertex,
                                      audit->loads[side] ? audit->loads[side][vertex] : 0);
        }
    }
    return shortfall;
}

static bool reject_shortfall(const Audit *audit) {
    const Problem *problem = audit->problem;
    for (int side = ONLINE; audit->pairs_label && side <= OFFLINE; side++) {
        for (uint32_t vertex = 0; vertex < problem->source->shape.numbers[side]; vertex++) {
            char name[BPSTREAM_MAX_NAME + 1];
            if (shortfall_at(problem, side, vertex, audit->loads[side][vertex]) > 0) {
                return bps_find_name(problem->source, side, vertex, name) &&
                       BPS_FAIL(&problem->source->context->error, BPSTREAM_REJECTED,
                                "%s: the %s vertex '%.200s' has %" PRIu32 " of the %" PRIu32
                                " pairs that it needs, and %s",
                                audit->pairs_label, side_word(side), name,
                                audit->loads[side][vertex], minimum_of(problem, side, vertex),
                                audit->has_proof
                                    ? "the prices do not prove that the shortfall cannot be less"
                                    : "only --cover can prove that the shortfall cannot be less");
            }
        }
    }
    return true;
}

static bool judge_proof(Check *check, Findings *findings) {
    const Audit *audit = check->audit;
    const Problem *problem = audit->problem;
    bool counts_best =
        problem->has_weights && (!audit->has_online_prices || !check->scale.is_exact);
    Sum *bound = counts_best ? &check->bound.with_best : &check->bound.with_all;
    /* From here on it bounds the assignments that fall no further short. */
    Sum penalty = {0};
    Sum penalties = {0};
    sum_add_decimal(&penalty, bps_shortfall_penalty(problem));
    bps_sum_add_times(&penalties, &penalty, (int64_t)(findings->shortfall >> 32));
    bps_sum_add_times(bound, &penalties, (int64_t)1 << 32);
    bps_sum_add_times(bound, &penalty, (uint32_t)findings->shortfall);
    if (!bound_pairs(check, bound, &findings->pair_bound)) {
        return false;
    }
    Sum bonus = {0};
    sum_add_decimal(&bonus, check->bound.bonus);
    bps_sum_add_times(bound, &bonus, -(int64_t)audit->pair_count);
    bool may_lack_pairs = problem->most_pairs && findings->pair_bound > audit->pair_count;
    findings->weight_bound =
        may_lack_pairs ? bps_loose_weight_bound(problem, findings->pair_bound, audit->pair_count)
                       : merit_of(problem, bps_sum_value(bound)) + 0.0;
    bps_sum_add_times(bound, &check->weight, problem->minimize ? 1 : -1);
    double gap = bps_sum_sign(bound) ? fmax(bps_sum_value(bound), 0x1p-1074) : 0;
    if (!may_lack_pairs && (gap == 0 || is_rounding(check, gap))) {
        findings->verdict = BPSTREAM_MAXIMUM;
        findings->rounding = gap;
    }
    bps_sum_add_times(&penalty, bound, -2);
    return findings->shortfall == 0 || bps_sum_sign(&penalty) > 0 || reject_shortfall(audit);
}

/* The bonus goes by the stored range, and what counts as no excess by the stored places. */
static bool check_range(const Check *check) {
    const ValueRange *stored = &check->audit->problem->range;
    const ValueRange *found = &check->range;
    return !found->has_any ||
           (found->places <= stored->places && found->least >= stored->least &&
            found->most <= stored->most) ||
           BPS_BAD_INPUT(check->audit->problem->source->context,
                         "the graph's stored totals disagree with its edges; pack it again");
}

static bool is_searched(const Problem *problem) {
    return problem->source->is_implicit && problem->has_weights && !problem->offline_weights;
}

/* Only the pairs are read as records. The other edges are searched. */
static bool check_points(Check *check) {
    const Audit *audit = check->audit;
    check->magnitudes = (Magnitudes){.places = audit->problem->range.places};
    return bps_scan_claimed_pairs(audit, check_claimed_record, check) &&
           (!audit->has_proof || bps_bound_points(audit, &check->bound));
}

bool bps_audit(Audit *audit, Findings *findings) {
    const Problem *problem = audit->problem;
    Check check = {.audit = audit, .scale = bps_old_scale(problem), .is_maximal = true};

    check.may_be_old =
        !problem->has_minimums && !problem->cost_limit.is_set && !problem->source->is_implicit;
    check.scale.is_exact &= check.may_be_old;
    if (problem->cost_limit.is_set) {
        bps_note_magnitude(&check.magnitudes, problem->cost_limit.value);
    }
    check.has_old_bonus = check.may_be_old && audit->has_proof && !check.scale.is_exact &&
                          check.scale.bonus.digits > 0 &&
                          !has_price_above(audit, bps_old_price_ceiling(problem));
    check.bound =
        (Bound){problem, audit->prices,
                .bonus = check.has_old_bonus ? check.scale.bonus : bps_pair_bonus(problem)};
    bool ok =
        sort_pairs(audit) && (!audit->has_proof || bps_bound_begin(&check.bound)) &&
        (is_searched(problem) ? check_points(&check)
                              : bps_scan_suspects(audit, &check.bound, &check.range,
                                                  check.scale.is_exact ? NULL : &check.magnitudes,
                                                  check_record, &check) &&
                                    check_range(&check));
    bps_free(check.bound.excesses);
    *findings = (Findings){.verdict = check.is_maximal ? BPSTREAM_MAXIMAL : BPSTREAM_VALID,
                           .shortfall = count_shortfall(audit),
                           .weight = bps_sum_value(&check.weight)};
    ok = ok && (audit->has_proof ? judge_proof(&check, findings)
                                 : findings->shortfall == 0 || reject_shortfall(audit));
    if (ok && is_searched(problem) && audit->pairs_label && findings->verdict != BPSTREAM_MAXIMUM) {
        ok = bps_is_maximal_among_points(audit, &check.is_maximal);
        findings->verdict = check.is_maximal ? BPSTREAM_MAXIMAL : BPSTREAM_VALID;
    }
    findings->shortfall += problem->absent[ONLINE].need + problem->absent[OFFLINE].need;
    findings->verdict = audit->pairs_label ? findings->verdict : BPSTREAM_INTACT;
    return ok;
}
