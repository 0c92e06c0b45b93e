# shellcheck shell=bash
# Sourced by the other scripts: the Debian packages that each needs, and a way to get them.

BUILD_PACKAGES=(gcc libc6-dev make cmake libzstd-dev libxxhash-dev zlib1g-dev libbz2-dev liblzma-dev
    libjansson-dev libarchive-dev)

# Installs what is missing of the build's packages and of those named, and says so.
install_missing() {
    local package missing=() elevate=()
    if ! command -v dpkg-query > /dev/null; then
        echo "This is not Debian, so nothing is installed. Needed: ${BUILD_PACKAGES[*]} $*"
        return
    fi
    for package in "${BUILD_PACKAGES[@]}" "$@"; do
        if ! dpkg-query -W -f '${Status}\n' "$package" 2> /dev/null | grep -q 'ok installed'; then
            missing+=("$package")
        fi
    done
    if ((${#missing[@]} == 0)); then
        echo "Every package needed is installed."
        return
    fi
    echo "Installing what is missing: ${missing[*]}"
    if ((EUID != 0)); then
        elevate=(sudo)
    fi
    "${elevate[@]}" apt-get update -qq
    "${elevate[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" > /dev/null
}

# build FOLDER [CMAKE OPTIONS]: prints only warnings and errors.
build() {
    local folder=$1
    shift
    cmake -S . -B "$folder" "$@" > /dev/null
    cmake --build "$folder" --parallel "$(nproc)" > "$folder/build.log" || {
        cat "$folder/build.log"
        return 1
    }
}
