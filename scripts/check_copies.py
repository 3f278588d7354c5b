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
import json
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from copies_check import gltf, keyword_mesh, stl, vtkhdf
from copies_check.case import Case
from export_check.source import run
from export_check.terms import Mismatch


def judge(binary: str, scratch: Path, numbered: tuple[int, Path]) -> tuple[str, str]:
    """Gives passed, failed or skipped, and why. It leaves the scene for the validator."""
    number, expected = numbered
    file = expected.parent / json.loads(expected.read_text())["open"]
    try:
        info = json.loads(run(binary, file, "info", "--json"))
    except Mismatch:
        return "skipped", "it does not open"
    if not info["nodes"]:
        return "skipped", "it has no mesh"
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        case = Case(binary, file, info, Path(folder))
        try:
            last = vtkhdf.check(case)
            if last.has_cells():
                shape = keyword_mesh.check(case, last)
                stl.check(case, last, shape)
                gltf.check(case, scratch / f"{number}.glb")
        except Mismatch as mismatch:
            return "failed", str(mismatch)
    return "passed", ""


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    cases = sorted(
        path for root in sys.argv[2:] for path in Path(root).rglob("expected.json")
    )
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor() as pool:
        scratch = Path(folder)
        judged = functools.partial(judge, sys.argv[1], scratch)
        verdicts = list(pool.map(judged, enumerate(cases)))
        for scene, issues in gltf.validate(sorted(scratch.glob("*.glb")), scratch):
            verdicts[int(scene.stem)] = "failed", f"glTF validator: {issues}"
    for case, (verdict, why) in zip(cases, verdicts, strict=True):
        if why:
            print(f"{case.parent}: {verdict}: {why}")
    counts = Counter(verdict for verdict, _ in verdicts)
    print(
        f"{counts['passed']} passed, {counts['failed']} failed, {counts['skipped']} skipped"
    )
    sys.exit(counts["failed"] > 0 or not counts["passed"])


if __name__ == "__main__":
    main()
