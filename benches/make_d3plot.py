#!/usr/bin/env python3
"""Write a large synthetic single-precision d3plot family.

shells: ten nested panels that buckle, with 3 layers (33 words a shell).
solids: a block that a growing hole erodes (7 words a solid).
"""

import argparse
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

END_OF_FILE = np.array([-999999.0], "<f4")
BLOCK_BYTES = 2048


@dataclass
class Mesh:
    nodes: Array
    cells: Array
    parts: Array

    @property
    def is_shells(self) -> bool:
        return bool(self.cells.shape[1] == 4)

    @property
    def part_count(self) -> int:
        return int(self.parts.max()) + 1


def grid(*sizes: int) -> list[Array]:
    return [index.ravel() for index in np.indices(sizes)]


def dealt(cell_count: int, part_count: int) -> Array:
    return np.arange(cell_count) * part_count // cell_count


def panels(elements: int, part_count: int) -> Mesh:
    side = round((elements / 10) ** 0.5)
    panel, j, i = grid(10, side + 1, side + 1)
    x, y = 2000 * i / side - 1000, 2000 * j / side - 1000
    z = 150 * panel - 700 + 50 * np.sin(x / 125) * np.cos(y / 125)
    panel, j, i = grid(10, side, side)
    first = (panel * (side + 1) + j) * (side + 1) + i
    cells = first[:, None] + [0, 1, side + 2, side + 1]
    return Mesh(
        np.stack([x, y, z], -1).astype("<f4"), cells, dealt(len(cells), part_count)
    )


def block(elements: int, part_count: int) -> Mesh:
    side = round(elements ** (1 / 3))
    k, j, i = grid(side + 1, side + 1, side + 1)
    nodes = np.stack([i, j, k], -1) * (2000 / side) - 1000
    k, j, i = grid(side, side, side)
    bottom = np.array([0, 1, side + 2, side + 1])
    first = (k * (side + 1) + j) * (side + 1) + i
    cells = first[:, None] + np.r_[bottom, bottom + (side + 1) ** 2]
    return Mesh(nodes.astype("<f4"), cells, dealt(len(cells), part_count))


def control_words(mesh: Mesh) -> Array:
    nodes, cells, parts = len(mesh.nodes), len(mesh.cells), mesh.part_count
    words = np.zeros(64, "<i4")
    words[:10] = np.frombuffer(b"synthetic benchmark model".ljust(40), "<i4")
    words[14] = np.float32(960).view("<i4")
    words[[11, 20, 21, 22]] = 1
    words[[15, 16, 17, 18]] = 4, nodes, 6, 6 + 7 * parts
    words[[27, 30, 33, 36, 39, 42, 51]] = (
        7,
        6,
        33,
        -10003,
        16 + nodes + cells + 3 * parts,
        21,
        parts,
    )
    words[43:47] = 1000
    words[[31, 32] if mesh.is_shells else [23, 24]] = cells, parts
    return words


def user_ids(mesh: Mesh) -> Array:
    nodes, cells, parts = len(mesh.nodes), len(mesh.cells), mesh.part_count
    counts = [nodes, 0, 0, cells, 0] if mesh.is_shells else [nodes, cells, 0, 0, 0]
    header = np.array([-1, 0, 0, 0, 0, *counts, 0, 0, 0, parts, 0, parts])
    lists = [
        np.arange(nodes) + 1001,
        np.arange(cells) + 5001,
        np.tile(np.arange(parts) + 1, 3),
    ]
    return np.concatenate([header, *lists]).astype("<i4")


def state(mesh: Mesh, share: float, radius: Array, pattern: Array) -> list[Array]:
    """`share` runs from 0 to 1 over the states; `radius` is each cell's distance from the z axis."""
    x, y, _ = mesh.nodes.T
    motion = np.stack(
        [-0.2 * x, 0 * y, 200 * np.exp(-(x * x + y * y) / 4e5) * np.cos(x / 90)], -1
    )
    values = (share * 400 * np.cos(radius / 150 - 8 * share)).astype("<f4")[
        :, None
    ] * pattern
    if mesh.is_shells:
        values[:, 29] = 1.2 - 0.1 * share
    alive = np.where(
        radius < share * (100 if mesh.is_shells else 400), 0, mesh.parts + 1
    )
    totals = np.full(6 + 7 * mesh.part_count, share)
    arrays = [
        share * 0.1,
        totals,
        mesh.nodes + share * motion,
        10 * motion,
        share * motion,
        values,
        alive,
    ]
    return [np.asarray(array, "<f4") for array in arrays]


def write(path: Path, arrays: Iterable[Array]) -> None:
    with open(path, "wb") as out:
        for array in [*arrays, END_OF_FILE]:
            np.ascontiguousarray(array).tofile(out)
        out.write(bytes(-out.tell() % BLOCK_BYTES))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("kind", choices=["shells", "solids"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--elements", type=int, default=1_000_000)
    parser.add_argument("--states", type=int, default=20)
    parser.add_argument(
        "--parts", type=int, help="default: 100 of shells, 10 of solids"
    )
    options = parser.parse_args()
    if options.kind == "shells":
        mesh = panels(options.elements, options.parts or 100)
    else:
        mesh = block(options.elements, options.parts or 10)
    options.folder.mkdir(parents=True, exist_ok=True)

    centres = (
        mesh.nodes[mesh.cells[:, 0]]
        + mesh.nodes[mesh.cells[:, 2 if mesh.is_shells else 6]]
    ) / 2
    radius, width = np.hypot(centres[:, 0], centres[:, 1]), 33 if mesh.is_shells else 7
    random = np.random.default_rng(1)
    pattern = (
        random.uniform(-1, 1, width).astype("<f4")
        + random.random((len(radius), width), np.float32) / 10
    )
    for index in range(options.states):
        share = index / max(options.states - 1, 1)
        write(
            options.folder / f"d3plot{index + 1:02d}",
            state(mesh, share, radius, pattern),
        )
    # The root comes last, so that a folder that has it is complete.
    connectivity = (np.c_[mesh.cells, mesh.parts] + 1).astype("<i4")
    write(
        options.folder / "d3plot",
        [control_words(mesh), mesh.nodes, connectivity, user_ids(mesh)],
    )


if __name__ == "__main__":
    main()
