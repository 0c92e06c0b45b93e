"""Values and lines as other programs spell them, against Python's own reading."""

import json
import math
import random
from decimal import Decimal, localcontext

from command.advice import AdvisedTest
from command.harness import some

# The values' format, their lines, and what they are by Fortran's rules.
FORTRAN: list[tuple[str, str, list[float]]] = [
    ("(1P,3F10.3)", "    15.000    25.000  3.50E+00", [1.5, 2.5, 3.5]),
    ("(-1P3F8.3)", "    1500   2.500 1500E+1", [15, 25, 15]),
    ("(3E9.2)", " 1.50E 00 2.50D- 1 3.50+100", [1.5, 0.25, 3.5e100]),
    ("(3F5.1)", "  1.5       3.5", [1.5, 0, 3.5]),
    ("(3(1X,1PE10.3))", "  1.500E+00 -2.500E+00  3.500E+00", [1.5, -2.5, 3.5]),
    ("(F4.1,2(F6.2))", "  15   250   350", [1.5, 2.5, 3.5]),
    ("(F4.1,(F6.2))", "  15   250\n   350", [1.5, 2.5, 3.5]),
    ("(2F3.1)", "1.52.5\n3.5", [1.5, 2.5, 3.5]),
    ("(BZ,3E20.12/)", "1. 2.5 3.e0", [1, 2.5, 3]),
]
UNUSED = ["NaN", "-Infinity", '"\\u0000"', '"\\ud800"', '"\\udc00\\ud800"', "1e999", str(2**70)]


class Spellings(AdvisedTest):
    def test_fortran_formats(self) -> None:
        for form, lines, values in some(FORTRAN):
            with self.subTest(form):
                count = lines.count("\n") + 1
                header = f"t\n4 1 1 {count}\nRUA 3 1 3\n(2I2)(3I2){form}\n"
                self.write("g", f"{header} 1 4\n 1 2 3\n{lines}\n")
                right = {(str(row + 1), "1"): value for row, value in enumerate(values)}
                self.assertEqual(self.costs("g", "--weights"), (right, ""))

    def test_blank_fields_at_a_lines_end_are_zeros_unless_the_file_is_cut(self) -> None:
        text = "t\n3 1 1 1\nRUA 2 1 2\n(2I2)(2I2)(2F4.1)\n 1 3\n 1 2\n 1.5"
        found, told = self.costs(self.write("g", text + "\n"), "--weights")
        self.assertEqual(found, {("1", "1"): 1.5, ("2", "1"): 0})
        self.assertIn("read as zeros", told)
        self.refuses("- --weights", "cut short", text)

    def test_values_out_of_their_places_are_read_as_they_stand(self) -> None:
        self.write("g", "t\n3 1 1 1\nRUA 2 1 2\n(2I2)(2I2)(1P,2F9.2)\n 1 3\n 1 2\n15 2.5\n")
        found, told = self.costs("g", "--weights")
        self.assertEqual(found, {("1", "1"): 15, ("2", "1"): 2.5})
        self.assertIn("'15' is not where its format puts it", told)

    def test_long_decimals_are_the_nearest_double(self) -> None:
        draw = random.Random(1)
        spelled = []
        with localcontext() as context:
            context.prec = 2000
            for _ in range(300):
                low = draw.random() * 10.0 ** draw.randint(-300, 300)
                tie = (Decimal(low) + Decimal(math.nextafter(low, math.inf))) / 2
                nudge = Decimal(draw.choice([-1, 0, 1])).scaleb(-draw.choice([21, 40, 900]))
                spelled.append(format(tie * (1 + nudge), draw.choice("ef")))
        self.write("g", "".join(f"{at}: x={text}\n" for at, text in enumerate(spelled)))
        right = {(str(at), "x"): float(text) for at, text in enumerate(spelled)}
        self.assertEqual(self.costs("g", "--weights")[0], right)

    def test_json_may_hold_anything_in_a_field_that_is_not_used(self) -> None:
        lines = [f'{{"user": {at}, "n": {one}, "item": "x"}}' for at, one in enumerate(UNUSED)]
        lines += ['{"n": 1, "n": {"k": 1, "k": 2}, "user": 7, "n": 3, "item": "x"}']
        right = "".join(f"{json.loads(line)['user']}: x\n" for line in lines)
        self.assertEqual(self.text("cat - --strict", "\n".join(lines)), right)
        self.assertEqual(self.text("cat -", b'{"user": 1, "item": 2, "n": "\xff"}'), "1: 2\n")

    def test_json_fields_that_are_used(self) -> None:
        rows = [(2**64 - 1, "😀", 0.1), (2**70, "é\\u0000", 1e300), (-5, "x", math.inf)]
        lines = [json.dumps(dict(zip(("user", "item", "cost"), row))) for row in rows]
        found = self.text("cat - --minimize --decimal ,", "\n".join(lines))
        self.assertEqual(found, f"{2**64 - 1}: 😀=0.1\n{2**70}: é\\u0000=1e300\n")
        for member, pattern in some(
            {
                '"item": "\\u0000", "cost": 1': "u0000",
                '"item": "\\ud800", "cost": 1': "surrogate",
                '"item": 1, "item": 2, "cost": 1': "'item' twice",
                '"item": 1, "cost": 1, "cost": 2': "'cost' twice",
                '"item": 1, "cost": NaN': "--forbid NaN",
                '"item": 1, "cost": null': "--skip-incomplete",
                '"item": 1, "cost": 1.5x': "no JSON",
            }.items()
        ):
            self.refuses("- --minimize", ":2: .*" + pattern, f'{lines[0]}\n{{"user": 1, {member}}}')

    def test_a_symmetric_file_is_not_mirrored_twice(self) -> None:
        for text in (
            "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 3\n",
            "% sym weighted\n2 1 3\n",
            "*Vertices 2\n*Edges\n2 1 3\n",
            "t\n3 1 1 1\nRSA 2 2 1\n(3I2)(1I2)(1F4.1)\n 1 2 2\n 2\n 3.0\n",
            "2 1 1\n2 3\n1 3\n",
        ):
            path = self.write("g.graph" if text[0] == "2" else "g", text)
            found = self.costs(path, "--weights", "--symmetric", "--repeats", "sum")[0]
            self.assertEqual(found, {("1", "2"): 3, ("2", "1"): 3}, text)
