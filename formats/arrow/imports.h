/* The caller's Arrow streams, which a context holds under names that serve as paths. */
#ifndef BPS_FORMATS_ARROW_IMPORTS_H
#define BPS_FORMATS_ARROW_IMPORTS_H

#include "formats/arrow/frame.h"

/* Takes over the stream, on failure too. NULL withdraws the name. */
bool bps_import(Context *context, const char *name, ArrowStream *stream, bool at_once);
void bps_withdraw_imports(Context *context);
/* `bytes` becomes a frame, or NULL if no stream has that name. Free it on failure too. */
bool bps_open_import(Context *context, const char *name, ByteStream **bytes);

#endif
