"""The export as ensight-reader and VTK read it."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ensightreader  # type: ignore[import-untyped]
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkIdList
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline
from vtkmodules.vtkIOEnSight import (
    vtkEnSightGoldCombinedReader,
    vtkGenericEnSightReader,
)

from export_check.terms import NODE, Part, Table, expect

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


def vtk_readers() -> dict[str, Any]:
    return {
        "VTK": vtkGenericEnSightReader(),
        "VTK combined": vtkEnSightGoldCombinedReader(),
    }
