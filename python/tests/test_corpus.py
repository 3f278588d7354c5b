"""Real files: LS-DYNA's against lasso-python, and every format against the program."""

import numpy as np
import pytest
from lasso.dyna import ArrayType, Binout, D3plot
from numpy.testing import assert_allclose, assert_array_equal

import fringeview
from fringeview import Selection

pytestmark = pytest.mark.usefixtures("quietly")

AS_STORED = Selection(deleted=True)
# These have states with the stresses of solids or shells, and lasso-python opens them.
FOR_LASSO = [
    "ball-double-r13",
    "beams-solids-extra-header-r10",
    "composite-shell-strain-tensors-r14",
    "d3part-double-r14",
    "family-gaps-past-99-r9",
    "member-cut-off-double-r13",
    "projectile-erosion-double-r14",
    "shell-initial-state-r7",
    "shell-r11",
    "solid-8-points-mass-scaling-r9",
    "solid-shell-strain-double-r14",
    "solids-r10",
    "sph-10-flags-r9",
    "sph-history-r7",
]


def von_mises(stress):
    xx, yy, zz, xy, yz, zx = np.moveaxis(stress.astype(float), -1, 0)
    normal = (xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2
    return np.sqrt(normal / 2 + 3 * (xy**2 + yz**2 + zx**2))


@pytest.mark.parametrize("case", FOR_LASSO)
def test_a_d3plot_is_what_lasso_reads(corpus, case):
    run, theirs = fringeview.open(corpus[case]), D3plot(str(corpus[case])).arrays
    state = run.states[-1]
    mesh = state.mesh()
    assert_array_equal(run.times, theirs[ArrayType.global_timesteps])
    assert_array_equal(mesh.node_ids, theirs[ArrayType.node_ids])
    assert_array_equal(mesh.positions, theirs[ArrayType.node_displacement][-1])

    kinds = [kind for kind in ("solid", "shell") if f"element_{kind}_stress" in theirs]
    assert kinds
    for kind in kinds:
        stress, rows = theirs[f"element_{kind}_stress"][-1], np.flatnonzero(mesh.kinds == kind)
        assert_array_equal(mesh.element_ids[rows], theirs[f"element_{kind}_ids"])
        for row, nodes in zip(rows, theirs[f"element_{kind}_node_indexes"]):
            assert set(mesh.connectivity[mesh.offsets[row] : mesh.offsets[row + 1]]) == set(nodes)
        for layer in range(stress.shape[1]):
            ours = state.values("stress", kind=kind, layer=layer + 1, selection=AS_STORED)
            assert_array_equal(ours.array, stress[:, layer])
        expected = von_mises(stress).max(axis=1)
        if (alive := theirs.get(f"element_{kind}_is_alive")) is not None:
            expected[alive[-1] == 0] = np.nan
        ours = state.values("stress", component="von-mises", layer="max", kind=kind)
        assert_allclose(ours.array, expected, rtol=1e-5, atol=1e-6 * np.nanmax(expected))


def test_a_binout_is_what_lasso_reads(corpus):
    folder = corpus["binout-rwforc-r13"].parent
    run, theirs = fringeview.open(corpus["binout-rwforc-r13"]), Binout(str(folder / "binout*"))
    for name in ("kinetic_energy", "internal_energy"):
        expected = theirs.read("glstat", "time"), theirs.read("glstat", name)
        assert_array_equal(run.curve(f"glstat {name}"), expected)


def test_every_format_gives_the_programs_ranges(corpus, printed):
    formats = set()
    for case, path in corpus.items():
        run = fringeview.open(path)
        for field in run.fields[-2:] if run.states else ():
            component = (field.derived_components or field.components)[0]
            flags = [f"--field={field.name}", f"--component={component}", "--states=last"]
            table = printed("range", path, *flags)
            values = run.states[-1].values(field, component=component, layer="max").array
            values = values[np.isfinite(values)]
            ours = [values.min(), values.max()] if values.size else [np.nan] * 2
            assert_allclose(ours, [*table["min"], *table["max"]], 1e-6, err_msg=f"{case}, {field}")
            formats.add(path.parent.parent.name)
    assert formats >= {"lsdyna", "ensight", "febio", "universal", "erf"}


def test_every_mesh_becomes_a_grid(corpus):
    cell_types = set()
    for case, path in corpus.items():
        run = fringeview.open(path)
        state = run.states[-1] if run.states else run.undeformed
        mesh = state.mesh()
        if not np.isfinite(mesh.positions).any():
            continue
        grid = state.to_pyvista()
        assert_array_equal(grid.cell_data["element_id"], mesh.element_ids[mesh.alive], case)
        cell_types |= set(grid.celltypes) if grid.n_cells else set()
    assert len(cell_types) >= 18


def test_vtk_finds_our_volume_of_polyhedra(corpus):
    run = fringeview.open(corpus["gold-ascii-saturne-polyhedra"])
    state, fluid = run.states[-1], Selection(parts=run.parts[0])
    assert "polyhedron" in state.mesh(fluid).shapes
    volume = state.to_pyvista([], selection=fluid).compute_cell_sizes()["Volume"].sum()
    ours = run.integrate("coordinates", states=state, selection=fluid)["measure"]
    assert_allclose(ours, volume, rtol=1e-3)


def test_a_phase_turns_a_complex_mode_and_is_named(corpus):
    state = fringeview.open(corpus["mescope-55-complex-trace-lines"]).states[0]
    turned = state.values("displacement", phase=90)
    imaginary = state.values("displacement", complex="imaginary").array
    assert_allclose(turned, -imaginary, atol=1e-6 * np.nanmax(np.abs(imaginary)))
    assert np.nanmax(np.abs(imaginary)) > 0 and "phase of 90°" in turned.description
