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
    source = vtk.vtkLineSource(
        point1=ends[0], point2=ends[1], resolution=199, output_points_precision=1
    )
    probe = vtk.vtkProbeFilter(
        input_connection=source.output_port,
        source_data=flow.at_nodes() if is_averaged else flow.mesh,
    )
    probe.SetComputeTolerance(False)
    probe.SetTolerance(1e-9)
    flags = ["--from", text(ends[0]), "--to", text(ends[1]), "--points", "200"]
    ours = flow.table(
        "line", flow.scalar, *flags, *(["--average", "mean"] if is_averaged else [])
    )
    return apart(ours["value"], values(output(probe), flow.scalar))


def integrated(mesh: Any) -> Any:
    return output(vtk.vtkIntegrateAttributes(input_data=mesh))


def volume(flow: Flow) -> float:
    ours, theirs = (
        flow.table("integrate", flow.scalar, "--states", "last"),
        integrated(flow.mesh),
    )
    return max(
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
    return max(apart(ours["measure"], values(theirs, "Area")), float(miss))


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
    return max(
        apart(
            flow.derived(f"{ours}({operand})")[kept].squeeze(),
            values(theirs, name)[kept],
        )
        for ours, name in pairs
    )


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
    tracer.SetInterpolatorTypeToCellLocator()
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
    return float(max(np.linalg.norm(misses, axis=0).max(), ends) / length)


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
    yield "streamline", streamline(flow, (0.05, 0.04, 0.005), 0.2), 1e-3


def blunt_fin(binary: str, corpus: Path) -> Findings:
    flow = open_flow(binary, corpus / "plot3d-bluntfin-padded", "density", "velocity")
    yield "line", line(flow, ((-3, 0.3, 0.05), (12, 4, 5))), 1e-3
    yield "volume", volume(flow), 1e-3
    yield "flux", flux(flow, 3.1), 1e-3
    yield "gradients at nodes", derivatives(flow, flow.mesh, "velocity", ...), 1e-3
    yield "streamline", streamline(flow, (-3, 0.4, 0.6), 10), 1e-3


def polyhedra(binary: str, corpus: Path) -> Findings:
    flow = open_flow(
        binary, corpus / "gold-ascii-saturne-polyhedra", "Pressure", "Velocity"
    )
    low, high = np.reshape(flow.mesh.GetBounds(), (3, 2)).T
    print(
        low,
        high,
        flow.mesh.GetDistinctCellTypesArray().GetRange(),
        values(flow.mesh, "Velocity").mean(0),
    )
    ends = low + (high - low) * np.array([[0.11, 0.33, 0.42], [0.87, 0.61, 0.58]])
    yield "line", line(flow, ends), ROUNDING
    yield "averaged line", line(flow, ends, is_averaged=True), 1e-3
    yield "volume", volume(flow), ROUNDING
    yield "flux", flux(flow, ends[0][0]), ROUNDING
    yield (
        "gradients at nodes",
        derivatives(flow, flow.at_nodes(), "at_nodes(Velocity)", ...),
        1e-3,
    )
    yield (
        "streamline",
        streamline(flow, ends[0], 0.3 * float(np.linalg.norm(high - low))),
        1e-3,
    )


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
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
