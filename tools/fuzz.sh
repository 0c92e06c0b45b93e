#!/usr/bin/env bash
# tools/fuzz.sh TARGET [SECONDS]: fuzzes text, packed, block or claims.
# An input that fails lands in tests/fuzz/inputs/TARGET, where the tests replay it.
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/packages.sh

target=${1:?name a target: text, packed, block or claims}
install_missing clang libclang-rt-dev
build build-fuzz -DCMAKE_C_COMPILER=clang -DCMAKE_BUILD_TYPE=RelWithDebInfo \
    -DBPSTREAM_FUZZ=ON -DBPSTREAM_SANITIZE=address,undefined
mkdir -p "build-fuzz/corpus/$target"
TMPDIR=/dev/shm "build-fuzz/tests/fuzz/fuzz_$target" "build-fuzz/corpus/$target" \
    "tests/fuzz/inputs/$target" -artifact_prefix="tests/fuzz/inputs/$target/" \
    -max_total_time="${2:-300}" -max_len=8192 -timeout=10
