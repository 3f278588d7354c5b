"""Runs, states, values, meshes and selections, against the program and against known answers."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fringeview
from fringeview import RequestError, ResultWarning, Selection


def test_a_run_lists_what_it_has(run, demo):
    assert (run.format, run.path, run.units) == ("d3plot", demo, "mm-ms-g")
    assert_array_equal(run.times, np.arange(31))
    assert run.parts["Stirrups"].id == 13
    assert "stress" in run.fields and run.fields["stress"].layers == ("mid", "inner", "outer")
    assert run.fields["stress"].unit == "MPa"
    assert "glstat kinetic_energy" in run.curves
    assert run.warnings == [] and run.has_cracks


def test_states_are_indexed_as_python_does(run):
    assert [state.number for state in run.states[::10]] == [1, 11, 21, 31]
    assert (run.states[-1].number, run.states[-1].time) == (31, 30)
    assert run.state_at(4.2) == run.states[4]
    with pytest.raises(IndexError, match="31 states"):
        run.states[31]
    with pytest.warns(ResultWarning):
        assert run.state_at(99).number == 31


@pytest.mark.parametrize(
    "field, options",
    [
        ("displacement", {}),
        ("stress", {}),
        ("stress", {"component": "von-mises", "layer": "max"}),
        ("stress", {"component": "xy", "layer": "outer", "axes": "element"}),
        ("velocity", {"axes": "cylinder:0,0,0,0,1,0"}),
    ],
)
def test_values_are_the_programs(run, printed, field, options):
    flags = [f"--{name}={value}" for name, value in options.items()]
    table = printed("values", run.path, "--field", field, "--state", 20, *flags)
    values = run.states[19].values(field, selection=Selection(deleted=True), **options)
    numbers = values.array.reshape(len(values), -1)
    present = ~np.isnan(numbers).all(axis=1)
    assert_array_equal(values.ids[present], table["id"])
    assert_array_equal(values.kinds[present], table["kind"])
    expected = np.column_stack([table[name] for name in values.components])
    assert_allclose(numbers[present], expected, rtol=1e-6, atol=1e-6 * np.abs(expected).max())


def test_deleted_elements_keep_their_rows_and_have_no_values(run, printed):
    state = run.states[-1]
    values, mesh = state.values("stress", component="von-mises"), state.mesh()
    assert_array_equal(values.ids, mesh.element_ids)
    assert (~mesh.alive).any() and np.isnan(values.array[~mesh.alive]).all()
    table = printed("range", run.path, "--field", "stress", "--states", "last")
    assert np.nanmin(values) == np.float32(table["min"][0])
    assert values.ids[np.nanargmax(values)] == table["max_id"][0]
    assert "maximum over layers" in values.description


def test_a_signed_component_comes_from_the_layer_with_the_largest_magnitude(run):
    def xx(**layer):
        return run.states[5].values("stress", component="xx", kind="shell", **layer).array

    layers = np.abs([xx(layer=number) for number in (1, 2, 3)])
    assert_array_equal(np.abs(xx()), layers.max(axis=0))
    assert "mid surface" in run.states[5].values("stress").description


def test_an_average_is_the_mean_of_the_elements_at_each_node(run):
    state, impactor = run.states[5], Selection(parts=run.parts["Impactor"])
    mesh = state.mesh(impactor)
    own = state.values("stress", component="zz", selection=impactor).array
    sums = np.bincount(mesh.connectivity, np.repeat(own, np.diff(mesh.offsets)))
    mean = state.values("stress", component="zz", selection=impactor, average="mean")
    assert_array_equal(mean.ids, mesh.node_ids)
    assert_allclose(mean, sums / np.bincount(mesh.connectivity), rtol=1e-5)


def test_an_envelope_is_the_peak_of_all_states(run):
    each = [state.values("plastic_strain").array for state in run.states]
    assert_array_equal(run.states[0].values("plastic_strain", envelope="max"), np.fmax.reduce(each))


def test_formulas_and_differences(demo):
    first, second = (fringeview.open(demo, define={"f": f"{k} * velocity.z"}) for k in (5, 2))
    velocity = first.states[3].values("velocity", component="z").array
    assert_allclose(first.states[3].values("f", minus=second), 3 * velocity, rtol=1e-5)


def test_a_mesh_is_deformed(run):
    moved = run.states[9].mesh().positions - run.undeformed.mesh().positions
    displacement = run.states[9].values("displacement", selection=Selection(deleted=True))
    assert_allclose(moved, displacement, atol=1e-3)


def test_selections(channel, tmp_path):
    def kept(**selection):
        return channel.undeformed.mesh(Selection(**selection)).element_ids.tolist()

    assert kept(elements="2..4", blank=[3]) == [2, 4]
    assert kept(elements=np.array([1, 4])) == [1, 4]
    assert kept(box=[(3, 1, 1), (1, 0, 0)]) == [2, 3]
    view = tmp_path / "view.toml"
    view.write_text('version = 2\nsets.inlet = ["solid 1..2"]\nblanking.blanked = ["solid 2"]\n')
    assert kept(view_file=view) == [1, 3, 4]
    assert kept(view_file=view, set="inlet") == [1]


def test_sets_come_from_the_deck_beside_the_run(run, spare_demo):
    mesh, lines = run.undeformed.mesh(), ["*KEYWORD"]
    for part in run.parts:
        lines += ["*PART", part.name, f"{part.id},1,1"]
    for kind in ("solid", "shell", "beam"):
        lines.append(f"*ELEMENT_{kind.upper()}")
        for row in np.flatnonzero(mesh.kinds == kind):
            nodes = mesh.node_ids[mesh.connectivity[mesh.offsets[row] : mesh.offsets[row + 1]]]
            lines.append(",".join(map(str, [mesh.element_ids[row], mesh.part_ids[row], *nodes])))
    lines += ["*SET_SOLID_TITLE", "notch", "7", "3,5,8", "*END", ""]
    spare_demo.with_name("model.k").write_text("\n".join(lines))
    spare = fringeview.open(spare_demo)
    with pytest.warns(ResultWarning, match="material 1"):
        (notch,) = spare.sets
    assert len(spare.warnings) == 1
    assert "notch" in notch.name and notch.element_ids.tolist() == [3, 5, 8]
    values = spare.states[2].values("stress", selection=Selection(set=notch))
    assert values.ids.tolist() == [3, 5, 8]


def test_cracks_have_the_widths_of_their_field(run):
    cracks = run.states[-1].cracks()
    widths = run.states[-1].values("crack_width", kind="solid")
    by_id = dict(zip(widths.ids, widths.array))
    assert all(width in by_id[id] for id, width in zip(cracks["id"], cracks["width"]))
    statuses = run.states[-1].values("crack_status").array
    assert len(cracks) == np.count_nonzero(statuses > 0) > 0
    assert_allclose(cracks["nx"] ** 2 + cracks["ny"] ** 2 + cracks["nz"] ** 2, 1, rtol=1e-5)


@pytest.mark.parametrize(
    "field, options, words",
    [
        ("strss", {}, "stress"),
        ("stress", {"component": "w"}, "von-mises"),
        ("stress", {"layer": 4}, "outer"),
        ("stress", {"phase": 90}, "phase would have no effect"),
        ("velocity", {"average": "mean"}, "average would have no effect"),
        ("velocity", {"kind": "shell"}, "kind would have no effect"),
        ("stress", {"selection": Selection(parts=[999])}, "999"),
        ("stress", {"selection": Selection(parts=[])}, "empty"),
        ("stress", {"selection": Selection(elements=[])}, "elements"),
        ("stress", {"selection": Selection(set="none")}, "none"),
    ],
)
def test_a_bad_request_says_why(run, field, options, words):
    with pytest.raises(RequestError, match=words):
        run.states[0].values(field, **options)


def test_a_misspelt_option_is_a_type_error(run):
    with pytest.raises(TypeError, match="componnet"):
        run.states[0].values("stress", componnet="xx")


def test_a_result_without_values_warns_at_the_callers_line(run):
    with pytest.warns(ResultWarning, match="no values") as caught:
        run.states[1].values("axial_force", selection=Selection(parts=1))
    assert caught[0].filename == __file__


def test_results_are_pickled_whole(run):
    values = run.states[1].values("velocity")
    copy = pickle.loads(pickle.dumps(values))
    assert_array_equal(copy.ids, values.ids)
    assert_array_equal(copy.array, values.array)
    curve = run.curve("glstat kinetic_energy")
    assert repr(pickle.loads(pickle.dumps(curve))) == repr(curve)


def test_reprs_say_what_a_thing_is(run):
    state = run.states[-1]
    for thing, words in [
        (run, "31 states, time 0 to 30"),
        (state, "State 31, time 30"),
        (state.values("stress", component="von-mises"), "von Mises"),
        (state.mesh(), "15400 solid"),
        (state.cracks(), "rows in all"),
        (run.curve("glstat kinetic_energy"), "[mJ]"),
        (Selection(parts=3), "Selection(parts=(3,))"),
    ]:
        assert words in repr(thing)
