#!/usr/bin/env python3
"""Check that VTK's ERF reader finds in some files what fringeview finds.

    check_erf.py FRINGEVIEW FOLDER...

For every .erfh5 file below these folders: the title, the times, and in each state every cell's shape and the positions
of its nodes in order. VTK applies no displacement and gives only the values on meshes that a state defines, so those
are the values compared, and some file must have them.

Needs `pip install numpy vtk`.
"""

import csv
import io
import json
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from export_check.terms import Mismatch
from vtkmodules.vtkCommonCore import vtkLogger
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline
from vtkmodules.vtkIOERF import vtkERFReader

Point = tuple[float, ...]
Cell = tuple[str, tuple[Point, ...]]

SHAPES = {
    1: "Point",
    3: "Line",
    5: "Triangle",
    9: "Quad",
    10: "Tetrahedron",
    12: "Hexahedron",
    14: "Pyramid",
}


def expect_equal(what: str, ours: object, theirs: object) -> None:
    if ours != theirs:
        raise Mismatch(f"{what}: fringeview has {ours}, VTK {theirs}")


class Run:
    """A file as fringeview reads it."""

    def __init__(self, binary: str, file: Path) -> None:
        self.binary, self.file = binary, file
        self.info = json.loads(self.output("info", "--json"))

    def output(self, command: str, *flags: str) -> str:
        return subprocess.check_output(
            [self.binary, command, str(self.file), *flags], encoding="utf-8"
        )

    def rows(self, command: str, state: int, *flags: str) -> list[dict[str, str]]:
        return list(
            csv.DictReader(
                io.StringIO(self.output(command, "--state", str(state), *flags))
            )
        )

    def nodal(self, name: str, state: int) -> list[tuple[int, Point]]:
        (columns,) = (
            field["components"]
            for field in self.info["fields"]
            if field["name"] == name
        )
        rows = self.rows("values", state, "--field", name)
        return [
            (int(row["id"]), tuple(float(row[column]) for column in columns))
            for row in rows
        ]

    def cells(self, state: int) -> Counter[Cell]:
        """A mesh that displacements move is taken undeformed, which also keeps its deleted elements."""
        if any(
            field["name"] == "Translational_Displacement"
            for field in self.info["fields"]
        ):
            state = 0
        places = dict(self.nodal("coordinates", state))
        order = list(places)
        return Counter(
            (
                row["shape"],
                tuple(places[order[int(node)]] for node in row["nodes"].split()),
            )
            for row in self.rows("cells", state)
        )


def cells_of(grid: Any) -> Counter[Cell]:
    cells: Counter[Cell] = Counter()
    for number in range(grid.GetNumberOfCells()):
        points = grid.GetCell(number).GetPoints()
        places = tuple(
            points.GetPoint(node) for node in range(points.GetNumberOfPoints())
        )
        cells[SHAPES[grid.GetCellType(number)], places] += 1
    return cells


def check(run: Run) -> int:
    """Gives the number of values compared."""
    reader: Any = vtkERFReader()
    reader.SetFileName(str(run.file))
    reader.UpdateInformation()
    times = list(
        reader.GetOutputInformation(0).Get(
            vtkStreamingDemandDrivenPipeline.TIME_STEPS()
        )
    )
    expect_equal("times", run.info["times"], times)
    compared = 0
    for state, time in enumerate(times, 1):
        reader.UpdateTimeStep(time)
        output = reader.GetOutputDataObject(0)
        expect_equal(
            "title",
            run.info["title"],
            output.GetFieldData().GetAbstractArray("title").GetValue(0),
        )
        grids = [
            output.GetPartition(number, 0)
            for number in range(output.GetNumberOfPartitionedDataSets())
        ]
        expect_equal(
            f"cells of state {state}",
            run.cells(state),
            sum(map(cells_of, grids), Counter[Cell]()),
        )
        for data in (grid.GetPointData() for grid in grids):
            arrays = {
                data.GetArrayName(number): data.GetArray(number)
                for number in range(data.GetNumberOfArrays())
            }
            ids = arrays.pop("entid")
            for name, array in arrays.items():
                theirs = [
                    (ids.GetValue(row), array.GetTuple(row))
                    for row in range(array.GetNumberOfTuples())
                ]
                expect_equal(f"{name} in state {state}", run.nodal(name, state), theirs)
                compared += len(theirs)
    return compared


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_ERROR)
    files = sorted(
        file for root in sys.argv[2:] for file in Path(root).rglob("*.erfh5")
    )
    failed = compared = 0
    for file in files:
        try:
            compared += check(Run(sys.argv[1], file))
        except Mismatch as mismatch:
            failed += 1
            print(f"{file}: {mismatch}", flush=True)
    print(f"{len(files) - failed} passed, {failed} failed, {compared} values compared")
    sys.exit(failed > 0 or not compared)


if __name__ == "__main__":
    main()
