#include "base/algorithms.h"

#include "base/error.h"

const AlgorithmInfo bps_algorithms[ALGORITHM_COUNT] = {
    [CATEGORY_ADVICE] = {"category-advice", ADVICE_METHOD, BY_CATEGORY,
                         TAKES_PASSES | TAKES_CAPACITIES},
    [GREEDY] = {"greedy", ADVICE_METHOD, BY_WEIGHT,
                RUNS_ONLINE | TAKES_CAPACITIES | TAKES_VERTEX_WEIGHTS | TAKES_EDGE_WEIGHTS},
    [RANKING] = {"ranking", ONE_PASS_METHOD, BY_RANK,
                 RUNS_ONLINE | TAKES_CAPACITIES | TAKES_VERTEX_WEIGHTS},
    [RANDOM] = {"random", ONE_PASS_METHOD, BY_CHANCE, RUNS_ONLINE | TAKES_CAPACITIES},
    [MIN_DEGREE] = {"min-degree", ONE_PASS_METHOD, BY_DEGREE,
                    RUNS_ONLINE | TAKES_CAPACITIES | NEEDS_TYPES},
    [MIN_GREEDY] = {"min-greedy", MIN_ORDER_METHOD, BY_CHANCE, NEEDS_SIZES},
    [MIN_RANKING] = {"min-ranking", MIN_ORDER_METHOD, BY_RANK, NEEDS_SIZES},
    [PUSH_RELABEL] = {"push-relabel", LABEL_METHOD, BY_PRICE, TAKES_PASSES | NEEDS_SIZES},
    [BALANCE] = {"balance", ONE_PASS_METHOD, BY_LOAD, RUNS_ONLINE | TAKES_CAPACITIES | NEEDS_SIZES},
    [AUCTION] = {"auction", AUCTION_METHOD, BY_PRICE,
                 TAKES_PASSES | TAKES_CAPACITIES | TAKES_VERTEX_WEIGHTS | TAKES_EDGE_WEIGHTS |
                     NEEDS_WEIGHTS | NEEDS_SIZES},
};

AlgorithmList bps_list_algorithms(unsigned wanted, unsigned unwanted) {
    const char *names[ALGORITHM_COUNT];
    size_t count = 0;
    for (Algorithm algorithm = 0; algorithm < ALGORITHM_COUNT; algorithm++) {
        if (has_traits(algorithm, wanted) && !(bps_algorithms[algorithm].traits & unwanted)) {
            names[count++] = bps_algorithm_name(algorithm);
        }
    }
    AlgorithmList list = {""};
    for (size_t at = 0; at < count; at++) {
        const char *separator = at + 1 < count ? ", " : " or ";
        bps_append(list.text, sizeof list.text, "%s%s", at ? separator : "", names[at]);
    }
    return list;
}
