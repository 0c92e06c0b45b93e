#ifndef BPS_FORMATS_TABLE_FRAME_SURVEY_H
#define BPS_FORMATS_TABLE_FRAME_SURVEY_H

#include "formats/table/table.h"

/* Describes a text's frame by a sketch, and tells the frame which fields are used. For points that
 * is left to the caller, who chooses them from two tables. */
bool bps_survey_frame(Text *text, const Request *request, Table *table);

#endif
