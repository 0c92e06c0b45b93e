#!/usr/bin/env bash
# Runs the formatter and the linters on all code, the tests too.
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/testing.sh
install_missing clang-format clang-tidy mypy flake8 shellcheck

sources() {
    find . -path './build*' -prune -o -path './.*' -prune -o -name "$1" -print
}

build_optimised
{ sources '*.[ch]'; sources '*.cc'; sources '*.inc'; } | xargs clang-format --dry-run --Werror
sed -n 's/^ *"file": "\(.*\)",\?$/\1/p' "$OPTIMISED/compile_commands.json" | sort -u |
    xargs -P "$(nproc)" -n 8 clang-tidy -p "$OPTIMISED" --quiet 2>&1 |
    sed '/ generated\.$/d'
sources '*.sh' | xargs shellcheck --external-sources .ci/run tools/completion.bash
/usr/bin/python3 -m flake8 bench python tests tools setup.py
/usr/bin/python3 -m mypy --cache-dir build-check/mypy
echo "The linters passed in $SECONDS s."
