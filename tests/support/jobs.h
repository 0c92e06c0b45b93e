/* Small jobs that between them make every kind of read, and go through every phase. */
#ifndef BPS_TESTS_SUPPORT_JOBS_H
#define BPS_TESTS_SUPPORT_JOBS_H

#include "tests/support/support.h"

typedef struct {
    const char *paths[2]; /* the second is NULL but for points */
    const char *settings;
} SampleJob;

/* The last has no settings. */
extern const SampleJob SAMPLE_JOBS[];

/* In the present folder. Their blocks are so small that most records span some. */
void make_sample_inputs(void);

/* What a job must come to, however it is run. */
typedef struct {
    uint64_t digest; /* of the pairs, the proof, the parts, the bounds and each pass's size */
    uint64_t reads;  /* with those of earlier runs */
    bool is_unfinished;
} Answer;

Answer answer_of(const bpstream_result *result);
/* On one thread, in one run. Leaves "pairs", and any proof in "cover". */
Answer plain_answer(const SampleJob *job);
/* Must succeed. */
bpstream_graph *open_job(Context *context, const SampleJob *job);
void write_result(const bpstream_result *result);
/* Of those two files. */
bpstream_verdict verdict_on(bpstream_graph *graph);

#endif
