// Times LEMON's network simplex or cost scaling, without the loading, on a weighted Matrix Market
// file of whole numbers.
#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <string>
#include <unistd.h>

namespace {

using Graph = lemon::SmartDigraph;

struct Loads {
    int minimum = 0;
    int capacity = 1;
};

// Each row sends one unit to the sink: through a column, or else straight, at a penalty.
struct Flow {
    Graph graph;
    Graph::ArcMap<int> minimums{graph};
    Graph::ArcMap<int> capacities{graph};
    Graph::ArcMap<long long> costs{graph};
    Graph::NodeMap<int> supplies{graph};
    int edges = 0;
};

void add_arc(Flow &flow, int from, int to, Loads loads, long long cost) {
    const Graph::Arc arc = flow.graph.addArc(Graph::nodeFromId(from), Graph::nodeFromId(to));
    flow.minimums[arc] = loads.minimum;
    flow.capacities[arc] = loads.capacity;
    flow.costs[arc] = cost;
}

bool load(const char *path, Loads loads, bool minimizes, Flow &flow) {
    std::ifstream file(path);
    std::string banner;
    int rows = 0;
    int columns = 0;
    std::getline(file, banner);
    file >> rows >> columns >> flow.edges;
    const int sink = rows + columns;
    for (int node = 0; node <= sink; node++) {
        flow.supplies[flow.graph.addNode()] = node == sink ? -rows : static_cast<int>(node < rows);
    }
    long long largest = 0;
    for (int edge = 0; edge < flow.edges; edge++) {
        int row = 0;
        int column = 0;
        long long weight = 0;
        file >> row >> column >> weight;
        add_arc(flow, row - 1, rows + column - 1, Loads{}, minimizes ? weight : -weight);
        largest = std::max(largest, weight);
    }
    for (int node = 0; node < sink; node++) {
        add_arc(flow, node, sink, node < rows ? Loads{} : loads,
                node < rows && minimizes ? largest * rows : 0);
    }
    return !file.fail();
}

template <typename Solver> bool solve(const Flow &flow, bool minimizes) {
    const auto started = std::chrono::steady_clock::now();
    Solver solver(flow.graph);
    if (solver.lowerMap(flow.minimums)
            .upperMap(flow.capacities)
            .costMap(flow.costs)
            .supplyMap(flow.supplies)
            .run() != Solver::OPTIMAL) {
        return false;
    }
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;
    long long cost = 0;
    for (int edge = 0; edge < flow.edges; edge++) {
        cost += solver.flow(Graph::arcFromId(edge)) * flow.costs[Graph::arcFromId(edge)];
    }
    std::cout << R"({"seconds": )" << taken.count() << R"(, "weight": )"
              << (minimizes ? cost : -cost) << "}\n";
    return true;
}

} // namespace

int main(int argc, char **argv) {
    Flow flow;
    const bool minimizes = argc == 7 && std::string(argv[5]) == "minimize";
    if (argc != 7 ||
        !load(argv[2], Loads{std::stoi(argv[3]), std::stoi(argv[4])}, minimizes, flow)) {
        std::cerr << "usage: lemon_peer simplex|scaling FILE MINIMUM CAPACITY weights|minimize "
                     "MOST_SECONDS\n";
        return 2;
    }
    alarm(static_cast<unsigned>(std::stoi(argv[6])));
    const bool solved = std::string(argv[1]) == "simplex"
                            ? solve<lemon::NetworkSimplex<Graph, int, long long>>(flow, minimizes)
                            : solve<lemon::CostScaling<Graph, int, long long>>(flow, minimizes);
    return solved ? 0 : 1;
}
