#!/usr/bin/env python3
"""Check the SAE J211 filters, HIC and the 3 ms clip against dynars.

    check_signals.py FRINGEVIEW FOLDER

The signals are a noisy made pulse, and every nodout acceleration in the cases under FOLDER that is in milliseconds
and evenly sampled. Filters are compared away from the ends, which J211 leaves to each program. dynars holds a
sample's value for a whole step where fringeview draws straight lines, so its clip is asked of a finer grid.

Needs `pip install numpy dynars`.
"""

import csv
import io
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from dynars import injury, signal  # type: ignore[import-untyped]
from numpy.typing import NDArray

Array = NDArray[np.float64]

GRAVITY = 9.80665e-3  # In mm/ms².
CLASSES = (60, 180, 600, 1000)
FILTER_TOLERANCE = 0.005
INJURY_TOLERANCE = 0.005
REFINEMENT = 20


def history(binary: str, file: Path, *flags: str) -> list[list[str]]:
    command = [binary, "history", str(file), *flags]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return list(csv.reader(io.StringIO(printed)))[1:]


def points(binary: str, file: Path, *flags: str) -> tuple[Array, Array]:
    table = np.array(history(binary, file, *flags), dtype=np.float64)
    return table[:, 0], table[:, 1]


def made_pulse() -> tuple[Array, Array]:
    times = np.linspace(0, 150, 3001, dtype=np.float64)
    pulse = 90 * np.exp(-(((times - 60) / 7) ** 2)) + 40 * np.exp(
        -(((times - 85) / 3) ** 2)
    )
    noise = np.random.default_rng(1).normal(0, 6, times.size)
    return times, GRAVITY * (pulse + noise)


def real_pulses(binary: str, folder: Path) -> Iterator[tuple[str, Array, Array]]:
    """Each is put on an even grid, since the solver writes at the nearest cycle."""
    for file in sorted([*folder.glob("*/binout*"), *folder.glob("*/nodout")]):
        names = [row[1] for row in history(binary, file, "--list")]
        names = [name for name in names if name.startswith("nodout")]
        for name in [
            name
            for name in names
            if name.endswith((" x_acceleration", " y_acceleration"))
        ][:4]:
            times, values = points(binary, file, "--curve", name)
            if times.size > 200 and 20 < times[-1] < 200 and np.ptp(values) > 0:
                even = np.linspace(0, times[-1], times.size)
                yield f"{file.parent.name} {name}", even, np.interp(even, times, values)


def differences(
    binary: str, table: Path, times: Array, values: Array
) -> dict[str, float]:
    """Gives each difference as a share of its tolerance."""
    np.savetxt(table, np.c_[times, values], delimiter=",", header="time,a", comments="")
    flags, step = (
        ("--curve", "a", "--units", "mm-ms-kg"),
        float(times[1] - times[0]) / 1000,
    )
    found = {}
    for cfc in CLASSES:
        margin = round(1.5 / cfc / step)
        if 2 * margin < times.size:
            ours = points(binary, table, *flags, "--filter", str(cfc))[1]
            theirs = np.asarray(signal.cfc(values, cfc, step))
            gap = np.abs(ours - theirs)[margin:-margin].max()
            found[f"CFC {cfc}"] = float(gap / np.abs(theirs).max() / FILTER_TOLERANCE)
    size = np.abs(points(binary, table, *flags, "--filter", "1000")[1]) / GRAVITY
    fine = np.interp(
        np.linspace(0, times[-1], REFINEMENT * (times.size - 1) + 1), times, size
    )
    expected = {
        "HIC15": injury.hic15(size, step),
        "HIC36": injury.hic36(size, step),
        "clip": injury.clip(fine, step / REFINEMENT),
    }
    row = history(binary, table, *flags, "--filter", "1000", "--injury")[0]
    for (name, value), cell in zip(expected.items(), row[1:4], strict=True):
        found[name] = abs(float(cell) / value - 1) / INJURY_TOLERANCE
    return found


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    binary, failed = sys.argv[1], False
    pulses = [("made pulse", *made_pulse()), *real_pulses(binary, Path(sys.argv[2]))]
    with tempfile.TemporaryDirectory() as scratch:
        for name, times, values in pulses:
            found = differences(binary, Path(scratch) / "pulse.csv", times, values)
            failed |= not all(share <= 1 for share in found.values())
            shares = ", ".join(f"{what} {share:.2f}" for what, share in found.items())
            print(f"{name}, in tolerances: {shares}")
    sys.exit(failed or len(pulses) < 2)


if __name__ == "__main__":
    main()
