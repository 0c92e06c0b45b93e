#include "formats/input.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "formats/build/builder.h"
#include "formats/opening.h"
#include "formats/parsers/detect.h"
#include "formats/parsers/npy.h"
#include "formats/point_files.h"
#include "formats/wrappers/archive.h"
#include "stream/cut.h"
#include "stream/packed/reader.h"

#include <inttypes.h>

typedef struct {
    Context *context;
    Input *input;
    PathList files;
    size_t shards; /* read so far */
    bool has_parts;
    bool warned_of_partitions;
    char member[128]; /* of the latest archive */
    Builder *builder;
    Parser parser;
    Source *packed; /* the only shard, if it serves as it is */
} Reading;

static bool reshapes(const Settings *settings) {
    return settings->transpose || settings->symmetric;
}

static RecordSink *live_sink(const Reading *reading) {
    return reshapes(&reading->context->settings) || reading->builder->started
               ? NULL
               : reading->input->live;
}

static bool is_sharded(const Reading *reading) {
    return reading->files.count > 1 || reading->has_parts;
}

static bool lists_records(Format format) {
    return format == FORMAT_ADJ || format == FORMAT_ADJLIST || format == FORMAT_METIS ||
           format == FORMAT_HMETIS || format == FORMAT_LIBSVM || format == FORMAT_BASKETS;
}

static bool check_ranks(Text *text, Format format) {
    return !text->context->settings.ranks || format == FORMAT_ADJ || format == FORMAT_ADJLIST ||
           format == FORMAT_EDGES || format == FORMAT_BASKETS || format == FORMAT_JSONL ||
           TEXT_FAIL(text, "this format has no rows of choices; if its values are ranks, give "
                           "--minimize in place of --ranks");
}

static bool parse(Reading *reading, Format format) {
    static bool (*const PARSERS[])(Parser *) = {
        [FORMAT_ADJ] = bps_parse_adj,       [FORMAT_ADJLIST] = bps_parse_adjlist,
        [FORMAT_EDGES] = bps_parse_edges,   [FORMAT_MTX] = bps_parse_mtx,
        [FORMAT_METIS] = bps_parse_metis,   [FORMAT_HMETIS] = bps_parse_hmetis,
        [FORMAT_LIBSVM] = bps_parse_libsvm, [FORMAT_DIMACS] = bps_parse_dimacs,
        [FORMAT_MATRIX] = bps_parse_matrix, [FORMAT_BASKETS] = bps_parse_baskets,
        [FORMAT_JSONL] = bps_parse_jsonl,   [FORMAT_HB] = bps_parse_hb,
        [FORMAT_PAJEK] = bps_parse_pajek};
    Parser *parser = &reading->parser;
    Text *text = &parser->text;
    bool by_name = !lists_records(format);
    Text sample = bps_text_sample(text);
    /* An empty shard has no arrival order that could disagree with the others'. */
    if (format == FORMAT_EDGES && text->ended && is_sharded(reading) &&
        !bps_text_begin_content(&sample, bps_dialect_of(parser->settings).comments)) {
        return true;
    }
    bps_warn_of_unused_options(reading->context, text->label, format);
    parser->sink = live_sink(reading);
    if (!parser->sink || (by_name && !parser->sink->edge)) {
        parser->sink = &reading->builder->sink;
        if (!bps_builder_begin_shard(reading->builder, text->label, by_name,
                                     bps_bytes_held(text->bytes))) {
            return false;
        }
    }
    parser->notation = (Notation){0};
    parser->is_dense = false;
    parser->value_column = 0;
    parser->value_advice = NULL;
    memset(parser->remarks->titles, 0, sizeof parser->remarks->titles);
    bps_await_first_edge(parser->remarks, parser->sink, parser->settings);
    bool ok = check_ranks(text, format) && PARSERS[format](parser) &&
              bps_judge_notation(&parser->notation, text);
    bps_stop_awaiting(parser->sink);
    parser->sink->is_mirrored = false;
    return ok;
}

static bool read_text(Reading *reading, ByteStream **bytes, bool may_wait) {
    Context *context = reading->context;
    Text *text = &reading->parser.text;
    Format format;
    if (!bps_begin_text(bytes, context->settings.encoding, text)) {
        return false;
    }
    bool ok = (text->frame ? bps_choose_frame_format(text, &format)
                           : bps_detect_format(text, may_wait && live_sink(reading), &format)) &&
              parse(reading, format);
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
    Output *spool = bps_spool_bytes(bytes);
    Source *source = spool ? bps_packed_open(bytes->context, spool->fd, bytes->label) : NULL;
    bps_output_free(spool);
    return source;
}

static bool take_packed(Reading *reading, Source *source, const char *label) {
    Builder *builder = reading->builder;
    if (!source) {
        return false;
    }
    const Settings *settings = &reading->context->settings;
    bool is_sifted = settings->forbidden.count > 0 && source->shape.has_values;
    source->gives_values = builder->is_weighted || is_sifted;
    if (settings->forbidden.list[0] && !is_sifted) {
        bps_warn_of_input(
            reading->context,
            "%s: warning: --forbid finds no such values in a packed stream; give it to pack",
            label);
    }
    if (builder->is_weighted && !source->shape.has_values) {
        bps_source_free(source);
        return BPS_BAD_INPUT(reading->context,
                             "%s: was packed without weights; pack its source again with --weights",
                             label);
    }
    bps_format(reading->parser.description, DESCRIPTION_BYTES, "packed stream%s",
               source->shape.has_values ? " with weights" : "");
    reading->parser.has_content = true;
    bps_warn_of_unused_options(reading->context, label, FORMAT_UNKNOWN);
    if (reading->input->output && source->shape.has_values && !keeps_values(settings)) {
        bps_warn(reading->context, "%s: warning: its weights are left out; --weights keeps them",
                 label);
    }
    if (!is_sharded(reading) && !reshapes(settings) && !is_sifted) {
        reading->packed = source;
        if (settings->repeats != REPEATS_UNKNOWN) {
            bps_warn_of_input(
                reading->context,
                "%s: warning: a packed stream has no repeats, so --repeats has no effect; "
                "give it to pack",
                label);
        }
        return true;
    }
    reading->parser.numbers_on = true; /* for all that it tells */
    RecordSink *live = source->shape.by_name ? NULL : live_sink(reading);
    builder->sink.declare(&builder->sink, source->shape.vertices[ONLINE],
                          source->shape.vertices[OFFLINE]);
    bool ok =
        source->shape.numbers[ONLINE] == 0 ||
        ((live || bps_builder_begin_shard(builder, label, source->shape.by_name,
                                          bps_scan_bytes(source) + bps_replay_bytes(source))) &&
         bps_replay(source, label, live ? live : &builder->sink));
    bps_source_free(source);
    return ok;
}

static bool take_array(Reading *reading, const FileStream *file, ByteStream *bytes) {
    Context *context = reading->context;
    if (is_sharded(reading) || context->settings.symmetric) {
        return BPS_BAD_USAGE(context, "%s: a .npy matrix is a whole graph; give it alone%s",
                             bytes->label,
                             is_sharded(reading) ? ", or give --points for two sets of points"
                                                 : ", without --symmetric");
    }
    bps_warn_of_unused_options(context, bytes->label, FORMAT_MTX);
    reading->packed = bps_open_npy_matrix(bytes, file);
    reading->parser.has_content = true;
    bps_format(reading->parser.description, DESCRIPTION_BYTES, "a NumPy array, as a dense matrix");
    return reading->packed != NULL;
}

static PackedLayout layout_of(const ByteStream *bytes) {
    return bps_packed_layout(bytes->peeked, bytes->peek_end);
}

static void warn_of_partition(Reading *reading, const char *folder) {
    if (*folder && !reading->warned_of_partitions) {
        bps_warn_of_input(
            reading->context,
            "%s: warning: the column in this folder's name is not read; if it is a side, "
            "write the table without partitioning by it, or give a folder of Parquet files",
            folder);
        reading->warned_of_partitions = true;
    }
}

static bool read_unwrapped(Reading *reading, const FileStream *file, ByteStream **bytes) {
    if (layout_of(*bytes) == NOT_PACKED && !bps_unwrap(bytes, true)) {
        return false;
    }
    const ByteStream *archive = bps_archive_in(*bytes);
    reading->has_parts |= archive && bps_archive_has_parts(archive);
    bps_format(reading->member, sizeof reading->member, "%s",
               archive ? bps_archive_member(archive) : "");
    const char *key = strchr(reading->member, '=');
    if (key && strchr(key, '/') && bps_is_parquet(*bytes)) {
        warn_of_partition(reading, reading->member);
    }
    return bps_is_npy(*bytes) ? take_array(reading, file, *bytes)
           : layout_of(*bytes) == NOT_PACKED
               ? read_text(reading, bytes, !file->whole_file)
               : take_packed(reading, spool_packed(*bytes), (*bytes)->label);
}

static bool read_opened(Reading *reading, const FileStream *file, ByteStream **bytes) {
    reading->shards++;
    if (!bps_bytes_peek(*bytes)) {
        return false;
    }
    if (layout_of(*bytes) != NOT_PACKED && file->whole_file) {
        reading->member[0] = '\0';
        return take_packed(reading, bps_packed_open(reading->context, file->fd, file->stream.label),
                           file->stream.label);
    }
    while (read_unwrapped(reading, file, bytes)) {
        ByteStream *archive = bps_archive_in(*bytes);
        if (!archive || !bps_archive_next_part(archive)) {
            return true;
        }
        bps_bytes_peel(bytes, archive);
        reading->shards++;
        if (!bps_bytes_peek(*bytes)) {
            break;
        }
    }
    return false;
}

static bool before_read(void *state) {
    Reading *reading = state;
    const Input *input = reading->input;
    return (!input->before_read || input->before_read(input->live)) &&
           (!input->check || !reading->builder->started ||
            input->check(reading->context, (Shape[]){bps_builder_shape(reading->builder)}));
}

/* `last_resort` gets the member to try, if the file is an archive that can be read again. */
static bool read_file(Reading *reading, const char *path, char last_resort[PATH_MAX]) {
    FileStream *file = before_read(reading) ? bps_file_stream(reading->context, path) : NULL;
    if (!file) {
        return false;
    }
    file->before_read = before_read;
    file->state = reading;
    ByteStream *bytes = &file->stream;
    bool ok = read_opened(reading, file, &bytes);
    const ByteStream *archive =
        ok || !file->whole_file || strcmp(path, "-") == 0 ? NULL : bps_archive_in(bytes);
    if (archive && bps_archive_last_resort(archive)) {
        bps_format(last_resort, PATH_MAX, "%s", bps_archive_last_resort(archive));
    }
    bps_bytes_free(bytes);
    return ok;
}

static bool read_shard(Reading *reading, const char *path) {
    char *wanted = reading->context->settings.member;
    char last_resort[PATH_MAX] = "";
    bool ok = read_file(reading, path, last_resort);
    if (!*last_resort) {
        return ok;
    }
    memcpy(wanted, last_resort, PATH_MAX);
    reading->shards--;
    ok = read_file(reading, path, last_resort);
    *wanted = '\0';
    return ok;
}

static bool read_shards(Reading *reading) {
    ByteStream *frame;
    bool ok = bps_find_files(reading->context, reading->input->paths, reading->input->count,
                             &reading->files, &frame) &&
              (!frame || read_text(reading, &frame, false));
    bps_bytes_free(frame);
    if (ok) {
        warn_of_partition(reading, reading->files.partition);
    }
    for (size_t index = 0; ok && index < reading->files.count; index++) {
        ok = read_shard(reading, reading->files.paths[index]);
    }
    return ok;
}

static void describe(const Reading *reading) {
    const Settings *settings = &reading->context->settings;
    char description[DESCRIPTION_BYTES] = "";
    if (reading->shards > 1) {
        bps_format(description, DESCRIPTION_BYTES, "%zu shards, the last as ", reading->shards);
    }
    bps_append(description, DESCRIPTION_BYTES, "%s%s%s%s",
               reading->parser.description[0] ? reading->parser.description : "an empty file",
               settings->transpose ? ", transposed" : "",
               settings->symmetric ? ", made symmetric" : "",
               settings->drop_zeros ? ", without zeros" : "");
    if (settings->forbidden.list[0]) {
        bps_append(description, DESCRIPTION_BYTES, ", without '%s'", settings->forbidden.list);
    }
    bps_describe_cut(settings, description, DESCRIPTION_BYTES);
    if (reading->member[0] && reading->shards == 1) {
        bps_append(description, DESCRIPTION_BYTES, ", from the member '%s'", reading->member);
    }
    bps_show(reading->input->description, DESCRIPTION_BYTES, description);
}

static void warn_of_totals(const Reading *reading) {
    const Parser *parser = &reading->parser;
    const char *label = bps_input_label(reading->input->paths[0]);
    const uint64_t counts[] = {parser->incomplete, parser->weightless};
    for (size_t at = 0; at < COUNT_OF(counts); at++) {
        if (counts[at] > 0) {
            bps_warn_of_input(
                reading->context, "%s: warning: left out %" PRIu64 " row%s without %s", label,
                counts[at], counts[at] == 1 ? "" : "s", at ? "a weight" : "an endpoint");
        }
    }
    if (!parser->incomplete && !parser->weightless && !parser->has_content &&
        !reading->input->live) {
        bps_warn_of_input(
            reading->context,
            "%s: warning: has no rows, so the graph is empty; check the export or the download",
            label);
    }
}

static bool finish(Reading *reading, Source **graph) {
    Input *input = reading->input;
    Builder *builder = reading->builder;
    Context *context = reading->context;
    if (!reading->packed && input->live && !builder->started) {
        return true;
    }
    bool is_written = !reading->packed && !context->settings.cutoff.is_set;
    *graph = reading->packed ? reading->packed : bps_builder_finish(builder);
    for (int side = ONLINE; *graph && !reading->packed && side <= OFFLINE; side++) {
        (*graph)->counts_sides_apart = !reading->parser.numbers_on;
        (*graph)->edgeless[side ^ context->settings.transpose] = reading->parser.edgeless[side];
        reading->parser.edgeless[side] = (NameList){0};
    }
    reading->packed = NULL;
    /* A live sink heeds the cut-off itself, and so does a source that can be searched. */
    if (*graph && input->live && (*graph)->type->search) {
        (*graph)->gives_values = reads_values(&context->settings);
    }
    *graph = input->live || (*graph && (*graph)->type->search) ? *graph : bps_cut(*graph);
    if (*graph && input->output && !is_written) {
        bool ok = bps_write_packed(*graph, input->output);
        bps_source_free(*graph);
        *graph = ok ? bps_packed_open(context, input->output->fd, input->output->label) : NULL;
    }
    return *graph != NULL;
}

static bool check_settings(Context *context) {
    const Settings *settings = &context->settings;
    if (settings->repeats != REPEATS_UNKNOWN && !reads_values(settings)) {
        return BPS_BAD_USAGE(context, "--repeats is about the edges' values; add --weights");
    }
    if (!settings->points &&
        (settings->metric != DEFAULT_METRIC || settings->features[0] || settings->name_column[0])) {
        return BPS_BAD_USAGE(
            context, "--metric, --features and --name-column are about points; add --points");
    }
    if (settings->keep_zeros && settings->drop_zeros) {
        return BPS_BAD_USAGE(context, "--keep-zeros undoes --drop-zeros; give one of them");
    }
    return !settings->ranks || !(settings->weight_column[0] || settings->offline_weights[0]) ||
           BPS_BAD_USAGE(context,
                         "under --ranks a choice costs its place; leave out other weights");
}

bool bps_read_input(Context *context, Input *input, Source **graph) {
    *graph = NULL;
    if (input->count == 0) {
        return BPS_BAD_USAGE(context, "no graph is named; give a file, or - for standard input");
    }
    if (!check_settings(context)) {
        return false;
    }
    Reading reading = {
        .context = context,
        .input = input,
        .builder = bps_builder_new(context, context->settings.cutoff.is_set ? NULL : input->output,
                                   true, bps_input_label(input->paths[0])),
        .parser = {.settings = &context->settings, .remarks = &input->remarks}};
    bool ok = reading.builder != NULL;
    if (ok) {
        reading.builder->check = input->check;
    }
    if (ok && context->settings.points) {
        reading.packed =
            bps_open_point_files(context, input->paths, input->count, reading.parser.description,
                                 DESCRIPTION_BYTES, &input->remarks);
        ok = reading.parser.has_content = reading.packed != NULL;
    }
    ok = ok && (context->settings.points || read_shards(&reading));
    if (ok) {
        warn_of_totals(&reading);
    }
    ok = ok && finish(&reading, graph);
    describe(&reading);
    bps_source_free(reading.packed);
    bps_list_free(&reading.parser.edgeless[ONLINE]);
    bps_list_free(&reading.parser.edgeless[OFFLINE]);
    bps_builder_free(reading.builder);
    bps_paths_free(&reading.files);
    return ok;
}
