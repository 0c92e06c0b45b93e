#!/usr/bin/env bash
# Fetches DuckDB's library, which Parquet needs, from its makers' npm package, and prints its path:
#     export BPSTREAM_DUCKDB=$(tools/get_duckdb.sh)
set -euo pipefail
cd "$(dirname "$0")/.."
source tools/packages.sh

VERSION=1.5.6-r.1
case $(uname -m) in
x86_64)
    machine=x64
    digest=IXcrZJE6kEqM0Z4wwdVnGBHX/frOS33VPNAwDXQ/Q+Fs84b058Qe94chrCCIcNJlG8Y3UHIUU4eBeCQxW5mN1Q==
    ;;
aarch64)
    machine=arm64
    digest=3jnUaDil1BrF/6vAZwVaInJ1xoBaWGHB4PDiUnzJWKCo8a8TLx9j7/gPyPl/UGRBftrYIuTihRZSfF4mWMgtWA==
    ;;
*)
    echo "There is no such package for $(uname -m); build libduckdb.so from its source." >&2
    exit 1
    ;;
esac

folder=$PWD/build-duckdb/$VERSION
if [[ ! -f $folder/libduckdb.so ]]; then
    command -v npm > /dev/null || install_missing npm >&2
    mkdir -p "$folder"
    cd "$folder"
    archive=$(npm pack --silent --ignore-scripts "@duckdb/node-bindings-linux-$machine@$VERSION")
    echo "$(base64 -d <<< "$digest" | od -An -v -tx1 | tr -d ' \n')  $archive" | sha512sum --check --quiet >&2
    tar -xzf "$archive" package/LICENSE package/libduckdb.so
    mv package/LICENSE package/libduckdb.so .
    rm -r "$archive" package
fi
echo "$folder/libduckdb.so"
