#!/usr/bin/env python3
"""The benchmark's jobs, done the quickest way that each peer offers. run.py starts it.

    peers.py picture|animation|averaged|section|range|history|gold-picture FILE OUTPUT_FOLDER LAYERS

Every job works on the greatest von Mises stress of the first LAYERS. Each imports only what it needs.
"""

import importlib
import sys
from pathlib import Path
from typing import Any

import numpy as np

LAYER_ARRAYS = ["Stress", "StressInnerSurf", "StressOuterSurf"]


def von_mises(stress: Any) -> Any:
    xx, yy, zz, xy, yz, zx = (stress[..., column] for column in range(6))
    return np.sqrt(
        ((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2
        + 3 * (xy * xy + yz * yz + zx * zx)
    )


def vtk(module: str) -> Any:
    """VTK's own annotations lack the keyword arguments of its constructors."""
    return importlib.import_module(f"vtkmodules.{module}")


def derive(blocks: Any, arrays: list[str]) -> None:
    """Puts the fringe in the place of the tensors, which later filters would carry along."""
    support = vtk("util.numpy_support")
    for index in range(blocks.GetNumberOfBlocks()):
        cells = blocks.GetBlock(index) and blocks.GetBlock(index).GetCellData()
        stored = [name for name in arrays if cells and cells.GetArray(name)]
        if stored:
            tensors = (support.vtk_to_numpy(cells.GetArray(name)) for name in stored)
            fringe = support.numpy_to_vtk(
                np.max([*map(von_mises, tensors)], axis=0), deep=True
            )
            fringe.SetName("fringe")
            for name in stored:
                cells.RemoveArray(name)
            cells.SetScalars(fringe)


def draw(
    reader: Any, arrays: list[str], times: list[float], output: Path, tool: Any = None
) -> None:
    # This registers the OpenGL back end.
    vtk("vtkRenderingOpenGL2")
    core, images = vtk("vtkRenderingCore"), vtk("vtkIOImage")
    skin = vtk("vtkFiltersGeometry").vtkGeometryFilter(
        input_connection=(tool or reader).output_port
    )
    mapper = core.vtkCompositePolyDataMapper(scalar_range=(0, 900))
    renderer = core.vtkRenderer()
    renderer.AddActor(core.vtkActor(mapper=mapper))
    renderer.GetActiveCamera().SetPosition(1, -1, 1)
    renderer.GetActiveCamera().SetViewUp(0, 0, 1)
    window = core.vtkRenderWindow(
        off_screen_rendering=True, size=(1280, 720), multi_samples=0
    )
    window.AddRenderer(renderer)
    for number, time in enumerate(times):
        # Without a tool, the fringe is needed only on the skin.
        source = reader if tool else skin
        source.UpdateTimeStep(time)
        derive(source.GetOutputDataObject(0), arrays)
        if tool:
            tool.SetInputDataObject(reader.GetOutputDataObject(0))
            skin.Update()
        mapper.SetInputDataObject(skin.GetOutputDataObject(0))
        if number == 0:
            renderer.ResetCamera()
        window.Render()
        image = core.vtkWindowToImageFilter(
            input=window, should_rerender=False, read_front_buffer=False
        )
        images.vtkPNGWriter(
            file_name=str(output / f"{number}.png"), input_connection=image.output_port
        ).Write()


def draw_d3plot(job: str, path: str, output: Path, layers: int) -> None:
    reader, arrays = vtk("vtkIOLSDyna").vtkLSDynaReader(), LAYER_ARRAYS[:layers]
    reader.SetFileName(path)
    reader.UpdateInformation()
    for kind in ("Point", "Shell", "Solid", "Beam"):
        for index in range(getattr(reader, f"GetNumberOf{kind}Arrays")()):
            name = getattr(reader, f"Get{kind}ArrayName")(index)
            getattr(reader, f"Set{kind}ArrayStatus")(
                index, name in [*arrays, "Deflected Coordinates"]
            )
    times = [
        reader.GetTimeValue(state) for state in range(reader.GetNumberOfTimeSteps())
    ]
    if job == "averaged":
        draw(
            reader,
            arrays,
            times[3::4],
            output,
            vtk("vtkFiltersCore").vtkCellDataToPointData(),
        )
    elif job == "section":
        clip = vtk("vtkFiltersGeneral").vtkTableBasedClipDataSet()
        clip.SetClipFunction(vtk("vtkCommonDataModel").vtkPlane(normal=(0, 1, 0)))
        draw(reader, arrays, times[3::4], output, clip)
    else:
        draw(reader, arrays, times if job == "animation" else times[-1:], output)


def draw_gold(path: str, output: Path) -> None:
    reader = vtk("vtkIOEnSight").vtkGenericEnSightReader()
    reader.SetCaseFileName(path)
    reader.UpdateInformation()
    draw(reader, ["stress"], [reader.GetMaximumTimeValue()], output)


def print_table(job: str, path: str, layers: int) -> None:
    dynars = importlib.import_module("dynars")
    plot, shells, solids = (
        dynars.open_d3plot(path),
        dynars.StateBlock.Shell,
        dynars.StateBlock.Solid,
    )

    def fringe(rows: Any, count: int) -> Any:
        return np.max(
            [von_mises(rows[..., 7 * layer :]) for layer in range(count)], axis=0
        )

    for state in range(plot.num_states):
        if job == "history":
            print(fringe(plot.block(shells, state)[0][0], layers))
            continue
        for block, count in (shells, layers), (solids, 1):
            if plot.block_layout(block):
                values = fringe(plot.block(block, state)[0], count)
                print(values.min(), values.max())


def main() -> None:
    job, path, output, layers = sys.argv[1:]
    if job in ("range", "history"):
        print_table(job, path, int(layers))
    elif job == "gold-picture":
        draw_gold(path, Path(output))
    else:
        draw_d3plot(job, path, Path(output), int(layers))


if __name__ == "__main__":
    main()
