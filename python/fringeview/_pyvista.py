"""A state as a PyVista grid."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import pyvista
from numpy.typing import NDArray

from ._errors import RequestError
from ._table import Columns
from ._values import Values

if TYPE_CHECKING:
    from vtkmodules.vtkCommonDataModel import vtkCellArray


def grid_of(arrays: Columns, all_values: Iterable[Values]) -> pyvista.UnstructuredGrid:
    points, cells = arrays["point_rows"], arrays["cell_rows"]
    grid = pyvista.UnstructuredGrid()
    grid.points = arrays["positions"].reshape(-1, 3)[points]
    _set_cells(grid, arrays)
    grid.point_data.set_array(arrays["node_ids"][points], "node_id")
    grid.cell_data.set_array(arrays["element_ids"][cells], "element_id")
    grid.cell_data.set_array(arrays["part_ids"][cells], "part_id")
    descriptions: dict[str, Any] = {}
    for values in all_values:
        if values.name in grid.array_names:
            raise RequestError(f"two arrays are called {values.name!r}; change the name of one")
        data = grid.point_data if values.location == "node" else grid.cell_data
        data.set_array(_on_grid(values, arrays), values.name)
        descriptions[values.name] = values.description
    grid.user_dict = {"descriptions": descriptions}
    return grid


def _set_cells(grid: pyvista.UnstructuredGrid, arrays: Columns) -> None:
    def lists(offsets: str, items: str) -> "vtkCellArray":
        return pyvista.CellArray.from_arrays(arrays[offsets], arrays[items], deep=True)

    types = pyvista.convert_array(arrays["types"], deep=True)
    cells = lists("cell_offsets", "cell_points")
    if len(arrays["cell_faces"]):
        faces = lists("face_offsets", "face_points")
        grid.SetPolyhedralCells(types, cells, lists("cell_face_offsets", "cell_faces"), faces)
    elif len(arrays["types"]):
        grid.SetCells(types, cells)


def _on_grid(values: Values, arrays: Columns) -> NDArray[Any]:
    if values.location == "element_node":
        raise RequestError(f"{values.name} is at the nodes of elements; read it with average=")
    if values.location == "part":
        by_id = np.argsort(values.ids)
        part_ids = arrays["part_ids"][arrays["cell_rows"]]
        if np.isin(part_ids, values.ids).all():
            return np.asarray(values.array[by_id[np.searchsorted(values.ids[by_id], part_ids)]])
    else:
        ids, rows = (
            ("node_ids", "point_rows")
            if values.location == "node"
            else ("element_ids", "cell_rows")
        )
        if np.array_equal(values.ids, arrays[ids]):
            return np.asarray(values.array[arrays[rows]])
    raise RequestError(f"{values.name} has other rows than the grid; give both the same selection")
