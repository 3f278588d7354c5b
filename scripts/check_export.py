#!/usr/bin/env python3
"""Check that other programs read an exported Gold case as fringeview reads its source.

    check_export.py FRINGEVIEW FOLDER...

Every folder at or below these with an expected.json holds a run, whose file is named by "open". The run is exported
and read back with ensight-reader and both of VTK's Gold readers; its last state also in ASCII, which only VTK reads.
Every time is compared. In the first, the middle and the last state, so are each cell's shape, part and node positions,
and all values: exactly in single precision, unless they were averaged, turned in phase or written as text. VTK's
combined reader is not asked for a state whose cells differ from the first's: it reads element values with the first
state's counts. Runs that do not open, or have no mesh, are listed as skipped.

Needs `pip install numpy vtk ensight-reader`.
"""

import csv
import functools
import io
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import ensightreader  # type: ignore[import-untyped]
import numpy as np
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkIdList, vtkLogger
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline
from vtkmodules.vtkIOEnSight import (
    vtkEnSightGoldCombinedReader,
    vtkGenericEnSightReader,
)

Table = NDArray[np.float32]
# An entity's part, its dimension or NODE, and its id.
Key = tuple[int, int, int]
# A cell's key, its shape and its nodes.
Cell = tuple[Key, str, list[int]]

NODE = -1
DIMENSIONS = {"point": 0, "beam": 1, "shell": 2, "thick_shell": 3, "solid": 3}
GOLD_TYPES = [
    ["x", "y", "z"],
    ["xx", "yy", "zz", "xy", "yz", "zx"],
    [a + b for a in "xyz" for b in "xyz"],
    ["value"],
]
# Each shape's name in Gold, and its linear and quadratic types in VTK.
SHAPES = {
    "Point": ("point", [1]),
    "Line": ("bar", [3, 21]),
    "Triangle": ("tria", [5, 22]),
    "Quad": ("quad", [9, 23]),
    "Polygon": ("nsided", [7]),
    "Tetrahedron": ("tetra", [10, 24]),
    "Pyramid": ("pyramid", [14, 27]),
    "Wedge": ("penta", [13, 26]),
    "Hexahedron": ("hexa", [12, 25]),
    "Polyhedron": ("nfaced", [42]),
}
GOLD_SHAPES = {gold: shape for shape, (gold, _) in SHAPES.items()}
VTK_SHAPES = {
    number: shape for shape, (_, numbers) in SHAPES.items() for number in numbers
}


class Mismatch(Exception):
    pass


def expect(holds: object, message: str) -> None:
    if not holds:
        raise Mismatch(message)


@dataclass
class Part:
    """One part in one step, as a reader gives it. Tables have a row an entity, and NaN where it has no value."""

    name: str
    nodes: list[Key] = field(default_factory=list)
    cells: list[Cell] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)


@dataclass
class Variable:
    """What one Gold variable should hold."""

    name: str
    field: str
    location: str
    components: list[str]
    flags: tuple[str, ...] = ()


class State:
    """One state of the run, as fringeview reads it."""

    def __init__(self, binary: str, file: Path, number: int) -> None:
        self.number = number
        self.rows = functools.cache(
            functools.partial(csv_rows, binary, file, "--state", str(number))
        )
        nodes = self.rows("values", "--field", "coordinates")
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
        rows = self.rows("values", "--field", variable.field, *variable.flags)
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
    for known in info["fields"]:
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


def as_table(values: Any, undefined: float | None = None) -> Table:
    table = np.array(values, "f4").reshape(len(values), -1)
    if undefined is not None:
        table[table == undefined] = np.nan
    return table


def vtk_table(array: Any) -> Table:
    return as_table(vtk_to_numpy(array))  # type: ignore[no-untyped-call]


def cells_of_block(block: Any, file: Any) -> Iterator[tuple[str, list[int]]]:
    keyword = block.element_type.value
    if keyword == "nsided":
        sizes, nodes = block.read_connectivity_nsided(file)
        rows = np.split(nodes, np.cumsum(sizes)[:-1])
    elif keyword == "nfaced":
        faces, sizes, nodes = block.read_connectivity_nfaced(file)
        rows = np.split(nodes, np.cumsum(sizes)[np.cumsum(faces)[:-1] - 1])
    else:
        rows = block.read_connectivity(file)
    # Gold has a bar's middle node second.
    return (
        (
            GOLD_SHAPES[keyword.rstrip("0123456789")],
            (row[[0, 2, 1]] - 1 if keyword == "bar3" else row - 1).tolist(),
        )
        for row in rows
    )


def read_with_ensight_reader(case: Any, step: int, part_ids: list[int]) -> list[Part]:
    """The parts that have nodes."""
    geometry = case.get_geometry_model(step if case.geometry_model.timeset else 0)
    variables = {
        name: files.get_file(step, geometry) for name, files in case.variables.items()
    }
    parts = []
    for stored, part_id in zip(geometry.iter_parts(), part_ids, strict=True):
        if not stored.number_of_nodes:
            continue
        part, number = Part(stored.part_name.strip("\0 ")), stored.part_id
        with geometry.open() as file:
            part.nodes = [
                (part_id, NODE, int(node)) for node in stored.read_node_ids(file)
            ]
            part.tables["coordinates"] = as_table(stored.read_nodes(file))
            for block in stored.element_blocks:
                keys = [
                    (part_id, block.element_type.dimension, int(cell))
                    for cell in block.read_element_ids(file)
                ]
                part.cells += [
                    (key, *cell)
                    for key, cell in zip(keys, cells_of_block(block, file), strict=True)
                ]
        for name, variable in variables.items():
            if not variable.is_defined_for_part_id(number):
                continue
            with variable.open() as file:
                if (
                    variable.variable_location
                    == ensightreader.VariableLocation.PER_NODE
                ):
                    undefined = variable.part_per_node_undefined_values.get(number)
                    table = as_table(variable.read_node_data(file, number), undefined)
                else:
                    marks = variable.part_per_element_undefined_values
                    types = [block.element_type for block in stored.element_blocks]
                    sections = [
                        (
                            variable.read_element_data(file, number, t),
                            marks.get((number, t)),
                        )
                        for t in types
                    ]
                    table = np.vstack([as_table(*section) for section in sections])
            # It keeps the file's order, 11 22 33 12 13 23.
            part.tables[name] = (
                table[:, [0, 1, 2, 3, 5, 4]] if table.shape[1] == 6 else table
            )
        parts.append(part)
    return parts


def open_with_vtk(reader: Any, path: Path) -> list[float]:
    """Gives the times."""
    reader.SetCaseFileName(str(path))
    reader.UpdateInformation()
    return list(
        reader.GetOutputInformation(0).Get(
            vtkStreamingDemandDrivenPipeline.TIME_STEPS()
        )
        or []
    )


def read_with_vtk(reader: Any, time: float, labelled: list[Part]) -> list[Part]:
    """VTK does not always give ids, so they are taken by position from `labelled`."""
    reader.UpdateTimeStep(time)
    output = reader.GetOutputDataObject(0)
    if output.IsA("vtkMultiBlockDataSet"):
        grids = [(output.GetBlock(i), i) for i in range(output.GetNumberOfBlocks())]
    else:
        grids = [
            (output.GetPartition(i, 0), i)
            for i in range(output.GetNumberOfPartitionedDataSets())
        ]
    grids = [(grid, i) for grid, i in grids if grid and grid.GetNumberOfPoints()]
    expect(
        len(grids) == len(labelled), f"VTK has {len(grids)} parts, not {len(labelled)}"
    )
    parts = []
    for (grid, index), label in zip(grids, labelled, strict=True):
        sizes = grid.GetNumberOfPoints(), grid.GetNumberOfCells()
        expect(
            sizes == (len(label.nodes), len(label.cells)),
            f"in VTK {label.name} has {sizes} nodes and cells",
        )
        part, nodes = (
            Part(output.GetMetaData(index).Get(output.NAME()).strip(), label.nodes),
            vtkIdList(),
        )
        for cell, (key, _, _) in enumerate(label.cells):
            grid.GetCellPoints(cell, nodes)
            listed = [nodes.GetId(i) for i in range(nodes.GetNumberOfIds())]
            shape = VTK_SHAPES.get(grid.GetCellType(cell), "unknown")
            # Two habits of VTK's, which it has with any file: one reader leaves a bar's middle node second, and
            # the other lists a polygon's corners backwards when it reads ASCII.
            if reader.IsA("vtkEnSightGoldCombinedReader"):
                if shape == "Line" and len(listed) == 3:
                    listed = [listed[0], listed[2], listed[1]]
            elif shape == "Polygon" and reader.GetReader().IsA("vtkEnSightGoldReader"):
                listed.reverse()
            part.cells.append((key, shape, listed))
        for data in (grid.GetPointData(), grid.GetCellData()):
            arrays = (data.GetArray(i) for i in range(data.GetNumberOfArrays()))
            part.tables |= {
                array.GetName(): vtk_table(array) for array in arrays if array
            }
        part.tables["coordinates"] = vtk_table(grid.GetPoints().GetData())
        parts.append(part)
    return parts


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


def vtk_readers() -> dict[str, Any]:
    return {
        "VTK": vtkGenericEnSightReader(),
        "VTK combined": vtkEnSightGoldCombinedReader(),
    }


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


def check(binary: str, file: Path, info: Any, scratch: Path) -> None:
    path, text_path = scratch / "binary.case", scratch / "text.case"
    run(binary, file, "export", "-o", str(path))
    run(binary, file, "export", "-o", str(text_path), "--ascii", "--states", "last")
    case, readers = ensightreader.read_case(path), vtk_readers()
    times = {name: open_with_vtk(reader, path) for name, reader in readers.items()}
    check_times(times | {"ensight-reader": case.get_time_values() or []}, info["times"])
    count, part_ids = len(info["times"]), [part["id"] for part in info["parts"]] or [1]
    names = {
        (part["name"] or f"part {part['id']}")[:79].strip() for part in info["parts"]
    } or {"nodes"}
    variables = list(variables_of(info, list(case.variables))) if count else []
    first_cells = None
    for step in sorted({0, count // 2, max(count - 1, 0)}):
        state = State(binary, file, step + 1 if count else 0)
        labelled = read_with_ensight_reader(case, step, part_ids)
        readings, cells = (
            {"ensight-reader": labelled},
            [[cell[0] for cell in part.cells] for part in labelled],
        )
        first_cells = first_cells or cells
        for name, reader in readers.items():
            if name != "VTK combined" or cells == first_cells:
                readings[name] = read_with_vtk(
                    reader, times[name][step] if times[name] else 0.0, labelled
                )
        for name, reader in vtk_readers().items() if state.number == count else []:
            readings[f"{name}, ASCII"] = read_with_vtk(
                reader, [*open_with_vtk(reader, text_path), 0.0][0], labelled
            )
        for name, parts in readings.items():
            try:
                expect(
                    all(part.name in names for part in parts),
                    f"has the parts {[part.name for part in parts]}",
                )
                compare(state, variables, parts, name.endswith("ASCII"))
            except Mismatch as mismatch:
                raise Mismatch(f"{name}, state {state.number}: {mismatch}") from None


def judge(binary: str, expected: Path) -> tuple[str, str]:
    """Gives passed, failed or skipped, and why."""
    # The combined reader warns about its own cache in every step.
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_ERROR)
    file = expected.parent / json.loads(expected.read_text())["open"]
    try:
        info = json.loads(run(binary, file, "info", "--json"))
    except Mismatch:
        return "skipped", "it does not open"
    if not info["nodes"]:
        return "skipped", "it has no mesh"
    with tempfile.TemporaryDirectory() as scratch:
        try:
            check(binary, file, info, Path(scratch))
        except (Mismatch, ensightreader.EnsightReaderError) as problem:
            return "failed", str(problem)
    return "passed", ""


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    cases = sorted(
        path for root in sys.argv[2:] for path in Path(root).rglob("expected.json")
    )
    counts: Counter[str] = Counter()
    with ProcessPoolExecutor() as pool:
        for case, (verdict, why) in zip(
            cases, pool.map(functools.partial(judge, sys.argv[1]), cases), strict=True
        ):
            counts[verdict] += 1
            if why:
                print(f"{case.parent}: {verdict}: {why}", flush=True)
    print(
        f"{counts['passed']} passed, {counts['failed']} failed, {counts['skipped']} skipped"
    )
    sys.exit(counts["failed"] > 0 or not counts["passed"])


if __name__ == "__main__":
    main()
