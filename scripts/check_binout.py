#!/usr/bin/env python3
"""Check the curves of real binouts against dynars.

    check_binout.py FRINGEVIEW FOLDER

Every variable of every binout in the cases under FOLDER is compared for its first and its last owner. Integration
points and packed arrays are left to the corpus' own figures, since dynars does not divide them among elements.

Needs `pip install numpy dynars`.
"""

import re
import sys
from pathlib import Path
from typing import Any

import dynars  # type: ignore[import-untyped]
import numpy as np
from check_signals import Array, history, points

LABEL = re.compile(
    r"(?P<database>\S+) (?:(?P<id>\d+)(?P<side>[ab])? )?(?P<variable>[^()]+)"
)


def owners_by_variable(
    binary: str, file: Path
) -> dict[tuple[str, str], list[re.Match[str]]]:
    found: dict[tuple[str, str], list[re.Match[str]]] = {}
    for row in history(binary, file, "--list"):
        if label := LABEL.fullmatch(row[1]):
            found.setdefault((label["database"], label["variable"]), []).append(label)
    return found


def expected(binout: Any, label: re.Match[str]) -> Array | None:
    """Gives None for a curve that is worked out, or that comes from a text file beside the binout."""
    folder, variable = label["database"].split("/"), label["variable"].split("/")
    if folder[0] not in binout.channels([]):
        return None
    states = sorted(
        name for name in binout.channels(folder) if re.fullmatch(r"d\d{6}", name)
    )
    if not states or variable[-1] not in binout.channels(
        [*folder, states[0], *variable[:-1]]
    ):
        return None
    values = np.array(
        [binout.read_f64([*folder, state, *variable]) for state in states]
    )
    if label["id"] is None:
        return values[:, 0]
    ids_name = "ids"
    if folder == ["spcforc"]:
        ids_name = "force_ids" if "force" in variable[0] else "moment_ids"
    place = next(
        (
            name
            for name in (states[0], "metadata")
            if ids_name in binout.channels([*folder, name])
        ),
        None,
    )
    if place is None:
        return None
    is_own = binout.read_f64([*folder, place, ids_name]) == int(label["id"])
    if label["side"]:
        is_own &= binout.read_f64([*folder, "metadata", "side"]) == "ab".index(
            label["side"]
        )
    return (
        values[:, np.flatnonzero(is_own)[0]] if is_own.size == values.shape[1] else None
    )


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    binary, failed = sys.argv[1], False
    files = sorted(Path(sys.argv[2]).glob("*/*binout*"))
    for file in files:
        binout, compared = dynars.Binout(str(file)), 0
        for labels in owners_by_variable(binary, file).values():
            for label in dict.fromkeys([labels[0], labels[-1]]):
                if (theirs := expected(binout, label)) is not None:
                    ours = points(binary, file, "--curve", label[0])[1]
                    compared += 1
                    if ours.shape != theirs.shape or not np.allclose(
                        ours, theirs, rtol=2e-7, atol=0
                    ):
                        print(f"{file}: {label[0]} differs")
                        failed = True
        print(f"{file.parent.name}: {compared} curves")
        failed |= compared == 0
    sys.exit(failed or not files)


if __name__ == "__main__":
    main()
