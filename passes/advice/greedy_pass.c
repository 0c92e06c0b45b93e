#include "passes/advice/greedy_pass.h"

void bps_learn_of_taken(void *pass, uint64_t bit) {
    bitset_add(((GreedyPass *)pass)->taken.shown, bit);
}

bool bps_run_greedy_pass(Source *source, Visitor visitor, uint64_t short_degree) {
    GreedyPass *pass = visitor.state;
    pass->simd = bps_choose_simd(source->context->settings.vector);
    pass->choice = NO_CHOICE;
    visitor.sifter = bps_sifting_pays(source, short_degree) ? visitor.sifter : NULL;
    bool ok = (!visitor.sifter || bps_take_in_batches(source, &pass->taken)) &&
              bps_scan(source, &visitor);
    bps_taken_close(&pass->taken);
    return ok;
}
