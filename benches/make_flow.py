#!/usr/bin/env python3
"""Write a large flow as binary EnSight Gold: a swirl through a distorted cube of hexahedra.

Needs `pip install numpy`.
"""

import argparse
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass
class Part:
    name: str
    # Its axes are k, j, i and then x, y, z.
    places: Array
    # Each has the same axes; a scalar lacks the last.
    fields: dict[str, Array]
    is_structured: bool = False


def line(text: str) -> bytes:
    return text.encode().ljust(80, b"\0")


def integers(values: Any) -> bytes:
    return np.asarray(values, "<i4").tobytes()


def columns(values: Array, count: int) -> bytes:
    return bytes(values.reshape(count, -1).T.astype("<f4").tobytes())


def cells(size: tuple[int, ...]) -> bytes:
    numbers = np.arange(1, np.prod(size) + 1).reshape(size).squeeze()
    low, high = slice(None, -1), slice(1, None)
    ring = [(low, low), (low, high), (high, high), (high, low)]
    corners = [numbers[..., j, i] for j, i in ring]
    if numbers.ndim == 3:
        corners = [corner[k] for k in (low, high) for corner in corners]
    keyword = "hexa8" if numbers.ndim == 3 else "quad4"
    return line(keyword) + integers(corners[0].size) + integers(np.stack(corners, -1))


def write_gold(case: Path, title: str, parts: list[Part]) -> None:
    heading = ("C Binary", title, "", "node id off", "element id off")
    files = {"geo": [line(text) for text in heading]}
    files |= {name: [line(name)] for name in parts[0].fields}
    for number, part in enumerate(parts, 1):
        size, start = part.places.shape[:3], line("part") + integers(number)
        count, keyword = (
            int(np.prod(size)),
            line("block" if part.is_structured else "coordinates"),
        )
        files["geo"] += [
            start,
            line(part.name),
            keyword,
            integers(size[::-1] if part.is_structured else count),
        ]
        files["geo"] += [
            columns(part.places, count),
            b"" if part.is_structured else cells(size),
        ]
        for name, values in part.fields.items():
            files[name] += [start, keyword, columns(values, count)]
    for suffix, pieces in files.items():
        case.with_suffix(f".{suffix}").write_bytes(b"".join(pieces))
    lines = [
        "FORMAT",
        "type: ensight gold",
        "GEOMETRY",
        f"model: {case.stem}.geo",
        "VARIABLE",
    ]
    for name, values in parts[0].fields.items():
        kind = "vector" if values.ndim == 4 else "scalar"
        lines.append(f"{kind} per node: {name} {case.stem}.{name}")
    case.write_text("\n".join(lines) + "\n")


def swirl(cells_a_side: int) -> Part:
    """The flow winds twice round the middle of the unit cube, on its way from z = 0 to z = 1."""
    even = np.moveaxis(np.indices((cells_a_side + 1,) * 3)[::-1], 0, -1) / cells_a_side
    places = even + 0.15 * even * (1 - even) * np.sin(5 * np.roll(even, 1, -1))
    x, y, z = np.moveaxis(places - 0.5, -1, 0)
    core = np.exp(-4 * (x * x + y * y))
    velocity = np.stack(
        [-12 * y * core, 12 * x * core, 1 + 0.3 * np.cos(6 * z) * core], -1
    )
    return Part("fluid", places, {"U": velocity, "p": 2 - core * core - z})


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("case", type=Path)
    parser.add_argument("--cells", type=int, default=100, help="along each edge")
    arguments = parser.parse_args()
    write_gold(arguments.case, "Swirl", [swirl(arguments.cells)])


if __name__ == "__main__":
    main()
