/* The names of one side while a graph is packed, in bounded memory.
 *
 * Each name gets a 32-bit ticket at once, before name order is known. An integer below 2^31 is its
 * own ticket, for as long as the set of those fits its share. Any other name's is 2^31 plus its
 * number in a table. A full table is written out as a sorted run, and a new epoch of tickets
 * begins. Sealing merges the runs, and so finds each ticket's vertex number, epoch by epoch. */
#ifndef BPS_FORMATS_BUILD_SIDE_H
#define BPS_FORMATS_BUILD_SIDE_H

#include "base/spool.h"
#include "formats/build/interner.h"
#include "formats/build/name_watch.h"
#include "stream/names/set.h"
#include "stream/packed/writer.h"

typedef struct {
    Spool records;
    Spool numbers; /* each ticket's, once merged */
    uint64_t count;
} NameRun;

/* All zeros is an empty side. */
typedef struct {
    const char *label;
    uint64_t small_bytes; /* what the set of small integers may take */
    uint64_t merge_bytes;
    /* Its names arrive as records, and are numbered in that order. With `is_mirrored`, edges name
     * it too; those that get no record come last, in name order. */
    bool has_records;
    bool is_mirrored;

    NameSet small;
    bool is_frozen; /* that set takes no more sparse members */
    Interner table;
    uint64_t largest; /* of the table's names; UINT64_MAX for a text */
    NameRun *runs;
    size_t run_count;
    size_t run_capacity;
    uint64_t largest_run;
    size_t shared_bytes; /* at the start of every run's keys */
    uint8_t first_record[RECORD_HEADER_BYTES + BPSTREAM_MAX_NAME + 1];
    SpoolFile file;
    NameWatch watch;

    /* The names by number: consecutive integers at first, and then those in `listed`. */
    uint64_t count;
    uint64_t first;
    uint64_t consecutive;
    Spool listed;
    uint64_t previous;

    uint64_t limit;    /* once sealed: one more than the largest name if all are small, else 0 */
    uint32_t *numbers; /* by the tickets of one epoch */
} Side;

void bps_side_free(Side *side);

bool bps_side_takes_sparse(Context *context, Side *side, Name name, bool *takes);

/* Whether a name is, or may become, its own ticket. Then it is added with names_add. */
static inline bool side_takes_as_small(Context *context, Side *side, Name name, bool *takes) {
    *takes = names_is_dense(&side->small, name);
    return *takes || name.text || name.value >= SMALL_NAMES ||
           bps_side_takes_sparse(context, side, name, takes);
}

/* For a name that is not taken as small. */
bool bps_side_intern(Context *context, Side *side, Name name, NameKey key, uint32_t *ticket);
/* Gives a record's name the next number. `is_new` is false if this epoch has seen its record. */
bool bps_side_add_record(Context *context, Side *side, Name name, bool *is_new);
/* At the least. */
uint64_t bps_side_count(const Side *side);

/* Tasks; `state` is the side. */
bool bps_side_spill(Context *context, void *state);
bool bps_side_seal(Context *context, void *state);

/* After sealing. An epoch's numbers must be loaded in turn; `by_value` asks for names as numbers.
 */
bool bps_side_load_epoch(Context *context, Side *side, size_t epoch, bool by_value);
bool bps_side_write_names(Context *context, Side *side, PackedWriter *writer, int which);

/* ---- Shared with side_merge.c ---- */

bool bps_side_list(Context *context, Side *side, Name name);

#endif
