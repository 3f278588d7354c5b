"""The meshes of the benchmark's d3plot families."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

BODY = np.array([4400.0, 1700.0, 1300.0])
# Five tetrahedra fill a brick. Neighbours take them mirrored, so that their faces match.
TETRAHEDRA = np.array(
    [
        [[0, 1, 3, 4], [2, 3, 1, 6], [5, 4, 6, 1], [7, 6, 4, 3], [1, 3, 4, 6]],
        [[1, 2, 0, 5], [3, 0, 2, 7], [4, 7, 5, 0], [6, 5, 7, 2], [0, 5, 2, 7]],
    ]
)
# A mesher numbers a part's nodes and elements in patches of about this many, in no order.
PATCH = 3000


@dataclass
class Mesh:
    """Each kind of element has a row of corners for each cell, then its part. All count from 0."""

    nodes: Array
    solids: Array = field(default_factory=lambda: np.zeros((0, 9), int))
    beams: Array = field(default_factory=lambda: np.zeros((0, 3), int))
    shells: Array = field(default_factory=lambda: np.zeros((0, 5), int))

    @property
    def kinds(self) -> list[Array]:
        return [self.solids, self.beams, self.shells]

    @property
    def part_counts(self) -> list[int]:
        return [len(np.unique(cells[:, -1])) for cells in self.kinds]


def grid(*sizes: int) -> list[Array]:
    return [index.ravel() for index in np.indices(sizes)]


def quads(rows: int, columns: int) -> Array:
    j, i = grid(rows, columns)
    first: Array = j * (columns + 1) + i
    return np.stack([first, first + 1, first + columns + 2, first + columns + 1], -1)


def bricks(side: int) -> Array:
    bottom = np.tile(quads(side, side), (side, 1))
    bottom += np.repeat(np.arange(side), side * side)[:, None] * (side + 1) ** 2
    return np.hstack([bottom, bottom + (side + 1) ** 2])


def dealt(cells: Array, part_count: int) -> Array:
    return np.column_stack([cells, np.arange(len(cells)) * part_count // len(cells)])


def panels(elements: int, part_count: int) -> Mesh:
    """Ten nested panels of quads, in lattice order."""
    side = round((elements / 10) ** 0.5)
    panel, j, i = grid(10, side + 1, side + 1)
    x, y = 2000 * i / side - 1000, 2000 * j / side - 1000
    z = 150 * panel - 700 + 50 * np.sin(x / 125) * np.cos(y / 125)
    cells = np.vstack([quads(side, side) + n * (side + 1) ** 2 for n in range(10)])
    return Mesh(np.stack([x, y, z], -1), shells=dealt(cells, part_count))


def block(elements: int, part_count: int) -> Mesh:
    """One cube of bricks, in lattice order."""
    side = round(elements ** (1 / 3))
    k, j, i = grid(side + 1, side + 1, side + 1)
    nodes = np.stack([i, j, k], -1) * (2000 / side) - 1000
    return Mesh(nodes, solids=dealt(bricks(side), part_count))


def sheet(random: np.random.Generator, count: int) -> tuple[Array, Array]:
    """A corrugated channel. About one shell in twelve is a triangle."""
    columns = max(2, int((count / random.uniform(1, 5)) ** 0.5))
    rows = max(2, int(count / 1.04 / columns))
    j, i = grid(rows + 1, columns + 1)
    slopes = np.linspace(0, random.uniform(0.2, 5.5), columns + 1)
    across, up = np.cumsum(np.cos(slopes)), np.cumsum(np.sin(slopes))
    nodes = np.stack([j, across[i], up[i] + np.sin(j / 9)], -1)
    cells = quads(rows, columns)
    halved = random.permutation(len(cells))[: len(cells) // 23]
    second_halves = cells[halved][:, [2, 3, 0, 0]]
    cells[halved, 3] = cells[halved, 2]
    return nodes, np.insert(cells, halved, second_halves, axis=0)


def lump(random: np.random.Generator, count: int) -> tuple[Array, Array]:
    """A cube of bricks or of tetrahedra, which are twice as coarse as the shells."""
    has_tetrahedra = random.random() < 0.6
    side = max(2, round((count / (5 if has_tetrahedra else 1)) ** (1 / 3)))
    k, j, i = grid(side + 1, side + 1, side + 1)
    nodes, cells = 2.0 * np.stack([i, j, k], -1), bricks(side)
    if not has_tetrahedra:
        return nodes, cells
    corners = TETRAHEDRA[sum(grid(side, side, side)) % 2].reshape(len(cells), 20)
    tetrahedra = np.take_along_axis(cells, corners, 1).reshape(-1, 4)
    return nodes, tetrahedra[:, [0, 1, 2, 3, 3, 3, 3, 3]]


def cable(random: np.random.Generator, count: int) -> tuple[Array, Array]:
    along = np.arange(count + 1)
    waves = 15 * np.sin(along[:, None] / random.uniform(20, 60, 3))
    return waves + np.outer(along, [0.1, 0, 0]), np.add.outer(along[:-1], [0, 1])


def in_patches(random: np.random.Generator, count: int) -> Array:
    return np.lexsort([random.random(count), np.arange(count) // PATCH])


def rotation(random: np.random.Generator, size: int) -> Array:
    """Small parts lie at any angle. Large ones run nearly along the body, and so fit into it."""
    axis = random.normal(size=3)
    angle = random.uniform(0, np.pi if size < 3000 else 0.2)
    cross = np.cross(np.eye(3), axis / np.linalg.norm(axis))
    turn: Array = (
        np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross
    )
    return turn


def vehicle(elements: int, part_count: int, seed: int) -> Mesh:
    """Parts of very different sizes inside one another: 75% shells, 24% solids and 1% beams."""
    random, edge = np.random.default_rng(seed), 8000 / elements**0.5
    all_nodes: list[Array] = []
    kinds, node_count = [], 0
    for make, share, part_share in [
        (lump, 0.24, 0.06),
        (cable, 0.01, 0.02),
        (sheet, 0.75, 0.92),
    ]:
        sizes = np.exp(1.3 * random.normal(size=max(1, round(part_share * part_count))))
        of_kind = []
        for size in np.maximum(4, share * elements * sizes / sizes.sum()).astype(int):
            nodes, cells = make(random, size)
            nodes = nodes - nodes.mean(0) + random.uniform(-0.08, 0.08, nodes.shape)
            nodes = edge * nodes @ rotation(random, size) + BODY * (
                random.random(3) - 0.5
            )
            numbers = in_patches(random, len(nodes))
            cells = numbers[cells][in_patches(random, len(cells))] + node_count
            of_kind.append(np.insert(cells, cells.shape[1], len(all_nodes), axis=1))
            all_nodes.append(nodes[np.argsort(numbers)])
            node_count += len(nodes)
        kinds.append(np.vstack(of_kind))
    return Mesh(np.vstack(all_nodes), *kinds)
