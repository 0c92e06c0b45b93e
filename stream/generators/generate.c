#include "base/memory.h"
#include "stream/generators/family.h"
#include "stream/generators/generators.h"
#include "stream/generators/weights.h"

#include <inttypes.h>

/* Every family takes this key too: it renames the offline side and reorders the arrivals. */
static const Key SHUFFLE = {"shuffle", 0, 1, 0};

typedef struct {
    Source source;
    const Family *family;
    uint64_t values[MAX_KEYS + 1]; /* the last is SHUFFLE's */
    WeightKind weights;
    uint64_t seed;
} Generator;

/* `names` is NULL without a shuffle. */
static bool add_weighted(const Generator *generator, Row *row, uint32_t online,
                         const Permutation *names, ValuedRecord *record) {
    uint64_t key = random_key(generator->seed, FOR_WEIGHTS);
    bool ok = true;
    for (size_t at = 0; ok && at < row->set.count; at++) {
        uint32_t offline = row->set.values[at];
        ok = bps_record_add(row->context, record, names ? bps_permute(names, offline) : offline,
                            row->nearness
                                ? row->nearness->values[at]
                                : bps_draw_weight(generator->weights, key, online, offline));
    }
    return ok;
}

static bool produce_records(Source *source, Blocker *blocker) {
    const Generator *generator = (Generator *)source;
    const uint64_t *numbers = source->shape.numbers;
    bool shuffle = generator->values[MAX_KEYS];
    uint64_t key = random_key(generator->seed, FOR_SHUFFLES);
    const Permutation arrivals = bps_permutation(numbers[ONLINE], random_at(key, ONLINE));
    const Permutation names = bps_permutation(numbers[OFFLINE], random_at(key, OFFLINE));
    SortedSet nearness = {0};
    ValuedRecord weighted = {0};
    Row row = {.context = source->context,
               .blocker = shuffle || generator->weights ? NULL : blocker,
               .nearness = generator->weights == WEIGHTS_NEARNESS ? &nearness : NULL,
               .seed = random_key(generator->seed, FOR_GRAPHS),
               .hubs = bps_permutation(numbers[OFFLINE], key)};
    bool ok = !generator->family->prepare || generator->family->prepare(generator->values, &row);
    for (uint64_t online = 0; ok && online < numbers[ONLINE]; online++) {
        row.set.count = nearness.count = 0;
        uint32_t original = shuffle ? bps_permute(&arrivals, online) : (uint32_t)online;
        ok = generator->family->record(generator->values, original, &row);
        if (generator->weights) {
            ok = ok &&
                 add_weighted(generator, &row, original, shuffle ? &names : NULL, &weighted) &&
                 bps_blocker_take_valued(source->context, blocker, &weighted);
            continue;
        }
        for (size_t at = 0; shuffle && at < row.set.count; at++) {
            row.set.values[at] = bps_permute(&names, row.set.values[at]);
        }
        ok = ok && (!shuffle || bps_set_settle(source->context, &row.set)) &&
             blocker_add_record(blocker, row.set.values, row.set.count);
    }
    bps_set_free(&row.set);
    bps_set_free(&nearness);
    bps_free(weighted.edges);
    bps_free(row.table);
    return ok;
}

static bool scan_generator(Source *source, const Visitor *visitor) {
    return bps_scan_by_records(source, visitor, produce_records);
}

static const Family *find_family(Context *context, const char *name, bool *is_random) {
    const Family *const lists[] = {bps_paper_families, bps_random_families, bps_shaped_families};
    char known[256] = "";
    for (size_t list = 0; list < COUNT_OF(lists); list++) {
        *is_random = lists[list] == bps_random_families;
        for (const Family *family = lists[list]; family->name; family++) {
            if (strcmp(family->name, name) == 0) {
                return family;
            }
            bps_append(known, sizeof known, "%s%s", *known ? ", " : "", family->name);
        }
    }
    BPS_BAD_USAGE(context, "there is no family '%.80s'; choose from %s", name, known);
    return NULL;
}

static const Key *key_at(const Family *family, size_t index) {
    return index < MAX_KEYS ? &family->keys[index] : &SHUFFLE;
}

static bool refuse_key(Context *context, const Family *family, const char *problem,
                       const char *key) {
    char usage[160] = "";
    for (size_t index = 0; index <= MAX_KEYS; index++) {
        const Key *known = key_at(family, index);
        if (known->name) {
            bps_append(usage, sizeof usage, known->fallback == REQUIRED ? " %s=N" : " [%s=N]",
                       known->name);
        }
    }
    return BPS_BAD_USAGE(context, "%s %s '%.80s'; give%s [weights=KIND]", family->name, problem,
                         key, usage);
}

static bool assign_weights(Context *context, Generator *generator, const char *kind) {
    bool has_places = strcmp(generator->family->name, "geometric") == 0;
    for (WeightKind known = 0; bps_weight_kinds[known]; known++) {
        if (strcmp(kind, bps_weight_kinds[known]) == 0 &&
            (has_places || known != WEIGHTS_NEARNESS)) {
            bool repeated = generator->weights != WEIGHTS_NONE;
            generator->weights = known;
            generator->source.shape.has_values = generator->source.gives_values =
                known != WEIGHTS_NONE;
            return !repeated ||
                   refuse_key(context, generator->family, "is given twice the key", "weights");
        }
    }
    return BPS_BAD_USAGE(context,
                         "%s cannot have 'weights=%.40s'; give uniform, stars, product or offline, "
                         "or nearness with geometric",
                         generator->family->name, kind);
}

static bool assign_key(Context *context, Generator *generator, const char *assignment,
                       bool *given) {
    const Family *family = generator->family;
    size_t length = strcspn(assignment, "=");
    if (strncmp(assignment, "weights=", strlen("weights=")) == 0) {
        return assign_weights(context, generator, assignment + length + 1);
    }
    for (size_t index = 0; index <= MAX_KEYS; index++) {
        const Key *key = key_at(family, index);
        if (!key->name || strlen(key->name) != length ||
            strncmp(key->name, assignment, length) != 0) {
            continue;
        }
        const char *text = assignment + length + (assignment[length] == '=');
        uint64_t *value = &generator->values[index];
        if (!bps_parse_unsigned(text, strlen(text), value) || *value < key->least ||
            *value > key->most) {
            return BPS_BAD_USAGE(context,
                                 "%s cannot have '%.80s'; give %s a whole number from %" PRIu64
                                 " to %" PRIu64,
                                 family->name, assignment, key->name, key->least, key->most);
        }
        bool repeated = given[index];
        given[index] = true;
        return !repeated || refuse_key(context, family, "is given twice the key", key->name);
    }
    return refuse_key(context, family, "has no key", assignment);
}

static bool configure(Context *context, Generator *generator, const char *const *keys,
                      size_t count) {
    const Family *family = generator->family;
    bool given[MAX_KEYS + 1] = {false};
    for (size_t at = 0; at < count; at++) {
        if (!assign_key(context, generator, keys[at], given)) {
            return false;
        }
    }
    for (size_t index = 0; index < MAX_KEYS && family->keys[index].name; index++) {
        uint64_t fallback = family->keys[index].fallback;
        if (!given[index] && fallback == REQUIRED) {
            return refuse_key(context, family, "needs the key", family->keys[index].name);
        }
        if (!given[index]) {
            generator->values[index] = fallback == AS_FIRST_KEY ? generator->values[0] : fallback;
        }
    }
    Shape *shape = &generator->source.shape;
    const char *problem = family->size(generator->values, shape->numbers);
    if (!problem && max64(shape->numbers[ONLINE], shape->numbers[OFFLINE]) > MAX_VERTICES) {
        problem = "a side has at most 2^32 - 2 vertices";
    }
    memcpy(shape->vertices, shape->numbers, sizeof shape->vertices);
    return !problem ||
           BPS_BAD_USAGE(context, "%s cannot have these keys; %s", family->name, problem);
}

Source *bps_generate(Context *context, const char *family, const char *const *keys, size_t count,
                     uint64_t *edges) {
    static const SourceType TYPE = {.scan = scan_generator};
    Generator *generator = bps_source_new(context, &TYPE, sizeof *generator, 0, 0);
    if (!generator) {
        return NULL;
    }
    bool is_random;
    generator->seed = context->settings.seed;
    generator->family = find_family(context, family, &is_random);
    if (!generator->family || !configure(context, generator, keys, count)) {
        bps_source_free(&generator->source);
        return NULL;
    }
    *edges = is_random ? generator->values[0] * generator->values[1] : UINT64_MAX;
    return &generator->source;
}
