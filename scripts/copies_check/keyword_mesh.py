"""The keyword mesh as dynars reads it, against the last step of the VTKHDF copy."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dynars  # type: ignore[import-untyped]
import numpy as np
from export_check.terms import expect
from numpy.typing import NDArray

from copies_check.case import Case
from copies_check.vtkhdf import Numbers, Step

# The keywords that may hold a cell of each dimension.
KEYWORDS = {
    1: ["ELEMENT_BEAM"],
    2: ["ELEMENT_SHELL"],
    3: ["ELEMENT_SOLID", "ELEMENT_TSHELL"],
}
HEXAHEDRON_EDGES = [(n, n // 4 * 4 + (n + 1) % 4) for n in range(8)] + [
    (n, n + 4) for n in range(4)
]
POLYGON, POLYHEDRON, QUADRATIC_QUADS, QUADRATIC_TETRAHEDRON = 7, 42, (23, 28), 24
# The corners of each of VTK's solids, by its linear and its quadratic type.
SOLID_CORNERS = {10: 4, 24: 4, 14: 5, 27: 5, 13: 6, 26: 6, 12: 8, 25: 8}
MOST_COMPARED = 300


@dataclass
class Shape:
    """What the STL file is compared with."""

    # Where each of the step's points truly is.
    places: Numbers
    # Whether some cells only repeat others, and are left out.
    has_repeats: bool


@dataclass
class Card:
    id: int
    part: int
    nodes: list[int]


def check(case: Case, last: Step) -> Shape:
    path = case.scratch / "copy.k"
    said = case.export(path, may_refuse="nothing that is chosen is an element")
    shape = Shape(true_places(case, last, said), "only repeat or mark" in said)
    wanted = list(wanted_cells(last))
    if not path.exists():
        expect(not wanted, "the keyword mesh is refused")
        return shape
    places, cards = read(path)
    expect(
        all(node in places for own in cards.values() for c in own for node in c.nodes),
        "a keyword element lacks a node",
    )
    count = sum(map(len, cards.values()))
    is_right = count < len(wanted) if shape.has_repeats else count == len(wanted)
    expect(is_right, f"the keyword mesh has {count} of {len(wanted)} elements")
    by_id = {(name, card.id): card for name, own in cards.items() for card in own}
    expect(len(by_id) == count, "the keyword mesh repeats an id")
    ids = (
        np.arange(1, last.grid.GetNumberOfCells() + 1)
        if "elements are renumbered" in said
        else last.array("element_id")
    )
    parts, node_ids, compared = last.array("part_id"), last.array("node_id"), 0
    slack = 2e-7 * np.abs(shape.places).max()
    for at in wanted[:: 1 + len(wanted) // MOST_COMPARED]:
        cell = last.grid.GetCell(at)
        points = [cell.GetPointId(n) for n in range(cell.GetNumberOfPoints())]
        keys = [(name, ids[at]) for name in KEYWORDS[cell.GetCellDimension()]]
        found = [by_id[key] for key in keys if key in by_id]
        if "parts are renumbered" not in said:
            found = [card for card in found if card.part == parts[at]]
        if shape.has_repeats and not found:
            continue
        numbers = [
            matching(card, places, shape.places[points], slack) for card in found
        ]
        expect(
            any(is_same_cell(cell, own, shape.places[points]) for own in numbers),
            f"keyword element {ids[at]} is not cell {at}: its nodes are {numbers}",
        )
        expect(
            "nodes are renumbered" in said
            or any(card.nodes[0] == node_ids[points[0]] for card in found),
            f"keyword element {ids[at]} has other node ids",
        )
        compared += 1
    expect(compared or not wanted, "no keyword element was compared")
    return shape


def true_places(case: Case, last: Step, said: str) -> Numbers:
    """A format that keeps its mesh still has the motion in a field."""
    points = last.points().astype("f8")
    data = last.grid.GetPointData()
    names = [data.GetArrayName(at) for at in range(data.GetNumberOfArrays())]
    motions = [
        name
        for name in sorted(names, key=len)
        if "displ" in name.lower() and last.array(name).shape == points.shape
    ]
    if not motions or case.is_vibration(last.state) or "no node has moved" in said:
        return points
    coordinates = "values", "--field", "coordinates"
    if case.rows(0, *coordinates) != case.rows(last.state, *coordinates):
        return points
    return np.asarray(points + np.nan_to_num(last.array(motions[0])))


def wanted_cells(step: Step) -> Iterator[int]:
    for at, points in enumerate(step.cells()):
        kind = step.grid.GetCellType(at)
        is_foreign = kind == POLYHEDRON or kind == POLYGON and len(points) > 4
        if len(points) > 1 and not is_foreign:
            yield at


def read(path: Path) -> tuple[dict[int, Numbers], dict[str, list[Card]]]:
    deck = dynars.parse_keyword_file(str(path))
    nodes = dynars.parse_keyword(deck, "NODE")
    positions = np.column_stack([nodes[axis] for axis in "xyz"])
    places = dict(zip(nodes["nid"].tolist(), positions, strict=True))
    expect(len(places) == len(positions), "the keyword mesh repeats a node")
    cards: dict[str, list[Card]] = {}
    for name in {name for name in deck.block_names() if name.startswith("ELEMENT_")}:
        columns = dynars.parse_keyword(deck, name)
        fields = ["EID", "PID"] + [f"N{n}" for n in range(1, 9) if f"N{n}" in columns]
        rows = iter(np.column_stack([columns[field] for field in fields]).tolist())
        # dynars takes the second line of a 10-node solid for an element of its own.
        cards[name] = [
            Card(id, part, [node for node in own if node] or next(rows))
            for id, part, *own in rows
        ]
    return places, cards


def matching(
    card: Card, places: dict[int, Numbers], points: Numbers, slack: float
) -> list[set[int]]:
    """For each node of a card, which of a cell's points lie at its place."""
    return [
        set(np.flatnonzero(np.abs(points - places[node]).max(1) <= slack).tolist())
        for node in card.nodes
    ]


def is_same_cell(cell: Any, found: list[set[int]], points: Numbers) -> bool:
    kind = cell.GetCellType()

    def has_order(order: list[int]) -> bool:
        return len(order) == len(found) and all(map(set.__contains__, found, order))

    if cell.GetCellDimension() == 1:
        return 0 in found[0] and 1 in found[1]
    if cell.GetCellDimension() == 2:
        corners = [0, 1, 2, cell.GetNumberOfEdges() - 1]
        return has_order(list(range(8)) if kind in QUADRATIC_QUADS else corners)
    if kind == QUADRATIC_TETRAHEDRON:
        return has_order(list(range(10)))
    if SOLID_CORNERS[kind] in (4, 8):
        return has_order([min(n, SOLID_CORNERS[kind] - 1) for n in range(8)])
    if len(found) != 8 or not all(found):
        return False
    # Wedges and pyramids are hexahedra with repeated nodes: same edges, and the same way round.
    order = [min(own) for own in found]
    edges = {frozenset((order[a], order[b])) for a, b in HEXAHEDRON_EDGES}
    local = {cell.GetPointId(n): n for n in reversed(range(SOLID_CORNERS[kind]))}
    wanted = {
        frozenset(local[cell.GetEdge(n).GetPointId(end)] for end in (0, 1))
        for n in range(cell.GetNumberOfEdges())
    }
    top = 4 if SOLID_CORNERS[kind] == 5 else 3
    handedness = np.linalg.det(points[[1, 2, top]] - points[0])
    return {edge for edge in edges if len(edge) == 2} == wanted and bool(
        handedness * volume_at_centre(points[order]) >= 0
    )


def volume_at_centre(corners: NDArray[Any]) -> float:
    signs = [
        [-1, 1, 1, -1, -1, 1, 1, -1],
        [-1, -1, 1, 1, -1, -1, 1, 1],
        [-1, -1, -1, -1, 1, 1, 1, 1],
    ]
    return float(np.linalg.det(np.array(signs) @ corners))
