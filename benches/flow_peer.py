#!/usr/bin/env python3
"""The benchmark's flow jobs, done by VTK with its quickest locator. run.py starts it.

flow_peer.py line|integral|streamlines CASE
"""

import importlib
import sys
from typing import Any

# The ends of the line, which is that of the seeds too.
ENDS = (0.1, 0.3, 0.02), (0.9, 0.6, 0.05)


def module(name: str) -> Any:
    return importlib.import_module(f"vtkmodules.vtk{name}")


def read(path: str, array: str) -> Any:
    reader = module("IOEnSight").vtkGenericEnSightReader(
        case_file_name=path, read_all_variables=False
    )
    reader.UpdateInformation()
    reader.SetPointArrayStatus(array, 1)
    reader.Update()
    return reader.GetOutput().GetBlock(0)


def points(count: int) -> Any:
    source = module("FiltersSources").vtkLineSource(
        point1=ENDS[0], point2=ENDS[1], resolution=count - 1
    )
    source.Update()
    return source.GetOutput()


def main() -> None:
    job, path = sys.argv[1:]
    module("CommonCore").vtkSMPTools.SetBackend("STDThread")
    if job == "line":
        probe = module("FiltersCore").vtkProbeFilter(
            input_data=points(1000), source_data=read(path, "p")
        )
        probe.Update()
        print(probe.GetOutput().GetPointData().GetArray("p").GetRange())
    elif job == "integral":
        integrator = module("FiltersParallel").vtkIntegrateAttributes(
            input_data=read(path, "p")
        )
        integrator.Update()
        print(integrator.GetOutput().GetPointData().GetArray("p").GetValue(0))
    else:
        mesh = read(path, "U")
        mesh.GetPointData().SetActiveVectors("U")
        tracer = module("FiltersFlowPaths").vtkStreamTracer(
            input_data=mesh,
            source_data=points(200),
            maximum_propagation=7,
            compute_vorticity=False,
        )
        tracer.SetIntegratorTypeToRungeKutta45()
        tracer.Update()
        print(tracer.GetOutput().GetNumberOfPoints())


if __name__ == "__main__":
    main()
