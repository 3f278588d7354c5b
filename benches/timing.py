"""Times whole processes, taking turns with what they are compared with."""

import csv
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from make_d3plot import FIRST_IDS

HERE = Path(__file__).parent
FRINGE = ["--field", "stress", "--component", "von-mises"]
# The peers draw no silhouettes or ambient occlusion.
IMAGE = ["--range", "0:900", "--size", "1280x720", "--effects", "none"]

Command = Sequence[str | Path]
# A line to print, and whether it meets its goal.
Findings = Iterator[tuple[str, bool]]


@dataclass
class Cost:
    seconds: float
    mebibytes: float
    mebibytes_read: float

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
    return Cost(seconds, usage.ru_maxrss / 1024, usage.ru_inblock / 2048)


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
                max(cost.mebibytes_read for cost in costs),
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
        fringe = FRINGE if is_vehicle(model) else [*FRINGE, "--layer", "1"]
        picture: Command = [
            "render",
            model,
            "-o",
            self.scratch / "ours.png",
            *fringe,
            *IMAGE,
        ]
        jobs: dict[str, Command] = {
            "picture": picture,
            "animation": [*picture, "--states", "all"],
            "averaged": [*picture, "--states", "4..20:4", "--average", "mean"],
            "section": [*picture, "--states", "4..20:4", "--section", "y>0"],
            "range": ["range", model, *fringe],
            "history": ["history", model, *fringe, "--element", str(FIRST_IDS[2])],
            "export": ["export", model, "-o", self.scratch / "ours.case"],
        }
        return [self.program, *jobs[job]]

    def peer(self, job: str, model: Path) -> Command:
        layers = "3" if is_vehicle(model) else "1"
        return [sys.executable, HERE / "peers.py", job, model, self.scratch, layers]

    def frame_times(self, model: Path, *flags: str | Path) -> dict[str, float]:
        """The median of each column of `time-frames`. The first state also finds the skin."""
        command: Command = [self.program, "time-frames", model, *flags]
        rows = list(
            csv.DictReader(subprocess.check_output(command, text=True).splitlines())
        )
        return {
            name: statistics.median(float(row[name]) for row in rows[1:])
            for name in rows[0]
        }


def is_vehicle(model: Path) -> bool:
    return model.parent.name.startswith("vehicle")


def forget(model: Path) -> None:
    """Takes a family out of the page cache."""
    os.sync()
    for path in model.parent.iterdir():
        with open(path, "rb") as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def remember(model: Path) -> None:
    """Puts a family into the page cache, in the pages that copying it gives."""
    forget(model)
    measure(["cat", *model.parent.iterdir()])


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
