/* Tells an archive's graph from the files that collections ship beside it. */
#ifndef BPS_FORMATS_WRAPPERS_MEMBERS_H
#define BPS_FORMATS_WRAPPERS_MEMBERS_H

#include <stdbool.h>

typedef enum {
    MEMBER_GRAPH,
    MEMBER_PART,      /* of a table, as Spark and Hive name them */
    MEMBER_DOUBTFUL,  /* usually no graph, by its name */
    MEMBER_OTHER,     /* certainly none */
    MEMBER_COMPANION, /* of a SuiteSparse matrix: a right-hand side, coordinates or labels */
    MEMBER_OF_WORKBOOK,
    MEMBER_OF_NPZ,
    MEMBER_KINDS
} MemberKind;

MemberKind bps_member_kind(const char *path);
bool bps_may_have_companions(const char *path);
bool bps_has_data_extension(const char *path);
/* Whether `wanted` is the member's path, or the end of it. */
bool bps_member_is(const char *path, const char *wanted);

const char *bps_base_name(const char *path);
/* Without regard to case. Both lists end with NULL. */
bool bps_starts_with_any(const char *text, const char *const *starts);
bool bps_ends_with_any(const char *text, const char *const *ends);

bool bps_is_parquet_name(const char *path);

#endif
