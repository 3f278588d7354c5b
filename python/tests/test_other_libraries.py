"""PyVista grids and pandas tables."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fringeview import RequestError, Selection


def test_a_grid_has_what_is_alive_with_its_values(run):
    state = run.states[-1]
    grid, mesh = state.to_pyvista(), state.mesh()
    assert_array_equal(grid["element_id"], mesh.element_ids[mesh.alive])
    stress = state.values("stress", component="von-mises")
    assert_array_equal(grid["stress von-mises"], stress.array[mesh.alive])
    assert grid.user_dict["descriptions"]["stress von-mises"] == stress.description
    rows = np.isin(mesh.node_ids, grid["node_id"])
    assert_array_equal(grid.points, mesh.positions[rows])
    assert_array_equal(grid["velocity"], state.values("velocity").array[rows])


def test_vtk_finds_the_volume_that_we_do(run):
    state, impactor = run.states[0], Selection(parts=2)
    volumes = state.to_pyvista([], selection=impactor).compute_cell_sizes()["Volume"]
    assert volumes.min() > 0
    assert_allclose(
        volumes.sum(), run.integrate("stress", states=state, selection=impactor)["measure"]
    )


def test_values_of_another_selection_are_refused(run):
    values = run.states[0].values("stress", selection=Selection(parts=2))
    with pytest.raises(RequestError, match="same selection"):
        run.states[0].to_pyvista([values])


def test_pandas_tables(run):
    frame = run.states[3].values("stress", kind="shell").to_pandas()
    assert list(frame.columns) == ["kind", "id", "part", "xx", "yy", "zz", "xy", "yz", "zx"]
    assert len(frame) == 1324 and "mid surface" in frame.attrs["description"]
    assert run.health().to_pandas().set_index("check").verdict["added_mass"] == "pass"
    time, energy = curve = run.curve("glstat kinetic_energy")
    assert curve.to_pandas()[time[5]] == energy[5]


def test_neither_is_imported_until_it_is_asked_for():
    code = "import sys, fringeview; sys.exit('pandas' in sys.modules or 'pyvista' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
