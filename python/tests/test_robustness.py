"""Bad files, changing files, threads and Ctrl-C."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import fringeview
from fringeview import ResultWarning


def test_a_missing_file_is_the_usual_exception(tmp_path):
    with pytest.raises(FileNotFoundError, match="nothing.case") as caught:
        fringeview.open(tmp_path / "nothing.case")
    assert isinstance(caught.value, fringeview.Error)


def test_damage_names_the_file_and_the_place(channel, tmp_path):
    for path in channel.path.parent.iterdir():
        (tmp_path / path.name).write_text(
            path.read_text().replace("block uniform", "block unifrom")
        )
    with pytest.raises(fringeview.FormatError, match=r"mesh, line 8"):
        fringeview.open(tmp_path / "flow.case")


def test_what_is_intact_opens_with_a_warning(spare_demo):
    os.truncate(spare_demo.with_name("d3plot31"), 5000)
    with pytest.warns(ResultWarning) as caught:
        run = fringeview.open(spare_demo)
    assert len(run.states) == 30
    assert run.warnings == [str(warning.message) for warning in caught]


def test_arrays_outlive_their_file_and_their_run(spare_demo, run):
    with fringeview.open(spare_demo) as spare:
        state = spare.states[11]
        values = state.values("stress")
        os.truncate(spare_demo.with_name("d3plot12"), 0)
        with pytest.raises(fringeview.FileChangedError, match="d3plot12"):
            state.values("stress")
    with pytest.raises(fringeview.RequestError, match="closed"):
        state.values("stress")
    expected = run.states[11].values("stress")
    assert_array_equal(values.array, expected.array)
    assert_array_equal(values.ids, expected.ids)


def test_a_file_that_is_cut_during_a_read_gives_true_values_or_an_error(spare_demo):
    state = fringeview.open(spare_demo).states[12]
    expected = state.values("stress").array
    threading.Timer(0.05, os.truncate, [spare_demo.with_name("d3plot13"), 5000]).start()
    with pytest.raises(fringeview.FileChangedError):
        for _ in range(100_000):
            assert_array_equal(state.values("stress").array, expected)


def test_threads_share_a_run(demo, run):
    shared = fringeview.open(demo)

    def read(state):
        return state.values("stress", component="xx", average="mean", kind="solid").array

    with ThreadPoolExecutor(6) as pool:
        assert_array_equal(list(pool.map(read, shared.states)), list(map(read, run.states)))


def long_read(run):
    """It takes minutes, unless it is stopped."""
    return run.integrate(
        "stress", states=[*run.states] * 2000, selection=fringeview.Selection(parts=1)
    )


def test_another_thread_runs_during_a_read_and_ctrl_c_stops_it(run):
    # The timer's thread can only raise the signal if the read has let go of the GIL.
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        long_read(run)
    # This returns only once the job itself has ended.
    fringeview._native.wait_for_jobs()
    assert np.nanmax(run.states[3].values("stress", component="von-mises")) > 0


def hdf5_helpers():
    children = (path.read_text().split() for path in Path("/proc/self/task").glob("*/children"))
    commands = {int(id): Path(f"/proc/{id}/cmdline").read_bytes() for ids in children for id in ids}
    return [id for id, command in commands.items() if b"serve_hdf5" in command]


@pytest.mark.skipif(sys.platform != "linux", reason="it finds the helper in /proc")
def test_a_crash_of_hdf5_spares_the_interpreter(corpus):
    state = fringeview.open(corpus["synthetic-two-shells"]).states[-1]
    expected = state.values("Thickness").array
    (helper,) = hdf5_helpers()
    os.kill(helper, signal.SIGSEGV)
    while hdf5_helpers():
        time.sleep(0.01)
    try:
        state.values("Thickness")
    except fringeview.Error as error:
        assert "erfh5" in str(error)
    assert_array_equal(state.values("Thickness").array, expected)
    assert hdf5_helpers() not in ([], [helper])


@pytest.mark.usefixtures("quietly")
def test_damaged_erf_files_give_errors(corpus, tmp_path):
    sound = np.fromfile(corpus["synthetic-two-shells"], np.uint8)
    random, refusals = np.random.default_rng(7), 0
    for number in range(40):
        damaged, path = sound.copy(), tmp_path / f"{number}.erfh5"
        damaged[random.choice(np.flatnonzero(sound), 6)] = random.integers(256, size=6)
        damaged.tofile(path)
        try:
            run = fringeview.open(path)
            for state in run.states:
                for field in run.fields:
                    state.values(field)
        except fringeview.Error as error:
            assert path.name in str(error)
            refusals += 1
    assert 0 < refusals < 40


@pytest.mark.skipif(sys.platform != "linux", reason="it asks ldd")
def test_the_module_links_no_hdf5_window_or_gpu_library():
    linked = subprocess.check_output(["ldd", fringeview._native.__file__], text=True)
    names = {Path(line.split()[0]).name.split(".")[0] for line in linked.splitlines()}
    of_the_system = {"linux-vdso", "libc", "libm", "libdl", "libpthread", "librt", "libgcc_s"}
    assert {name for name in names - of_the_system if not name.startswith("ld-")} == set()
