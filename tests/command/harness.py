"""Runs the command in an empty folder."""

import json
import os
import subprocess
import tempfile
import unittest
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Optional, TypeVar, Union

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BPSTREAM_BUILD", ROOT / "build"))
BPSTREAM = str(BUILD / "bpstream")
SANITIZED = bool(os.environ.get("BPSTREAM_SANITIZE"))
Case = TypeVar("Case")
Content = Union[str, bytes]
Done = subprocess.CompletedProcess[bytes]


def some(cases: Iterable[Case]) -> list[Case]:
    """All, or every fifth where each process takes a fifth of a second to start."""
    return list(cases)[:: 5 if SANITIZED else 1]


def as_bytes(content: Content) -> bytes:
    return content.encode() if isinstance(content, str) else content


class CommandTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def write(self, name: str, content: Content) -> str:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(as_bytes(content))
        return name

    def call(self, arguments: str, stdin: Content = b"", status: Optional[int] = 0) -> Done:
        done = subprocess.run(
            [BPSTREAM, *arguments.split()], input=as_bytes(stdin), capture_output=True, timeout=120
        )
        if status is not None:
            self.assertEqual(done.returncode, status, f"{arguments}: {done.stderr!r}")
        return done

    def text(self, arguments: str, stdin: Content = b"") -> str:
        return self.call(arguments, stdin).stdout.decode()

    def summary(self, arguments: str, stdin: Content = b"", status: int = 0) -> Any:
        return json.loads(self.call(arguments + " --json", stdin, status).stdout)

    def refuses(self, arguments: str, pattern: str, stdin: Content = b"", status: int = 1) -> None:
        """One error line after any warnings, and no new file."""
        before = sorted(os.listdir())
        lines = self.call(arguments, stdin, status).stderr.decode(errors="replace").splitlines()
        errors = [line for line in lines if "warning: " not in line]
        self.assertEqual(len(errors), 1, lines)
        self.assertRegex(errors[0], "^bpstream: .*" + pattern)
        self.assertEqual(sorted(os.listdir()), before)

    def shell(self, script: str) -> bytes:
        path = f"{BUILD}:{os.environ['PATH']}"
        done = subprocess.run(
            ["bash", "-euo", "pipefail", "-c", script],
            env={**os.environ, "PATH": path},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=300,
        )
        self.assertEqual(done.returncode, 0, f"{script}\n{done.stdout[-2000:]!r}\n{done.stderr!r}")
        return done.stdout
