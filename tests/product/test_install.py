"""Each way to install gives a command that runs, and a library that outside projects link."""

from pathlib import Path

from command.harness import BUILD, ROOT, CommandTest

PROJECT = """
cmake_minimum_required(VERSION 3.18)
project(outside C)
find_package(bpstream 1 REQUIRED)
add_executable(shared batch.c)
target_link_libraries(shared bpstream::bpstream)
add_executable(static batch.c)
target_link_libraries(static bpstream::bpstream_static)
"""


class Install(CommandTest):
    def try_prefix(self, folder: str) -> None:
        prefix = Path(folder).resolve()
        for path in ("man/man1/bpstream.1", "bash-completion/completions/bpstream"):
            self.assertTrue((prefix / "share" / path).is_file(), path)
        self.write("graph.adj", "a: x y\nb: x\n")
        self.write("CMakeLists.txt", PROJECT)
        printed = self.shell(f"""
            '{prefix}/bin/bpstream' --passes 5 graph.adj -o -
            cp '{prefix}/share/doc/bpstream/examples/batch.c' .
            (cmake -S . -B outside -DCMAKE_PREFIX_PATH='{prefix}' && cmake --build outside) >&2
            outside/shared graph.adj
            outside/static graph.adj
            export PKG_CONFIG_PATH=$(find '{prefix}' -name pkgconfig)
            cc batch.c $(pkg-config --cflags --libs bpstream)
            LD_LIBRARY_PATH=$(pkg-config --variable libdir bpstream) ./a.out graph.adj
        """)
        self.assertEqual(printed, 4 * b"a\ty\nb\tx\n")

    def package(self, generator: str) -> None:
        self.shell(f"cpack -G {generator} --config '{BUILD}/CPackConfig.cmake' -B \"$PWD\"")

    def test_any_prefix_even_when_moved(self) -> None:
        self.shell(f"cmake --install '{BUILD}' --prefix \"$PWD/first\" && mv first second")
        self.try_prefix("second")

    def test_the_debian_package(self) -> None:
        self.package("DEB")
        self.shell("dpkg-deb --extract bpstream_*.deb root")
        self.try_prefix("root/usr")

    def test_the_tarball(self) -> None:
        self.package("TGZ")
        self.shell("mkdir root && tar -xf bpstream-*.tar.gz -C root --strip-components 1")
        self.try_prefix("root")

    def test_the_quick_start_in_a_fresh_copy(self) -> None:
        printed = self.shell(f"""
            tar -c -C '{ROOT}' --exclude './build*' --exclude ./.git . | tar -x
            tools/quickstart.sh
            build/bpstream verify build/demo.zst --matching build/demo-pairs.tsv
            cmake --install build --prefix "$PWD/installed"
        """)
        self.assertIn(b"valid and maximal", printed)
        self.try_prefix("installed")
