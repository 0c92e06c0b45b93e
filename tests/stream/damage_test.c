/* No damage to a packed file may pass, whether or not its checksums have been made to fit. */
#include "stream/packed/block_codec.h"
#include "stream/packed/chunk.h"
#include "tests/support/support.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>
#include <zstd.h>

SUITE_WITH_FILES(damage);

static char message[MESSAGE_BYTES];
static SmallFile good;
static SmallFile bad;

static void make_packed(const char *text, SmallFile *file) {
    write_text("graph.adj", text);
    Context *context = new_context("block-edges=3");
    bpstream_graph *graph = open_path(context, "graph.adj");
    save(graph, "packed", "good.zst");
    read_file("good.zst", file);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}

#define GRAPH "ann: x y z w\nbob: x\ncy:\ndee: y z\n7: w x\n"
#define OTHER_GRAPH "ann: x y z w\nbob: y\ncy:\ndee: y z\n7: w x\n"

static bpstream_status run_on(const SmallFile *file) {
    const char *path = "bad.zst";
    unlink(path);
    write_file(path, file->bytes, file->length);
    Context *context = new_context("threads=2");
    bpstream_graph *graph;
    bpstream_result *result = NULL;
    bpstream_status status = bpstream_open(context, &path, 1, &graph);
    status = status ? status : bpstream_match(graph, NULL, &result);
    bps_format(message, sizeof message, "%s", bpstream_message(context));
    bpstream_result_free(result);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
    return status;
}

static bool is_refused_with_a_place(const SmallFile *file) {
    return run_on(file) == BPSTREAM_BAD_INPUT && strstr(message, "block ") &&
           strstr(message, "offset ");
}

static void decompress(SmallFile *file) {
    file->length = ZSTD_decompress(bad.bytes, sizeof bad.bytes, file->bytes, file->length);
    memcpy(file->bytes, bad.bytes, file->length);
}

static void cut_and_alter(void) {
    cr_assert_eq(run_on(&good), BPSTREAM_OK);
    for (size_t at = 0; at < good.length; at++) {
        bad = good;
        bad.bytes[at] ^= (uint8_t)(1 << at % 8);
        cr_assert(at < 4 ? run_on(&bad) == BPSTREAM_BAD_INPUT : is_refused_with_a_place(&bad),
                  "byte %zu: %s", at, message);
        bad = good;
        bad.length = at;
        cr_assert(at < 4 ? run_on(&bad) == BPSTREAM_BAD_INPUT : is_refused_with_a_place(&bad),
                  "length %zu: %s", at, message);
    }
    bad = good;
    bad.length++;
    cr_assert(is_refused_with_a_place(&bad), "trailing garbage");
}

Test(damage, every_cut_and_every_altered_byte) {
    make_packed(GRAPH, &good);
    cut_and_alter();
}

Test(damage, every_cut_and_every_altered_byte_after_decompression) {
    make_packed(GRAPH, &good);
    decompress(&good);
    cut_and_alter();
}

/* Returns how many frames there are. */
static size_t find_frames(const SmallFile *file, size_t *starts) {
    size_t count = 0;
    for (starts[0] = 0; starts[count] < file->length; count++) {
        starts[count + 1] =
            starts[count] +
            ZSTD_findFrameCompressedSize(file->bytes + starts[count], file->length - starts[count]);
    }
    return count;
}

static void append_frames(const SmallFile *from, size_t first, size_t end) {
    size_t starts[32];
    end = min64(end, find_frames(from, starts));
    if (first < end) {
        memcpy(bad.bytes + bad.length, from->bytes + starts[first], starts[end] - starts[first]);
        bad.length += starts[end] - starts[first];
    }
}

/* The good file with `removed` frames from `at` on replaced by these two of `donor`. */
static bool splice_is_refused(size_t at, size_t removed, const SmallFile *donor, size_t first,
                              size_t second) {
    bad.length = 0;
    append_frames(&good, 0, at);
    append_frames(donor, first, first + 1);
    append_frames(donor, second, second + 1);
    append_frames(&good, at + removed, SIZE_MAX);
    return is_refused_with_a_place(&bad);
}

Test(damage, frames_dropped_repeated_swapped_or_foreign) {
    enum { NONE = 99 };
    static SmallFile other;
    size_t starts[32];
    make_packed(GRAPH, &good);
    make_packed(OTHER_GRAPH, &other);
    size_t frames = find_frames(&good, starts);
    cr_assert_geq(frames, 7);
    for (size_t at = 0; at < frames; at++) {
        cr_assert(splice_is_refused(at, 1, &good, NONE, NONE), "dropped %zu: %s", at, message);
        cr_assert(splice_is_refused(at, 1, &good, at, at), "repeated %zu: %s", at, message);
        cr_assert(at + 1 == frames || splice_is_refused(at, 2, &good, at + 1, at),
                  "swapped %zu: %s", at, message);
        cr_assert(at < 2 || splice_is_refused(at, 1, &other, at, NONE), "foreign %zu: %s", at,
                  message);
    }
}

/* Changes a 32-bit field of a chunk, and makes all checksums fit again. */
static void forge(uint64_t sequence, size_t field, uint32_t value) {
    bad = good;
    Place place = {0};
    uint64_t before[16] = {0};
    for (uint8_t *chunk = bad.bytes; chunk < bad.bytes + bad.length; place.sequence++) {
        size_t length = load32(chunk + 12);
        ChunkKind kind = load32(chunk + 8) & 0xffff;
        before[place.sequence] = place.previous;
        Ending ending;
        if (kind == CHUNK_END && bps_decode_ending(chunk + CHUNK_HEADER_BYTES, false, &ending)) {
            for (size_t index = 0; index < COUNT_OF(ending.places); index++) {
                ending.places[index].previous = before[ending.places[index].sequence];
            }
            bps_encode_ending(&ending, chunk + CHUNK_HEADER_BYTES);
        }
        store64(chunk + 24, place.previous);
        if (place.sequence == sequence) {
            store32(chunk + field, value);
        }
        place.previous = bps_checksum(chunk, CHUNK_HEADER_BYTES + length);
        store64(chunk + CHUNK_HEADER_BYTES + length, place.previous);
        chunk += length + CHUNK_OVERHEAD;
    }
}

Test(damage, impossible_contents_behind_valid_checksums) {
    enum { PAYLOAD = CHUNK_HEADER_BYTES, END = 7 };
    static const struct {
        uint64_t sequence;
        size_t field;
        uint32_t value;
        const char *complaint;
    } FORGERIES[] = {
        {0, 4, 3, "later format version"},
        {1, 8, CHUNK_EDGES | 2 << 16, "later kind or encoding"},
        {1, PAYLOAD, 1, "do not fit the rest"},
        {1, PAYLOAD + 4, UINT32_MAX, "impossible count"},
        {1, PAYLOAD + 8, UINT32_MAX, "impossible count"},
        {1, PAYLOAD + 8, 2, "do not fit its edges"},
        {1, PAYLOAD + 16, 33, "do not fit its length"},
        {5, PAYLOAD, 0x7f7f7f7f, "impossible names"},
        {END, PAYLOAD, 10, "short of their totals"},
        {END, PAYLOAD + 4, UINT32_MAX, "impossible totals"},
    };
    make_packed(GRAPH, &good);
    decompress(&good);
    forge(0, 4, PLAIN_VERSION);
    cr_assert_eq(run_on(&bad), BPSTREAM_OK, "%s", message);
    for (size_t index = 0; index < COUNT_OF(FORGERIES); index++) {
        forge(FORGERIES[index].sequence, FORGERIES[index].field, FORGERIES[index].value);
        cr_assert(is_refused_with_a_place(&bad) && strstr(message, FORGERIES[index].complaint),
                  "%zu: %s", index, message);
    }
}

Test(damage, a_neighbour_out_of_range_behind_valid_checksums) {
    enum { END = 2, OFFLINE_NUMBERS = CHUNK_HEADER_BYTES + 8 * 8 };
    make_packed("0: 1 9\n", &good);
    decompress(&good);
    forge(END, OFFLINE_NUMBERS, 9);
    cr_assert(is_refused_with_a_place(&bad) && strstr(message, "neighbour out of range"), "%s",
              message);
}

Test(damage, a_file_changed_between_passes_is_refused_and_a_replaced_one_is_not_seen) {
    make_packed(OTHER_GRAPH, &bad);
    make_packed(GRAPH, &good);
    Context *context = new_context("passes=1");
    bpstream_graph *graph = open_path(context, "good.zst");
    int fd = open("good.zst", O_WRONLY);
    write_text("newer", "no graph");
    cr_assert(fd >= 0 && rename("newer", "good.zst") == 0 && matched(graph, NULL) == 3);

    bpstream_result *result;
    cr_assert(pwrite(fd, bad.bytes, bad.length, 0) == (ssize_t)bad.length &&
              bpstream_match(graph, NULL, &result) == BPSTREAM_BAD_INPUT);
    cr_assert(ftruncate(fd, 100) == 0 &&
              bpstream_match(graph, NULL, &result) == BPSTREAM_BAD_INPUT && close(fd) == 0);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}
