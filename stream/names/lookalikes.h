/* Finds names that differ only in letter case or in their blanks, among the first few thousand
 * that are added. */
#ifndef BPS_STREAM_NAMES_LOOKALIKES_H
#define BPS_STREAM_NAMES_LOOKALIKES_H

#include "stream/names/list.h"

enum { MOST_LOOKALIKES = 1 << 13, MOST_LOOKALIKE_BYTES = 1 << 18 };

/* All zeros is empty. */
typedef struct {
    NameList names;
    uint32_t *slots; /* bits of the folded name's hash, above its number + 1 */
    size_t mask;
    uint64_t *endings; /* a filter of the folded names' last bytes */
} Lookalikes;

static inline bool lookalikes_are_full(const Lookalikes *set) {
    return set->names.count == MOST_LOOKALIKES || set->names.texts_used > MOST_LOOKALIKE_BYTES;
}

/* The names here are texts. Of two lookalikes, at least one is not folded. */
bool bps_is_folded(Name name);
bool bps_lookalikes_add(Context *context, Lookalikes *set, Name name);
/* One that is not the name itself. */
bool bps_find_lookalike(const Lookalikes *set, Name name, Name *twin);
/* Of two lookalikes, in words. */
const char *bps_difference_between(Name first, Name second);
void bps_lookalikes_free(Lookalikes *set);

#endif
