#!/usr/bin/env python3
"""Check lines, integrals, gradients and streamlines against VTK, on three real flows.

    check_flow.py FRINGEVIEW CORPUS

VTK reads the files itself. Each limit below says why the two may differ by that much.
"""

import csv
import importlib
import io
import json
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

vtk: Any = importlib.import_module("vtk")
arrays: Any = importlib.import_module("vtk.util.numpy_support")
Array = NDArray[Any]
# What is compared, by how much it differs, and by how much it may.
Findings = Iterator[tuple[str, float, float]]

# VTK keeps its results in single precision.
ROUNDING = 1e-5
# VTK splits a curved cell into tetrahedra and a cut into triangles, and is linear in each.
FLAT_PIECES = 5e-4
# VTK's line ends at a whole step, and is read between its steps along straight pieces.
ONE_STEP = 1e-3
# A polyhedron has no agreed shape functions. VTK weighs its nodes by mean value coordinates, and we split it.
OTHER_WEIGHTS = 1e-2


@dataclass
class Flow:
    binary: str
    file: Path
    mesh: Any
    scalar: str
    vector: str

    def table(self, command: str, field: str, *flags: str) -> dict[str, Array]:
        words = [
            self.binary,
            command,
            str(self.file),
            "--field",
            field,
            "--part",
            "1",
            *flags,
        ]
        printed = subprocess.run(
            words, capture_output=True, text=True, check=True
        ).stdout
        rows = list(csv.DictReader(io.StringIO(printed)))
        names = [name for name in rows[0] if name != "kind"]
        return {
            name: np.array([float(row[name] or "nan") for row in rows])
            for name in names
        }

    def derived(self, formula: str) -> Array:
        columns = self.table("values", "f", "--define", f"f={formula}")
        return np.stack(
            [column for name, column in columns.items() if name != "id"], -1
        )

    def at_nodes(self) -> Any:
        return output(vtk.vtkCellDataToPointData(input_data=self.mesh))


def output(algorithm: Any) -> Any:
    algorithm.Update()
    return algorithm.GetOutputDataObject(0)


def values(mesh: Any, name: str) -> Array:
    return np.array(
        arrays.vtk_to_numpy(
            mesh.GetPointData().GetArray(name) or mesh.GetCellData().GetArray(name)
        ),
        float,
    )


def text(point: Any) -> str:
    return ",".join(map(str, point))


def apart(ours: Any, theirs: Any) -> float:
    """The greatest difference, as a share of the greatest value. A missing value makes it NaN."""
    return float(np.abs(ours - theirs).max() / np.abs(theirs).max())


def worst(*differences: float) -> float:
    """Unlike `max`, it never passes over a NaN."""
    return float(np.max(differences))


def open_flow(binary: str, folder: Path, scalar: str, vector: str) -> Flow:
    file = folder / json.loads((folder / "expected.json").read_text())["open"]
    if file.suffix == ".case":
        reader = vtk.vtkGenericEnSightReader(case_file_name=str(file))
        reader.UpdateInformation()
        reader.UpdateTimeStep(reader.GetMaximumTimeValue())
        return Flow(binary, file, reader.GetOutput().GetBlock(0), scalar, vector)
    reader = vtk.vtkMultiBlockPLOT3DReader()
    reader.SetXYZFileName(str(folder / "blunt.x"))
    reader.SetQFileName(str(folder / "blunt.q"))
    reader.AddFunction(200)
    mesh = output(reader).GetBlock(0)
    for name in (scalar, vector):
        mesh.GetPointData().GetArray(name.capitalize()).SetName(name)
    return Flow(binary, file, mesh, scalar, vector)


def line(flow: Flow, ends: Any, is_averaged: bool = False) -> float:
    """Each point is probed alone: once in a polyhedron, VTK takes the next points to be in it too."""
    mesh = flow.at_nodes() if is_averaged else flow.mesh

    def probed(place: Array) -> Array:
        points = vtk.vtkPoints(data_type=vtk.VTK_DOUBLE)
        points.InsertNextPoint(place)
        probe = vtk.vtkProbeFilter(
            input_data=vtk.vtkPolyData(points=points),
            source_data=mesh,
            compute_tolerance=False,
            tolerance=1e-9,
        )
        return values(output(probe), flow.scalar)

    flags = ["--from", text(ends[0]), "--to", text(ends[1]), "--points", "200"]
    ours = flow.table(
        "line", flow.scalar, *flags, *(["--average", "mean"] if is_averaged else [])
    )
    return apart(
        ours["value"],
        np.concatenate([probed(place) for place in np.linspace(ends[0], ends[1], 200)]),
    )


def integrated(mesh: Any) -> Any:
    return output(vtk.vtkIntegrateAttributes(input_data=mesh))


def volume(flow: Flow) -> float:
    ours, theirs = (
        flow.table("integrate", flow.scalar, "--states", "last"),
        integrated(flow.mesh),
    )
    return worst(
        apart(ours["measure"], values(theirs, "Volume")),
        apart(ours["integral"], values(theirs, flow.scalar)),
    )


def flux(flow: Flow, x: float) -> float:
    """Through a closed cavity it vanishes, so it is measured against that of the speed."""
    plane = vtk.vtkPlane(origin=(x, 0, 0), normal=(1, 0, 0))
    theirs = integrated(output(vtk.vtkCutter(input_data=flow.mesh, cut_function=plane)))
    ours = flow.table(
        "integrate", flow.vector, "--section", f"x={x}", "--states", "last"
    )
    miss = (
        abs(ours["flux"][0] - values(theirs, flow.vector)[0, 0]) / ours["integral"][0]
    )
    return worst(apart(ours["measure"], values(theirs, "Area")), float(miss))


def gradients(mesh: Any, name: str) -> Any:
    """As unstructured cells, since VTK differences a block's nodes and ignores its cells."""
    cells = output(vtk.vtkAppendFilter(input_data=mesh))
    derive = vtk.vtkGradientFilter(
        input_data=cells,
        compute_vorticity=True,
        compute_q_criterion=True,
        compute_divergence=True,
    )
    derive.SetInputArrayToProcess(
        0, 0, 0, 0 if cells.GetPointData().HasArray(name) else 1, name
    )
    return output(derive)


def derivatives(flow: Flow, mesh: Any, operand: str, kept: Any) -> float:
    theirs = gradients(mesh, flow.vector)
    pairs = [
        ("grad", "Gradients"),
        ("curl", "Vorticity"),
        ("q_criterion", "Q-criterion"),
    ]
    differences = (
        apart(
            flow.derived(f"{ours}({operand})")[kept].squeeze(),
            values(theirs, name)[kept],
        )
        for ours, name in pairs
    )
    return worst(*differences)


def sound_nodes(mesh: Any) -> Array:
    """Those where VTK gets the gradient of x, y and z themselves right."""
    copy = output(vtk.vtkAppendFilter(input_data=mesh))
    places = arrays.numpy_to_vtk(
        np.array(arrays.vtk_to_numpy(copy.GetPoints().GetData()), float), deep=True
    )
    places.SetName("place")
    copy.GetPointData().AddArray(places)
    misses = np.abs(values(gradients(copy, "place"), "Gradients") - np.eye(3).ravel())
    is_sound: Array = misses.max(axis=1) < ROUNDING
    if is_sound.mean() < 0.99:
        sys.exit(
            f"VTK's gradients are sound at only {is_sound.mean():.1%} of the nodes"
        )
    return is_sound


def nodes_off_polyhedra(mesh: Any) -> Array:
    is_off = np.ones(mesh.GetNumberOfPoints(), bool)
    for number in range(mesh.GetNumberOfCells()):
        if mesh.GetCellType(number) == vtk.VTK_POLYHEDRON:
            nodes = mesh.GetCell(number).GetPointIds()
            is_off[[nodes.GetId(at) for at in range(nodes.GetNumberOfIds())]] = False
    return is_off


def linear_gradient(flow: Flow) -> float:
    """Where VTK fails, we must not."""
    return apart(flow.derived("grad(coordinates)"), np.eye(3).ravel())


def streamline(flow: Flow, seed: Any, length: float) -> float:
    """How far the two are apart at one time, at most, as a share of the length."""
    mesh = flow.at_nodes()
    mesh.GetPointData().SetActiveVectors(flow.vector)
    tracer = vtk.vtkStreamTracer(
        input_data=mesh,
        start_position=seed,
        maximum_propagation=length,
        compute_vorticity=False,
    )
    tracer.SetIntegratorTypeToRungeKutta4()
    tracer.SetCellLocatorToStaticCellLocator()
    tracer.SetInitialIntegrationStep(0.005)
    tracer.SetMaximumNumberOfSteps(10**6)
    theirs = output(tracer)
    ours = flow.table(
        "streamlines", flow.vector, "--seed", text(seed), "--length", str(length)
    )
    places, times = (
        arrays.vtk_to_numpy(theirs.GetPoints().GetData()),
        values(theirs, "IntegrationTime"),
    )
    misses = [
        ours[axis] - np.interp(ours["time"], times, along)
        for axis, along in zip("xyz", places.T, strict=True)
    ]
    ends = np.linalg.norm(places[-1] - [ours[axis][-1] for axis in "xyz"])
    return worst(np.linalg.norm(misses, axis=0).max(), float(ends)) / length


def cavity(binary: str, corpus: Path) -> Findings:
    """Its cells are cuboids, in which both have the same interpolation."""
    flow = open_flow(binary, corpus / "gold-binary-openfoam-cavity-quoted", "p", "U")
    ends = (0.0012, 0.0031, 0.002), (0.0973, 0.0991, 0.007)
    yield "line", line(flow, ends), ROUNDING
    yield "averaged line", line(flow, ends, is_averaged=True), ROUNDING
    yield "volume", volume(flow), ROUNDING
    yield "flux", flux(flow, 0.0312), ROUNDING
    yield (
        "gradients at nodes",
        derivatives(flow, flow.at_nodes(), "at_nodes(U)", ...),
        ROUNDING,
    )
    # In a cell at a wall, VTK's detour through the nodes halves the gradient.
    is_inner = (
        np.abs(flow.derived("at_elements(coordinates)")[:, :2] - 0.05) < 0.045
    ).all(axis=1)
    yield (
        "gradients on inner cells",
        derivatives(flow, flow.mesh, "U", is_inner),
        ROUNDING,
    )
    yield "streamline", streamline(flow, (0.05, 0.04, 0.005), 0.2), ONE_STEP


def blunt_fin(binary: str, corpus: Path) -> Findings:
    """Its cells are curved, and collapse along one edge, where VTK has no gradient."""
    flow = open_flow(binary, corpus / "plot3d-bluntfin-padded", "density", "velocity")
    yield "line", line(flow, ((-3, 0.3, 0.05), (12, 4, 5))), ROUNDING
    yield "volume", volume(flow), FLAT_PIECES
    yield "flux", flux(flow, 3.1), FLAT_PIECES
    yield (
        "gradients at nodes",
        derivatives(flow, flow.mesh, "velocity", sound_nodes(flow.mesh)),
        ROUNDING,
    )
    yield "a linear gradient", linear_gradient(flow), ROUNDING
    yield "streamline", streamline(flow, (-3, 0.4, 0.6), 10), ONE_STEP


def polyhedra(binary: str, corpus: Path) -> Findings:
    """A seam of polyhedra joins two grids. At their nodes VTK's gradient of x is up to 33, not 1.

    There, ours is held to the exact answer alone.
    """
    flow = open_flow(
        binary, corpus / "gold-ascii-saturne-polyhedra", "Pressure", "Velocity"
    )
    ends, at_nodes = ((0.8196, 0.4632, 0.021), (0.9736, 0.5204, 0.029)), flow.at_nodes()
    yield "line", line(flow, ends), ROUNDING
    yield "averaged line", line(flow, ends, is_averaged=True), OTHER_WEIGHTS
    yield "volume", volume(flow), ROUNDING
    yield "flux", flux(flow, 0.8196), ROUNDING
    yield (
        "gradients at the nodes off the seam",
        derivatives(
            flow, at_nodes, "at_nodes(Velocity)", nodes_off_polyhedra(at_nodes)
        ),
        ROUNDING,
    )
    yield "a linear gradient", linear_gradient(flow), ROUNDING
    yield "streamline", streamline(flow, (0.9, 0.53, 0.025), 0.08), OTHER_WEIGHTS


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    vtk.vtkLogger.SetStderrVerbosity(vtk.vtkLogger.VERBOSITY_OFF)
    has_failed = False
    for case in (cavity, blunt_fin, polyhedra):
        for name, difference, limit in case(sys.argv[1], Path(sys.argv[2], "ensight")):
            verdict = "ok" if difference <= limit else "FAILED"
            print(
                f"{verdict:6} {case.__name__}, {name}: {difference:.1e} (at most {limit:.0e})"
            )
            has_failed |= verdict != "ok"
    sys.exit(has_failed)


if __name__ == "__main__":
    main()
