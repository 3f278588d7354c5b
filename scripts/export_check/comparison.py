"""Compares a reader's cells, values and times with the run's."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from export_check.source import State
from export_check.terms import Cell, Key, Mismatch, Part, Table, Variable, expect


def placed(cells: list[Cell], positions: Table) -> Iterator[tuple[Key, str, object]]:
    """Each cell with its nodes' positions in order; a polyhedron's in any order, as VTK lists each only once."""
    points = [tuple(point) for point in positions.tolist()]
    for key, shape, nodes in cells:
        yield (
            key,
            shape,
            (frozenset if shape == "Polyhedron" else tuple)(
                points[node] for node in nodes
            ),
        )


def in_six_digits(table: Table) -> Table:
    return np.char.mod("%.5e", table).astype("f8").astype("f4")


def agree(found: Table, wanted: Table, slack: float) -> bool:
    if found.tobytes() == wanted.tobytes():
        return True
    pairs = zip(found.tolist(), wanted.tolist(), strict=True)
    return all(
        a == b or abs(a - b) <= slack or (np.isnan(a) and np.isnan(b)) for a, b in pairs
    )


def compare(
    state: State, variables: list[Variable], parts: list[Part], is_text: bool
) -> None:
    wanted_cells = Counter(
        placed(
            state.cells, in_six_digits(state.positions) if is_text else state.positions
        )
    )
    cells = Counter(
        cell
        for part in parts
        for cell in placed(part.cells, part.tables["coordinates"])
    )
    extra, lost = (
        next(iter(cells - wanted_cells), None),
        next(iter(wanted_cells - cells), None),
    )
    expect(cells == wanted_cells, f"has the cell {extra}, lacks {lost}")
    ids_repeat = (
        len({key[1:] for key, _, _ in state.cells}) < len(state.cells),
        len(set(state.node_ids)) < len(state.node_ids),
    )
    for variable in [
        Variable("coordinates", "coordinates", "node", ["x", "y", "z"]),
        *variables,
    ]:
        on_nodes = variable.location in ("node", "element_node")
        keys = [
            part.nodes if on_nodes else [cell[0] for cell in part.cells]
            for part in parts
        ]
        wanted = state.values(variable, (key for own in keys for key in own))
        is_rounded = (
            is_text
            or variable.location == "element_node"
            or "--phase" in variable.flags
        )
        missing = np.full(len(variable.components), np.nan, "f4")
        for part, own in zip(parts, keys, strict=True):
            table = part.tables.get(variable.name, np.tile(missing, (len(own), 1)))
            slacks = (
                np.nan_to_num(np.abs(table)).max(1, initial=0) * 1e-5 + 1e-12
                if is_rounded
                else np.zeros(len(own))
            )
            for key, row, slack in zip(own, table, slacks.tolist(), strict=True):
                # An entity without a value may share its id with one that has one.
                allowed = wanted.get(key, []) + [missing] * (
                    ids_repeat[on_nodes] or not wanted.get(key)
                )
                if not any(agree(row, other, slack) for other in allowed):
                    raise Mismatch(
                        f"{variable.name} of {key} is {row}, not {allowed[0]}"
                    )
        if ids_repeat[on_nodes]:
            tables = [
                (own, part.tables[variable.name])
                for part, own in zip(parts, keys, strict=True)
                if variable.name in part.tables
            ]
            given = {
                key[1:]
                for own, table in tables
                for key, row in zip(own, table, strict=True)
                if not np.isnan(row).all()
            }
            expect(
                all(key[1:] in given for key, rows in wanted.items() if rows),
                f"{variable.name} lacks values",
            )


def check_times(times: dict[str, list[float]], wanted: list[float]) -> None:
    if wanted != sorted(wanted):
        wanted = list(range(1, len(wanted) + 1))
    for name, found in times.items():
        # Equal times are moved apart by a few steps of single precision. One step alone is no series to VTK.
        same = len(found) == len(wanted) and np.allclose(
            found, wanted, rtol=1.2e-7 * (len(wanted) + 3), atol=1e-36
        )
        expect(
            same or (name != "ensight-reader" and len(wanted) == 1 and not found),
            f"{name}: times {found}",
        )
