#!/usr/bin/env python3
"""The benchmark's jobs, done the quickest way that each peer offers. run.py starts it.

    peers.py picture|animation|range|gold-picture FILE OUTPUT_FOLDER

Every job works on the von Mises stress of the first stored layer. Each imports only what it needs.
"""

import importlib
import sys
from pathlib import Path
from typing import Any

import numpy as np


def von_mises(stress: Any) -> Any:
    xx, yy, zz, xy, yz, zx = (stress[..., column] for column in range(6))
    return np.sqrt(
        ((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2
        + 3 * (xy * xy + yz * yz + zx * zx)
    )


def draw(reader: Any, array: str, times: list[float], output: Path) -> None:
    import vtkmodules.vtkRenderingOpenGL2  # noqa: F401  (registers the OpenGL back end)
    from vtkmodules import vtkFiltersGeometry, vtkIOImage, vtkRenderingCore
    from vtkmodules.util import numpy_support

    # VTK's own annotations lack the keyword arguments of its constructors.
    core: Any = vtkRenderingCore
    geometry: Any = vtkFiltersGeometry
    images: Any = vtkIOImage
    arrays: Any = numpy_support

    skin = geometry.vtkGeometryFilter(input_connection=reader.output_port)
    mapper = core.vtkCompositePolyDataMapper(scalar_range=(0, 900))
    mapper.SetScalarModeToUseCellData()
    renderer = core.vtkRenderer()
    renderer.AddActor(core.vtkActor(mapper=mapper))
    renderer.GetActiveCamera().SetPosition(1, -1, 1)
    renderer.GetActiveCamera().SetViewUp(0, 0, 1)
    window = core.vtkRenderWindow(
        off_screen_rendering=True, size=(1280, 720), multi_samples=0
    )
    window.AddRenderer(renderer)
    for number, time in enumerate(times):
        skin.UpdateTimeStep(time)
        blocks = skin.GetOutputDataObject(0)
        for index in range(blocks.GetNumberOfBlocks()):
            cells = blocks.GetBlock(index) and blocks.GetBlock(index).GetCellData()
            if cells and cells.GetArray(array):
                values = von_mises(arrays.vtk_to_numpy(cells.GetArray(array)))
                cells.SetScalars(arrays.numpy_to_vtk(values, deep=True))
        mapper.SetInputDataObject(blocks)
        if number == 0:
            renderer.ResetCamera()
        window.Render()
        image = core.vtkWindowToImageFilter(
            input=window, should_rerender=False, read_front_buffer=False
        )
        images.vtkPNGWriter(
            file_name=str(output / f"{number}.png"), input_connection=image.output_port
        ).Write()


def draw_d3plot(path: str, output: Path, every_state: bool) -> None:
    from vtkmodules.vtkIOLSDyna import vtkLSDynaReader

    reader = vtkLSDynaReader()
    reader.SetFileName(path)
    reader.UpdateInformation()
    for kind in ("Point", "Shell", "Solid"):
        for index in range(getattr(reader, f"GetNumberOf{kind}Arrays")()):
            wanted = getattr(reader, f"Get{kind}ArrayName")(index) in (
                "Stress",
                "Deflected Coordinates",
            )
            getattr(reader, f"Set{kind}ArrayStatus")(index, wanted)
    times = [
        reader.GetTimeValue(state) for state in range(reader.GetNumberOfTimeSteps())
    ]
    draw(reader, "Stress", times if every_state else times[-1:], output)


def draw_gold(path: str, output: Path) -> None:
    from vtkmodules.vtkIOEnSight import vtkGenericEnSightReader

    reader = vtkGenericEnSightReader()
    reader.SetCaseFileName(path)
    reader.UpdateInformation()
    draw(reader, "stress", [reader.GetMaximumTimeValue()], output)


def print_ranges(path: str) -> None:
    dynars = importlib.import_module("dynars")

    plot = dynars.open_d3plot(path)
    block = (
        dynars.StateBlock.Shell
        if plot.block_layout(dynars.StateBlock.Shell)
        else dynars.StateBlock.Solid
    )
    for state in range(plot.num_states):
        values = von_mises(plot.block(block, state)[0])
        print(values.min(), values.max())


def main() -> None:
    job, path, output = sys.argv[1:]
    if job == "range":
        print_ranges(path)
    elif job == "gold-picture":
        draw_gold(path, Path(output))
    else:
        draw_d3plot(path, Path(output), every_state=job == "animation")


if __name__ == "__main__":
    main()
