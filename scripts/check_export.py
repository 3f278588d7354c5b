#!/usr/bin/env python3
"""Check that other programs read an exported Gold case as fringeview reads its source.

    check_export.py FRINGEVIEW CASE_FOLDER...

Each folder holds a run and an expected.json whose "open" names its file. The run is exported and read back with
ensight-reader and both of VTK's Gold readers. Every time is compared; cells, coordinates and values are compared in
the first, the middle and the last state, for exact equality in single precision. VTK's combined reader is
not asked for a state whose cells differ from the first's: it reads element values with the first state's counts.

Needs `pip install numpy vtk ensight-reader`.
"""

import csv
import functools
import io
import json
import math
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import ensightreader
import numpy as np
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkLogger
from vtkmodules.vtkCommonDataModel import vtkCellTypeUtilities
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline
from vtkmodules.vtkIOEnSight import (
    vtkEnSightGoldCombinedReader,
    vtkGenericEnSightReader,
)

Table = NDArray[np.float32]
# An entity's dimension, or NODE, and its id.
Key = tuple[int, int]

NODE = -1
DIMENSIONS = {"node": NODE, "point": 0, "beam": 1, "shell": 2, "thick_shell": 3, "solid": 3}
GOLD_TYPES = [["x", "y", "z"], ["xx", "yy", "zz", "xy", "yz", "zx"], [a + b for a in "xyz" for b in "xyz"], ["value"]]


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
    cells: list[Key] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)


@dataclass
class Variable:
    """What one Gold variable should hold."""

    name: str
    field: str
    layer: int
    components: list[str]
    on_nodes: bool


class Source:
    """The run as fringeview reads it."""

    def __init__(self, binary: str, file: Path) -> None:
        self.run = functools.partial(run, binary, file)
        self.info = json.loads(self.run("info", "--json"))

    def rows(self, name: str, state: int, layer: int, components: list[str]) -> list[tuple[Key, Table]]:
        text = self.run("values", "--field", name, "--state", str(state), "--layer", str(layer))
        return [
            ((DIMENSIONS[row["kind"]], int(row["id"])), np.array([float(row[c] or "nan") for c in components], "f4"))
            for row in csv.DictReader(io.StringIO(text))
        ]

    def living_cells(self, state: int) -> list[Key] | None:
        """None where elements cannot be deleted."""
        if all(known["name"] != "alive" for known in self.info["fields"]):
            return None
        return [key for key, alive in self.rows("alive", state, 1, ["value"]) if alive[0]]

    def variables(self, exported: list[str]) -> Iterator[Variable]:
        for known in self.info["fields"]:
            name, components = known["name"], known["components"]
            if name in ("coordinates", "alive"):
                continue
            expect(known["location"] in ("node", "element"), f"{name}: this script cannot check converted locations")
            pieces = {"": components} if components in GOLD_TYPES else {f" {c}": [c] for c in components}
            for layer in range(1, known["layers"] + 1):
                for suffix, piece in pieces.items():
                    pattern = "v?" + "_".join(re.findall(r"\w+", name + suffix))
                    pattern += f"_layer{layer}(_mid|_inner|_outer)?" if layer > 1 else ""
                    found = [candidate for candidate in exported if re.fullmatch(pattern, candidate)]
                    expect(len(found) == 1, f"{name}{suffix}, layer {layer}, is exported as {found}")
                    yield Variable(found[0], name, layer, piece, known["location"] == "node")


def run(binary: str, file: Path, command: str, *flags: str) -> str:
    done = subprocess.run([binary, command, file, *flags], capture_output=True, encoding="utf-8", check=False)
    expect(done.returncode == 0, f"{command} {' '.join(flags)}: exit {done.returncode}: {done.stderr[-300:]}")
    return done.stdout


def as_table(values: Any, undefined: float | None = None) -> Table:
    table = np.array(values, "f4").reshape(len(values), -1)
    if undefined is not None:
        table[table == undefined] = np.nan
    return table


def read_with_ensight_reader(case: Any, step: int) -> list[Part]:
    """The parts that have nodes."""
    geometry = case.get_geometry_model(step if case.geometry_model.timeset else 0)
    variables = {name: files.get_file(step, geometry) for name, files in case.variables.items()}
    parts = []
    for stored in filter(lambda stored: stored.number_of_nodes, geometry.iter_parts()):
        part, number = Part(stored.part_name.strip("\0 ")), stored.part_id
        with geometry.open() as file:
            part.nodes = [(NODE, int(node)) for node in stored.read_node_ids(file)]
            part.tables["coordinates"] = as_table(stored.read_nodes(file))
            for block in stored.element_blocks:
                part.cells += [(block.element_type.dimension, int(cell)) for cell in block.read_element_ids(file)]
        for name, variable in variables.items():
            if not variable.is_defined_for_part_id(number):
                continue
            with variable.open() as file:
                if variable.variable_location == ensightreader.VariableLocation.PER_NODE:
                    undefined = variable.part_per_node_undefined_values.get(number)
                    table = as_table(variable.read_node_data(file, number), undefined)
                else:
                    marks = variable.part_per_element_undefined_values
                    types = [block.element_type for block in stored.element_blocks]
                    sections = [(variable.read_element_data(file, number, t), marks.get((number, t))) for t in types]
                    table = np.vstack([as_table(*section) for section in sections])
            # It keeps the file's order, 11 22 33 12 13 23.
            part.tables[name] = table[:, [0, 1, 2, 3, 5, 4]] if table.shape[1] == 6 else table
        parts.append(part)
    return parts


def open_with_vtk(reader: Any, path: Path) -> list[float]:
    """Gives the times."""
    reader.SetCaseFileName(str(path))
    reader.UpdateInformation()
    return list(reader.GetOutputInformation(0).Get(vtkStreamingDemandDrivenPipeline.TIME_STEPS()) or [])


def read_with_vtk(reader: Any, time: float, labelled: list[Part]) -> list[Part]:
    """VTK does not always give ids, so they are taken by position from `labelled`."""
    reader.UpdateTimeStep(time)
    output = reader.GetOutputDataObject(0)
    if output.IsA("vtkMultiBlockDataSet"):
        grids = [(output.GetBlock(i), i) for i in range(output.GetNumberOfBlocks())]
    else:
        grids = [(output.GetPartition(i, 0), i) for i in range(output.GetNumberOfPartitionedDataSets())]
    grids = [(grid, i) for grid, i in grids if grid and grid.GetNumberOfPoints()]
    expect(len(grids) == len(labelled), f"VTK has {len(grids)} parts, not {len(labelled)}")
    parts = []
    for (grid, index), label in zip(grids, labelled, strict=True):
        sizes = grid.GetNumberOfPoints(), grid.GetNumberOfCells()
        expect(sizes == (len(label.nodes), len(label.cells)), f"in VTK {label.name} has {sizes} nodes and cells")
        cells = [(vtkCellTypeUtilities.GetDimension(grid.GetCellType(i)), key[1]) for i, key in enumerate(label.cells)]
        part = Part(output.GetMetaData(index).Get(output.NAME()).strip(), label.nodes, cells)
        for data in (grid.GetPointData(), grid.GetCellData()):
            arrays = (data.GetArray(i) for i in range(data.GetNumberOfArrays()))
            part.tables |= {array.GetName(): as_table(vtk_to_numpy(array)) for array in arrays if array}
        part.tables["coordinates"] = as_table(vtk_to_numpy(grid.GetPoints().GetData()))
        parts.append(part)
    return parts


def comparable(rows: Iterable[tuple[Key, Table]]) -> set[tuple[Key, tuple[float | None, ...]]]:
    """A set, since a node that parts share is written once for each."""
    listed = ((key, tuple(None if math.isnan(value) else value for value in row.tolist())) for key, row in rows)
    return {(key, row) for key, row in listed if any(value is not None for value in row)}


def check_cells(source: Source, state: int, living: list[Key] | None, parts: list[Part]) -> None:
    cells = [key for part in parts for key in part.cells]
    names = {(part["name"] or f"part {part['id']}")[:79].strip() for part in source.info["parts"]}
    expect(all(part.name in names for part in parts), f"the parts are named {[part.name for part in parts]}")
    if living is not None:
        expect(Counter(cells) == Counter(living), f"its {len(cells)} cells are not the {len(living)} living ones")
    elif state <= 1:
        wanted = Counter(DIMENSIONS[kind] for kind, count in source.info["elements"].items() for _ in range(count))
        expect(Counter(key[0] for key in cells) == wanted, f"the cells by dimension are not {dict(wanted)}")
        sizes = [part["elements"] for part in source.info["parts"] if part["elements"]]
        expect([len(part.cells) for part in parts if part.cells] == sizes, f"the parts' sizes are not {sizes}")


def check_state(source: Source, state: int, variables: list[Variable], readings: dict[str, list[Part]]) -> None:
    living = source.living_cells(state)
    for reader, parts in readings.items():
        try:
            check_cells(source, state, living, parts)
        except Mismatch as mismatch:
            raise Mismatch(f"{reader}, state {state}: {mismatch}") from None
    nodes = {key for part in readings["ensight-reader"] for key in part.nodes}
    cells = None if living is None else set(living)
    for variable in [Variable("coordinates", "coordinates", 1, ["x", "y", "z"], True), *variables]:
        kept = nodes if variable.on_nodes else cells
        rows = source.rows(variable.field, state, variable.layer, variable.components)
        wanted = comparable((key, row) for key, row in rows if kept is None or key in kept)
        for reader, parts in readings.items():
            found = comparable(
                row
                for part in parts
                if variable.name in part.tables
                for row in zip(part.nodes if variable.on_nodes else part.cells, part.tables[variable.name], strict=True)
            )
            if found != wanted:
                extra, lost = next(iter(found - wanted), None), next(iter(wanted - found), None)
                raise Mismatch(f"{reader}, state {state}, {variable.name}: has {extra}, lacks {lost}")


def check(binary: str, folder: Path, path: Path) -> None:
    source = Source(binary, folder / json.loads((folder / "expected.json").read_text())["open"])
    source.run("export", "-o", str(path))
    case = ensightreader.read_case(path)
    vtk_readers = {"VTK": vtkGenericEnSightReader(), "VTK combined": vtkEnSightGoldCombinedReader()}
    times = {name: open_with_vtk(reader, path) for name, reader in vtk_readers.items()}
    times["ensight-reader"] = case.get_time_values() or []
    wanted = source.info["times"]
    for name, found in times.items():
        # Equal times are moved apart by a few steps of single precision. One step alone is no series to VTK.
        agree = len(found) == len(wanted) and np.allclose(found, wanted, rtol=5e-7, atol=1e-36)
        expect(agree or (name != "ensight-reader" and len(wanted) == 1 and not found), f"{name}: times {found}")
    variables = list(source.variables(list(case.variables))) if wanted else []
    expect(len(variables) == len(case.variables), f"there are more variables than fields: {list(case.variables)}")
    first_cells = [part.cells for part in read_with_ensight_reader(case, 0)]
    for step in sorted({0, len(wanted) // 2, max(len(wanted) - 1, 0)}):
        labelled = read_with_ensight_reader(case, step)
        readings = {"ensight-reader": labelled}
        for name, reader in vtk_readers.items():
            if name == "VTK combined" and [part.cells for part in labelled] != first_cells:
                continue
            readings[name] = read_with_vtk(reader, times[name][step] if times[name] else 0.0, labelled)
        check_state(source, step + 1 if wanted else 0, variables, readings)


def main() -> None:
    # The combined reader warns about its own cache in every step.
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_ERROR)
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    failed = 0
    for folder in map(Path, sys.argv[2:]):
        with tempfile.TemporaryDirectory() as scratch:
            try:
                check(sys.argv[1], folder, Path(scratch) / "export.case")
            except (Mismatch, ensightreader.EnsightReaderError) as problem:
                failed += 1
                print(f"{folder}: {problem}", flush=True)
    print(f"{len(sys.argv) - 2 - failed} passed, {failed} failed")
    sys.exit(failed > 0)


if __name__ == "__main__":
    main()
