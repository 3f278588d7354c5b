"""The glTF scene: Khronos's validator, and whether each triangle has the colour of its value."""

import json
import shutil
import struct
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from export_check.terms import expect
from numpy.typing import NDArray
from vtkmodules.vtkIOImage import vtkPNGReader

from copies_check.arrays import from_vtk
from copies_check.case import Case

VALIDATOR = "gltf-validator@2.0.0-dev.3.10"
VALIDATE = """
const validator = require("gltf-validator"), fs = require("fs");
(async () => {
  for (const path of process.argv.slice(1)) {
    const { issues } = await validator.validateBytes(new Uint8Array(fs.readFileSync(path)));
    const grave = issues.messages.filter((message) => message.severity <= 1);
    console.log(JSON.stringify(grave.slice(0, 3)));
  }
})();
"""
COMPONENTS = {5123: "<u2", 5125: "<u4", 5126: "<f4"}
WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3}
BANDS = 6
FACED_KINDS = ["solid", "thick_shell", "shell"]


class Scene:
    def __init__(self, path: Path) -> None:
        data = path.read_bytes()
        (length,) = struct.unpack_from("<I", data, 12)
        self.json, self.buffer = json.loads(data[20 : 20 + length]), data[28 + length :]

    def view(self, index: int) -> bytes:
        view = self.json["bufferViews"][index]
        return self.buffer[view["byteOffset"] :][: view["byteLength"]]

    def array(self, index: int) -> NDArray[Any]:
        accessor = self.json["accessors"][index]
        kind, width = COMPONENTS[accessor["componentType"]], WIDTHS[accessor["type"]]
        return np.frombuffer(self.view(accessor["bufferView"]), kind).reshape(-1, width)

    def first_row(self, material: Any, scratch: Path) -> NDArray[Any]:
        """The colours along a material's texture."""
        texture = material["pbrMetallicRoughness"]["baseColorTexture"]["index"]
        image = self.json["images"][self.json["textures"][texture]["source"]]
        (scratch / "texture.png").write_bytes(self.view(image["bufferView"]))
        reader: Any = vtkPNGReader()
        reader.SetFileName(str(scratch / "texture.png"))
        reader.Update()
        pixels = from_vtk(reader.GetOutput().GetPointData().GetScalars())
        return np.array(pixels[: reader.GetOutput().GetDimensions()[0]])


def check(case: Case, path: Path) -> None:
    count = len(case.info["times"])
    states = sorted({min(count, 1), (count + 1) // 2, count})
    flags = ["--states", ",".join(map(str, states))]
    is_true_shape = case.info["format"] == "d3plot"
    if is_true_shape:
        rows = case.rows(count, "values", "--field", "coordinates")
        xs = np.array([float(row["x"]) for row in rows])
        limits = np.linspace(xs.min() - 1, xs.max() + 1, BANDS + 1)
        # Uneven bands make the writer cut its triangles.
        limits[1] = (limits[0] + limits[1]) / 2
        flags += ["--field", "coordinates:x", "--limits", ",".join(map(str, limits))]
        flags += ["--shading", "flat"]
    else:
        fields = [
            known["name"] for known in case.info["fields"] if not known["derived"]
        ]
        flags += ["--field", fields[-1]]
    case.export(path, *flags)
    scene = Scene(path)
    names = [node["name"] for node in scene.json["nodes"]]
    expect(names.count("legend") == len(states), "a state of the scene has no legend")
    if len(states) > 1:
        check_one_state_at_a_time(scene, states)
    if is_true_shape:
        has_faces = any(case.info["elements"][kind] for kind in FACED_KINDS)
        compared = check_colours(scene, limits, case.scratch)
        expect(compared or not has_faces, "the scene has no fringed face")


def check_one_state_at_a_time(scene: Scene, states: list[int]) -> None:
    (animation,) = scene.json["animations"]
    for turn, state in enumerate(states):
        shown = []
        for channel in animation["channels"]:
            sampler = animation["samplers"][channel["sampler"]]
            times = scene.array(sampler["input"]).ravel()
            key = np.searchsorted(times, (turn + 0.5) / 15) - 1
            if scene.array(sampler["output"])[key].any():
                shown.append(scene.json["nodes"][channel["target"]["node"]]["name"])
        expect(shown == [f"state {state}"], f"turn {turn} of the scene shows {shown}")


def check_colours(scene: Scene, limits: NDArray[Any], scratch: Path) -> int:
    """Gives the number of triangles that were compared."""
    compared = 0
    (root,) = (scene.json["nodes"][at] for at in scene.json["scenes"][0]["nodes"])
    models = [node for node in scene.json["nodes"] if node["name"] == "model"]
    for primitive in scene.json["meshes"][models[-1]["mesh"]]["primitives"]:
        attributes = primitive["attributes"]
        # Tubes and balls have normals, and stand off from the place of their value.
        if primitive["mode"] != 4 or "NORMAL" in attributes:
            continue
        expect("TEXCOORD_0" in attributes, "some faces of the scene are not fringed")
        corners = scene.array(primitive["indices"]).reshape(-1, 3)
        x = scene.array(attributes["POSITION"])[corners, 0].mean(1, "f8")
        x += root["extras"]["origin"][0]
        row = scene.first_row(scene.json["materials"][primitive["material"]], scratch)
        along = scene.array(attributes["TEXCOORD_0"])[corners, 0].mean(1)
        # The row has grey and the colour for below the scale, and then that of each band.
        starts = np.flatnonzero(np.diff(row, axis=0).any(1)) + 1
        wanted = row[starts[np.searchsorted(limits, x)]]
        is_clear = np.abs(x[:, None] - limits).min(1) > 1e-4 * np.ptp(limits)
        is_wrong = (row[(along * len(row)).astype(int)] != wanted).any(1) & is_clear
        expect(not is_wrong.any(), f"{is_wrong.sum()} triangles have a wrong colour")
        compared += int(is_clear.sum())
    return compared


def validate(scenes: list[Path], scratch: Path) -> Iterator[tuple[Path, str]]:
    """Gives each scene that has errors or warnings, with the first few."""
    npm = shutil.which("npm") or "npm"
    quiet = ["--silent", "--no-audit", "--no-fund", "--ignore-scripts"]
    subprocess.run([npm, "install", *quiet, "--prefix", scratch, VALIDATOR], check=True)
    command: list[str | Path] = ["node", "--eval", VALIDATE, *scenes]
    said = subprocess.check_output(command, cwd=scratch, encoding="utf-8")
    for scene, issues in zip(scenes, said.splitlines(), strict=True):
        if json.loads(issues):
            yield scene, issues
