/* The files behind the paths that name a graph. */
#ifndef BPS_FORMATS_WRAPPERS_FOLDER_H
#define BPS_FORMATS_WRAPPERS_FOLDER_H

#include "base/context.h"

/* All zeros is an empty list. */
typedef struct {
    char **paths;
    size_t count;
    size_t capacity;
    char partition[PATH_MAX]; /* the first folder that is named as key=value */
} PathList;

/* Adds a file as it is, and for a folder the data files in and below it, in name order. */
bool bps_add_files(Context *context, PathList *list, const char *path);
void bps_paths_free(PathList *list);

#endif
