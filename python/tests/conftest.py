"""FRINGEVIEW_PROGRAM names the program, and FRINGEVIEW_CORPUS the folders of real files."""

import csv
import io
import json
import os
import shutil
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pytest

import fringeview


def run_program(*words):
    command = [os.environ["FRINGEVIEW_PROGRAM"], *map(str, words)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def as_numbers(cells):
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return np.array(cells)


@pytest.fixture(scope="session")
def printed():
    """Runs a command, and gives the columns of its table."""

    def columns(*words):
        header, *rows = csv.reader(io.StringIO(run_program(*words)))
        return {name: as_numbers([row[at] for row in rows]) for at, name in enumerate(header)}

    return columns


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    run_program("demo", "--write", folder)
    return folder / "d3plot"


@pytest.fixture(scope="session")
def run(demo):
    return fringeview.open(demo, units="mm-ms-g")


@pytest.fixture
def spare_demo(demo, tmp_path):
    """A copy that a test may damage."""
    return shutil.copytree(demo.parent, tmp_path / "spare") / "d3plot"


@pytest.fixture(scope="session")
def corpus():
    """The file to open for each case of real files, by the case's name."""
    files = {}
    for folder in os.environ["FRINGEVIEW_CORPUS"].split(os.pathsep):
        for path in sorted(Path(folder).glob("*/*/expected.json")):
            expected = json.loads(path.read_text())
            if "refuse" not in expected:
                files[path.parent.name] = path.parent / expected["open"]
        # The module has another version of HDF5 than the program, so it gets the samples too.
        files |= {path.parent.name: path for path in Path(folder).glob("*/*.erfh5")}
    assert files
    return files


@pytest.fixture
def quietly():
    """Real files have faults of their own."""
    warnings.simplefilter("ignore", fringeview.ResultWarning)


@pytest.fixture(scope="session")
def channel(tmp_path_factory):
    """Four unit cubes along x. The flow is 2 along x, and the pressure is 10 - x."""
    folder = tmp_path_factory.mktemp("channel")
    (folder / "flow.case").write_text(
        "FORMAT\ntype: ensight gold\nGEOMETRY\nmodel: mesh\nVARIABLE\n"
        "scalar per node: p p\nvector per node: U U\n"
    )
    block = ["part", 1, "channel", "block uniform", "5 2 2", 0, 0, 0, 1, 1, 1]
    for name, lines in {
        "mesh": ["a", "channel", "node id assign", "element id assign", *block],
        "p": ["p", "part", 1, "block", *[10 - node % 5 for node in range(20)]],
        "U": ["U", "part", 1, "block", *[2] * 20, *[0] * 40],
    }.items():
        (folder / name).write_text("".join(f"{line}\n" for line in lines))
    return fringeview.open(folder / "flow.case")
