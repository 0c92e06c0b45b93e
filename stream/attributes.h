/* A number for each of some names, and one for all others. */
#ifndef BPS_STREAM_ATTRIBUTES_H
#define BPS_STREAM_ATTRIBUTES_H

#include "stream/source.h"

/* All zeros is an empty table. */
typedef struct {
    NameList names;
    NameIndex index;
    double *numbers;
    size_t capacity;
    uint32_t otherwise;
    bool has_default;    /* an option could set that number */
    bool expects_others; /* so that they get no warning */
} Attributes;

/* NULL for a stranger. Valid until the table grows. */
static inline double *attribute_of(const Attributes *table, Name name) {
    uint32_t at = bps_index_find(&table->index, &table->names, name);
    return at == NO_VERTEX ? NULL : &table->numbers[at];
}

bool bps_attributes_add(Context *context, Attributes *table, Name name, double number);
void bps_attributes_free(Attributes *table);

/* The numbers of a side of a measured source, by vertex. Warns of vertices that the table leaves
 * out, and of names that the graph lacks. NULL on failure. */
double *bps_attributes_by_vertex(const Attributes *table, const char *label, Source *source,
                                 int side);
/* Warns if a name that the graph lacks looks like a vertex that the table leaves out. */
bool bps_warn_of_misspelling(const Attributes *table, const char *label, Source *source, int side);
void bps_warn_of_unlisted(Context *context, const Attributes *table, const char *label, int side,
                          uint64_t unlisted, uint64_t strangers);

#endif
