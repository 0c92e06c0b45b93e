"""From the source through an sdist and a wheel to a new environment, where the manual runs."""

import re
import sys

from command.harness import ROOT, CommandTest


class Distribution(CommandTest):
    def test_the_installed_wheel_runs_the_command_and_the_manual(self) -> None:
        printed = self.shell(
            f"""
            unset PYTHONPATH
            mkdir source
            tar -c -C '{ROOT}' --exclude './build*' --exclude ./.git . | tar -x -C source
            '{sys.executable}' -m build --no-isolation --outdir wheels source >&2
            '{sys.executable}' -m venv --system-site-packages --without-pip env
            env/bin/python -m pip install --quiet --no-index --no-deps wheels/*.whl >&2
            rm -r source
            package=$(echo env/lib/*/site-packages/bpstream)
            ls wheels/*-py3-none-manylinux_2_*.whl $package/carried/libzstd-copyright >&2
            ldd env/bin/bpstream $package/_library.so | grep '=>' |
                (! grep -v 'lib[cm][.]so\\|/carried/') >&2
            mkdir broken
            touch broken/lib{{zstd.so.1,z.so.1,bz2.so.1.0,lzma.so.5,jansson.so.4}}
            ls $package/py.typed >&2
            printf 'a: x y\\nb: x\\n' | gzip | xz | bzip2 | zstd |
                LD_LIBRARY_PATH=broken env/bin/bpstream - -o - --quiet
            env/bin/python -c 'import bpstream, importlib.metadata as installed
print("bpstream", bpstream.__version__); print("bpstream", installed.version("bpstream"))'
        """
        )
        self.assertEqual(printed.decode(), "a\ty\nb\tx\n" + 2 * self.text("--version"))
        for page in (ROOT / "README.md", ROOT / "docs" / "python.md", ROOT / "docs" / "points.md"):
            examples = re.findall(
                r"(?s)```python\n(.*?)```\n(?:\n```output\n(.*?)```)?", page.read_text()
            )
            self.assertTrue(examples, page)
            self.write("examples.py", "".join(code for code, _ in examples))
            printed = self.shell(
                "unset PYTHONPATH; env/bin/python -W error::UserWarning examples.py"
            )
            self.assertEqual(printed.decode(), "".join(output for _, output in examples))
