# Sourced by the other scripts and by .ci/run. Each function installs only what is missing.
# shellcheck shell=bash

BUILD_PACKAGES=(build-essential pkg-config libhdf5-dev)
# Mesa brings a software adapter, for machines without a GPU.
RUN_PACKAGES=(libvulkan1 mesa-vulkan-drivers libxkbcommon-x11-0 libx11-xcb1 libxcursor1 libxi6 libxrandr2 libfontconfig1)
TEST_PACKAGES=(xvfb xauth xdotool imagemagick ffmpeg)
# For the tests of double-click, the AppStream data, the OpenGL fallback and East Asian names.
TEST_PACKAGES+=(xdg-utils shared-mime-info desktop-file-utils libfile-mimeinfo-perl libglib2.0-bin appstream)
TEST_PACKAGES+=(libegl1 libegl-mesa0 libgl1-mesa-dri fonts-noto-cjk)

install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu; assuming that the equivalents of these are installed: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null | grep -x installed >/dev/null ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo. As root, run: apt-get update && apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    # One broken third-party source fails the update, yet the packages may still install.
    "${as_root[@]}" apt-get update -q || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -q --yes --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}"
}

has_rust() {
    local found
    found=$(cargo --version 2>/dev/null | cut -d ' ' -f 2) || return 1
    [[ -n $found ]] && printf '%s\n' "$1" "$found" | sort --version-sort --check=quiet
}

# Changes neither the user's default toolchain nor their shell profile.
install_rust() {
    local needed
    needed=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$(dirname "${BASH_SOURCE[0]}")/../Cargo.toml")
    has_rust "$needed" && return
    export PATH="${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"
    hash -r
    has_rust "$needed" && return
    echo "Using Rust $needed through rustup" >&2
    if ! command -v rustup >/dev/null; then
        install_packages ca-certificates curl
        curl --proto '=https' --tlsv1.2 --silent --show-error --fail https://sh.rustup.rs |
            RUSTUP_INIT_SKIP_PATH_CHECK=yes sh -s -- -y --no-modify-path --profile minimal --default-toolchain "$needed"
        hash -r
    fi
    export RUSTUP_TOOLCHAIN=$needed
    rustup toolchain list | grep "^$needed-" >/dev/null || rustup toolchain install "$needed" --profile minimal
}

# Makes `cargo` able to build for the target $1. The commands then need the flags in FOR_TARGET.
install_rust_target() {
    install_rust
    FOR_TARGET=(--target "$1")
    compgen -G "$(rustc --print target-libdir --target "$1")/libstd-*" >/dev/null && return
    timeout 180 rustup target add "$1" && return
    if ! command -v micromamba >/dev/null; then
        echo "rustup cannot add the target $1. With micromamba, it would be built from its source." >&2
        return 1
    fi
    echo "Building Rust's library for $1 from conda-forge's source" >&2
    local version folder
    version=$(rustc --version | cut -d ' ' -f 2)
    folder=$(realpath -m "${CARGO_TARGET_DIR:-target}/rust-$version")
    [[ -d $folder/lib/rustlib/src ]] ||
        micromamba create --quiet --yes --prefix "$folder" --channel conda-forge "rust=$version" "rust-src=$version"
    export PATH=$folder/bin:$PATH RUSTC_BOOTSTRAP=1
    hash -r
    FOR_TARGET+=("-Zbuild-std=std,panic_unwind")
}

# Prints each crate in the program with its licence. Arguments go to `cargo tree`.
list_crate_licences() {
    cargo tree --locked --edges normal,no-proc-macro --prefix none --no-dedupe --format '{p}: {l}' "$@" |
        grep -v '^fringeview' | sort --unique
}
