"""The STL file as VTK reads it, against the surface that VTK finds for the VTKHDF copy."""

from typing import Any

import numpy as np
from export_check.terms import expect
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid
from vtkmodules.vtkFiltersCore import vtkTriangleFilter
from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter
from vtkmodules.vtkIOGeometry import vtkSTLReader

from copies_check.arrays import from_vtk, to_vtk
from copies_check.case import Case
from copies_check.keyword_mesh import Shape
from copies_check.vtkhdf import Numbers, Step

# A warped face has another area across its other diagonal. With as many triangles, none is missing.
TOLERANCE, WARPED_TOLERANCE = 0.02, 0.1


def check(case: Case, last: Step, shape: Shape) -> None:
    path = case.scratch / "copy.stl"
    said = case.export(path, may_refuse="nothing that is chosen has a surface")
    wanted = outer_triangles(last, shape.places)
    if not path.exists():
        expect(not len(wanted), "the STL file is refused")
        return
    reader = vtkSTLReader()
    reader.SetFileName(str(path))
    reader.MergingOff()
    reader.Update()
    found = triangles_of(reader.GetOutput())
    expect(len(found), "VTK reads no triangle of the STL file")
    # The points of parts that are kept apart, and repeated faces, give VTK more of a surface.
    node_ids = last.array("node_id")
    has_more = shape.has_repeats or len(set(node_ids.tolist())) < len(node_ids)
    # For VTK, solids on the same nodes hide each other.
    cells = last.cells()
    has_less = len({frozenset(points) for points in cells}) < len(cells)
    share = area(found) / area(wanted)
    tolerance = WARPED_TOLERANCE if len(found) == len(wanted) else TOLERANCE
    expect(
        (has_less or share < 1 + tolerance) and (has_more or share > 1 - tolerance),
        f"the STL file has {share:.3f} of the area",
    )
    boxes = [[all.min((0, 1)), all.max((0, 1))] for all in (found, wanted)]
    expect(
        np.allclose(boxes[0], boxes[1], 0, 1e-6 * np.abs(wanted).max()),
        f"the STL file spans {boxes[0]}, not {boxes[1]}",
    )
    if "shells" not in said:
        centred = found - found.mean((0, 1))
        expect(np.linalg.det(centred).sum() > 0, "the STL file is inside out")


def outer_triangles(step: Step, places: Numbers) -> Numbers:
    grid: Any = vtkUnstructuredGrid()
    grid.DeepCopy(step.grid)
    grid.GetPoints().SetData(to_vtk(places))
    surface, triangles = vtkDataSetSurfaceFilter(), vtkTriangleFilter()
    surface.SetInputData(grid)
    triangles.SetInputConnection(surface.GetOutputPort())
    triangles.Update()
    return triangles_of(triangles.GetOutput())


def triangles_of(surface: Any) -> Numbers:
    if not surface.GetNumberOfPolys():
        return np.empty((0, 3, 3))
    corners = from_vtk(surface.GetPolys().GetConnectivityArray()).reshape(-1, 3)
    return np.array(from_vtk(surface.GetPoints().GetData())[corners], "f8")


def area(triangles: Numbers) -> float:
    sides = triangles[:, 1:] - triangles[:, :1]
    return float(np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1).sum() / 2)
