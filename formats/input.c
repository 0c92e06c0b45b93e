#include "formats/input.h"

#include "base/memory.h"
#include "formats/parsers/detect.h"
#include "stream/packed/reader.h"

#include <strings.h>

typedef struct {
    Context *context;
    Input *input;
    Parser parser;
    Source *packed; /* the only shard, if it serves as it is */
} Reading;

static bool reshapes(const Settings *settings) {
    return settings->transpose || settings->symmetric;
}

static RecordSink *live_sink(const Reading *reading) {
    return reshapes(&reading->context->settings) || reading->parser.builder->started
               ? NULL
               : reading->input->live;
}

static uint64_t held_bytes(const ByteStream *bytes) {
    uint64_t held = 0;
    for (; bytes; bytes = bytes->inner) {
        held += bytes->held_bytes;
    }
    return held;
}

static bool parse(Reading *reading, Format format) {
    static bool (*const PARSERS[])(Parser *) = {
        [FORMAT_ADJ] = bps_parse_adj,       [FORMAT_ADJLIST] = bps_parse_adjlist,
        [FORMAT_EDGES] = bps_parse_edges,   [FORMAT_MTX] = bps_parse_mtx,
        [FORMAT_METIS] = bps_parse_metis,   [FORMAT_HMETIS] = bps_parse_hmetis,
        [FORMAT_LIBSVM] = bps_parse_libsvm, [FORMAT_DIMACS] = bps_parse_dimacs};
    Parser *parser = &reading->parser;
    const Text *text = &parser->text;
    bool by_name = format == FORMAT_EDGES || format == FORMAT_MTX || format == FORMAT_DIMACS;
    Text sample = bps_text_sample(text);
    /* An empty shard has no arrival order that could disagree with the others'. */
    if (format == FORMAT_EDGES && text->ended && reading->input->count > 1 &&
        !bps_text_begin_content(&sample, "#%")) {
        return true;
    }
    bps_warn_of_unused_options(reading->context, text->label, format);
    parser->sink = by_name ? NULL : live_sink(reading);
    if (!parser->sink) {
        parser->sink = &parser->builder->sink;
        if (!bps_builder_begin_shard(parser->builder, text->label, by_name,
                                     held_bytes(text->bytes))) {
            return false;
        }
    }
    return PARSERS[format](parser);
}

static bool read_text(Reading *reading, ByteStream **bytes, bool may_wait) {
    Context *context = reading->context;
    Text *text = &reading->parser.text;
    Format format;
    if (!bps_wrap_encoding(bytes, context->settings.encoding) || !bps_text_open(text, *bytes)) {
        return false;
    }
    text->guess_code_page = strcasecmp(context->settings.encoding, "raw") != 0;
    bool ok =
        bps_detect_format(text, may_wait && live_sink(reading), &format) && parse(reading, format);
    for (ByteStream *layer = *bytes; !ok && context->error.status == BPSTREAM_BAD_INPUT && layer;
         layer = layer->inner) {
        if (layer->type->explain) {
            layer->type->explain(layer);
        }
    }
    bps_text_close(text);
    return ok;
}

/* Passes need a file to seek in. */
static Source *spool_packed(ByteStream *bytes) {
    Output *spool = bps_output_temporary(bytes->context);
    bool ok = spool != NULL;
    for (size_t length = 1; ok && length > 0;) {
        ok = bps_bytes_read(bytes, spool->buffer, sizeof spool->buffer, &length);
        spool->used = length;
        ok = ok && bps_output_flush(spool);
    }
    Source *source = ok ? bps_packed_open(bytes->context, spool->fd, bytes->label) : NULL;
    bps_output_free(spool);
    return source;
}

static bool take_packed(Reading *reading, Source *source, const char *label) {
    Builder *builder = reading->parser.builder;
    if (!source) {
        return false;
    }
    bps_format(reading->parser.description, DESCRIPTION_BYTES, "packed stream");
    bps_warn_of_unused_options(reading->context, label, FORMAT_UNKNOWN);
    if (reading->input->count == 1 && !reshapes(&reading->context->settings)) {
        reading->packed = source;
        return true;
    }
    RecordSink *live = source->shape.by_name ? NULL : live_sink(reading);
    bps_builder_declare(builder, source->shape.vertices[ONLINE], source->shape.vertices[OFFLINE]);
    bool ok = source->shape.numbers[ONLINE] == 0 ||
              ((live || bps_builder_begin_shard(builder, label, source->shape.by_name,
                                                bps_scan_bytes(source))) &&
               bps_replay(source, label, live ? live : &builder->sink));
    bps_source_free(source);
    return ok;
}

static PackedLayout layout_of(const ByteStream *bytes) {
    return bps_packed_layout(bytes->peeked, bytes->peek_end);
}

static bool read_opened(Reading *reading, const FileStream *file, ByteStream **bytes) {
    if (!bps_bytes_peek(*bytes)) {
        return false;
    }
    if (layout_of(*bytes) != NOT_PACKED && file->whole_file) {
        return take_packed(reading, bps_packed_open(reading->context, file->fd, file->stream.label),
                           file->stream.label);
    }
    if (layout_of(*bytes) == NOT_PACKED && !bps_unwrap(bytes)) {
        return false;
    }
    if (layout_of(*bytes) != NOT_PACKED) {
        return take_packed(reading, spool_packed(*bytes), (*bytes)->label);
    }
    return read_text(reading, bytes, !file->whole_file);
}

static bool read_shard(Reading *reading, const char *path) {
    Input *input = reading->input;
    FileStream *file = !input->before_read || input->before_read(input->live)
                           ? bps_file_stream(reading->context, path)
                           : NULL;
    if (!file) {
        return false;
    }
    file->before_read = input->before_read;
    file->state = input->live;
    ByteStream *bytes = &file->stream;
    bool ok = read_opened(reading, file, &bytes);
    bps_bytes_free(bytes);
    return ok;
}

static void describe(const Reading *reading) {
    const Settings *settings = &reading->context->settings;
    Input *input = reading->input;
    input->description[0] = '\0';
    if (input->count > 1) {
        bps_format(input->description, DESCRIPTION_BYTES, "%zu shards, the last as ", input->count);
    }
    bps_append(input->description, DESCRIPTION_BYTES, "%s%s%s%s",
               reading->parser.description[0] ? reading->parser.description : "an empty file",
               settings->transpose ? ", transposed" : "",
               settings->symmetric ? ", made symmetric" : "",
               settings->drop_zeros ? ", without zeros" : "");
}

static bool finish(Reading *reading, Source **graph) {
    Input *input = reading->input;
    Builder *builder = reading->parser.builder;
    if (reading->packed && input->output) {
        *graph = bps_write_packed(reading->packed, input->output)
                     ? bps_packed_open(reading->context, input->output->fd, input->output->label)
                     : NULL;
    } else if (reading->packed) {
        *graph = reading->packed;
        reading->packed = NULL;
    } else if (input->live && !builder->started) {
        return true;
    } else {
        *graph = bps_builder_finish(builder, input->paths[0]);
    }
    return *graph != NULL;
}

bool bps_read_input(Context *context, Input *input, Source **graph) {
    *graph = NULL;
    if (input->count == 0) {
        return BPS_BAD_USAGE(context, "no graph is named; give a file, or - for standard input");
    }
    Reading reading = {.context = context,
                       .input = input,
                       .parser = {.settings = &context->settings,
                                  .builder = bps_builder_new(context, input->output, true)}};
    bool ok = reading.parser.builder != NULL;
    for (size_t shard = 0; ok && shard < input->count; shard++) {
        ok = read_shard(&reading, input->paths[shard]);
    }
    ok = ok && finish(&reading, graph);
    describe(&reading);
    bps_source_free(reading.packed);
    bps_builder_free(reading.parser.builder);
    return ok;
}

bool bps_open_text(Context *context, const char *path, ByteStream **bytes, Text *text) {
    *bytes = (ByteStream *)bps_file_stream(context, path);
    return *bytes && bps_unwrap(bytes) && bps_wrap_encoding(bytes, "") &&
           bps_text_open(text, *bytes);
}
