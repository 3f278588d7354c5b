#!/usr/bin/env python3
"""Check the Windows package under wine, for scripts/check-windows.

check_windows.py ZIP FRINGEVIEW CORPUS PICTURES
"""

import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

DRIVE = Path(os.environ["WINEPREFIX"]) / "drive_c"
CLASSES = r"HKCU\Software\Classes"
D3PLOT = "lsdyna/projectile-erosion-double-r14"
ERF = "erf/synthetic-two-shells/plate_RESULT.erfh5"
# Every Windows 10 has these, and the libraries whose names start with api-ms-win.
SYSTEM_LIBRARIES = """advapi32 bcryptprimitives combase comctl32 dwmapi dwrite dxgi gdi32 imm32
    kernel32 ktmw32 msvcrt ntdll ole32 oleaut32 opengl32 pdh powrprof propsys psapi rpcrt4
    setupapi shell32 shlwapi uiautomationcore user32 userenv uxtheme ws2_32"""


def expect(holds: object, claim: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


def run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode != 0:
        sys.exit(f"FAILED: {command} gave status {done.returncode}: {done.stderr}")
    return done.stdout


def eventually(holds: Callable[[], object], claim: str) -> None:
    deadline = time.monotonic() + 180
    while not (outcome := holds()) and time.monotonic() < deadline:
        time.sleep(0.5)
    expect(outcome, claim)


def batch(lines: str) -> None:
    (DRIVE / "job.bat").write_text(lines + "\nexit 0\n", newline="\r\n")
    run("wine", "cmd", "/c", r"C:\job.bat")


def check_program_files(folder: Path, version: str) -> None:
    for name, mark in [("fringeview.exe", "GUI"), ("fringeview.com", "CUI")]:
        headers = run("x86_64-w64-mingw32-objdump", "--private-headers", folder / name)
        expect(f"(Windows {mark})" in headers, f"{name} is marked {mark}")
        needed = re.findall(r"dll name: (\S+)\.dll", headers.lower())
        foreign = [
            library
            for library in needed
            if library not in SYSTEM_LIBRARIES.split()
            and not library.startswith("api-ms-win-")
        ]
        expect(needed and not foreign, f"{name} needs only Windows {foreign}")
    resources = run(
        "x86_64-w64-mingw32-windres", "-J", "coff", "-i", folder / "fringeview.exe"
    )
    expect(f'"FileVersion", "{version}"' in resources, "the program has its version")
    expect("RT_GROUP_ICON" in resources, "the program has its icon")


def check_command_prompt(folder: Path, version: str) -> None:
    shutil.copytree(folder, DRIVE / "bin", ignore=shutil.ignore_patterns("fringeview"))
    for name in ["fringeview", "fringeview.exe"]:
        batch(
            "cd /d C:\\\npath C:\\bin\n"
            f"{name} --version > said.txt\n"
            f"{name} info nothing 2>> said.txt\n"
            "echo status %errorlevel% >> said.txt"
        )
        said = (DRIVE / "said.txt").read_text()
        wanted = [f"fringeview {version}", "error: nothing", "status 1"]
        expect(all(part in said for part in wanted), f"{name} prints and has a status")


def check_paths(program: Path, corpus: Path) -> None:
    share = DRIVE.parent / "dosdevices/unc/server/share"
    steps = ["a rather long name for the folder of a crash run"] * 7
    places = {
        "a long path": (DRIVE.joinpath(*steps), "\\".join(["C:", *steps])),
        "a path in other scripts": (DRIVE / "béton 衝突", r"C:\béton 衝突"),
        "a UNC path": (share / "run", r"\\server\share\run"),
        "a long UNC path": (
            share.joinpath(*steps),
            "\\".join([r"\\server\share", *steps]),
        ),
        "a verbatim path": (DRIVE / "verbatim", r"\\?\C:\verbatim"),
    }
    ranges = run(program, "range", corpus / D3PLOT / "d3plot", "--field", "stress")
    for kind, (folder, name) in places.items():
        shutil.copytree(corpus / D3PLOT, folder)
        shutil.copy(corpus / ERF, folder / "plate.erfh5")
        (folder / "d3plot01").rename(folder / "D3PLOT01")
        root = rf"{name}\D3Plot"
        read = run(program, "range", root, "--field", "stress")
        expect(read == ranges, f"a family in mixed case is read from {kind}")
        run(program, "info", rf"{name}\plate.erfh5")
        outputs = ["é.png", "é.case", "é.vtkhdf", "é.glb", "é.stl"]
        # The second time, each replaces the first.
        for output in outputs * 2:
            command = "render" if output.endswith(".png") else "export"
            run(program, command, root, "-o", rf"{name}\{output}", "--state", "2")
        run(program, "info", rf"{name}\é.case")
        is_whole = all((folder / output).stat().st_size for output in outputs)
        is_tidy = not list(folder.glob(".fringeview-*"))
        expect(is_whole and is_tidy, f"pictures and copies are written to {kind}")


def registry(key: str = CLASSES) -> str:
    return run("wine", "reg", "query", key, "/s")


def window_of(title: str) -> str:
    search = ["xdotool", "search", "--onlyvisible", "--name", title]
    return subprocess.run(search, capture_output=True, text=True, check=False).stdout


def screenshot(path: Path) -> bytes:
    """Saves the screen, and returns the pixels of the model's share of it."""
    run("import", "-window", "root", path)
    crop = ["convert", str(path), "-crop", "500x400+450+200", "-depth", "8", "rgb:-"]
    return subprocess.run(crop, capture_output=True, check=True).stdout


def colourful(pixels: bytes) -> int:
    colours = zip(pixels[0::3], pixels[1::3], pixels[2::3], strict=True)
    return sum(max(colour) - min(colour) > 80 for colour in colours)


def double_click(file: str, picture: Path) -> None:
    command = ["wine", "start", file]
    quiet = subprocess.DEVNULL
    subprocess.run(command, stdin=quiet, stdout=quiet, stderr=quiet, check=True)
    eventually(lambda: window_of(" - fringeview"), f"{file} opens by association")
    run("xdotool", "windowfocus", window_of(" - fringeview").split()[0])
    eventually(lambda: colourful(screenshot(picture)) > 5000, "it shows the model")


def check_lost_device(picture: Path) -> None:
    lost = window_of(" - fringeview")
    run("xdotool", "key", "F12")
    eventually(lambda: window_of(" - fringeview") not in ("", lost), "a window returns")
    run("xdotool", "windowfocus", window_of(" - fringeview").split()[0])
    eventually(lambda: colourful(screenshot(picture)) > 5000, "it has the model again")


def check_rerun(folder: Path) -> None:
    """With the window still open, does what a job script does before it starts a solver."""

    def is_cleared() -> bool:
        batch(rf"rmdir /s /q C:\{folder.name}")
        return not folder.exists()

    eventually(is_cleared, "the open run's folder can be removed")
    expect(window_of("fringeview"), "the window outlives that")
    run("xdotool", "key", "ctrl+q")
    eventually(lambda: not window_of("fringeview"), "it quits")


def check_window(corpus: Path, pictures: Path) -> None:
    folder = DRIVE / "run"
    folder.mkdir()
    for file in (corpus / D3PLOT).glob("d3plot*"):
        shutil.copy(file, folder / f"shot.{file.name}")
    double_click(r"C:\run\shot.d3plot", pictures / "opened.png")
    run("xdotool", "mousemove", "700", "700", "key", "space")
    seen = set()

    def has_played() -> bool:
        seen.add(screenshot(pictures / "playing.png"))
        return len(seen) > 4

    eventually(has_played, "it plays")
    run("xdotool", "key", "End", "sleep", "2", "key", "ctrl+s", "sleep", "3")
    screenshot(pictures / "saving.png")
    run("xdotool", "key", "Return")
    eventually(lambda: list(folder.glob("*.png")), "it saves a picture")
    shutil.copy(next(folder.glob("*.png")), pictures / "saved.png")
    check_lost_device(pictures / "recovered.png")
    check_rerun(folder)

    folder.mkdir()
    shutil.copy(corpus / ERF, folder / "plate.erfh5")
    double_click(r"C:\run\plate.erfh5", pictures / "erf.png")
    check_rerun(folder)


def check_installer(installer: Path, corpus: Path, pictures: Path) -> None:
    run("wine", "reg", "add", rf"{CLASSES}\.case", "/ve", "/d", "Other.Case", "/f")
    before = registry()
    run("wine", installer, "/S")
    home = next(DRIVE.glob("users/*/AppData/Local/Programs/fringeview"))
    shortcuts = "users/*/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/*.lnk"
    expect(list(DRIVE.glob(shortcuts)), "the installer makes a shortcut")
    expect("Other.Case" in registry(rf"{CLASSES}\.case"), "a default is left alone")
    for place in ["Directory", "*"]:
        entry = registry(rf"{CLASSES}\{place}\shell\fringeview")
        is_there = "Open in fringeview" in entry and 'fringeview.exe" "%1"' in entry
        expect(is_there, f"{place} has its menu entry")
    installed = registry()
    run("wine", home / "fringeview.com", "install-desktop")
    expect(registry() == installed, "install-desktop again changes nothing")

    # Windows merges the user's classes with the machine's, and wine does not.
    run("wine", "reg", "copy", CLASSES, r"HKLM\Software\Classes", "/s", "/f")
    check_window(corpus, pictures)

    (home / "notes.txt").write_text("the user's own")
    run("wine", home / "uninstall.exe", "/S")
    left = [home / "notes.txt"]
    eventually(lambda: list(home.iterdir()) == left, "only its own files are removed")
    expect(registry() == before, "the registry is as it was")
    expect(not list(DRIVE.glob(shortcuts)), "the shortcut is gone")


def main() -> None:
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    package, program, corpus, pictures = (Path(name).resolve() for name in sys.argv[1:])
    version = package.name.split("-")[1]
    pictures.mkdir(exist_ok=True)
    # F12 then destroys the graphics device.
    os.environ["FRINGEVIEW_FAULT_KEYS"] = "1"
    check_program_files(program.parent, version)
    check_command_prompt(program.parent, version)
    check_paths(program, corpus)
    check_installer(package.with_name(f"{package.stem}-setup.exe"), corpus, pictures)


if __name__ == "__main__":
    main()
