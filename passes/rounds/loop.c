#include "passes/rounds/loop.h"

uint64_t bps_reads_left(const Source *source) {
    uint64_t most = source->context->settings.max_reads;
    return most ? most - min64(most, source->reads) : UINT64_MAX;
}

bool bps_is_close_enough(const Source *source, const Matching *matching) {
    uint64_t bound = matching->upper_bound;
    return (bound - matching->size) * 1000000000 <=
           bound * source->context->settings.within.billionths;
}

bool bps_end_round(Source *source, Matching *matching, bool is_done) {
    if (matching->passes == 0) {
        matching->pass_sizes[matching->passes++] = matching->size;
    }
    bps_report_round(source->context, source->reads, matching->size, matching->upper_bound);
    matching->out_of_reads = !is_done && bps_reads_left(source) == 0;
    return is_done || matching->out_of_reads;
}

void bps_note_gap(GapHistory *history, const Matching *matching) {
    uint64_t gap = matching->upper_bound - matching->size;
    bool is_least = history->rounds == 0 || gap < history->least;
    history->least = is_least ? gap : history->least;
    history->rounds_since_least = is_least ? 0 : history->rounds_since_least + 1;
    history->gaps[history->rounds++ % GAP_MEMORY] = gap;
}

bool bps_gap_lingers(const GapHistory *history, unsigned rounds_ago, unsigned percent) {
    uint64_t latest = history->rounds - 1;
    return history->rounds > rounds_ago &&
           100 * history->gaps[latest % GAP_MEMORY] >
               percent * history->gaps[(latest - rounds_ago) % GAP_MEMORY];
}
