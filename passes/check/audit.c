/* Weak duality. A used edge has no more units than its two prices plus its excess over them, and a
 * vertex is in no more pairs than its capacity. So no assignment exceeds the sum of every capacity
 * times its price and of every edge's excess, and one that reaches that sum is the best. */
#include "passes/check/audit.h"

#include "base/memory.h"
#include "base/sorter.h"
#include "passes/check/verify.h"

#include <math.h>
#include <stdlib.h>

#define HIGHEST_PRICE ((int64_t)1 << 61)

bool bps_audit_expect_pairs(Audit *audit, const char *label) {
    const Source *source = audit->problem->source;
    audit->pairs_label = label;
    return BPS_ALLOCATE(source->context, audit->loads[ONLINE], source->shape.numbers[ONLINE]) &&
           BPS_ALLOCATE(source->context, audit->loads[OFFLINE], source->shape.numbers[OFFLINE]);
}

bool bps_audit_expect_prices(Audit *audit) {
    const Source *source = audit->problem->source;
    return BPS_ALLOCATE(source->context, audit->prices[ONLINE], source->shape.numbers[ONLINE]) &&
           BPS_ALLOCATE(source->context, audit->prices[OFFLINE], source->shape.numbers[OFFLINE]);
}

void bps_audit_free(Audit *audit) {
    bps_free(audit->pairs);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(audit->loads[side]);
        bps_free(audit->prices[side]);
    }
}

bool bps_audit_pair(Audit *audit, const uint32_t ends[2], double weight, int *overfull) {
    *overfull = -1;
    for (int side = OFFLINE; side >= ONLINE; side--) {
        if (audit->loads[side][ends[side]]++ == capacity_of(audit->problem, side, ends[side])) {
            *overfull = side;
        }
    }
    /* The second half is the sort's. */
    if (!BPS_RESERVE(audit->problem->source->context, audit->pairs, audit->pair_capacity,
                     2 * (audit->pair_count + 1))) {
        return false;
    }
    audit->pairs[audit->pair_count++] =
        (KeyedValue){pair_key(ends[ONLINE], ends[OFFLINE]), bits_of(weight)};
    return true;
}

/* Any price gives a true bound, so one that is off the grid may be rounded. */
void bps_audit_price(Audit *audit, int side, uint32_t vertex, uint64_t digits, int exponent) {
    Total units = digits;
    for (exponent += audit->problem->grid.places; exponent < 0 && units > 1; exponent++) {
        units = (units + 9) / 10;
    }
    for (; exponent > 0 && units > 0 && units < HIGHEST_PRICE; exponent--) {
        units *= 10;
    }
    audit->prices[side][vertex] = units < HIGHEST_PRICE ? (int64_t)units : HIGHEST_PRICE;
    audit->has_online_prices |= side == ONLINE;
}

typedef struct {
    const Audit *audit;
    uint64_t next_pair;
    bool is_maximal;
    bool is_off_grid;
    Total units;
    long double weight;
    Total bound;
    int64_t *gains;
    ValueRange range;
} Check;

static bool reject_pair(const Check *check, const char *problem) {
    uint64_t key = check->audit->pairs[check->next_pair].key;
    return bps_reject(check->audit->problem->source, check->audit->pairs_label, "the pair",
                      (uint32_t[]){(uint32_t)(key >> 32), (uint32_t)key}, problem);
}

static bool has_room(const Audit *audit, int side, uint32_t vertex) {
    return audit->loads[side][vertex] < capacity_of(audit->problem, side, vertex);
}

static bool is_next_pair(const Check *check, uint32_t online, uint32_t offline) {
    return check->next_pair < check->audit->pair_count &&
           check->audit->pairs[check->next_pair].key == pair_key(online, offline);
}

static bool check_pairs(Check *check, const Record *record) {
    const Audit *audit = check->audit;
    const Problem *problem = audit->problem;
    bool is_open = has_room(audit, ONLINE, record->online);
    for (uint32_t at = 0; at < record->degree; at++) {
        uint32_t offline = record->neighbours[at];
        double weight = record->weights[at];
        if (!is_next_pair(check, record->online, offline)) {
            check->is_maximal &= !(is_open && has_room(audit, OFFLINE, offline) &&
                                   (weight > 0 || problem->most_pairs));
            continue;
        }
        double claimed = value_of(audit->pairs[check->next_pair].value);
        if (!isnan(claimed) && fabs(claimed - weight) > 1e-6 * fabs(weight)) {
            return reject_pair(check, "has another weight in the graph");
        }
        check->units += units_of(&problem->grid, weight);
        check->weight += weight;
        check->is_off_grid |= weight < 0 && !problem->most_pairs;
        check->next_pair++;
        if (is_next_pair(check, record->online, offline)) {
            return reject_pair(check, "is listed twice");
        }
    }
    return check->next_pair == audit->pair_count ||
           audit->pairs[check->next_pair].key >> 32 != record->online ||
           reject_pair(check, "is not an edge of the graph");
}

static int by_falling_value(const void *first, const void *second) {
    return (*(const int64_t *)first < *(const int64_t *)second) -
           (*(const int64_t *)first > *(const int64_t *)second);
}

/* A weighted proof may give offline prices alone. An online vertex then counts only as many
 * excesses as it has room for, which is what its best price would come to. */
static void add_excesses(Check *check, const Record *record) {
    const Audit *audit = check->audit;
    const Problem *problem = audit->problem;
    uint32_t capacity = capacity_of(problem, ONLINE, record->online);
    size_t count = 0;
    for (uint32_t at = 0; capacity > 0 && at < record->degree; at++) {
        uint32_t offline = record->neighbours[at];
        int64_t excess = units_of(&problem->grid, record->weights[at]) -
                         audit->prices[ONLINE][record->online] - audit->prices[OFFLINE][offline];
        if (excess > 0 && capacity_of(problem, OFFLINE, offline) > 0) {
            check->gains[count++] = excess;
        }
    }
    if (problem->has_weights && !audit->has_online_prices && count > capacity) {
        qsort(check->gains, count, sizeof *check->gains, by_falling_value);
        count = capacity;
    }
    for (size_t at = 0; at < count; at++) {
        check->bound += check->gains[at];
    }
}

static bool check_record(void *state, const Record *record) {
    Check *check = state;
    bps_widen_range(&check->range, record->weights, record->degree);
    if (check->audit->prices[ONLINE]) {
        add_excesses(check, record);
    }
    return !check->audit->pairs_label || check_pairs(check, record);
}

static Total sum_prices(const Audit *audit) {
    Total sum = 0;
    for (int side = ONLINE; audit->prices[ONLINE] && side <= OFFLINE; side++) {
        for (uint64_t vertex = 0; vertex < audit->problem->source->shape.numbers[side]; vertex++) {
            sum += (Total)audit->prices[side][vertex] * capacity_of(audit->problem, side, vertex);
        }
    }
    return sum;
}

bool bps_audit(Audit *audit, Findings *findings) {
    const Problem *problem = audit->problem;
    Source *source = problem->source;
    Check check = {.audit = audit, .is_maximal = true, .bound = sum_prices(audit)};
    if (audit->pair_count > 0) {
        bps_sort_keyed(audit->pairs, audit->pairs + audit->pair_count, audit->pair_count);
    }
    bool ok = BPS_ALLOCATE(source->context, check.gains, source->shape.max_degree) &&
              bps_scan_records(problem, "verifying", check_record, &check);
    bps_free(check.gains);
    if (ok && problem->has_weights && !problem->offline_weights &&
        check.range.places > source->shape.range.places) {
        return BPS_BAD_INPUT(source->context,
                             "the graph's stored totals disagree with its edges; pack it again");
    }
    *findings =
        (Findings){.verdict = check.is_maximal ? BPSTREAM_MAXIMAL : BPSTREAM_VALID,
                   .weight = problem->grid.is_exact && !check.is_off_grid
                                 ? bps_weight_of(&problem->grid, check.units, audit->pair_count)
                                 : (double)check.weight};
    if (audit->prices[ONLINE]) {
        findings->pair_bound = bps_pair_bound(problem, check.bound);
        findings->weight_bound = bps_weight_bound(problem, check.bound, audit->pair_count);
        findings->verdict = check.bound == check.units ? BPSTREAM_MAXIMUM : findings->verdict;
    }
    findings->verdict = audit->pairs_label ? findings->verdict : BPSTREAM_INTACT;
    return ok;
}
