#!/usr/bin/env python3
"""Time fringeview: whole processes, taking turns with what they are compared with.

    run.py FRINGEVIEW MODELS_FOLDER [JOB]...

Models that are missing are made in MODELS_FOLDER. Exits 1 if a goal is missed. Linux only.
Needs `pip install numpy vtk dynars pyuff`, `cc` for `one_pass`, and Xvfb for `idle`.
"""

import argparse
import csv
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from flow_peer import ENDS

HERE = Path(__file__).parent
FRINGE = ["--field", "stress", "--component", "von-mises", "--layer", "1"]
# The peers draw no silhouettes or ambient occlusion.
IMAGE = ["--range", "0:900", "--size", "1280x720", "--effects", "none"]
SPEED_UPS = {
    "shells": {"picture": 3, "animation": 3, "range": 6},
    "solids": {"picture": 4, "animation": 10, "range": 8},
}

Command = Sequence[str | Path]
# A line to print, and whether it meets its goal.
Findings = Iterator[tuple[str, bool]]


@dataclass
class Cost:
    seconds: float
    mebibytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.mebibytes:.0f} MiB"


def measure(command: Command) -> Cost:
    with tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            errors.seek(0)
            sys.exit(
                f"{command[0]} {command[1]} failed: {errors.read().decode(errors='replace')[-400:]}"
            )
    return Cost(seconds, usage.ru_maxrss / 1024)


@dataclass
class Bench:
    program: Path
    models: Path
    scratch: Path
    runs: int

    def clear_scratch(self) -> None:
        shutil.rmtree(self.scratch)
        self.scratch.mkdir()

    def in_turns(self, *commands: Command, runs: int | None = None) -> list[Cost]:
        """The median time and the peak memory of each. The median leaves out the run that fills the page cache."""
        rounds = []
        for _ in range(runs or self.runs):
            self.clear_scratch()
            rounds.append([measure(command) for command in commands])
        return [
            Cost(
                statistics.median(cost.seconds for cost in costs),
                max(cost.mebibytes for cost in costs),
            )
            for costs in zip(*rounds, strict=True)
        ]

    def d3plot(self, kind: str, **options: int) -> Path:
        folder = self.models / "-".join(
            [kind, *(f"{value}-{name}" for name, value in options.items())]
        )
        if not (folder / "d3plot").exists():
            flags = [f"--{name}={value}" for name, value in options.items()]
            subprocess.run(
                [sys.executable, HERE / "make_d3plot.py", kind, folder, *flags],
                check=True,
            )
            os.sync()
        return folder / "d3plot"

    def ours(self, job: str, model: Path) -> Command:
        picture: Command = [
            "render",
            model,
            "-o",
            self.scratch / "ours.png",
            *FRINGE,
            *IMAGE,
        ]
        jobs: dict[str, Command] = {
            "picture": picture,
            "animation": [*picture, "--states", "all"],
            "range": ["range", model, *FRINGE],
            "export": ["export", model, "-o", self.scratch / "ours.case"],
        }
        return [self.program, *jobs[job]]

    def peer(self, job: str, model: Path) -> Command:
        return [sys.executable, HERE / "peers.py", job, model, self.scratch]


def ahead(name: str, ours: Cost, theirs: Cost, goal: float) -> tuple[str, bool]:
    ratio = theirs.seconds / ours.seconds
    is_met = ratio >= goal and ours.mebibytes <= theirs.mebibytes
    return (
        f"{name}: {ratio:.1f}x as fast (goal {goal}x); {ours} against {theirs}",
        is_met,
    )


def within(
    name: str,
    ours: Cost,
    base: Cost,
    most_time: float,
    most_memory: float = float("inf"),
) -> tuple[str, bool]:
    times, memory = ours.seconds / base.seconds, ours.mebibytes / base.mebibytes
    text = f"{name}: {times:.2f}x the time (at most {most_time}x), {memory:.2f}x the memory; {ours} against {base}"
    return text, times <= most_time and memory <= most_memory


def peers(bench: Bench) -> Findings:
    for kind, goals in SPEED_UPS.items():
        model = bench.d3plot(kind)
        for job, goal in goals.items():
            ours, theirs = bench.in_turns(
                bench.ours(job, model), bench.peer(job, model)
            )
            yield ahead(f"{job}, {kind}", ours, theirs, goal)


def one_pass(bench: Bench) -> Findings:
    """The limit of `range`: touching the records and deletion flags that end each state."""
    program = bench.models / "one_pass"
    source = HERE / "one_pass.c"
    subprocess.run(["cc", "-O2", "-fopenmp", "-o", program, source], check=True)
    for kind, words in ("shells", 33), ("solids", 7):
        model = bench.d3plot(kind)
        sizes = str(4 * (words + 1) * 1_000_000), str(max(4 * words, 64))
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
    for kind in SPEED_UPS:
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
    def medians(model: Path, *flags: str) -> dict[str, float]:
        command: Command = [bench.program, "time-frames", model, *FRINGE, *flags]
        rows = list(
            csv.DictReader(subprocess.check_output(command, text=True).splitlines())
        )
        # The first state also finds the skin and uploads the mesh.
        return {
            name: statistics.median(float(row[name]) for row in rows[1:])
            for name in rows[0]
        }

    for kind in SPEED_UPS:
        drawn, alone = (
            medians(bench.d3plot(kind), "--draw"),
            medians(bench.d3plot(kind)),
        )
        cost = alone["build_ms"] + alone["upload_ms"]
        text = f"a state, {kind}: {cost:.1f} ms before drawing, {drawn['draw_ms']:.0f} ms drawing"
        yield (
            f"{text}, {alone['uploaded_bytes'] / 1e6:.1f} MB uploaded",
            kind != "shells" or cost <= 16,
        )


def elements(bench: Bench) -> Findings:
    for kind in SPEED_UPS:
        models = [
            bench.d3plot(kind, elements=count, states=3)
            for count in (10_000_000, 1_000_000)
        ]
        for job in ("picture", "animation", "export"):
            large, small = bench.in_turns(*(bench.ours(job, model) for model in models))
            yield within(f"10M elements beside 1M, {job}, {kind}", large, small, 12, 10)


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
        one_pass,
        gold,
        flow,
        export,
        frames,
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
