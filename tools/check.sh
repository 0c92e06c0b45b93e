#!/usr/bin/env bash
# Installs what is missing, builds with warnings as errors, runs the tests, and lists those that it
# skipped. .ci/run goes on to the linters and the sanitizers.
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/testing.sh

build_optimised
test -x "$OPTIMISED/bpstream-mpi" # else its tests would be left out unseen
run_tests "$OPTIMISED"
