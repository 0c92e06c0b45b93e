#!/usr/bin/env bash
# Runs the tests under the sanitizers for addresses and undefined behaviour, and then for threads.
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/testing.sh
install_missing clang libclang-rt-dev

SANITIZED=("${STRICT[@]}" -DBPSTREAM_MPI=OFF -DCMAKE_C_COMPILER=clang -DCMAKE_BUILD_TYPE=None
    "-DCMAKE_C_FLAGS=-O1 -g")

build build-check/sanitized "${SANITIZED[@]}" -DBPSTREAM_SANITIZE=address,undefined
# Status 1 would pass for an input that is meant to be refused.
ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99 run_tests build-check/sanitized

cmake -S . -B build-check/threads "${SANITIZED[@]}" -DBPSTREAM_SANITIZE=thread > /dev/null
cmake --build build-check/threads --target threads > /dev/null
# Older sanitizer runtimes cannot start under wide address randomisation.
if setarch -R true 2> /dev/null; then
    setarch -R build-check/threads/tests/threads
else
    build-check/threads/tests/threads
fi
echo "The sanitizers found nothing in $SECONDS s."
