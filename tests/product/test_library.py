"""The libraries as other programs meet them."""

import re
from pathlib import Path

from command.harness import BUILD, ROOT, CommandTest

RELEASED = (Path(__file__).parent / "exported-symbols.txt").read_text().split()


class Library(CommandTest):
    def symbols(self, arguments: str) -> list[str]:
        printed = self.shell(f"nm --portability {arguments}").decode()
        return sorted(re.findall(r"(?m)^(\w+) [A-Za-z] ", printed))

    def test_both_libraries_export_the_released_symbols_and_no_other(self) -> None:
        self.assertEqual(self.symbols(f"-D --defined-only '{BUILD}/libbpstream.so'"), RELEASED)
        self.assertEqual(self.symbols(f"-g --defined-only '{BUILD}/libbpstream.a'"), RELEASED)
        header = (ROOT / "bpstream.h").read_text()
        declared = re.findall(r"(?m)^BPSTREAM_API [^(]*\b(bpstream_\w+)\(", header)
        self.assertEqual(sorted(declared), RELEASED)

    def test_soname(self) -> None:
        self.assertIn(b"soname: [libbpstream.so.1]", self.shell(f"readelf -d '{BUILD}'/lib*.so"))

    def test_the_library_neither_prints_nor_exits(self) -> None:
        called = self.symbols(f"-u '{BUILD}/libbpstream.a'")
        self.assertIn("pthread_create", called)
        forbidden = r"_*(exit|abort|assert_fail|v?f?printf(_chk)?|f?puts|perror|stdout|stderr)"
        self.assertEqual([name for name in called if re.fullmatch(forbidden, name)], [])

    def test_the_library_asks_no_locale_for_letters(self) -> None:
        called = self.symbols(f"-u '{BUILD}/libbpstream.a'")
        by_locale = r"_*(strn?case(cmp|str)|to(upper|lower)|ctype_\w+_loc)"
        self.assertEqual([name for name in called if re.fullmatch(by_locale, name)], [])

    def test_the_library_has_no_mutable_globals(self) -> None:
        table = self.shell(f"objdump -t '{BUILD}/libbpstream.a'").decode()
        self.assertRegex(table, r" O \.rodata")
        self.assertEqual(re.findall(r" O \.t?(?:data|bss)\s.*", table), [])

    def test_the_command_uses_only_the_public_header_and_constant_tables(self) -> None:
        sources = "".join(path.read_text() for path in (ROOT / "tools" / "cli").iterdir())
        included = set(re.findall(r'#include "(?!tools/cli/)(.*)"', sources))
        self.assertEqual(included, {"bpstream.h", "base/options.h"})
        internals = set(re.findall(r"\bbps_\w+", sources))
        self.assertEqual(internals, {"bps_options", "bps_option_choice"})

    def test_the_header_serves_cpp(self) -> None:
        self.write("a.cc", "#include <bpstream.h>\nint main() { return !bpstream_version(); }\n")
        self.shell(
            f"c++ -Wall -Wextra -pedantic -Werror -I '{ROOT}' a.cc '{BUILD}/libbpstream.so'\n"
            f"LD_LIBRARY_PATH='{BUILD}' ./a.out"
        )

    def test_the_examples(self) -> None:
        self.write("graph.adj", "a: x y\nb: x\n")
        self.assertEqual(self.shell(f"'{BUILD}/tests/example_batch' graph.adj"), b"a\ty\nb\tx\n")
        printed = self.shell(f"'{BUILD}/tests/example_online'")
        self.assertEqual(printed, b"ann: blue\nbob: red\ncy: nobody\n")
