"""Has CMake build the library and the command, and puts both into a wheel for any Python 3."""

import os
import platform
import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

from setuptools import Command, Extension, setup
from setuptools.command.build_ext import build_ext

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel

ROOT = Path(__file__).resolve().parent
GLIBC = r"(libc|libm|libdl|libpthread|librt|ld-linux[\w-]*)\.so\.\d+"
# What a wheel carries, by its package on Debian, and elsewhere.
LICENSED = {
    "libzstd-dev": "libzstd",
    "zlib1g-dev": "zlib",
    "libbz2-dev": "bzip2",
    "liblzma-dev": "xz",
    "libjansson-dev": "jansson",
    "libxxhash-dev": "xxhash",
}


class BuildLibrary(build_ext):  # type: ignore[misc]
    def get_ext_filename(self, name: str) -> str:
        """It has no symbol of Python's, so its name has no version."""
        return os.path.join(*name.split(".")) + ".so"

    def build_extension(self, extension: Any) -> None:
        if not shutil.which("cmake"):
            raise SystemExit("bpstream needs CMake and some C libraries; see docs/python.md")
        cores = str(len(os.sched_getaffinity(0)))
        subprocess.run(
            ["cmake", "-S", ROOT, "-B", self.build_temp, "-DBPSTREAM_WHEEL=ON"], check=True
        )
        subprocess.run(["cmake", "--build", self.build_temp, "--parallel", cores], check=True)
        library = Path(self.get_ext_fullpath(extension.name))
        library.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(Path(self.build_temp, "libbpstream.so"), library)
        shutil.copy(Path(self.build_temp, "keywords.tsv"), library.parent)
        if not self.inplace and not getattr(self, "editable_mode", False):
            carry_libraries(library, library.parent / "carried")

    def copy_extensions_to_source(self) -> None:
        """For an editable installation."""
        super().copy_extensions_to_source()
        shutil.copy(Path(self.build_temp, "keywords.tsv"), ROOT / "python" / "bpstream")


def headers_of(*programs: Path) -> str:
    return subprocess.check_output(["objdump", "-p", *programs], text=True)


def needs_beyond_glibc(headers: str) -> set[str]:
    return {one for one in re.findall(r"NEEDED\s+(\S+)", headers) if not re.fullmatch(GLIBC, one)}


def carry_libraries(library: Path, folder: Path) -> None:
    """Each copy gets a name of its own, or other modules would take it for the system's."""
    folder.mkdir(exist_ok=True)
    places = dict(
        re.findall(r"(\S+) => (/.*) \(", subprocess.check_output(["ldd", library], text=True))
    )
    for name in needs_beyond_glibc(headers_of(library)) & places.keys():
        own = name.replace(".so", ".bp")  # as long, so that nothing in the files moves
        for source, target in (library, library), (Path(places[name]), folder / own):
            target.write_bytes(
                source.read_bytes().replace(f"{name}\0".encode(), f"{own}\0".encode())
            )
    for package, name in LICENSED.items():
        texts = [
            *Path("/usr/share/doc").glob(f"{package}/copyright"),
            *Path("/usr/share/licenses").glob(f"{name}*/*"),
        ]
        for text in filter(Path.is_file, texts):
            shutil.copy(text, folder / f"{name}-{text.name}")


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


class BuildWheel(bdist_wheel):  # type: ignore[misc]
    def get_tag(self) -> tuple[str, str, str]:
        """It claims manylinux only if it needs nothing but the GNU C library."""
        build = self.get_finalized_command("build")
        carried = [*Path(build.build_lib).glob("bpstream/carried/*.bp*")]
        own = Path(build.build_lib, "bpstream", "_library.so"), Path(
            build.build_scripts, "bpstream"
        )
        headers = headers_of(*own, *carried) if carried else ""
        minors = [*map(int, re.findall(r"GLIBC_2\.(\d+)", headers))]
        if minors and needs_beyond_glibc(headers) <= {path.name for path in carried}:
            return "py3", "none", f"manylinux_2_{max(minors)}_{platform.machine()}"
        return "py3", "none", str(super().get_tag()[2])


setup(
    version=re.findall(r'BPSTREAM_VERSION "(.*)"', (ROOT / "bpstream.h").read_text())[0],
    ext_modules=[Extension("bpstream._library", sources=[])],
    scripts=["bpstream"],
    cmdclass={"build_ext": BuildLibrary, "build_scripts": BuildCommand, "bdist_wheel": BuildWheel},
    options={"build": {"build_base": "build-python"}},
)
