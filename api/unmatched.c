/* Who goes without: the vertices that have no pair, or fewer than their minimum. */
#include "api/handles.h"
#include "base/memory.h"
#include "passes/loads.h"

/* Each array is by side. */
typedef struct {
    bpstream_result *result;
    uint64_t *matched[2];
    uint32_t *loads[2]; /* only under minimums */
} Account;

static bool open_side(Account *account, int side) {
    bpstream_result *result = account->result;
    Source *source = result->source;
    const Matching *matching = &result->matching;
    if (!matching->partners && !matching->pairs) {
        return BPS_BAD_USAGE(source->context, "the pairs were not kept; set \"pairs\" to \"yes\"");
    }
    account->matched[side] = bps_find_matched(source, matching, side);
    if (account->matched[side] && result->problem.has_minimums) {
        account->loads[side] = bps_count_loads(source, matching, side);
    }
    return account->matched[side] && (account->loads[side] || !result->problem.has_minimums) &&
           bps_find_members(source, side, account->matched[side], 0,
                            &result->needs.memberships[side]);
}

static void close_account(Account *account) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(account->matched[side]);
        bps_free(account->loads[side]);
    }
}

static bool goes_without(const Account *account, int side, uint64_t vertex) {
    const bpstream_result *result = account->result;
    return (account->loads[side] &&
            shortfall_at(&result->problem, side, vertex, account->loads[side][vertex]) > 0) ||
           (!bitset_has(account->matched[side], vertex) &&
            is_member(&result->needs.memberships[side], vertex));
}

bpstream_status bpstream_result_unmatched(bpstream_result *result, bpstream_side side,
                                          uint8_t *marks) {
    Context *context = result->source->context;
    Account account = {.result = result};
    bool ok = side <= BPSTREAM_OFFLINE ? open_side(&account, (int)side)
                                       : BPS_BAD_USAGE(context, "there is no side %d", (int)side);
    for (uint64_t vertex = 0; ok && vertex < result->source->shape.numbers[side]; vertex++) {
        marks[vertex] = goes_without(&account, (int)side, vertex);
    }
    close_account(&account);
    return status_of(context, ok);
}

const char *bpstream_result_edgeless(bpstream_result *result, bpstream_side side, size_t index,
                                     uint32_t *minimum) {
    const Attributes *others = &result->needs.memberships[side == BPSTREAM_OFFLINE].others;
    if (side > BPSTREAM_OFFLINE || index >= others->names.count) {
        return NULL;
    }
    if (minimum) {
        *minimum = (uint32_t)others->numbers[index];
    }
    return bps_name_text(name_at(&others->names, index), result->name);
}

static const char *remark_on_load(const void *state, int side, uint64_t vertex,
                                  char space[MAX_REMARK_BYTES]) {
    const Account *account = state;
    if (vertex >= account->result->source->shape.numbers[side]) {
        return "\t0";
    }
    if (!goes_without(account, side, vertex)) {
        return NULL;
    }
    space[0] = '\t';
    *bps_put_decimal(space + 1,
                     decimal_of(account->loads[side] ? account->loads[side][vertex] : 0, 0)) = '\0';
    return space;
}

bpstream_status bpstream_result_write_unmatched(bpstream_result *result, bpstream_output *output) {
    Context *context = result->source->context;
    Account account = {.result = result};
    bool ok = open_side(&account, ONLINE) && open_side(&account, OFFLINE) &&
              bps_write_result_vertices(result, remark_on_load, &account, output);
    close_account(&account);
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        bps_warn_of_nameless(context, &result->needs.memberships[side], side,
                             "the list therefore lacks");
    }
    return status_of(context, ok);
}
