# Sourced after scripts/setup.sh. Sets up the cross compiler, and a wine prefix of the project's own.
# shellcheck shell=bash

WINDOWS_TARGET=x86_64-pc-windows-gnu

install_windows_tools() {
    install_packages build-essential gcc-mingw-w64-x86-64-win32 wine wine64 nsis zip python3-venv
    install_rust_target "$WINDOWS_TARGET"
    WINDOWS_FOLDER=$(realpath -m "${CARGO_TARGET_DIR:-target}/windows")
    local tools=$WINDOWS_FOLDER/tools
    # HDF5's build needs a newer CMake than Debian 12 has, and `wine64`, which Debian keeps off the PATH.
    if [[ ! -x $tools/path/cmake ]]; then
        python3 -m venv "$tools"
        "$tools/bin/python" -m pip install --quiet --disable-pip-version-check 'cmake>=3.26'
        mkdir -p "$tools/path"
        ln -sf "$(command -v wine)" "$tools/path/wine64"
        ln -sf "$tools/bin/cmake" "$tools/path/cmake"
    fi
    export PATH=$tools/path:$PATH
    export WINEPREFIX=$WINDOWS_FOLDER/prefix WINEDEBUG=-all
    # Wine then offers no downloads, and adds nothing to this machine's own desktop.
    export WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
}

# Wine 8 lacks the library from which Rust takes random numbers. Every Windows 10 has it.
complete_wine() {
    wineboot --init
    local library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
    [[ -f $library ]] || x86_64-w64-mingw32-gcc -shared -o "$library" -x c - -ladvapi32 <<'END'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T count) { return RtlGenRandom(bytes, count); }
END
}
