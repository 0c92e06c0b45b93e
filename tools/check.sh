#!/usr/bin/env bash
# Installs what is missing, then runs the linters, and the tests optimised and under sanitizers.
# tools/check.sh STEP... runs only those steps: optimised, lint, sanitized, threads.
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/packages.sh

STRICT=(-G Ninja -DBPSTREAM_TESTS=ON -DBPSTREAM_WERROR=ON -DPython3_EXECUTABLE=/usr/bin/python3)
SANITIZED=("${STRICT[@]}" -DBPSTREAM_MPI=OFF -DCMAKE_C_COMPILER=clang -DCMAKE_BUILD_TYPE=None
    "-DCMAKE_C_FLAGS=-O1 -g")

sources() {
    find . -path './build*' -prune -o -path './.*' -prune -o -name "$1" -print
}

run_tests() {
    ctest --verbose --parallel "$(nproc)" --test-dir "$@" | sed -uE 's/^[0-9]+: //'
}

build_optimised() {
    build build-check/optimised "${STRICT[@]}" -DCMAKE_C_COMPILER=gcc -DBPSTREAM_BENCH=ON
}

step_optimised() {
    build_optimised
    test -x build-check/optimised/bpstream-mpi # else its tests would be left out unseen
    run_tests build-check/optimised
}

step_lint() {
    build_optimised
    { sources '*.[ch]'; sources '*.cc'; sources '*.inc'; } | xargs clang-format --dry-run --Werror
    sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' build-check/optimised/compile_commands.json | sort -u |
        xargs -P "$(nproc)" -n 8 clang-tidy -p build-check/optimised --quiet 2>&1 |
        sed '/ generated\.$/d'
    sources '*.sh' | xargs shellcheck --external-sources .ci/run tools/completion.bash
    /usr/bin/python3 -m flake8 bench python tests tools setup.py
    /usr/bin/python3 -m mypy --cache-dir build-check/mypy
    man --warnings --local-file tools/bpstream.1 2>&1 > /dev/null | (! grep .)
}

step_sanitized() {
    build build-check/sanitized "${SANITIZED[@]}" -DBPSTREAM_SANITIZE=address,undefined
    # Status 1 would pass for an input that is meant to be refused.
    ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99 run_tests build-check/sanitized
}

step_threads() {
    cmake -S . -B build-check/threads "${SANITIZED[@]}" -DBPSTREAM_SANITIZE=thread > /dev/null
    cmake --build build-check/threads --target threads > /dev/null
    # Older sanitizer runtimes cannot start under wide address randomisation.
    if setarch -R true 2> /dev/null; then
        setarch -R build-check/threads/tests/threads
    else
        build-check/threads/tests/threads
    fi
}

install_missing g++ ninja-build pkg-config clang clang-format clang-tidy libclang-rt-dev \
    libcriterion-dev libsuitesparse-dev python3 python3-scipy python3-matplotlib mypy flake8 \
    shellcheck man-db git file zstd xz-utils bzip2 zip time liblemon-dev python3-pandas \
    python3-networkx python3-pytest python3-venv python3-pip python3-setuptools python3-wheel \
    python3-build locales libopenblas0-pthread libopenmpi-dev openmpi-bin
export BPSTREAM_DUCKDB
BPSTREAM_DUCKDB=${BPSTREAM_DUCKDB:-$(tools/get_duckdb.sh)}
steps=("$@")
if (($# == 0)); then
    steps=(optimised lint sanitized threads)
fi
for step in "${steps[@]}"; do
    echo "== $step (at $SECONDS s)"
    "step_$step"
done
echo "All checks passed in $SECONDS s."
