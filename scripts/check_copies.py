#!/usr/bin/env python3
"""Check that other programs read fringeview's VTKHDF, STL, keyword and glTF copies as it reads their source.

    check_copies.py FRINGEVIEW FOLDER...

Every folder at or below these with an expected.json holds a run, whose file is named by "open".

- VTKHDF is read by VTK. Every time is compared. So are the points and the cells of the first and the last state, and
  the values of some variables in each of them: exactly, unless they were averaged or turned in phase.
- The keyword mesh is read by dynars, and the STL file by VTK. Both are compared with the last step of the VTKHDF file.
- The glTF scene must pass Khronos's validator without an error or a warning. For LS-DYNA runs, it is fringed by x, and
  the colour of each triangle must be that of its place.

Runs that do not open, or have no mesh, are listed as skipped.

Needs `pip install numpy vtk dynars`, and node with npm, which fetches the validator.
"""

import functools
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from copies_check import gltf, keyword_mesh, stl, vtkhdf
from copies_check.case import Case
from export_check.cases import Verdict, exit_with_tally, find_cases, judge_case


def judge(binary: str, scratch: Path, numbered: tuple[int, Path]) -> Verdict:
    """It leaves the scene for the validator."""
    number, expected = numbered

    def check(file: Path, info: dict[str, Any]) -> None:
        with tempfile.TemporaryDirectory(dir=scratch) as folder:
            case = Case(binary, file, info, Path(folder))
            last = vtkhdf.check(case)
            if last.has_cells():
                shape = keyword_mesh.check(case, last)
                stl.check(case, last, shape)
                gltf.check(case, scratch / f"{number}.glb")

    return judge_case(binary, expected, check)


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    cases = find_cases(sys.argv[2:])
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor() as pool:
        scratch = Path(folder)
        judged = functools.partial(judge, sys.argv[1], scratch)
        verdicts = list(pool.map(judged, enumerate(cases)))
        for scene, issues in gltf.validate(sorted(scratch.glob("*.glb")), scratch):
            verdicts[int(scene.stem)] = "failed", f"glTF validator: {issues}"
    exit_with_tally(cases, verdicts)


if __name__ == "__main__":
    main()
