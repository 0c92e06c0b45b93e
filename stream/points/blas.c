#include "stream/points/blas.h"

#include "base/ledger.h"

#include <dlfcn.h>
#include <stdlib.h>

#define SONAME "libopenblas.so.0"
/* Fewer are done before the library is loaded. */
#define LEAST_MULTIPLICATIONS 0x1p28
/* What it makes resident. */
#define LIBRARY_BYTES (6 * MIB)
#define THREAD_BYTES (3 * MIB)

enum { ROW_MAJOR = 101, AS_IT_IS = 111, TURNED = 112 };

static bool find_function(void *library, const char *name, void *function) {
    void *address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

void bps_multiplier_open(Multiplier *multiplier, Context *context, double multiplications,
                         unsigned threads) {
    *multiplier =
        (Multiplier){context, bps_choose_kernels(context->settings.vector), NULL, NULL, NULL, 0, 0};
    uint64_t bytes = LIBRARY_BYTES + threads * THREAD_BYTES;
    if (!context->settings.vector || multiplications < LEAST_MULTIPLICATIONS ||
        bps_memory_left(context) < 4 * bytes) {
        return;
    }
    const char *path = secure_getenv("BPSTREAM_OPENBLAS");
    void *library = dlopen(path && *path ? path : SONAME, RTLD_LAZY | RTLD_NODELETE);
    int (*get_threads)(void);
    int (*threading)(void);
    /* A build without threads is not safe to call from several. */
    if (library && find_function(library, "cblas_sgemm", &multiplier->sgemm) &&
        find_function(library, "openblas_set_num_threads", &multiplier->set_threads) &&
        find_function(library, "openblas_get_num_threads", &get_threads) &&
        find_function(library, "openblas_get_parallel", &threading) &&
        (threads == 1 || threading() == 1) && bps_charge(context, bytes)) {
        multiplier->library = library;
        multiplier->charged = bytes;
        multiplier->threads_before = get_threads();
        multiplier->set_threads(1);
    } else if (library) {
        (void)dlclose(library); /* it stays loaded either way */
    }
}

void bps_multiplier_close(Multiplier *multiplier) {
    if (!multiplier->library) {
        return;
    }
    /* 1 may be the doing of another job, which will undo it. */
    if (multiplier->threads_before > 1) {
        multiplier->set_threads(multiplier->threads_before);
    }
    bps_refund(multiplier->context->ledger, multiplier->charged);
    (void)dlclose(multiplier->library);
    multiplier->library = NULL;
}

void bps_multiply(const Multiplier *multiplier, const Multiplication *job) {
    if (!multiplier->library) {
        multiplier->kernels->multiply(job);
    } else if (job->rows > 0) {
        multiplier->sgemm(ROW_MAJOR, AS_IT_IS, TURNED, (int)job->rows, (int)job->columns,
                          (int)job->depth, 1, job->left, (int)job->depth, job->right,
                          (int)job->depth, 0, job->products, (int)job->columns);
    }
}
