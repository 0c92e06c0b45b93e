/* A problem's capacities and minimums, from numbers, tables and arrays. */
#include "api/handles.h"
#include "base/file.h"
#include "base/memory.h"
#include "stream/names/cursor.h"

#include <inttypes.h>

/* Of the options' names. */
static const char *const PREFIXES[] = {"online-", ""};

static const char *label_of(const Source *source, AttributeKind kind, int side) {
    return bps_input_label(attributes_path(&source->context->settings, kind, side));
}

double *bps_read_by_vertex(Source *source, AttributeKind kind, int side, Attributes *table) {
    return bps_read_attributes(source->context, kind, side, source, table) && bps_measure(source)
               ? bps_attributes_by_vertex(table, label_of(source, kind, side), whole_of(source),
                                          side)
               : NULL;
}

static uint32_t *read_capacities(Source *source, int side, Attributes *table) {
    uint64_t count = source->shape.numbers[side];
    double *numbers = bps_read_by_vertex(source, CAPACITIES, side, table);
    uint32_t *loads = numbers ? bps_allocate(source->context, count, sizeof *loads) : NULL;
    for (uint64_t vertex = 0; loads && vertex < count; vertex++) {
        loads[vertex] = (uint32_t)numbers[vertex];
    }
    bps_free(numbers);
    return loads;
}

/* Takes the numbered vertices' minimums out of the table. */
static bool take_minimums(Source *source, int side, Attributes *table, Needs *needs) {
    NameCursor cursor;
    bool ok = bps_cursor_open(&cursor, source, side) &&
              BPS_ALLOCATE(source->context, needs->minimums[side], source->shape.numbers[side]);
    for (uint64_t vertex = 0; ok && vertex < source->shape.numbers[side]; vertex++) {
        Name name;
        double *minimum = (ok = cursor_read(&cursor, &name)) ? attribute_of(table, name) : NULL;
        if (minimum && is_member(&needs->memberships[side], vertex)) {
            needs->minimums[side][vertex] = (uint32_t)*minimum;
            *minimum = 0;
        }
    }
    bps_cursor_close(&cursor);
    return ok;
}

static bool read_minimums(Source *source, int side, Needs *needs) {
    Attributes table = {0};
    Attributes *others = &needs->memberships[side].others;
    bool ok = bps_read_attributes(source->context, MINIMUMS, side, source, &table) &&
              bps_measure(source) &&
              bps_find_members(source, side, NULL, 0, &needs->memberships[side]) &&
              take_minimums(source, side, &table, needs);
    uint64_t known = others->names.count;
    for (uint64_t at = 0; ok && at < table.names.count; at++) {
        double *minimum = attribute_of(others, name_at(&table.names, at));
        if (minimum) {
            *minimum = table.numbers[at];
        }
        ok = minimum || table.numbers[at] == 0 ||
             bps_attributes_add(source->context, others, name_at(&table.names, at),
                                table.numbers[at]);
    }
    uint64_t strangers = others->names.count - known;
    ok = ok && (strangers == 0 ||
                bps_warn_of_misspelling(&table, label_of(source, MINIMUMS, side), source, side));
    bps_attributes_free(&table);
    char first[BPSTREAM_MAX_NAME + 1];
    if (ok && strangers > 0) {
        bps_warn_of_input(
            source->context, "%s: warning: %" PRIu64 " name%s no edge in the graph, %s '%.80s'",
            label_of(source, MINIMUMS, side), strangers, strangers == 1 ? " has" : "s have",
            strangers == 1 ? "and so falls short:" : "and so fall short, such as",
            bps_name_text(name_at(&others->names, known), first));
    }
    return ok;
}

bool bps_check_default_capacities(Context *context) {
    const Settings *settings = &context->settings;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        if (settings->default_capacities[side].is_set && !settings->capacities[side].path[0]) {
            return BPS_BAD_USAGE(context,
                                 "--default-%scapacity is for the vertices that a table leaves "
                                 "out; give the table, or one number for all, as --%scapacity",
                                 PREFIXES[side], PREFIXES[side]);
        }
    }
    return true;
}

static bool find_capacities(const bpstream_graph *graph, int side, Posed *posed,
                            Attributes *table) {
    Source *source = graph->source;
    const LoadSetting *setting = &source->context->settings.capacities[side];
    Loads *capacities = &posed->problem.capacities[side];
    *capacities = (Loads){graph->capacities[side], setting->number};
    if (graph->capacities[side] && (setting->path[0] || setting->number != 1)) {
        return BPS_BAD_USAGE(source->context,
                             "a side has capacities both as an array and as a setting; unset one");
    }
    if (setting->path[0]) {
        capacities->each = posed->capacities[side] = read_capacities(source, side, table);
    }
    return !setting->path[0] || capacities->each;
}

static bool give_all_a_minimum(Source *source, int side, uint32_t minimum, Needs *needs) {
    Membership *membership = &needs->memberships[side];
    uint64_t count = source->shape.numbers[side];
    bool ok = bps_measure(source) && bps_find_members(source, side, NULL, minimum, membership) &&
              (!membership->members || BPS_ALLOCATE(source->context, needs->minimums[side], count));
    for (uint64_t vertex = 0; ok && membership->members && vertex < count; vertex++) {
        needs->minimums[side][vertex] = is_member(membership, vertex) ? minimum : 0;
    }
    bps_warn_of_nameless(source->context, membership, side, "the shortfall counts all the same");
    return ok;
}

static bool find_minimums(const bpstream_graph *graph, int side, Posed *posed) {
    Source *source = graph->source;
    const LoadSetting *setting = &source->context->settings.minimums[side];
    uint32_t **each = &posed->needs.minimums[side];
    Membership *membership = &posed->needs.memberships[side];
    bool ok = true;
    if (graph->minimums[side]) { /* copied, as a result outlasts it */
        ok = (!setting->is_set ||
              BPS_BAD_USAGE(source->context,
                            "a side has minimums both as an array and as a setting; unset one")) &&
             BPS_ALLOCATE(source->context, *each, source->shape.numbers[side]) &&
             memcpy(*each, graph->minimums[side], source->shape.numbers[side] * sizeof **each);
    } else if (setting->path[0]) {
        ok = read_minimums(source, side, &posed->needs);
    } else if (setting->number > 0) {
        ok = give_all_a_minimum(source, side, setting->number, &posed->needs);
    }
    Absent *absent = &posed->problem.absent[side];
    *absent = (Absent){setting->number > 0 ? membership->nameless : 0,
                       membership->nameless * setting->number};
    for (uint64_t at = 0; at < membership->others.names.count; at++) {
        absent->count += membership->others.numbers[at] > 0;
        absent->need += (uint64_t)membership->others.numbers[at];
    }
    posed->problem.minimums[side] = (Loads){*each, setting->number};
    posed->problem.has_minimums |= setting->is_set || *each;
    return ok;
}

static bool refuse_minimum(Context *context, int side, const char *name, uint32_t minimum,
                           uint32_t capacity) {
    return BPS_BAD_INPUT(context,
                         "the %s vertex '%.200s' has a minimum of %" PRIu32
                         " but a capacity of %" PRIu32
                         "; raise --%scapacity, or lower --%smin-load",
                         side_word(side), name, minimum, capacity, PREFIXES[side], PREFIXES[side]);
}

static bool check_minimums(const Posed *posed, int side, const Attributes *capacities) {
    const Problem *problem = &posed->problem;
    Source *source = problem->source;
    char name[BPSTREAM_MAX_NAME + 1];
    for (uint32_t vertex = 0; problem->has_minimums && vertex < source->shape.numbers[side];
         vertex++) {
        if (minimum_of(problem, side, vertex) > capacity_of(problem, side, vertex)) {
            return bps_find_name(source, side, vertex, name) &&
                   refuse_minimum(source->context, side, name, minimum_of(problem, side, vertex),
                                  capacity_of(problem, side, vertex));
        }
    }
    const Attributes *others = &posed->needs.memberships[side].others;
    const Loads *numbered = &problem->capacities[side];
    for (uint64_t at = 0; at < others->names.count; at++) {
        const double *stated = attribute_of(capacities, name_at(&others->names, at));
        uint32_t capacity = stated           ? (uint32_t)*stated
                            : numbered->each ? UINT32_MAX
                                             : numbered->all;
        if (others->numbers[at] > capacity) {
            return refuse_minimum(source->context, side,
                                  bps_name_text(name_at(&others->names, at), name),
                                  (uint32_t)others->numbers[at], capacity);
        }
    }
    return true;
}

/* By the mean degree, which takes no read. */
static bool mostly_exceed_degrees(const Problem *problem, int side) {
    const Shape *shape = &problem->source->shape;
    uint64_t degree = shape->edges / max64(shape->linked[side], 1);
    uint64_t count = 0;
    for (uint64_t vertex = 0; problem->capacities[side].each && vertex < shape->numbers[side];
         vertex++) {
        count += capacity_of(problem, side, vertex) > degree;
    }
    return problem->capacities[side].each ? 2 * count > shape->linked[side]
                                          : problem->capacities[side].all > degree;
}

bool bps_pose_loads(const bpstream_graph *graph, Posed *posed) {
    Source *source = graph->source;
    const Problem *problem = &posed->problem;
    bool ok = bps_check_default_capacities(source->context);
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        Attributes capacities = {0};
        ok = find_capacities(graph, side, posed, &capacities) &&
             find_minimums(graph, side, posed) && check_minimums(posed, side, &capacities);
        bps_attributes_free(&capacities);
    }
    ok = ok && (!has_loads(problem) || bps_measure(source));
    if (ok && has_loads(problem) && source->shape.edges > 0 &&
        mostly_exceed_degrees(problem, ONLINE) && mostly_exceed_degrees(problem, OFFLINE)) {
        bps_warn_of_input(
            source->context,
            "warning: on both sides most capacities exceed the vertex's edges, as supplies and "
            "demands do; an edge is used at most once here, so no amounts are shipped");
    }
    return ok;
}

void bps_needs_free(Needs *needs) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(needs->minimums[side]);
        bps_membership_free(&needs->memberships[side]);
    }
    *needs = (Needs){0};
}
