"""Curves and analyses, against the program and against known answers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fringeview
from fringeview import RequestError, ResultWarning, Selection


def assert_same(table, expected, *, but=()):
    for name in expected.keys() - set(but):
        if expected[name].dtype.kind == "U":
            assert_array_equal(table[name], expected[name], name)
        else:
            assert_allclose(table[name], expected[name], rtol=1e-6, err_msg=name)


def assert_curves(curves, expected):
    time, *columns = expected.values()
    assert [curve.name for curve in curves] == list(expected)[1:]
    for curve, column in zip(curves, columns):
        assert_allclose(curve, [time, column], rtol=1e-6, atol=1e-6 * np.nanmax(np.abs(column)))


def test_a_filtered_resultant_is_the_programs(run, printed):
    name = "rcforc 1a resultant_force"
    flags = ["--curve", name, "--filter", 60, "--units", run.units, "--integral"]
    assert_curves([run.curve(name, filter=60, integral=True)], printed("history", run.path, *flags))


def test_histories_are_the_programs(run, printed):
    flags = ["--field", "stress:xx", "--element", "5,200001"]
    curves = run.histories("stress", component="xx", elements=[5, 200001])
    assert_curves(curves, printed("history", run.path, *flags))
    table = printed("history", run.path, "--field", "velocity:z", "--part", 2)
    of_part = [
        run.history("velocity", component="z", part=2, statistic=statistic)
        for statistic in ("min", "max", "mean")
    ]
    assert_curves(of_part, table)
    table = printed("history", run.path, "--field", "stress", "--point", "500,10,10")
    assert_curves([run.history("stress", point=(500, 10, 10))], table)


def test_a_distance_is_that_of_the_nodes(run):
    mesh = run.states[-1].mesh()
    one, other = (mesh.positions[mesh.node_ids == id][0] for id in (1, 200))
    assert run.distance(1, 200).y[-1] == pytest.approx(np.linalg.norm(other - one))


def test_injury_values_of_a_steady_pulse(tmp_path):
    pulse = tmp_path / "sled.csv"
    pulse.write_text("time [ms],head [g]\n" + "".join(f"{step / 10},40\n" for step in range(501)))
    injury = fringeview.open(pulse).curve("head [g]").injury()
    assert injury.hic15 == pytest.approx(0.015 * 40**2.5)
    assert injury.hic36 == pytest.approx(0.036 * 40**2.5)
    assert injury.clip_3ms == pytest.approx(40)


def test_injury_values_need_units_and_an_acceleration(run, demo):
    with pytest.raises(RequestError, match="acceleration"):
        run.curve("glstat kinetic_energy").injury()
    with pytest.raises(RequestError, match="units"):
        fringeview.open(demo).history("velocity", node=1, derivative=True).injury()


def test_health_is_the_programs(run, printed):
    expected = printed("check", run.path, "--limit", "hourglass_ratio=1%")
    health = run.health({"hourglass_ratio": 0.01})
    assert_same(health, expected, but=["where"])
    assert {row["check"]: row["verdict"] for row in health.rows()}["hourglass_ratio"] == "fail"


def test_forces_are_the_programs(run, printed):
    flags = [
        "--section",
        "x=510",
        "--part",
        "1,11",
        "--states",
        "2..8:3",
        "--moves-with",
        "material",
    ]
    forces = run.forces(
        "x=510", selection=Selection(parts=[1, 11]), states=run.states[1:8:3], moves_with="material"
    )
    assert_same(forces, printed("forces", run.path, *flags))
    with pytest.raises(TypeError, match="run.states"):
        run.forces("x=510", states=[1, 2])


def test_hot_spots_and_the_table_by_part_are_the_programs(run, printed):
    flags = ["--field", "stress", "--component", "principal-3", "--lowest"]
    options = {"component": "principal-3", "lowest": True}
    spots = run.hot_spots("stress", count=5, **options)
    assert_same(spots, printed("hot-spots", run.path, *flags, "--count", 5), but=["part_name"])
    expected = printed("parts", run.path, "--field", "plastic_strain")
    assert_same(run.part_table("plastic_strain"), expected)


def test_a_line_and_a_probe_interpolate(channel):
    state = channel.states[0]
    with pytest.warns(ResultWarning, match="meets no element"):
        state.line("p", (0, 5, 5), (1, 5, 5))
    line = state.line("p", (0.5, 0.5, 0.5), (4.5, 0.5, 0.5), 5)
    assert_allclose(line["value"], [9.5, 8.5, 7.5, 6.5, np.nan])
    assert_allclose(line["distance"], range(5))
    assert_allclose(state.probe("p", np.array([[1.25, 0.1, 0.9]]))["value"], [8.75])


def test_integrals_fluxes_and_pressure_forces(channel):
    (volume,) = channel.integrate("p").rows()
    assert (volume["measure"], volume["mean"]) == pytest.approx((4, 8))
    assert_allclose(channel.integrate("U", section="x=1.5")["flux"], [2])
    assert_allclose(channel.integrate("p", section="x=1.5", force=True)["fx"], [8.5])
    with pytest.raises(RequestError, match="one of"):
        channel.integrate("p", section="x=1", boundary=True)


def test_a_streamline_follows_the_flow(channel):
    line = channel.states[0].streamlines("U", [(0.5, 0.25, 0.75)], length=3)
    assert_allclose([line[name][-1] for name in ("time", "x", "y", "z")], [1.5, 3.5, 0.25, 0.75])
    seeded = channel.states[0].streamlines(
        "U", seed_line=[(1, 0.1, 0.5), (1, 0.9, 0.5)], seed_count=3
    )
    assert set(seeded["line"]) == {1, 2, 3}


def test_a_table_says_which_number_it_has(run):
    table = run.states[0].probe("stress", [(500, 10, 10)], envelope="max")
    assert "maximum over layers" in table.notes[0] and "maximum over time" in table.notes[0]
