#!/usr/bin/env python3
"""Check that other programs read an exported Gold case as fringeview reads its source.

    check_export.py FRINGEVIEW FOLDER...

Every folder at or below these with an expected.json holds a run, whose file is named by "open". The run is exported
and read back with ensight-reader and both of VTK's Gold readers; its last state also in ASCII, which only VTK reads.
Every time is compared. In the first, the middle and the last state, so are each cell's shape, part and node positions,
and all values: exactly in single precision, unless they were averaged, turned in phase or written as text. VTK's
combined reader is not asked for a state whose cells differ from the first's: it reads element values with the first
state's counts. Runs that do not open, or have no mesh, are listed as skipped.

Needs `pip install numpy vtk ensight-reader`.
"""

import functools
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import ensightreader  # type: ignore[import-untyped]
from export_check.cases import Verdict, exit_with_tally, find_cases, judge_case
from export_check.comparison import check_times, compare
from export_check.readers import (
    open_with_vtk,
    read_with_ensight_reader,
    read_with_vtk,
    vtk_readers,
)
from export_check.source import State, run, variables_of
from export_check.terms import Mismatch, expect
from vtkmodules.vtkCommonCore import vtkLogger


def check(binary: str, file: Path, info: Any, scratch: Path) -> None:
    path, text_path = scratch / "binary.case", scratch / "text.case"
    run(binary, file, "export", "-o", str(path))
    run(binary, file, "export", "-o", str(text_path), "--ascii", "--states", "last")
    case, readers = ensightreader.read_case(path), vtk_readers()
    times = {name: open_with_vtk(reader, path) for name, reader in readers.items()}
    check_times(times | {"ensight-reader": case.get_time_values() or []}, info["times"])
    count, part_ids = len(info["times"]), [part["id"] for part in info["parts"]] or [1]
    names = {
        (part["name"] or f"part {part['id']}")[:79].strip() for part in info["parts"]
    } or {"nodes"}
    # Nodes that are in no part get one more, after the model's.
    if "unattached nodes" in case.get_geometry_model().get_part_names():
        part_ids.append(max(part_ids) + 1)
        names.add("unattached nodes")
    variables = list(variables_of(info, list(case.variables))) if count else []
    first_cells = None
    for step in sorted({0, count // 2, max(count - 1, 0)}):
        is_vibration = bool(count) and info["state_kinds"][step] != "time"
        state = State(binary, file, step + 1 if count else 0, is_vibration)
        labelled = read_with_ensight_reader(case, step, part_ids)
        readings, cells = (
            {"ensight-reader": labelled},
            [[cell[0] for cell in part.cells] for part in labelled],
        )
        first_cells = first_cells or cells
        for name, reader in readers.items():
            if name != "VTK combined" or cells == first_cells:
                readings[name] = read_with_vtk(
                    reader, times[name][step] if times[name] else 0.0, labelled
                )
        for name, reader in vtk_readers().items() if state.number == count else []:
            readings[f"{name}, ASCII"] = read_with_vtk(
                reader, [*open_with_vtk(reader, text_path), 0.0][0], labelled
            )
        for name, parts in readings.items():
            try:
                expect(
                    all(part.name in names for part in parts),
                    f"has the parts {[part.name for part in parts]}",
                )
                compare(state, variables, parts, name.endswith("ASCII"))
            except Mismatch as mismatch:
                raise Mismatch(f"{name}, state {state.number}: {mismatch}") from None


def judge(binary: str, expected: Path) -> Verdict:
    def check_in_scratch(file: Path, info: dict[str, Any]) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            try:
                check(binary, file, info, Path(scratch))
            except ensightreader.EnsightReaderError as problem:
                raise Mismatch(str(problem)) from problem

    # The combined reader warns about its own cache in every step.
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_ERROR)
    return judge_case(binary, expected, check_in_scratch)


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    cases = find_cases(sys.argv[2:])
    with ProcessPoolExecutor() as pool:
        exit_with_tally(cases, pool.map(functools.partial(judge, sys.argv[1]), cases))


if __name__ == "__main__":
    main()
