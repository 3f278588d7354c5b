"""Runs and states in other processes."""

import multiprocessing
import pickle
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from distributed import Client, LocalCluster

import fringeview


def peak(state, field="stress"):
    return float(np.nanmax(state.values(field)))


def test_a_run_is_pickled_as_its_path_and_options(demo, monkeypatch):
    monkeypatch.chdir(demo.parent)
    run = fringeview.open("d3plot", define={"usage": "stress.von_mises / 355"})
    pickled = pickle.dumps(run)
    monkeypatch.chdir("/")
    copy = pickle.loads(pickled)
    assert len(pickled) < 1000 and "not read yet" in repr(copy)
    assert peak(copy.states[4], "usage") == peak(run.states[4], "usage")


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_multiprocessing(run, corpus, method):
    plate = fringeview.open(corpus["synthetic-two-shells"])
    jobs = [(state, "stress") for state in run.states[1:5]]
    jobs += [(state, "Thickness") for state in plate.states]
    # The parent reads first, so that a fork inherits its threads' traces and its HDF5 helper.
    expected = [peak(*job) for job in jobs]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.starmap_async(peak, jobs).get(timeout=120) == expected
    assert [peak(*job) for job in jobs] == expected


def test_dask_spreads_a_study(demo, tmp_path):
    def usage(run):
        return run.hot_spots("usage", count=1)["value"][0]

    def missing(run):
        return run.curve("no such curve")

    strengths = [235, 275, 355, 460]
    runs = [fringeview.open(demo, define={"usage": f"stress.von_mises / {f}"}) for f in strengths]
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    with (
        LocalCluster(n_workers=2, threads_per_worker=2, **options) as cluster,
        Client(cluster) as client,
    ):
        found = client.gather(client.map(usage, runs))
        with pytest.raises(fringeview.RequestError, match="no such curve"):
            client.submit(missing, runs[0]).result()
    assert found == pytest.approx([usage(runs[0]) * 235 / strength for strength in strengths])


def test_the_examples_in_the_manual_run(demo, tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "python.md").read_text()
    examples = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    for folder in ("run", "study/a", "study/b"):
        shutil.copytree(demo.parent, tmp_path / folder)
    script = tmp_path / "examples.py"
    script.write_text("\n".join([*examples, "    assert len(peaks) == 2 and min(peaks) > 0"]))
    subprocess.run([sys.executable, script], cwd=tmp_path, check=True, timeout=300)
