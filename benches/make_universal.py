#!/usr/bin/env python3
"""Write a large universal file, and time reading all its values beside pyuff.

    make_universal.py OUT.unv [--megabytes 100] [--dataset 2414] [--time FRINGEVIEW]

The model is a square plate of quads with its mode shapes, in dataset 55 or 2414. Timing runs
`fringeview range` over every state and pyuff's `read_sets`, gives the best of three runs of each, and checks that both
find the same extremes.

Needs `pip install numpy pyuff`.
"""

import argparse
import csv
import io
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pyuff  # type: ignore[import-untyped]

T = TypeVar("T")

SIDE = 200
NODES = SIDE * SIDE
RUNS = 3
NORMAL_MODE = 2


def integers(*numbers: int) -> str:
    return "".join(f"{number:10d}" for number in numbers) + "\n"


def reals(*numbers: float) -> str:
    return "".join(f"{number:13.5E}" for number in numbers) + "\n"


def dataset(number: int, records: Iterator[str]) -> bytes:
    return f"    -1\n{number:6d}\n{''.join(records)}    -1\n".encode()


def nodes() -> Iterator[str]:
    for node in range(NODES):
        place = node % SIDE / SIDE, node // SIDE / SIDE, 0.0
        yield integers(node + 1, 1, 1, 11)
        yield "".join(f"{x:25.16E}" for x in place).replace("E", "D") + "\n"


def elements() -> Iterator[str]:
    corners = (node for node in range(1, NODES - SIDE) if node % SIDE)
    for label, node in enumerate(corners, 1):
        yield integers(label, 94, 1, 1, 7, 4)
        yield integers(node, node + 1, node + 1 + SIDE, node + SIDE)


def displacements(number: int, step: int) -> Iterator[str]:
    if number == 2414:
        yield integers(step) + "Displacement\n" + integers(1)
    yield "NONE\n" * 5 + integers(1, NORMAL_MODE, 2, 8, 2, 3)
    if number == 2414:
        yield integers(0, 0, 1, 0, 1, step, 0, 0) + integers(0, 0)
        yield reals(0, 10 * step, 0, 0, 0, 0) + reals(0, 0, 0, 0, 0, 0)
    else:
        yield integers(2, 4, 1, step) + reals(10 * step, 1, 0, 0)
    values = np.random.default_rng(step).normal(0, 1e-3, (NODES, 3))
    for label, vector in enumerate(values.tolist(), 1):
        yield integers(label) + reals(*vector)


def write(path: Path, megabytes: float, number: int) -> None:
    with path.open("xb") as file:
        file.write(dataset(2411, nodes()) + dataset(2412, elements()))
        step = 0
        while step == 0 or file.tell() < megabytes * 1e6:
            step += 1
            file.write(dataset(number, displacements(number, step)))
    print(f"{path}: {path.stat().st_size / 1e6:.0f} MB, {NODES} nodes, {step} states")


def best_of(read: Callable[[], T]) -> tuple[float, T]:
    seconds = []
    for _ in range(RUNS):
        start = time.perf_counter()
        result = read()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def largest_magnitude(result: dict[str, Any]) -> float:
    if result["type"] == 2414:
        vectors = np.array(result["data_at_node"])
    else:
        vectors = np.column_stack([result["r1"], result["r2"], result["r3"]])
    return float(np.linalg.norm(vectors, axis=1).max())


def compare(binary: str, path: Path, number: int) -> None:
    field = "Displacement" if number == 2414 else "displacement"
    command = [binary, "range", str(path), "--field", field, "--component", "magnitude"]
    ours, table = best_of(lambda: subprocess.check_output(command, text=True))
    theirs, datasets = best_of(lambda: pyuff.UFF(str(path)).read_sets())
    found = [float(row["max"]) for row in csv.DictReader(io.StringIO(table))]
    wanted = [largest_magnitude(one) for one in datasets if one["type"] == number]
    if len(found) != len(wanted) or not np.allclose(found, wanted, 1e-12, 0):
        sys.exit("fringeview and pyuff disagree")
    print(f"fringeview {ours:.2f} s, pyuff {theirs:.2f} s: {theirs / ours:.1f} times")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("out", type=Path, help="a file that does not exist yet")
    parser.add_argument("--megabytes", type=float, default=100)
    parser.add_argument("--dataset", type=int, choices=[55, 2414], default=2414)
    parser.add_argument("--time", metavar="FRINGEVIEW", help="the program to time")
    options = parser.parse_args()
    if options.out.exists():
        parser.error(f"{options.out} exists")
    write(options.out, options.megabytes, options.dataset)
    if options.time:
        compare(options.time, options.out, options.dataset)


if __name__ == "__main__":
    main()
