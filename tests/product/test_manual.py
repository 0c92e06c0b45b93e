"""The manual says what the program does, and its commands run."""

import os
import re

from command.harness import BUILD, ROOT, CommandTest

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
TRIED = [page for page in PAGES if "```sh\n" in page.read_text()]
RUNNABLE = r"(?s)```sh\n(.*?)```\n(?:\n```output\n(.*?)```)?"
COMMANDS = ["match", "online", "pack", "cat", "info", "verify", "gen", "sample", "compare"]


def options_in(text: str) -> set[str]:
    return set(re.findall(r"--[a-z][a-z-]+", text))


def anchors_in(text: str) -> list[str]:
    headings = re.findall(r"(?m)^#+ (.*)", text)
    return [re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-")) for heading in headings]


class Manual(CommandTest):
    def complete(self, line: str) -> set[str]:
        words = ["bpstream", *line.split(" ")]
        return set(self.shell(f"""
            source '{ROOT}/tools/completion.bash'
            COMP_WORDS=({" ".join(f"'{word}'" for word in words)}) COMP_CWORD={len(words) - 1}
            _bpstream bpstream '{words[-1]}' '{words[-2]}'
            echo "${{COMPREPLY[@]}}"
        """).decode().split())

    def test_the_commands_of_every_page(self) -> None:
        """Blocks marked sh run in turn, and print the output block that follows, if one does.

        Each page has a folder of its own. A summary's time and memory may differ."""
        measured = re.compile(r"(?m)^(time|memory)  +\d.*")
        self.assertIn(ROOT / "README.md", TRIED)
        for page in TRIED:
            os.mkdir(page.stem)
            for script, expected in re.findall(RUNNABLE, page.read_text()):
                with self.subTest(script):
                    if page.stem == "parquet" and "BPSTREAM_DUCKDB" not in os.environ:
                        self.skipTest("no DuckDB: set BPSTREAM_DUCKDB")
                    printed = self.shell(f"cd {page.stem}\n{script}").decode()
                    self.assertEqual(measured.sub(r"\1", printed if expected else ""),
                                     measured.sub(r"\1", expected))

    def test_every_option_is_in_the_man_page_and_the_manual(self) -> None:
        options = options_in("".join(self.text(command + " --help") for command in COMMANDS))
        man_page = (BUILD / "bpstream.1").read_text().replace("\\-", "-")
        entries = "".join(re.findall(r"(?m)^\.TP\n(.*)", man_page))
        self.assertEqual(options_in(entries), options)
        self.assertEqual(options_in(man_page), options)
        manual = "".join(page.read_text() for page in PAGES)
        self.assertEqual(options - options_in(manual), set())

    def test_the_man_page_is_sound_and_has_the_choices(self) -> None:
        page = f"man --warnings --local-file '{BUILD}/bpstream.1'"
        self.assertEqual(self.shell(f"{page} 2>&1 > /dev/null"), b"")
        shown = " ".join(self.shell(f"LC_ALL=C {page}").decode().split())
        self.assertRegex(shown, r"--quote STYLE \(match, [^.]*\. Choices: csv backslash none")
        self.assertIn("::, \\001 or", shown)

    def test_every_json_key_is_in_the_manual(self) -> None:
        manual = (ROOT / "docs" / "commands.md").read_text()
        self.write("g", "a: x\n")
        weighted = f"{self.write('w', 'a: x=1')} --weights --min-load 1"
        for arguments in ("g", weighted, "online g -o p", "pack g -o z", "info g", "verify g",
                          "compare g"):
            for key in self.summary(arguments):
                self.assertIn(f"`{key}`", manual)

    def test_links_lead_somewhere(self) -> None:
        for page in PAGES:
            for path, anchor in re.findall(r"]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
                target = page.parent / path if path else page
                self.assertTrue(target.exists(), f"{page}: {path}")
                if anchor:
                    self.assertIn(anchor, anchors_in(target.read_text()), page)

    def test_completion(self) -> None:
        self.write("values.csv", "")
        self.assertEqual(self.complete(""), {*COMMANDS, "values.csv"})
        self.assertEqual(self.complete("graph --ex"), {"--exact", "--explain"})
        self.assertEqual(self.complete("verify --me"), {"--member", "--memory", "--metric"})
        self.assertEqual(self.complete("online -a min"), {"min-degree"})
        self.assertEqual(self.complete("--format = m"), {"mtx", "metis", "matrix"})
        self.assertEqual(self.complete("-a min-g"), {"min-greedy"})
        self.assertEqual(self.complete("--format p"), {"pajek"})
        self.assertEqual(self.complete("--to "), {"tsv", "csv", "parquet"})
        self.assertEqual(self.complete("cat --to "), {"adj", "edges", "mtx"})
        self.assertEqual(self.complete("--decimal "), {".", ","})
        self.assertEqual(self.complete("--memory "), set())
        self.assertEqual(self.complete("gen b"), {"band", "besser-poloczek"})
