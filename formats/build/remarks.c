#include "formats/build/remarks.h"

#include "base/utf8.h"
#include "formats/text/number.h"

void bps_note_column(ColumnNote *note, const Frame *frame, size_t column) {
    const Field *field = frame && column < frame->count ? &frame->fields[column] : NULL;
    bps_format(note->title, sizeof note->title, "%s", field ? field->title : "");
    bps_format(note->format, sizeof note->format, "%s", field ? field->format : "");
}

void bps_stop_awaiting(RecordSink *sink) {
    if (sink->remarks) {
        RecordSink plain = sink->remarks->plain;
        plain.value = sink->value;
        plain.is_mirrored = sink->is_mirrored;
        *sink = plain;
    }
}

static void show_name(Name name, char shown[SHOWN_NAME_BYTES]) {
    char text[BPSTREAM_MAX_NAME + 1];
    bps_show(shown, SHOWN_NAME_BYTES - strlen("..."), bps_name_text(name, text));
    bps_append(shown, SHOWN_NAME_BYTES, "%s", strlen(shown) < strlen(text) ? "..." : "");
}

static void append_titled(Remarks *remarks, const char *before, const char *text, int column) {
    char title[TITLE_BYTES];
    bps_show(title, sizeof title, remarks->titles[column]);
    bps_append(remarks->first_edge, sizeof remarks->first_edge, "%s%s%s%s%s", before, text,
               *title ? " (" : "", title, *title ? ")" : "");
}

static void note_edge(RecordSink *sink, Name offline) {
    Remarks *remarks = sink->remarks;
    const Settings *settings = remarks->settings;
    char shown[SHOWN_NAME_BYTES];
    show_name(offline, shown);
    const char *const names[] = {remarks->online, shown};
    append_titled(remarks, "", names[settings->transpose], settings->transpose);
    append_titled(remarks, " \u2192 ", names[!settings->transpose], !settings->transpose);
    if (reads_values(settings)) {
        char value[SPELLED_NUMBER_BYTES];
        *bps_put_value(value, sink->value) = '\0';
        append_titled(remarks, settings->minimize ? ", cost " : ", weight ", value, VALUE_TITLE);
    }
    bps_stop_awaiting(sink);
}

static RecordStart begin(RecordSink *sink, Name online) {
    show_name(online, sink->remarks->online);
    return sink->remarks->plain.begin(sink, online);
}

static bool neighbour(RecordSink *sink, Name offline) {
    note_edge(sink, offline);
    return sink->neighbour(sink, offline);
}

static bool integers(RecordSink *sink, const uint32_t *offline, size_t count) {
    if (count > 0) {
        note_edge(sink, integer_name(*offline));
    }
    return count == 0 || sink->integers(sink, offline, count);
}

static bool edge(RecordSink *sink, Name online, Name offline) {
    show_name(online, sink->remarks->online);
    note_edge(sink, offline);
    return sink->edge(sink, online, offline);
}

void bps_await_first_edge(Remarks *remarks, RecordSink *sink, const Settings *settings) {
    if (!remarks->first_edge[0] && !sink->remarks) {
        remarks->settings = settings;
        remarks->plain = *sink;
        sink->remarks = remarks;
        sink->begin = begin;
        sink->neighbour = neighbour;
        sink->integers = integers;
        sink->edge = sink->edge ? edge : NULL;
    }
}
