#!/usr/bin/env bash
# Installs what is missing, builds the product and its peers, and measures.
#   bench/run.sh [--quick] [--graph FILE] [--only SECTION...]   speed and memory
#   bench/run.sh --baseline COMMAND [--only SECTION...]         the same beside another release
#   bench/run.sh paper [--quick]                                the paper's results
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=tools/packages.sh
source "$root/tools/packages.sh"

install_missing g++ liblemon-dev python3-pandas python3-scipy python3-matplotlib zstd time \
    libopenblas0-pthread dataset-fashion-mnist libopenmpi-dev openmpi-bin
export BPSTREAM_DUCKDB
BPSTREAM_DUCKDB=${BPSTREAM_DUCKDB:-$("$root/tools/get_duckdb.sh")}
(cd "$root" && build build-bench -DBPSTREAM_BENCH=ON)
program=speed
if [[ ${1:-} == paper ]]; then
    program=paper
    shift
fi
exec /usr/bin/python3 -B "$root/bench/$program.py" --build "$root/build-bench" "$@"
