#include "stream/points/blas.h"

#include "base/ledger.h"
#include "base/loader.h"

/* Fewer are done before the library is loaded. */
#define LEAST_MULTIPLICATIONS 0x1p28
/* What it makes resident. */
#define LIBRARY_BYTES (6 * MIB)
#define THREAD_BYTES (3 * MIB)

enum { ROW_MAJOR = 101, AS_IT_IS = 111, TURNED = 112 };

static const Symbol SYMBOLS[] = {{"cblas_sgemm", offsetof(Openblas, sgemm)},
                                 {"openblas_set_num_threads", offsetof(Openblas, set_threads)},
                                 {"openblas_get_num_threads", offsetof(Openblas, get_threads)},
                                 {"openblas_get_parallel", offsetof(Openblas, threading)}};
static const SharedLibrary OPENBLAS = {"libopenblas.so.0", "BPSTREAM_OPENBLAS", SYMBOLS,
                                       COUNT_OF(SYMBOLS)};

void bps_multiplier_open(Multiplier *multiplier, Context *context, double multiplications,
                         unsigned threads) {
    *multiplier = (Multiplier){context, .kernels = bps_choose_kernels(context->settings.vector)};
    uint64_t bytes = LIBRARY_BYTES + threads * THREAD_BYTES;
    if (!context->settings.vector || multiplications < LEAST_MULTIPLICATIONS ||
        bps_memory_left(context) < 4 * bytes) {
        return;
    }
    Openblas blas;
    Error ignored;
    /* A build without threads is not safe to call from several. */
    if (bps_load_library(&OPENBLAS, &blas, &ignored) && (threads == 1 || blas.threading() == 1) &&
        bps_charge(context, bytes)) {
        multiplier->blas = blas;
        multiplier->charged = bytes;
        multiplier->threads_before = blas.get_threads();
        blas.set_threads(1);
    }
}

void bps_multiplier_close(Multiplier *multiplier) {
    if (!multiplier->blas.sgemm) {
        return;
    }
    /* 1 may be the doing of another job, which will undo it. */
    if (multiplier->threads_before > 1) {
        multiplier->blas.set_threads(multiplier->threads_before);
    }
    bps_refund(multiplier->context->ledger, multiplier->charged);
    multiplier->blas = (Openblas){0};
}

void bps_multiply(const Multiplier *multiplier, const Multiplication *job) {
    if (!multiplier->blas.sgemm) {
        multiplier->kernels->multiply(job);
    } else if (job->rows > 0) {
        multiplier->blas.sgemm(ROW_MAJOR, AS_IT_IS, TURNED, (int)job->rows, (int)job->columns,
                               (int)job->depth, 1, job->left, (int)job->depth, job->right,
                               (int)job->depth, 0, job->products, (int)job->columns);
    }
}
