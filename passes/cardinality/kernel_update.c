/* The rows change in place, as a second copy would halve the kernel that a given memory holds. */
#include "passes/cardinality/kernel_update.h"

#include "base/memory.h"
#include "base/random.h"
#include "base/sort.h"

enum { AHEAD = 32, EXACT_BITS = 6, GRADES = 2 * 33 << EXACT_BITS };

/* Gains in order, with their leading bits kept as in a floating-point number. */
static size_t grade_of(int32_t gain) {
    uint64_t size = (uint64_t)(gain < 0 ? -(int64_t)gain : gain);
    unsigned shift = (unsigned)max64(bit_length(size), EXACT_BITS + 1) - EXACT_BITS - 1;
    size_t grade = ((size_t)shift << EXACT_BITS) + (size >> shift);
    return gain < 0 ? GRADES / 2 - grade : GRADES / 2 + grade;
}

static inline size_t grade_at(const Kernel *kernel, uint32_t online, uint64_t edge,
                              uint64_t edges) {
    const uint32_t *targets = kernel->graph.edges[ONLINE].targets;
    prefetch(&kernel->potentials[OFFLINE][targets[min64(edge + AHEAD, edges - 1)]]);
    size_t grade = grade_of(kernel_gain(kernel, online, targets[edge]));
    return bitset_has(kernel->is_essential, edge) ? GRADES : grade;
}

static void drop_flattest(Kernel *kernel, uint64_t excess) {
    Adjacency *rows = &kernel->graph.edges[ONLINE];
    uint64_t edges = kernel_edges(kernel);
    uint64_t counts[GRADES + 1] = {0};
    for (uint32_t online = 0; online < rows->rows; online++) {
        for (uint64_t edge = rows->starts[online]; edge < rows->starts[online + 1]; edge++) {
            counts[grade_at(kernel, online, edge, edges)]++;
        }
    }
    size_t border = 0;
    for (; counts[border] < excess; border++) {
        excess -= counts[border];
    }
    uint64_t kept = 0;
    for (uint64_t online = 0, edge = 0; online < rows->rows; rows->starts[++online] = kept) {
        for (; edge < rows->starts[online + 1]; edge++) {
            size_t grade = grade_at(kernel, (uint32_t)online, edge, edges);
            /* An even choice among those of the last grade (Knuth's Algorithm S). */
            bool drops = grade == border && scale_draw(mix64(edge), counts[border]--) < excess;
            excess -= drops;
            rows->targets[kept] = rows->targets[edge];
            kept += !drops & (grade >= border);
        }
    }
}

/* Moves each row up, and puts its online picks behind it. The gap left before it is for the offline
 * picks, and `gaps` has its length. */
static void spread_rows(Kernel *kernel, const GeneratedColumns *generated, const uint32_t *gaps,
                        uint64_t online_picks) {
    Adjacency *rows = &kernel->graph.edges[ONLINE];
    uint64_t end = kernel_edges(kernel) + generated->total;
    for (uint32_t online = rows->rows; online-- > 0;) {
        uint64_t degree = row_degree(rows, online);
        rows->starts[online + 1] = end;
        end -= generated->counts[online];
        online_picks -= generated->counts[online];
        memcpy(rows->targets + end, generated->targets + online_picks,
               generated->counts[online] * sizeof(uint32_t));
        end -= degree;
        memmove(rows->targets + end, rows->targets + rows->starts[online],
                degree * sizeof(uint32_t));
        end -= gaps[online];
    }
}

/* Sorts each row, and closes up where two vertices picked the same edge. */
static bool tidy_rows(Kernel *kernel) {
    Adjacency *rows = &kernel->graph.edges[ONLINE];
    uint64_t kept = 0;
    for (uint64_t online = 0, begin = 0; online < rows->rows; rows->starts[++online] = kept) {
        uint32_t *row = rows->targets + begin;
        size_t degree = rows->starts[online + 1] - begin;
        bps_sort_in_place(row, degree);
        for (size_t at = 0; at < degree; at++) {
            uint32_t offline = row[at];
            rows->targets[kept] = offline;
            kept += at + 1 == degree || offline != row[at + 1];
        }
        begin += degree;
    }
    return bps_keep_going(kernel->context);
}

bool bps_kernel_update(Kernel *kernel, GeneratedColumns *generated) {
    Adjacency *rows = &kernel->graph.edges[ONLINE];
    uint32_t *gaps;
    if (!BPS_ALLOCATE(kernel->context, gaps, rows->rows)) {
        return false;
    }
    if (kernel_edges(kernel) + generated->total > kernel->edge_budget) {
        drop_flattest(kernel, kernel_edges(kernel) + generated->total - kernel->edge_budget);
    }
    uint64_t online_picks = generated->total;
    for (uint64_t at = 0; at < (uint64_t)rows->columns * OFFLINE_COLUMNS; at++) {
        uint32_t online =
            *offline_column(&generated->offline[at / OFFLINE_COLUMNS], at % OFFLINE_COLUMNS);
        if (online != NO_VERTEX) {
            gaps[online]++;
            online_picks--;
        }
    }
    spread_rows(kernel, generated, gaps, online_picks);
    for (uint64_t at = (uint64_t)rows->columns * OFFLINE_COLUMNS; at-- > 0;) {
        uint32_t online =
            *offline_column(&generated->offline[at / OFFLINE_COLUMNS], at % OFFLINE_COLUMNS);
        if (online != NO_VERTEX) {
            rows->targets[rows->starts[online] + --gaps[online]] = (uint32_t)(at / OFFLINE_COLUMNS);
        }
    }
    bps_free(gaps);
    return tidy_rows(kernel);
}
