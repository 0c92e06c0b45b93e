/* What a value does to its edge, under --weights, --forbid and the options for zeros. */
#include "formats/parsers/parser.h"

#include <inttypes.h>
#include <math.h>

static void advise_on_value(const Parser *parser, const char *spelled, char *advice,
                            size_t capacity) {
    char option[ADVICE_BYTES];
    bps_advise_forbidding(parser->settings, spelled, option, sizeof option);
    if (!*spelled) {
        bps_format(advice, capacity, "give a number, or --skip-incomplete to leave such rows out");
    } else if (parser->value_advice && *parser->value_advice && !bps_is_missing_mark(spelled)) {
        bps_format(advice, capacity, "%s", parser->value_advice);
    } else if (bps_is_quantity(spelled)) {
        bps_format(advice, capacity, "%s",
                   strchr(spelled, ':') ? "write each time as one number, such as its seconds"
                                        : "write bare numbers, all in one unit");
    } else if (strpbrk(spelled, ",'") || strlen(spelled) > 40) {
        bps_format(advice, capacity, "correct it");
    } else {
        bps_format(advice, capacity, "correct it, or give %s if it means no edge", option);
    }
}

static bool take_non_number(Parser *parser, const char *spelled) {
    const Settings *settings = parser->settings;
    if (parser->text.failed) {
        return false;
    }
    if (settings->skip_incomplete && (!*spelled || bps_is_missing_mark(spelled))) {
        parser->weightless++;
        return true;
    }
    char advice[2 * ADVICE_BYTES];
    char place[48] = "";
    advise_on_value(parser, spelled, advice, sizeof advice);
    if (parser->value_column) {
        bps_format(place, sizeof place, " in column %" PRIu64, parser->value_column);
    }
    const char *what = reads_values(settings) ? "weight" : "value";
    return *spelled ? TEXT_FAIL(&parser->text, "the %s '%.40s'%s is not a number; %s", what,
                                spelled, place, advice)
                    : TEXT_FAIL(&parser->text, "the %s%s is missing; %s", what, place, advice);
}

static bool take_infinity(Parser *parser, const Decimal *decimal) {
    const Settings *settings = parser->settings;
    if (decimal->is_nan) {
        return take_non_number(parser, "NaN");
    }
    if (!decimal->is_infinite) {
        return TEXT_FAIL(&parser->text, "the weight is beyond 1.8e308; scale the values down");
    }
    return decimal->is_negative != settings->minimize ||
           TEXT_FAIL(
               &parser->text, "%s",
               settings->minimize
                   ? "the cost is -inf; give a number, or inf for no edge"
                   : "the weight is inf; give a number, or -inf for no edge, or --minimize if "
                     "the values are costs");
}

static bool keeps_zero_cell(Parser *parser) {
    const Settings *settings = parser->settings;
    if (loses_zeros_unasked(settings) && !parser->warned_of_zeros) {
        bps_text_warn(&parser->text, parser->text.line, LOST_ZEROS);
        parser->warned_of_zeros = true;
    }
    return settings->keep_zeros;
}

bool bps_take_number(Parser *parser, const Value *value, bool *is_edge) {
    const Settings *settings = parser->settings;
    *is_edge = !forbids_number(settings, value->nearest) &&
               (!is_zero(&value->decimal) ||
                (!settings->drop_zeros && (!parser->is_dense || keeps_zero_cell(parser))));
    if (!*is_edge || !reads_values(settings)) {
        *is_edge &= !(parser->is_dense && value->decimal.is_infinite);
        return true;
    }
    *is_edge = isfinite(value->nearest);
    if (!*is_edge) {
        return take_infinity(parser, &value->decimal);
    }
    parser->sink->value = value->nearest;
    note_extreme(&parser->remarks->extremes, value->nearest);
    return true;
}

bool bps_take_value(Parser *parser, const char *spelled, size_t length, bool *is_edge) {
    const Settings *settings = parser->settings;
    Value value = {.nearest = NAN};
    *is_edge = false;
    if (settings->forbidden.list[0] && bps_forbids_word(settings, spelled)) {
        return true;
    }
    bool is_number =
        length < TOKEN_BYTES &&
        (reads_values(settings) || settings->forbidden.count
             ? bps_read_number(&parser->notation, &parser->text, spelled, length, &value)
             : bps_parse_decimal(spelled, length, &value.decimal) ||
                   bps_parse_grouped(spelled, length, &value));
    return is_number ? bps_take_number(parser, &value, is_edge) : take_non_number(parser, spelled);
}

bool bps_take_next_value(Parser *parser, bool *is_edge) {
    Token token;
    bps_read_word(&parser->text, &token);
    return token.length > 0 ? bps_take_value(parser, token.text, token.length, is_edge)
                            : TEXT_FAIL(&parser->text, "a value is missing; complete the line");
}

bool bps_take_field_value(Parser *parser, const char *spelled, size_t length, bool *is_edge) {
    const Settings *settings = parser->settings;
    bool may_be_anything = !reads_values(settings) &&
                           (!settings->drop_zeros || !*spelled || bps_is_missing_mark(spelled));
    if (may_be_anything && bps_classify_number(spelled) == NOT_A_NUMBER) {
        *is_edge = !bps_forbids_word(settings, spelled);
        return true;
    }
    return bps_take_value(parser, spelled, length, is_edge);
}

bool bps_rules_out_row(Parser *parser, const char *word) {
    if (bps_forbids_word(parser->settings, word)) {
        return !bps_is_missing_mark(word) && bps_classify_number(word) == NOT_A_NUMBER;
    }
    if (!parser->warned_of_conflicts) {
        parser->warned_of_conflicts = bps_warn_of_conflict(&parser->text, parser->text.line, word);
    }
    return false;
}

bool bps_refuse_weights(Parser *parser, const char *what) {
    if (!reads_values(parser->settings) && parser->settings->forbidden.list[0] &&
        !parser->warned_of_forbidding) {
        bps_text_warn(&parser->text, parser->text.line, "%s, so --forbid has no effect", what);
        parser->warned_of_forbidding = true;
    }
    return !reads_values(parser->settings) ||
           TEXT_FAIL(&parser->text,
                     "%s, so there are no weights to read; give an edge list with a third column, "
                     "or weigh the vertices with --offline-weights",
                     what);
}

bool bps_send_both_ways(Parser *parser, Name online, Name offline, bool is_negated) {
    RecordSink *sink = parser->sink;
    sink->is_mirrored = !is_negated;
    bool ok = send_edge(parser, online, offline);
    sink->value = is_negated ? -sink->value : sink->value;
    ok = ok && (bps_compare_names(online, offline) == 0 || send_edge(parser, offline, online));
    sink->is_mirrored = false;
    return ok;
}
