"""Has CMake build the library and the command, and puts both into the wheel."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

from setuptools import Command, Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


class BuildLibrary(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Any) -> None:
        if not shutil.which("cmake"):
            raise SystemExit("bpstream needs CMake and some C libraries; see docs/python.md")
        cores = str(len(os.sched_getaffinity(0)))
        subprocess.run(["cmake", "-S", ROOT, "-B", self.build_temp], check=True)
        subprocess.run(["cmake", "--build", self.build_temp, "--parallel", cores], check=True)
        library = Path(self.get_ext_fullpath(extension.name))
        library.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(Path(self.build_temp, "libbpstream.so"), library)


class BuildCommand(Command):  # type: ignore[misc]
    """The program itself goes on the path, so that it starts without Python."""

    def initialize_options(self) -> None:
        self.build_dir = self.executable = self.force = None

    def finalize_options(self) -> None:
        self.set_undefined_options("build", ("build_scripts", "build_dir"))

    def get_source_files(self) -> list[str]:
        return []

    def run(self) -> None:
        self.run_command("build_ext")
        self.mkpath(self.build_dir)
        built = Path(self.get_finalized_command("build_ext").build_temp, "bpstream")
        shutil.copy(built, str(self.build_dir))


setup(
    version=re.findall(r'BPSTREAM_VERSION "(.*)"', (ROOT / "bpstream.h").read_text())[0],
    ext_modules=[Extension("bpstream._library", sources=[])],
    scripts=["bpstream"],
    cmdclass={"build_ext": BuildLibrary, "build_scripts": BuildCommand},
    options={"build": {"build_base": "build-python"}},
)
