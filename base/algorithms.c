#include "base/algorithms.h"

const AlgorithmInfo bps_algorithms[ALGORITHM_COUNT] = {
    [CATEGORY_ADVICE] = {"category-advice", 0}, [GREEDY] = {"greedy", RUNS_ONLINE},
    [RANKING] = {"ranking", RUNS_ONLINE},       [RANDOM] = {"random", RUNS_ONLINE},
    [MIN_DEGREE] = {"min-degree", RUNS_ONLINE}, [MIN_GREEDY] = {"min-greedy", 0},
    [MIN_RANKING] = {"min-ranking", 0},         [PUSH_RELABEL] = {"push-relabel", 0},
    [BALANCE] = {"balance", RUNS_ONLINE},       [AUCTION] = {"auction", 0},
};
