# shellcheck shell=bash
# Sourced by the scripts that check the project: installs what the tests need, and runs them.
source tools/packages.sh

STRICT=(-G Ninja -DBPSTREAM_TESTS=ON -DBPSTREAM_WERROR=ON -DPython3_EXECUTABLE=/usr/bin/python3)
OPTIMISED=build-check/optimised

install_missing g++ ninja-build pkg-config libcriterion-dev libsuitesparse-dev python3 \
    python3-scipy python3-matplotlib man-db git file zstd xz-utils bzip2 zip time liblemon-dev \
    python3-pandas python3-networkx python3-pytest python3-venv python3-pip python3-setuptools \
    python3-wheel python3-build locales libopenblas0-pthread libopenmpi-dev openmpi-bin
export BPSTREAM_DUCKDB
BPSTREAM_DUCKDB=${BPSTREAM_DUCKDB:-$(tools/get_duckdb.sh)}

build_optimised() {
    build "$OPTIMISED" "${STRICT[@]}" -DCMAKE_C_COMPILER=gcc -DBPSTREAM_BENCH=ON
}

# run_tests FOLDER: ends with the number of tests that were skipped for each reason.
run_tests() {
    local skipped
    ctest --output-on-failure --parallel "$(nproc)" --test-dir "$1"
    # The first pattern is how unittest reports a skip, and the second how Criterion does.
    skipped=$(sed -nE "s/.* skipped ['\"](.*)['\"]\$/\1/p; s/.*SKIP.*: (.*)/\1/p" \
        "$1/Testing/Temporary/LastTest.log" | sort | uniq -c)
    if [[ -z $skipped ]]; then
        echo "All tests passed in $SECONDS s, and none was skipped."
    else
        printf 'The tests that ran passed in %s s. These were skipped:\n%s\n' "$SECONDS" "$skipped"
    fi
}
