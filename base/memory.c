#include "base/memory.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define HUGE_PAGE (2 * MIB)
#define CACHE_LINE 64

/* The address sanitizer guards only what comes from malloc. */
#ifdef BPS_HEAP_ONLY
#include <sanitizer/asan_interface.h>
#define MAP_FROM SIZE_MAX
#else
#define ASAN_POISON_MEMORY_REGION(start, length) ((void)(start), (void)(length))
#define MAP_FROM (256 * KIB)
#endif

/* Stands just before the caller's bytes. A mapping gives it a page of its own. */
typedef struct {
    size_t bytes;
    void *block; /* from calloc, unless mapped */
    Ledger *ledger;
    uint64_t counted;
} Header;

static size_t page_bytes(void) {
    return (size_t)getpagesize();
}

static size_t mapping_bytes(size_t bytes) {
    return ((bytes + page_bytes() - 1) / page_bytes() + 1) * page_bytes();
}

/* Places the caller's bytes on a huge page's boundary. Unmapping fails only on a wrong address. */
static Header *map_aligned(size_t bytes, int advice) {
    size_t length = mapping_bytes(bytes);
    size_t slack = bytes >= HUGE_PAGE ? HUGE_PAGE : 0;
    char *start =
        mmap(NULL, length + slack, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) {
        return NULL;
    }
    if (slack) {
        size_t lead = -((uintptr_t)start + page_bytes()) % HUGE_PAGE;
        if (lead) {
            (void)munmap(start, lead);
        }
        start += lead;
        (void)munmap(start + length, slack - lead);
        (void)madvise(start, length, advice); /* only a hint */
    }
    return (Header *)(void *)(start + page_bytes()) - 1;
}

static Header *heap_aligned(size_t bytes) {
    char *block = calloc(1, sizeof(Header) + CACHE_LINE + bytes);
    if (!block) {
        return NULL;
    }
    Header *header = (Header *)(void *)(block + -((uintptr_t)block + sizeof(Header)) % CACHE_LINE);
    header->block = block;
    char *end = (char *)(header + 1) + bytes;
    ASAN_POISON_MEMORY_REGION(end, (size_t)(block + CACHE_LINE - (char *)header));
    return header;
}

static bool total_bytes(uint64_t count, size_t size, size_t *bytes) {
    return !__builtin_mul_overflow(count, size, bytes) && *bytes < SIZE_MAX / 2;
}

static uint64_t with_overhead(uint64_t bytes) {
    return bytes >= MAP_FROM ? mapping_bytes(bytes) : bytes + sizeof(Header) + CACHE_LINE;
}

static void *allocate(Context *context, size_t bytes, uint64_t counted, int advice) {
    if (!bps_charge(context, counted)) {
        return NULL;
    }
    Header *header = bytes >= MAP_FROM ? map_aligned(bytes, advice) : heap_aligned(bytes);
    if (!header) {
        bps_refund(context->ledger, counted);
        bps_out_of_memory(&context->error);
        return NULL;
    }
    *header = (Header){bytes, header->block, context->ledger, counted};
    return header + 1;
}

void *bps_allocate(Context *context, uint64_t count, size_t size) {
    size_t bytes;
    if (!total_bytes(count, size, &bytes)) {
        bps_out_of_memory(&context->error);
        return NULL;
    }
    return allocate(context, bytes, with_overhead(bytes), MADV_HUGEPAGE);
}

void *bps_allocate_sparse(Context *context, size_t bytes, uint64_t counted) {
    return allocate(context, bytes, counted, MADV_NOHUGEPAGE);
}

void bps_free(void *memory) {
    if (!memory) {
        return;
    }
    Header *header = (Header *)memory - 1;
    bps_refund(header->ledger, header->counted);
    if (header->bytes >= MAP_FROM) {
        (void)munmap((char *)memory - page_bytes(), mapping_bytes(header->bytes));
    } else {
        free(header->block);
    }
}

/* Moves pages instead of copying them, so growth never holds an array twice. */
static void *extend_mapping(Context *context, void *memory, size_t old_bytes, size_t bytes) {
    uint64_t more = mapping_bytes(bytes) - mapping_bytes(old_bytes);
    if (!bps_charge(context, more)) {
        return NULL;
    }
    /* At any other boundary its huge pages would be split. */
    Header *aligned = map_aligned(bytes, MADV_NORMAL);
    char *place = aligned ? (char *)(aligned + 1) - page_bytes() : NULL;
    char *start = mremap((char *)memory - page_bytes(), mapping_bytes(old_bytes),
                         mapping_bytes(bytes), MREMAP_MAYMOVE | (place ? MREMAP_FIXED : 0), place);
    if (start == MAP_FAILED) {
        if (place) {
            (void)munmap(place, mapping_bytes(bytes));
        }
        bps_refund(context->ledger, more);
        bps_out_of_memory(&context->error);
        return NULL;
    }
    Header *header = (Header *)(void *)(start + page_bytes()) - 1;
    header->bytes = bytes;
    header->counted += more;
    return header + 1;
}

/* What is cut off the last page must be zero when the array grows again. */
static void shrink_mapping(char *memory, size_t old_bytes, size_t bytes) {
    size_t kept = mapping_bytes(bytes) - page_bytes();
    memset(memory + bytes, 0, min64(kept, old_bytes) - bytes);
    if (mapping_bytes(old_bytes) > mapping_bytes(bytes)) {
        (void)munmap(memory + kept, mapping_bytes(old_bytes) - mapping_bytes(bytes));
    }
    Header *header = (Header *)(void *)memory - 1;
    bps_refund(header->ledger, header->counted - mapping_bytes(bytes));
    header->counted = mapping_bytes(bytes);
    header->bytes = bytes;
}

bool bps_resize(Context *context, void *pointer, uint64_t count, size_t size) {
    void *old;
    memcpy(&old, pointer, sizeof old);
    size_t old_bytes = old ? ((Header *)old - 1)->bytes : 0;
    size_t bytes;
    if (!total_bytes(count, size, &bytes)) {
        return bps_out_of_memory(&context->error);
    }
    if (bytes >= MAP_FROM && bytes <= old_bytes) {
        shrink_mapping(old, old_bytes, bytes);
        return true;
    }
    /* A copy earns a small array its first huge page, but holds it twice. */
    bool extends = old_bytes >= MAP_FROM && bytes >= old_bytes &&
                   ((Header *)old - 1)->ledger == context->ledger &&
                   (old_bytes >= HUGE_PAGE || context->settings.memory);
    void *resized = extends ? extend_mapping(context, old, old_bytes, bytes)
                            : bps_allocate(context, count, size);
    if (!resized) {
        return false;
    }
    if (old && !extends) {
        memcpy(resized, old, min64(old_bytes, bytes));
        bps_free(old);
    }
    memcpy(pointer, &resized, sizeof resized);
    return true;
}

bool bps_grow(Context *context, void *pointer, size_t *capacity, size_t needed, size_t size) {
    /* What is spare counts against a limit, though it is never touched. */
    bool is_thrifty = context->settings.memory && *capacity * size >= 256 * KIB;
    size_t larger = max64(max64(needed, *capacity + *capacity / (is_thrifty ? 8 : 1)), 64);
    if (!bps_resize(context, pointer, larger, size)) {
        return false;
    }
    *capacity = larger;
    return true;
}
