/* Checks that the tables of several shards belong together. */
#include "formats/parsers/parser.h"

static const char *side_name(const Table *table, int side) {
    return table->sides[side] < DESCRIBED_COLUMNS ? table->columns[table->sides[side]].name : "";
}

static bool same_name(const Table *table, int side, const Table *other, int other_side) {
    return is_word(side_name(table, side), side_name(other, other_side));
}

bool bps_agrees_with_earlier_shards(Parser *parser, const Table *table) {
    const Table *earlier = &parser->table;
    if (parser->has_table && earlier->has_header && table->has_header &&
        !(same_name(table, 0, earlier, 0) && same_name(table, 1, earlier, 1))) {
        if (same_name(table, 0, earlier, 1) || same_name(table, 1, earlier, 0)) {
            parser->text.line = table->top_line;
            return TEXT_FAIL(&parser->text, "this header puts a column of an earlier shard on the "
                                            "other side; give --columns by name");
        }
        bps_text_warn(&parser->text, table->top_line,
                      "this header differs from an earlier shard's; give --columns by name, "
                      "unless the sides are the same");
    }
    if (parser->has_table && !(earlier->has_header && table->has_header) && table->fields > 0 &&
        table->fields != earlier->fields && !parser->warned_of_widths) {
        bps_text_warn(&parser->text, table->top_line,
                      "this shard has %zu columns, and an earlier one %zu; "
                      "check that both hold edges",
                      table->fields, earlier->fields);
        parser->warned_of_widths = true;
    }
    if (table->fields > 0 && (table->has_header || !parser->has_table)) {
        parser->table = *table;
        parser->has_table = true;
    }
    return true;
}
