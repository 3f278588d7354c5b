"""The run as fringeview reads it, through its commands."""

import csv
import functools
import io
import re
import subprocess
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from export_check.terms import NODE, Cell, Key, Table, Variable, expect

DIMENSIONS = {"point": 0, "beam": 1, "shell": 2, "thick_shell": 3, "solid": 3}
GOLD_TYPES = [
    ["x", "y", "z"],
    ["xx", "yy", "zz", "xy", "yz", "zx"],
    [a + b for a in "xyz" for b in "xyz"],
    ["value"],
]


class State:
    """One state of the run, as fringeview reads it."""

    def __init__(
        self, binary: str, file: Path, number: int, is_vibration: bool
    ) -> None:
        self.number = number
        self.rows = functools.cache(
            functools.partial(csv_rows, binary, file, "--state", str(number))
        )
        # A mode's shape is a variable, and no part of the geometry.
        self.geometry_rows = nodes = csv_rows(
            binary,
            file,
            "--state",
            "0" if is_vibration else str(number),
            *("values", "--field", "coordinates"),
        )
        self.node_ids = [int(row["id"]) for row in nodes]
        self.positions = numbers(nodes, ["x", "y", "z"])
        self.cells: list[Cell] = []
        for row in self.rows("cells"):
            # Gold has nodes on edges only where there is one on each.
            count = int(row["corners"]) + int(row["edges"]) * (
                row["nodes_per_edge"] == "1"
            )
            key = int(row["part"]), DIMENSIONS[row["kind"]], int(row["id"])
            self.cells.append(
                (key, row["shape"], list(map(int, row["nodes"].split()))[:count])
            )

    def values(self, variable: Variable, keys: Iterable[Key]) -> dict[Key, list[Table]]:
        """What each of these entities may hold: several rows only where its id is not unique."""
        rows = (
            self.geometry_rows
            if variable.field == "coordinates"
            else self.rows("values", "--field", variable.field, *variable.flags)
        )
        table = numbers(rows, variable.components)
        found: dict[tuple[int, ...], list[Table]] = defaultdict(list)
        if variable.location == "element_node":
            parts = {key[1:]: key[0] for key, _, _ in self.cells}
            for row, values in zip(rows, table, strict=True):
                if (element := (DIMENSIONS[row["kind"]], int(row["id"]))) in parts:
                    found[parts[element], NODE, int(row["node"])].append(values)
            return {
                key: [np.ma.masked_invalid(found[key]).mean(0, "f8").filled(np.nan)]
                for key in keys
                if found[key]
            }
        for row, values in zip(rows, table, strict=True):
            found[DIMENSIONS.get(row["kind"], NODE), int(row["id"])].append(values)
        return {
            key: found[(NODE, key[0]) if variable.location == "part" else key[1:]]
            for key in keys
        }


def numbers(rows: list[dict[str, str]], columns: list[str]) -> Table:
    with np.errstate(over="ignore"):
        return np.array(
            [[float(row[c] or "nan") for c in columns] for row in rows]
        ).astype("f4")


def words_of(name: str) -> str:
    """Joined by one underscore each; the export has two where a suffix follows a bracket."""
    return "_".join(re.findall(r"[^\W_]+", name))


def variables_of(info: Any, exported: list[str]) -> Iterator[Variable]:
    """Finds each field's variables by the documented names."""
    left = list(exported)
    for known in (field for field in info["fields"] if not field["derived"]):
        name, components = known["name"], known["components"]
        if name in ("coordinates", "alive"):
            continue
        pieces = (
            {"": components}
            if components in GOLD_TYPES
            else {f" {c}": [c] for c in components}
        )
        for layer in range(1, known["layers"] + 1):
            for suffix, piece in pieces.items():
                stem = words_of(name + suffix)
                pattern = f"v?{stem}" + (
                    f"_layer{layer}(_mid|_inner|_outer)?" if layer > 1 else ""
                )
                expect(left, f"{name}{suffix}, layer {layer}, is not exported")
                is_complex = re.fullmatch(pattern + "_real", words_of(left[0]))
                for half, phase in (
                    [("_real", ()), ("_imaginary", ("--phase", "-90"))]
                    if is_complex
                    else [("", ())]
                ):
                    found = left.pop(0)
                    plain = words_of(found)
                    is_cut = len(found.encode()) >= 47 and stem.startswith(
                        plain[: min(40, len(stem))]
                    )
                    expect(
                        is_cut or re.fullmatch(pattern + half + r"(_\d+)?", plain),
                        f"{name} is named {found}",
                    )
                    yield Variable(
                        found,
                        name,
                        known["location"],
                        piece,
                        ("--layer", str(layer), *phase),
                    )
    expect(not left, f"there are more variables than fields: {left}")


def csv_rows(
    binary: str, file: Path, flag: str, state: str, command: str, *flags: str
) -> list[dict[str, str]]:
    return list(
        csv.DictReader(io.StringIO(run(binary, file, command, flag, state, *flags)))
    )


def run(binary: str, file: Path, command: str, *flags: str) -> str:
    done = subprocess.run(
        [binary, command, file, *flags],
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    expect(
        done.returncode == 0,
        f"{command} {' '.join(flags)}: exit {done.returncode}: {done.stderr[-300:]}",
    )
    return done.stdout
