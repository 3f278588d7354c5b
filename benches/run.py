#!/usr/bin/env python3
"""Time fringeview: whole processes, taking turns with what they are compared with.

    run.py FRINGEVIEW MODELS_FOLDER [JOB]...

Models that are missing are made in MODELS_FOLDER. Exits 1 if a goal is missed. Linux only.
Needs `pip install numpy vtk dynars pyuff ./python`, `cc` for `one_pass`, and Xvfb for `idle`.
"""

import argparse
import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from flow_peer import ENDS
from timing import (
    FRINGE,
    HERE,
    Bench,
    Command,
    Findings,
    ahead,
    forget,
    measure,
    remember,
    within,
)

SPEED_UPS = {
    "vehicle": {
        "picture": 6,
        "animation": 6,
        "averaged": 6,
        "section": 6,
        "range": 10,
        "history": 4,
    },
    "shells": {"picture": 3, "animation": 3, "range": 6},
    "solids": {"picture": 4, "animation": 10, "range": 8},
}
# Each tool has its flags, and the most passes of `range` that a state may cost before it is drawn.
TOOLS: dict[str, tuple[str, float | None]] = {
    "plain": ("--field stress", 2),
    "averaged": ("--field stress --average mean", 3),
    "feature edges": ("--field stress --style edges", 3),
    "principal stress": ("--field stress --component principal-1", 3),
    "section": ("--field stress --section y>0", 3),
    "threshold": ("--field stress --threshold 200:900", None),
    "iso-surface": ("--field stress --iso 300", None),
    "arrows": ("--field stress --arrows velocity", None),
    "moving axes": ("--field stress --component xx --axes nodes:1001,1003,1005", None),
    "element axes": ("--field stress --component xx --axes element", None),
    "difference": ("--field stress --minus {model}", None),
    "formula": ("--field usage --define usage=stress.von_mises/355", None),
}


def peers(bench: Bench) -> Findings:
    for kind, goals in SPEED_UPS.items():
        model = bench.d3plot(kind)
        remember(model)
        for job, goal in goals.items():
            ours, theirs = bench.in_turns(
                bench.ours(job, model), bench.peer(job, model)
            )
            yield ahead(f"{job}, {kind}", ours, theirs, goal)


def python(bench: Bench) -> Findings:
    """The peer of `range` makes the same arrays."""
    model = bench.d3plot("vehicle")
    remember(model)
    ours, theirs = bench.in_turns(
        [sys.executable, HERE / "von_mises_arrays.py", model],
        bench.peer("range", model),
    )
    yield ahead("von Mises arrays in Python, vehicle", ours, theirs, 5)


def one_pass(bench: Bench) -> Findings:
    """The limit of `range`: touching the records and deletion flags that end each state."""
    program = bench.models / "one_pass"
    source = HERE / "one_pass.c"
    subprocess.run(["cc", "-O2", "-fopenmp", "-o", program, source], check=True)
    # Each has the bytes of those in a million elements, and a stride that touches every cache line.
    for kind, table_bytes, stride in [
        ("vehicle", 110, 64),
        ("shells", 136, 132),
        ("solids", 32, 64),
    ]:
        model, sizes = bench.d3plot(kind), [str(table_bytes * 1_000_000), str(stride)]
        remember(model)
        ours, limit = bench.in_turns(
            bench.ours("range", model),
            [program, *sizes, *sorted(model.parent.glob("d3plot?*"))],
            runs=5 * bench.runs,
        )
        times = ours.seconds / limit.seconds
        yield f"range, {kind}: {times:.2f}x the {limit.seconds:.3f} s of one pass", True


def gold(bench: Bench) -> Findings:
    for name, flags in [("binary", []), ("ascii", ["--ascii"])]:
        case = bench.models / f"gold-{name}.case"
        if not case.exists():
            export: Command = [
                bench.program,
                "export",
                bench.d3plot("solids"),
                "-o",
                case,
            ]
            measure([*export, "--states", "last", "--field", "stress", *flags])
        ours, theirs = bench.in_turns(
            bench.ours("picture", case), bench.peer("gold-picture", case)
        )
        yield ahead(f"picture, Gold {name}", ours, theirs, 3)


def flow(bench: Bench) -> Findings:
    case = bench.models / "swirl.case"
    if not case.exists():
        subprocess.run([sys.executable, HERE / "make_flow.py", case], check=True)
    start, end = (",".join(map(str, point)) for point in ENDS)
    jobs = {
        "line": f"line --field p --from {start} --to {end} --points 1000",
        "integral": "integrate --field p",
        "streamlines": f"streamlines --field U --seed-line {start}:{end} --seed-count 200",
    }
    for job, words in jobs.items():
        ours, theirs = bench.in_turns(
            [bench.program, *words.split(), case],
            [sys.executable, HERE / "flow_peer.py", job, case],
        )
        yield ahead(f"{job}, flow", ours, theirs, 1)


def export(bench: Bench) -> Findings:
    for kind in "shells", "solids":
        copy: Command = [
            "cp",
            "-r",
            "--reflink=never",
            bench.scratch / "ours_data",
            bench.scratch / "copy",
        ]
        ours, theirs = bench.in_turns(bench.ours("export", bench.d3plot(kind)), copy)
        yield within(f"export beside cp, {kind}", ours, theirs, 2)


def frames(bench: Bench) -> Findings:
    model = bench.d3plot("vehicle")
    remember(model)
    for name, (flags, goal) in TOOLS.items():
        words = shlex.split(flags.format(model=shlex.quote(str(model))))
        found = bench.frame_times(model, *words)
        text = f"a state, {name}: {found['build_ms'] + found['upload_ms']:.1f} ms before drawing"
        passes = f"{found['passes']:.1f} passes of {found['range_ms']:.1f} ms"
        yield f"{text}, {passes}", goal is None or found["passes"] <= goal
    for kind in SPEED_UPS:
        found = bench.frame_times(
            bench.d3plot(kind), *FRINGE, "--draw", "--effects", "none"
        )
        yield (
            f"a state, {kind}: {found['draw_ms']:.0f} ms drawing, {found['uploaded_bytes'] / 1e6:.1f} MB uploaded",
            True,
        )


def cracks(bench: Bench) -> Findings:
    model = bench.d3plot("solids")
    path = bench.models / "solids.crack"
    if not path.exists():
        subprocess.run([sys.executable, HERE / "make_cracks.py", path], check=True)
    remember(model)
    for name, flags in ("without", []), ("with", ["--with", str(path)]):
        found = bench.frame_times(model, *FRINGE, *flags)
        yield (
            f"a state of the solids, {name} cracks: {found['build_ms'] + found['upload_ms']:.1f} ms",
            True,
        )


def edits(bench: Bench) -> Findings:
    model = bench.d3plot("vehicle")
    found = bench.frame_times(model, *FRINGE, "--select", "--edit", "--section", "y>0")
    for name in "scale", "section", "pin", "blank", "hide":
        yield f"an edit under a section, {name}: {found[f'{name}_ms']:.1f} ms", True
    found = bench.frame_times(model, *FRINGE, "--select")
    for name, goal in ("pick", 5), ("box", 50), ("box_through", 50):
        yield (
            f"{name}: {found[f'{name}_ms']:.1f} ms (at most {goal})",
            found[f"{name}_ms"] <= goal,
        )


def cold(bench: Bench) -> Findings:
    model = bench.d3plot("vehicle")
    commands: dict[str, Command] = {"cat": ["cat", *model.parent.iterdir()]}
    commands |= {job: bench.ours(job, model) for job in SPEED_UPS["vehicle"]}
    for name, command in commands.items():
        costs = []
        for _ in range(bench.runs):
            forget(model)
            costs.append(measure(command))
        cost = sorted(costs, key=lambda cost: cost.seconds)[len(costs) // 2]
        yield (
            f"{name}, from the disk: {cost.seconds:.2f} s, {cost.mebibytes_read:.0f} MiB read",
            True,
        )


def elements(bench: Bench) -> Findings:
    models = [
        bench.d3plot("vehicle", elements=count, states=3)
        for count in (10_000_000, 1_000_000)
    ]
    for job in ("picture", "animation", "export"):
        large, small = bench.in_turns(*(bench.ours(job, model) for model in models))
        yield within(f"10M elements beside 1M, {job}", large, small, 12, 10)


def small_states(bench: Bench) -> Findings:
    models = [
        bench.d3plot("shells", elements=400, parts=4, states=count)
        for count in (5000, 500)
    ]
    # Each starts with an empty folder, since an export that replaces another removes that too.
    long, short = (bench.in_turns(bench.ours("export", model))[0] for model in models)
    yield within("export of 5,000 small states beside 500", long, short, 12)


def states(bench: Bench) -> Findings:
    models = [bench.d3plot("shells", states=200), bench.d3plot("shells")]
    long, short = bench.in_turns(
        *(bench.ours("picture", model) for model in models), runs=2 * bench.runs + 1
    )
    yield within("200 states beside 20, picture", long, short, 1.2, 1.05)
    long, short = bench.in_turns(
        *(bench.ours("animation", model) for model in models), runs=1
    )
    yield within("200 states beside 20, animation", long, short, float("inf"), 1.05)


def parts(bench: Bench) -> Findings:
    models = [bench.d3plot("shells", parts=count, states=5) for count in (5000, 100)]
    many, few = bench.in_turns(*(bench.ours("animation", model) for model in models))
    yield within("5,000 parts beside 100, animation", many, few, 1.5)


def idle(bench: Bench) -> Findings:
    def processor_seconds(process: int) -> float:
        fields = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    model, screen = (
        bench.d3plot("shells"),
        ["Xvfb", "-displayfd", "1", "-screen", "0", "1440x860x24"],
    )
    with subprocess.Popen(
        [*screen, "-nolisten", "tcp"], stdout=subprocess.PIPE, text=True
    ) as server:
        assert server.stdout
        desk = {
            "DISPLAY": f":{server.stdout.readline().strip()}",
            "XDG_CONFIG_HOME": str(bench.scratch),
            "XDG_STATE_HOME": str(bench.scratch),
        }
        with subprocess.Popen(
            [bench.program, model], env=os.environ | desk, stderr=subprocess.DEVNULL
        ) as window:
            time.sleep(10)
            before = processor_seconds(window.pid)
            time.sleep(20)
            used, is_open = (
                processor_seconds(window.pid) - before,
                window.poll() is None,
            )
            window.kill()
        server.terminate()
    yield (
        f"an idle window: {used:.2f} s of processor time in 20 s",
        is_open and used <= 0.02,
    )


JOBS: dict[str, Callable[[Bench], Findings]] = {
    job.__name__: job
    for job in (
        peers,
        python,
        one_pass,
        gold,
        flow,
        export,
        frames,
        cracks,
        edits,
        cold,
        small_states,
        parts,
        idle,
        elements,
        states,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("program", type=Path)
    parser.add_argument("models", type=Path)
    parser.add_argument(
        "jobs", nargs="*", help=f"any of {', '.join(JOBS)}; default: all"
    )
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_intermixed_args()
    if unknown := set(options.jobs) - set(JOBS):
        parser.error(f"no job {unknown.pop()}")
    options.models.mkdir(parents=True, exist_ok=True)
    missed = False
    with tempfile.TemporaryDirectory(dir=options.models) as scratch:
        bench = Bench(
            options.program.resolve(), options.models, Path(scratch), options.runs
        )
        for job in options.jobs or JOBS:
            # Else the system writes out the last job's files while this one is timed.
            bench.clear_scratch()
            os.sync()
            for text, is_met in JOBS[job](bench):
                print(text if is_met else f"{text}; MISSED", flush=True)
                missed |= not is_met
    sys.exit(missed)


if __name__ == "__main__":
    main()
