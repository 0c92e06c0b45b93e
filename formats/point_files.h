#ifndef BPS_FORMATS_POINT_FILES_H
#define BPS_FORMATS_POINT_FILES_H

#include "formats/build/remarks.h"

/* Two tables or .npy files, the online points first. NULL on failure. */
Source *bps_open_point_files(Context *context, const char *const *paths, size_t count,
                             char *description, size_t capacity, Remarks *remarks);

#endif
