/* What stands between a source and a visitor during a read. Only scan.c and shares.c see it. */
#ifndef BPS_STREAM_SCAN_H
#define BPS_STREAM_SCAN_H

#include "stream/guessing.h"
#include "stream/remote_read.h"
#include "stream/sifter.h"

typedef struct Scan Scan;

struct Scan {
    Source *source;
    const Visitor *visitor;
    Sifter sifter;
    bool cuts;        /* it reads the source's whole, and cuts that in place */
    uint64_t *linked; /* NULL, or it counts, and these are the offline vertices with an edge */
    bool guesses;
    bool is_in_step; /* nothing that this rank sifts is stale, so it need not guess */
    Guessing guessing;
    char *scratch;
    size_t scratch_bytes; /* for each thread but the caller's, which comes last and has the rest */
    unsigned threads;
    char *notes; /* for a source that leaves the sifting to the visit */
    size_t notes_capacity;
    Joiner joiner;
    Tally tally;
    /* Where the parts of records go that may span blocks, and then all that has been sifted. */
    bool (*take_part)(Scan *scan, const Block *part);
    bool (*take_sifted)(Scan *scan, const Block *block);
    void *sharing;
};

/* For the source to run. */
Visitor bps_visitor_of(Scan *scan);
/* What those two are in a process that works alone. */
bool bps_join_part(Scan *scan, const Block *part);
bool bps_visit_sifted(Scan *scan, const Block *block);
bool bps_report_scan(const Scan *scan, uint64_t records);

/* shares.c: on every rank in a remote read. */
bool bps_scan_in_shares(Scan *scan);
uint64_t bps_blocks_in_a_share(const Scan *scan);

/* The scans of visitors that keep every edge. */
extern const RemoteRead bps_plain_scan_remote_read;

#endif
