#!/usr/bin/env python3
"""Write a large synthetic single-precision d3plot family.

vehicle: 1,000 parts of shells, solids and beams, whose front crushes and erodes.
shells: ten nested panels that buckle.
solids: a block that a growing hole erodes.

Shells have 3 layers.
"""

import argparse
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from synthetic import Array, Mesh, block, panels, vehicle

END_OF_FILE = np.array([-999999.0], "<f4")
BLOCK_BYTES = 2048
# A state has so many words for a solid, a beam and a shell.
WORDS = 7, 6, 33
FIRST_IDS = 10_000_001, 30_000_001, 40_000_001


def control_words(mesh: Mesh) -> Array:
    counts, parts = [len(cells) for cells in mesh.kinds], sum(mesh.part_counts)
    words = np.zeros(64, "<i4")
    words[:10] = np.frombuffer(b"synthetic benchmark model".ljust(40), "<i4")
    words[14] = np.float32(960).view("<i4")
    words[[11, 20, 21, 22]] = 1
    words[[15, 16, 17, 18]] = 4, len(mesh.nodes), 6, 6 + 7 * parts
    words[[23, 28, 31]] = counts
    words[[24, 29, 32]] = mesh.part_counts
    words[[27, 30, 33]] = WORDS
    words[[36, 42, 51]] = -10003, 21, parts
    words[39] = 16 + len(mesh.nodes) + sum(counts) + 3 * parts
    words[43:47] = 1000
    return words


def connectivity(mesh: Mesh) -> list[Array]:
    # A beam's third node orients it, and two words are unused.
    beams = (mesh.beams + 1)[:, [0, 1, 0, 0, 0, 2]] * [1, 1, 1, 0, 0, 1]
    return [table.astype("<i4") for table in (mesh.solids + 1, beams, mesh.shells + 1)]


def user_ids(mesh: Mesh, step: int) -> Array:
    counts, parts = (
        [len(cells) for cells in (mesh.nodes, *mesh.kinds)],
        sum(mesh.part_counts),
    )
    header = np.array([-1, 0, 0, 0, 0, *counts, 0, 0, 0, 0, parts, 0, parts])
    firsts = zip((1001, *FIRST_IDS), counts, strict=True)
    lists = [first + step * np.arange(count) for first, count in firsts]
    return np.concatenate([header, *lists, np.tile(np.arange(parts) + 1, 3)]).astype(
        "<i4"
    )


class Run:
    """Loads spread in rings from an impact, around which elements erode."""

    def __init__(self, mesh: Mesh, is_vehicle: bool) -> None:
        self.mesh, self.part_count = mesh, sum(mesh.part_counts)
        x, y, z = mesh.nodes.T
        if is_vehicle:
            crush = np.maximum(x / 2200, 0) ** 2
            folds = (
                50 * crush * np.sin(x / 50 + y / 250),
                50 * crush * np.cos(x / 55 - z / 250),
            )
            self.motion = np.stack([-650 * crush, *folds], -1)
            distances, self.hole = (
                np.linalg.norm(mesh.nodes - [2000, 0, 0], axis=1),
                450,
            )
        else:
            bulge = 200 * np.exp(-(x * x + y * y) / 4e5) * np.cos(x / 90)
            self.motion = np.stack([-0.2 * x, 0 * y, bulge], -1)
            distances, self.hole = np.hypot(x, y), 400 if len(mesh.solids) else 100
        self.distances = [distances[cells[:, 0]] for cells in mesh.kinds]
        random = np.random.default_rng(1)
        self.patterns = [
            random.uniform(-1, 1, words).astype("<f4")
            + random.random((len(cells), words), np.float32) / 10
            for cells, words in zip(mesh.kinds, WORDS, strict=True)
        ]

    def state(self, share: float) -> Iterable[Array]:
        """`share` runs from 0 to 1 over the states."""
        yield np.array([share * 0.1])
        yield np.full(6 + 7 * self.part_count, share)
        yield from (
            self.mesh.nodes + share * self.motion,
            10 * self.motion,
            share * self.motion,
        )
        for distance, pattern in zip(self.distances, self.patterns, strict=True):
            values = (share * 400 * np.cos(distance / 150 - 8 * share)).astype("<f4")[
                :, None
            ] * pattern
            # This is a shell's thickness. Other elements have fewer words.
            values[:, 29:30] = 1.2 - 0.1 * share
            yield values
        # The deletion table has shells before beams.
        for kind in 0, 2, 1:
            yield np.where(
                self.distances[kind] < share * self.hole,
                0,
                self.mesh.kinds[kind][:, -1] + 1,
            )


def write(path: Path, arrays: Iterable[Array]) -> None:
    with open(path, "wb") as out:
        for array in arrays:
            np.ascontiguousarray(array).tofile(out)
        END_OF_FILE.tofile(out)
        out.write(bytes(-out.tell() % BLOCK_BYTES))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("kind", choices=["vehicle", "shells", "solids"])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--elements", type=int, default=1_000_000)
    parser.add_argument("--states", type=int, default=20)
    parser.add_argument(
        "--parts",
        type=int,
        help="default: 1,000 of a vehicle, 100 of shells, 10 of solids",
    )
    parser.add_argument("--seed", type=int, default=1, help="of a vehicle")
    options = parser.parse_args()
    is_vehicle = options.kind == "vehicle"
    if is_vehicle:
        mesh = vehicle(options.elements, options.parts or 1000, options.seed)
    elif options.kind == "shells":
        mesh = panels(options.elements, options.parts or 100)
    else:
        mesh = block(options.elements, options.parts or 10)
    options.folder.mkdir(parents=True, exist_ok=True)

    run = Run(mesh, is_vehicle)
    for index in range(options.states):
        arrays = run.state(index / max(options.states - 1, 1))
        write(
            options.folder / f"d3plot{index + 1:02d}",
            (array.astype("<f4", copy=False) for array in arrays),
        )
    # The root comes last, so that a folder that has it is complete.
    tables = [
        mesh.nodes.astype("<f4"),
        *connectivity(mesh),
        user_ids(mesh, 2 if is_vehicle else 1),
    ]
    write(options.folder / "d3plot", [control_words(mesh), *tables])


if __name__ == "__main__":
    main()
