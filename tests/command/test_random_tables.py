"""Seeded cost tables in random dialects and number styles."""

import csv
import io
import json
import os
import random
import re
from collections.abc import Callable, Sequence
from typing import Any

from command.advice import AdvisedTest, Costs, rows_of, run
from command.harness import SANITIZED

SEED = int(os.environ.get("BPSTREAM_SEED", 0))
PEOPLE = "ann bob cy di ed flo gus hal ida jo kim lee max ned olga pat".split()
PLACES = "north south east west harbour mill park quay ridge vale wood zoo".split()
HEADERS = [
    ("worker", "job", "cost"),
    ("Fahrer", "Depot", "Kosten"),
    ("élève", "projet", "coût"),
    ("водитель", "склад", "цена"),
    ("origin_id", "destination_id", "travel_time"),
    ("plant", "market", "distance"),
]


def trials(count: int) -> range:
    return range(count // 20 if SANITIZED else count)


def draw_names(draw: random.Random, words: list[str], count: int, has_blanks: bool) -> list[str]:
    stem = draw.choice(["job", "Task ", "w", "site_", "M"]).replace(" ", " " if has_blanks else "")
    styles = [[f"{stem}{at + 1}" for at in range(count)]]
    if count <= len(words):
        styles.append(draw.sample(words, count))
        styles += [[f"{word.title()} Lee" for word in styles[1]]] * has_blanks
    return draw.choice(styles)


class Style:
    """A dialect, and a way to draw and spell numbers that goes with it."""

    def __init__(self, draw: random.Random, is_plain: bool = False) -> None:
        self.draw, self.drawn = draw, 0
        self.delimiter = draw.choice(",,;\t\t| ")
        self.top = draw.choice([9, 99, 999, 20000])
        self.places = draw.choice([0, 0, 1, 2] if is_plain else [0, 0, 1, 2, 3])
        self.mark = "." if is_plain else draw.choice("..,")
        groups = ["", "", ".,"[self.mark == "."], "'", "\u00a0"]
        self.group = "" if is_plain else draw.choice(groups)

    def value(self) -> float:
        unit = 10**self.places
        # If all were like 1.234, nothing could tell thousands from decimals.
        top = self.top if self.drawn or not self.group else min(self.top, 999)
        self.drawn += 1
        return float(self.draw.randint(1, top * unit) / unit)

    def spell(self, value: float) -> str:
        marks = {ord(","): self.group, ord("."): self.mark}
        return f"{value:,.{self.places}f}".translate(marks)

    def text_of(self, rows: Sequence[Sequence[Any]], extras: bool = True) -> str:
        draw, text = self.draw, io.StringIO()
        ending = draw.choice(["\n", "\r\n"])
        trailing = [""] * (self.delimiter != " " and extras and draw.random() < 0.15)
        quoting = draw.choice([csv.QUOTE_MINIMAL] * 3 + [csv.QUOTE_ALL])
        writer = csv.writer(text, delimiter=self.delimiter, quoting=quoting, lineterminator=ending)
        writer.writerows([*row, *trailing] for row in rows)
        if self.delimiter in ",;" and '"' not in text.getvalue() and draw.random() < 0.2:
            return text.getvalue().replace(self.delimiter, self.delimiter + " ")
        has_line = self.delimiter in ",;" and extras and draw.random() < 0.1
        return f"sep={self.delimiter}{ending}" * has_line + text.getvalue()


def draw_matrix(style: Style, height: int, width: int, kind: str) -> tuple[list[list[str]], Costs]:
    draw, has_blanks = style.draw, style.delimiter != " "
    first = 0 if kind == "pandas" else 1
    rows = [str(at + first) for at in range(height)]
    columns = [str(at + first) for at in range(width)]
    if kind in ("corner", "word", "rows"):
        rows = draw_names(draw, PEOPLE, height, has_blanks)
    if kind in ("corner", "word", "index", "columns"):
        columns = draw_names(draw, PLACES, width, has_blanks)
    costs = {(row, column): style.value() for row in rows for column in columns}
    has_names = kind not in ("bare", "columns")
    lines = [
        [row] * has_names + [style.spell(costs[row, column]) for column in columns] for row in rows
    ]
    corner = draw.choice(["customer", "name", "Kunde", "from/to"]) if kind == "word" else ""
    return [[corner] * has_names + columns] * (kind not in ("bare", "rows")) + lines, costs


class RandomTables(AdvisedTest):
    def each(self, seed: int, count: int, check: Callable[[random.Random], None]) -> None:
        draw = random.Random(seed + SEED)
        for trial in trials(count):
            with self.subTest(trial):
                check(draw)

    def reads_without_a_word(self, text: str, costs: Costs) -> None:
        found, told = self.costs(self.write("g", text), "--minimize")
        self.assertEqual((told, found), ("", costs), text)

    def test_matrices_of_every_size(self) -> None:
        sizes = [(height, width) for height in range(2, 12) for width in range(3, 12)]
        sizes += [(20, 20), (40, 3), (100, 3), (70, 4), (3, 40), (70, 70)]
        remaining = iter(sizes * 100)

        def check(draw: random.Random) -> None:
            style = Style(draw)
            kinds = ["bare", "bare", "word", "rows", "columns"]
            kind = draw.choice(kinds + ["corner", "pandas", "index"] * (style.delimiter != " "))
            lines, costs = draw_matrix(style, *next(remaining), kind)
            self.follow([self.write("g", style.text_of(lines)), "--minimize"], costs)

        self.each(1, 480, check)

    def test_matrices_under_an_empty_corner_get_no_warning(self) -> None:
        def check(draw: random.Random) -> None:
            style = Style(draw, is_plain=True)
            style.delimiter = draw.choice(",;\t|")
            lines, costs = draw_matrix(style, draw.randint(2, 9), draw.randint(3, 9), "corner")
            text = style.text_of(lines)
            self.reads_without_a_word(text, costs)

        self.each(2, 100, check)

    def draw_edges(self, style: Style) -> Costs:
        draw, has_blanks = style.draw, style.delimiter != " "
        sides = [
            draw_names(draw, words, draw.randint(3, 12), has_blanks)
            if draw.random() < 0.7
            else [str(at) for at in range(first, first + draw.randint(3, 12))]
            for words, first in ((PEOPLE, 1), (PLACES, draw.choice([1, 101])))
        ]
        return {
            (online, offline): style.value()
            for online in sides[0]
            for offline in draw.sample(sides[1], draw.randint(2, len(sides[1])))
        }

    def test_clean_headed_tables_get_no_warning(self) -> None:
        def check(draw: random.Random) -> None:
            style = Style(draw, is_plain=True)
            costs = self.draw_edges(style)
            lines = [[*edge, style.spell(cost)] for edge, cost in costs.items()]
            text = style.text_of([draw.choice(HEADERS), *lines])
            self.reads_without_a_word(text, costs)

        self.each(3, 200, check)

    def test_lists_of_edges_in_every_number_style(self) -> None:
        def check(draw: random.Random) -> None:
            style = Style(draw)
            costs = self.draw_edges(style)
            lines = [[*edge, style.spell(cost)] for edge, cost in costs.items()]
            text = style.text_of([*[draw.choice(HEADERS)] * draw.randint(0, 1), *lines])
            self.follow([self.write("g", text), "--minimize"], costs)

        self.each(4, 200, check)

    def test_ranked_choices(self) -> None:
        ordinals = "First Second Third Fourth Fifth".split()

        def check(draw: random.Random) -> None:
            style = Style(draw)
            has_blanks, most = style.delimiter != " ", draw.randint(2, 5)
            names = draw_names(draw, PEOPLE, draw.randint(4, 16), has_blanks)
            are_numbers = draw.random() < 0.3
            projects = draw_names(draw, PLACES, most + 2, has_blanks)
            projects = [str(at + 1) for at in range(most + 2)] if are_numbers else projects
            least = draw.choice([1, most])
            lines = [[name, *draw.sample(projects, draw.randint(least, most))] for name in names]
            costs = {(row[0], one): at + 1.0 for row in lines for at, one in enumerate(row[1:])}
            headers = [[f"{stem}{at + 1}" for at in range(most)] for stem in ("Pref", "Wunsch_")]
            headers += [[f"{word} choice" for word in ordinals[:most]]] * has_blanks
            header = [["student", *draw.choice(headers)]] * draw.randint(0, 1)
            if has_blanks and draw.random() < 0.5:
                lines = [row + [""] * (most + 1 - len(row)) for row in lines]
            if header and has_blanks and draw.random() < 0.3:
                header = [["Timestamp", *header[0]]]
                lines = [[f"1/5/2026 10:{at + 10}:00", *row] for at, row in enumerate(lines)]
            text = style.text_of(header + lines)
            found, told = self.costs(self.write("g", text), "--ranks")
            self.assertEqual(found, costs, told + text)
            self.assertFalse(header and told, told + text)
            if header or (not are_numbers and len(costs) > len(names)):
                self.follow(["g", "--minimize"], costs)

        self.each(5, 200, check)

    def test_capacity_tables(self) -> None:
        def check(draw: random.Random) -> None:
            style = Style(draw)
            names = draw_names(draw, PLACES, draw.randint(2, 9), style.delimiter != " ")
            names = [str(101 + at) for at in range(len(names))] if draw.random() < 0.3 else names
            loads = {name: draw.randint(1, 5) for name in names}
            edges = [(f"p{at}", name) for at in range(6) for name in names]
            self.write("g", "user\titem\n" + "".join(f"{one}\t{other}\n" for one, other in edges))
            columns = {
                draw.choice(["project", "Raum", "name"]): names,
                draw.choice(["capacity", "Plätze", "seats", "max"]): [*map(str, loads.values())],
            }
            has_header = draw.random() < 0.8
            if has_header and draw.random() < 0.4:
                columns["id"] = [str(at + 1) for at in range(len(names))]
            if has_header and draw.random() < 0.3:
                columns["note"] = [draw.choice(["new", "old", "ask"]) for _ in names]
            titles = draw.sample(list(columns), len(columns)) if has_header else list(columns)
            rows = [*[titles] * has_header, *zip(*(columns[title] for title in titles))]
            has_title = has_header and style.delimiter != " " and draw.random() < 0.2
            title = "Places for 2026\n\n" * has_title
            text = title + style.text_of(rows, extras=not title)
            arguments = "g", "--exact", "--online-capacity", "9", "-q", "-o", "-"
            _, printed, told = run(*arguments, "--capacity", self.write("t", text))
            found = {name: [row[1] for row in rows_of(printed)].count(name) for name in names}
            self.assertEqual(found, loads, told + text)
            self.assertEqual(bool(told), bool(title), told + text)

        self.each(6, 200, check)

    def test_json_lines_choose_the_column_that_a_table_does(self) -> None:
        extras: dict[str, Callable[[random.Random], Any]] = {
            "timestamp": lambda draw: draw.randint(10**9, 2 * 10**9),
            "note": lambda draw: draw.choice(["fine", "ask"]),
            "order_id": lambda draw: draw.randint(1, 999),
            **dict.fromkeys(
                ["stars", "entry_cost", "total_cost", "Weight", "foo"], lambda draw: draw.random()
            ),
        }

        def check(draw: random.Random) -> None:
            keys = draw.sample(sorted(extras), draw.randint(1, 4))
            rows = [
                {"user": user, "item": item, **{key: extras[key](draw) for key in keys}}
                for user in PEOPLE[:3]
                for item in PLACES[:3]
            ]
            table = Style(draw).text_of([list(rows[0]), *(list(row.values()) for row in rows)])
            lines = "".join(json.dumps(row) + "\n" for row in rows)
            (costs, told), (others, also) = (
                self.costs(self.write("g", text), "--weights") for text in (table, lines)
            )
            self.assertEqual(costs, others, table + told + also)
            self.assertEqual(*(re.findall("'.* the weights.*", one) for one in (told, also)))

        self.each(7, 60, check)
