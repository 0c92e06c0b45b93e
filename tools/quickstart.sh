#!/usr/bin/env bash
# Installs what is missing, builds build/bpstream, and runs the main job on a generated graph.
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/packages.sh

show() {
    printf '\n$ %s\n' "$*"
    "$@"
}

# shellcheck disable=SC2119 # the build's own packages are enough
install_missing
echo "Building build/bpstream."
build build
show build/bpstream gen skewed n=1000000 degree=16 -o build/demo.zst
show build/bpstream --passes 5 build/demo.zst -o build/demo-pairs.tsv
