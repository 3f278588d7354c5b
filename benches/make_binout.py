#!/usr/bin/env python3
"""Write a large binout: nodout of many nodes, with matsum and glstat between its states.

With --time, one curve is read from it by the program and by dynars, which must agree. The program's time is that of its
whole process, and dynars' that of its calls alone.

Needs `pip install numpy dynars`.
"""

import argparse
import statistics
import struct
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

REPEATS = 11
PARTS = 800
FOLDER, ARRAY, ENTRY, INDEX, INDEX_END, FIRST_INDEX = range(2, 8)
TYPE_CODES = {"uint8": 1, "int32": 3, "float32": 9}
NODE_VARIABLES = [
    f"{axis}_{vector}"
    for vector in ("displacement", "velocity", "acceleration", "coordinate")
    for axis in "xyz"
]
PART_VARIABLES = [
    "internal_energy",
    "kinetic_energy",
    "hourglass_energy",
    "mass",
    "x_momentum",
    "y_momentum",
]


def record(kind: int, body: bytes) -> bytes:
    return struct.pack("<QB", 9 + len(body), kind) + body


class Binout:
    def __init__(self, file: BinaryIO) -> None:
        self.file = file
        self.entries: list[bytes] = []
        file.write(bytes([8, 8, 8, 1, 1, 1, 0, 0]) + record(FIRST_INDEX, bytes(8)))

        # The place of the offset that will point to the next index.
        self.pointer = file.tell() - 8

    def write(self, folder: str, arrays: dict[str, NDArray[Any]]) -> None:
        self.entries.append(record(FOLDER, folder.encode()))
        self.file.write(self.entries[-1])
        for name, values in arrays.items():
            code = TYPE_CODES[values.dtype.name]
            self.entries.append(
                record(
                    ENTRY,
                    name.encode()
                    + struct.pack("<BQQ", code, self.file.tell(), len(values)),
                )
            )
            self.file.write(
                record(
                    ARRAY, bytes([code, len(name)]) + name.encode() + values.tobytes()
                )
            )

    def index(self) -> None:
        offset = self.file.tell()
        self.file.seek(self.pointer)
        self.file.write(struct.pack("<Q", offset))
        self.file.seek(offset)
        self.file.write(
            record(INDEX, b"".join(self.entries) + record(INDEX_END, bytes(8)))
        )
        self.pointer = self.file.tell() - 8
        self.entries = []


def write(path: Path, nodes: int, megabytes: int) -> int:
    """Returns the number of states."""
    random = np.random.default_rng(1)
    with path.open("xb") as file:
        binout = Binout(file)
        title = np.frombuffer(b"Benchmark", np.uint8)
        for database, count in (("nodout", nodes), ("matsum", PARTS)):
            binout.write(
                f"/{database}/metadata",
                {"title": title, "ids": np.arange(1, count + 1, dtype=np.int32)},
            )
        binout.write("/glstat/metadata", {"title": title})
        state = 0
        while file.tell() < megabytes * 1_000_000:
            state += 1
            for database, variables, count in (
                ("nodout", NODE_VARIABLES, nodes),
                ("matsum", PART_VARIABLES, PARTS),
                ("glstat", PART_VARIABLES, 1),
            ):
                arrays = {name: random.random(count, np.float32) for name in variables}
                binout.write(
                    f"/{database}/d{state:06}",
                    {"time": np.array([state / 100], np.float32), **arrays},
                )
            binout.index()
    return state


def timed(read: Callable[[], NDArray[Any]]) -> tuple[float, NDArray[Any]]:
    seconds = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        values = read()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), values


def compare(path: Path, program: str, node: int) -> None:
    import dynars  # type: ignore[import-untyped]

    def with_program() -> NDArray[Any]:
        command = [
            program,
            "history",
            str(path),
            "--curve",
            f"nodout {node} x_acceleration",
        ]
        rows = subprocess.run(
            command, check=True, capture_output=True, text=True
        ).stdout.splitlines()[1:]
        return np.array([row.split(",")[1] for row in rows], np.float32)

    def with_dynars() -> NDArray[Any]:
        return np.asarray(
            dynars.Binout(str(path)).read("nodout", "x_acceleration", id=node),
            np.float32,
        )

    (ours, our_values), (theirs, their_values) = timed(with_program), timed(with_dynars)
    if not np.array_equal(our_values, their_values):
        raise SystemExit("the two curves differ")
    print(f"fringeview {ours:.3f} s, dynars {theirs:.3f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path)
    parser.add_argument("--megabytes", type=int, default=1000)
    parser.add_argument("--nodes", type=int, default=2000)
    parser.add_argument("--time", metavar="PROGRAM")
    arguments = parser.parse_args()
    if not arguments.path.exists():
        print(f"{write(arguments.path, arguments.nodes, arguments.megabytes)} states")
    if arguments.time:
        compare(arguments.path, arguments.time, arguments.nodes // 2)


if __name__ == "__main__":
    main()
