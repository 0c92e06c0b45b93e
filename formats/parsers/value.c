/* What a value does to its edge, under --drop-zeros and --weights. */
#include "formats/parsers/parser.h"

#include <math.h>

bool bps_take_value(Parser *parser, const Decimal *decimal, bool *is_edge) {
    const Settings *settings = parser->settings;
    *is_edge = !(settings->drop_zeros && is_zero(decimal));
    if (!reads_values(settings)) {
        return true;
    }
    double value = parser->sink->value = bps_decimal_value(decimal);
    if (isfinite(value)) {
        return true;
    }
    *is_edge = false;
    if (decimal->is_nan) {
        return TEXT_FAIL(&parser->text, "the weight is NaN; give a number, or remove the edge");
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

/* As in 1,250. */
static bool may_group_thousands(const char *text) {
    text += *text == '-';
    size_t digits = strspn(text, "0123456789");
    return digits <= 3 && *text != '0' && text[digits] == ',' && strlen(text + digits + 1) == 3;
}

bool bps_read_weight(Text *text, const char *spelled, bool has_decimal_commas, Decimal *decimal) {
    if (!*spelled) {
        return TEXT_FAIL(text, "the weight is missing; give a number, or remove the edge");
    }
    if (!bps_parse_decimal(spelled, strlen(spelled), decimal)) {
        return TEXT_FAIL(text, "the weight '%.40s' is not a number; correct it", spelled);
    }
    return has_decimal_commas || !may_group_thousands(spelled) ||
           TEXT_FAIL(
               text,
               "the comma in '%.40s' may mark thousands or decimals; remove it, or write a point",
               spelled);
}

bool bps_take_cell_value(Parser *parser, const Decimal *decimal, bool *is_edge) {
    const Settings *settings = parser->settings;
    *is_edge = false;
    if (is_zero(decimal) && (settings->minimize || settings->most_pairs) &&
        reads_values(settings) && !settings->drop_zeros && !parser->warned_of_zeros) {
        bps_text_warn(&parser->text, parser->text.line,
                      "a zero in a dense matrix is no edge; to allow such pairs, give the graph as "
                      "an edge list, or else --drop-zeros");
        parser->warned_of_zeros = true;
    }
    return is_zero(decimal) || bps_take_value(parser, decimal, is_edge);
}

bool bps_refuse_weights(Parser *parser, const char *what) {
    return !reads_values(parser->settings) ||
           TEXT_FAIL(&parser->text,
                     "%s, so there are no weights to read; give an edge list with a third column, "
                     "or weigh the vertices with --offline-weights",
                     what);
}

bool bps_send_mirror(Parser *parser, Name online, Name offline, bool is_negated) {
    parser->sink->value = is_negated ? -parser->sink->value : parser->sink->value;
    return bps_compare_names(online, offline) == 0 || send_edge(parser, offline, online);
}
