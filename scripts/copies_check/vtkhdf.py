"""The VTKHDF copy as VTK reads it, against what fringeview's own commands print."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from export_check.source import GOLD_TYPES
from export_check.terms import Variable, expect
from numpy.typing import NDArray
from vtkmodules.vtkCommonCore import vtkIdList
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline
from vtkmodules.vtkIOHDF import vtkHDFReader

from copies_check.arrays import from_vtk
from copies_check.case import Case

Numbers = NDArray[np.float64]
Rows = list[dict[str, str]]

# VTK's types for each shape, by their number of points; 0 stands for any.
TYPES = {
    "Point": {1: 1},
    "Line": {2: 3, 3: 21, 4: 35},
    "Triangle": {3: 5, 6: 22, 7: 34, 10: 69},
    "Quad": {4: 9, 8: 23, 9: 28},
    "Polygon": {0: 7},
    "Tetrahedron": {4: 10, 10: 24},
    "Pyramid": {5: 14, 13: 27},
    "Wedge": {6: 13, 15: 26},
    "Hexahedron": {8: 12, 20: 25},
    "Polyhedron": {0: 42},
}
ID_ARRAYS = {"node_id", "element_id", "part_id"}
# Each variable that is compared takes a run of the program.
MOST_VARIABLES = 3


@dataclass
class Step:
    """One step, as VTK gives it."""

    state: int
    grid: Any

    def has_cells(self) -> bool:
        return bool(self.grid.GetNumberOfCells())

    def points(self) -> NDArray[Any]:
        points = self.grid.GetPoints()
        return from_vtk(points.GetData()) if points else np.empty((0, 3))

    def array(self, name: str) -> NDArray[Any]:
        found = self.grid.GetPointData().GetArray(name)
        found = found or self.grid.GetCellData().GetArray(name)
        expect(found, f"VTK finds no array {name}")
        return from_vtk(found)

    def cells(self) -> list[list[int]]:
        """The points of each cell."""
        if not self.has_cells():
            return []
        offsets = from_vtk(self.grid.GetCells().GetOffsetsArray()).tolist()
        points = from_vtk(self.grid.GetCells().GetConnectivityArray()).tolist()
        return [points[start:end] for start, end in itertools.pairwise(offsets)]

    def face_points(self, cell: int) -> list[int]:
        """The points of a polyhedron's faces, one face after another."""
        stream = vtkIdList()
        self.grid.GetFaceStream(cell, stream)
        rest = (stream.GetId(at) for at in range(1, stream.GetNumberOfIds()))
        return [point for size in rest for point in itertools.islice(rest, size)]


def check(case: Case) -> Step:
    """Gives the last step."""
    path, count = case.scratch / "copy.vtkhdf", len(case.info["times"])
    said = case.export(path)
    reader: Any = vtkHDFReader()
    reader.SetFileName(str(path))
    reader.UpdateInformation()
    steps_key = vtkStreamingDemandDrivenPipeline.TIME_STEPS()
    times = list(reader.GetOutputInformation(0).Get(steps_key) or [])
    if count > 1:
        check_times(times, case.info["times"], said)
    for state in sorted({min(count, 1), count}):
        reader.UpdateTimeStep(times[state - 1] if times else 0.0)
        step = Step(state, vtkUnstructuredGrid())
        step.grid.DeepCopy(reader.GetOutputDataObject(0))
        cells = case.rows(state, "cells")
        nodes = check_geometry(case, step, cells)
        variables = list(variables_in(case, step)) if count else []
        # The two steps try different variables, from all over the list.
        stride = max(1, -(-len(variables) // MOST_VARIABLES))
        for variable in variables[::-1][min(count - state, stride // 2) :: stride]:
            check_values(case, step, variable, cells, nodes)
    check_part_names(case, step)
    return step


def variables_in(case: Case, step: Step) -> Iterator[Variable]:
    """Finds each field's arrays by the documented names."""
    left = {
        data.GetArrayName(at)
        for data in (step.grid.GetPointData(), step.grid.GetCellData())
        for at in range(data.GetNumberOfArrays())
    } - ID_ARRAYS
    for known in case.info["fields"]:
        name, components = known["name"], known["components"]
        if known["derived"] or name in ("coordinates", "alive"):
            continue
        pieces = {f"_{component}": [component] for component in components}
        pieces = {"": components} if components in GOLD_TYPES else pieces
        for layer, suffix in itertools.product(range(1, known["layers"] + 1), pieces):
            stem = re.escape(re.sub("[/.]", "_", name + suffix))
            stem += f"_layer{layer}(_mid|_inner|_outer)?" if layer > 1 else ""
            own = [n for n in left if re.fullmatch(stem, n)]
            own = own or [
                n for n in left if re.fullmatch(stem + r"_(real|imaginary|2)", n)
            ]
            expect(own, f"{name}{suffix}, layer {layer}, is not in the VTKHDF file")
            for found in sorted(own):
                left.remove(found)
                is_turned = found.endswith("_imaginary") and found != name
                flags = ("--layer", str(layer), *["--phase", "-90"] * is_turned)
                yield Variable(found, name, known["location"], pieces[suffix], flags)
    expect(not left, f"there are more arrays than fields: {left}")


def check_times(found: list[float], times: list[float], said: str) -> None:
    expect(len(found) == len(times), f"VTK finds {len(found)} of {len(times)} times")
    expect(np.all(np.diff(found) > 0), "the times do not increase")
    if sorted(times) != times:
        is_right = found == list(range(1, len(times) + 1)) and "number" in said
    elif len(set(times)) < len(times):
        is_right = np.allclose(found, times, 1e-5, 1e-30) and "moved apart" in said
    else:
        is_right = found == times
    expect(is_right, f"VTK finds the times {found[:5]}, not {times[:5]}")


def check_part_names(case: Case, step: Step) -> None:
    data, parts = step.grid.GetFieldData(), case.info["parts"]
    if parts:
        ids, names = data.GetArray("part_ids"), data.GetAbstractArray("part_names")
        expect(ids and names, "VTK finds no list of parts")
        found = [
            (id, names.GetValue(at)) for at, id in enumerate(from_vtk(ids).tolist())
        ]
        wanted = [(part["id"], part["name"]) for part in parts]
        expect(found == wanted, f"VTK finds the parts {found[:5]}")


def table(rows: Rows, columns: list[str]) -> Numbers:
    values = [[float(row[column] or "nan") for column in columns] for row in rows]
    return np.array(values, "f8").reshape(len(rows), len(columns))


def are_same(found: NDArray[Any], wanted: Numbers) -> bool:
    with np.errstate(over="ignore"):
        rounded = wanted.astype(found.dtype)
    return np.array_equal(found.reshape(wanted.shape), rounded, equal_nan=True)


def check_geometry(case: Case, step: Step, cells: Rows) -> NDArray[np.int64]:
    """Gives the source's node for each point, or -1 where no cell has the point."""
    where = f"VTKHDF, state {step.state}"
    placing_state = 0 if case.is_vibration(step.state) else step.state
    rows = case.rows(placing_state, "values", "--field", "coordinates")
    found, points = step.cells(), step.points()
    expect(len(found) == len(cells), f"{where}: {len(found)} of {len(cells)} cells")
    nodes = np.full(len(points), -1)
    if not cells:
        expect(len(points) <= len(rows), f"{where}: too many points")
        return nodes
    for name, column in [("element_id", "id"), ("part_id", "part")]:
        wanted_ids = [int(cell[column]) for cell in cells]
        expect(step.array(name).tolist() == wanted_ids, f"{where}: {name} differs")
    used_points: list[int] = []
    used_nodes: list[int] = []
    for at, (cell, own) in enumerate(zip(cells, found, strict=True)):
        wanted, types = list(map(int, cell["nodes"].split())), TYPES[cell["shape"]]
        least = int(cell["corners"]) + int(cell["edges"]) * (
            cell["nodes_per_edge"] == "1"
        )
        if cell["shape"] == "Polyhedron":
            listed, own = own, step.face_points(at)
            expect(sorted(listed) == sorted(set(own)), f"{where}: cell {at}'s points")
        expect(
            step.grid.GetCellType(at) == types.get(0, types.get(len(own)))
            and least <= len(own) <= len(wanted),
            f"{where}: cell {at} is no {cell['shape']} of {len(wanted)} nodes",
        )
        used_points += own
        used_nodes += wanted[: len(own)]
    nodes[used_points] = used_nodes
    expect(nodes[used_points].tolist() == used_nodes, f"{where}: a point is two nodes")
    places = table(rows, ["x", "y", "z"])[used_nodes]
    expect(are_same(points[used_points], places), f"{where}: the points differ")
    ids = np.array([int(row["id"]) for row in rows])[used_nodes]
    is_right = np.array_equal(step.array("node_id")[used_points], ids)
    expect(is_right, f"{where}: node_id differs")
    return nodes


def check_values(
    case: Case, step: Step, variable: Variable, cells: Rows, nodes: NDArray[np.int64]
) -> None:
    rows = case.rows(step.state, "values", "--field", variable.field, *variable.flags)
    stored = table(rows, variable.components)
    found = step.array(variable.name).reshape(-1, len(variable.components))
    candidates: dict[Any, list[Numbers]] = defaultdict(list)
    keys: list[Any]
    if variable.location == "element_node":
        parts = {(cell["kind"], cell["id"]): int(cell["part"]) for cell in cells}
        for row, values in zip(rows, stored, strict=True):
            part = parts.get((row["kind"], row["id"]))
            candidates[part, int(row["node"])].append(values)
        for key, at_node in candidates.items():
            candidates[key] = [np.ma.masked_invalid(at_node).mean(0).filled(np.nan)]
        part_of = np.zeros(len(nodes), "i8")
        for cell, points in zip(cells, step.cells(), strict=True):
            part_of[points] = int(cell["part"])
        keys = list(zip(part_of.tolist(), step.array("node_id").tolist(), strict=True))
        keys, found = list(itertools.compress(keys, nodes >= 0)), found[nodes >= 0]
    else:
        for row, values in zip(rows, stored, strict=True):
            kind = row["kind"] if variable.location == "element" else None
            candidates[kind, int(row["id"])].append(values)
        keys_at: dict[str, list[Any]] = {
            "node": [(None, id) for id in step.array("node_id").tolist()],
            "element": [(cell["kind"], int(cell["id"])) for cell in cells],
            "part": [(None, int(cell["part"])) for cell in cells],
        }
        keys = keys_at[variable.location]
    where = f"VTKHDF, state {step.state}, {variable.name}"
    expect(len(keys) == len(found), f"{where}: {len(found)} of {len(keys)} rows")
    missing = np.full(len(variable.components), np.nan)
    wanted = np.array([candidates.get(key, [missing])[0] for key in keys])
    wanted = wanted.reshape(found.shape)
    is_computed = variable.location == "element_node" or "--phase" in variable.flags
    slack = 1e-6 * np.abs(stored[np.isfinite(stored)]).max(initial=0) * is_computed

    def agree(one: NDArray[Any], other: Numbers) -> NDArray[np.bool_]:
        with np.errstate(over="ignore"):
            rounded = other.astype(one.dtype)
        return np.asarray(np.isclose(one, rounded, 0, slack, equal_nan=True).all(-1))

    # Where an id repeats, any of the entities that have it may be meant, or one without a value.
    has_repeats = len(set(keys)) < len(keys)
    for at in np.flatnonzero(~agree(found, wanted)).tolist():
        others = candidates[keys[at]] + [missing] * has_repeats
        expect(
            any(agree(found[at], other) for other in others),
            f"{where}: {keys[at]} has {found[at]}, not {wanted[at]}",
        )
