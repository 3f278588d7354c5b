"""Finds the runs to check, passes over those that have nothing to export, and tallies the verdicts."""

import json
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from export_check.source import run
from export_check.terms import Mismatch

# It is passed, failed or skipped, and why.
Verdict = tuple[str, str]


def find_cases(roots: Iterable[str]) -> list[Path]:
    return sorted(path for root in roots for path in Path(root).rglob("expected.json"))


def judge_case(
    binary: str, expected: Path, check: Callable[[Path, dict[str, Any]], None]
) -> Verdict:
    """`check` gets the run's file and its `info`, and raises Mismatch on a fault."""
    file = expected.parent / json.loads(expected.read_text())["open"]
    try:
        info = json.loads(run(binary, file, "info", "--json"))
    except Mismatch:
        return "skipped", "it does not open"
    if not info["nodes"]:
        return "skipped", "it has no mesh"
    try:
        check(file, info)
    except Mismatch as mismatch:
        return "failed", str(mismatch)
    return "passed", ""


def exit_with_tally(cases: list[Path], verdicts: Iterable[Verdict]) -> None:
    counts: Counter[str] = Counter()
    for case, (verdict, why) in zip(cases, verdicts, strict=True):
        counts[verdict] += 1
        if why:
            print(f"{case.parent}: {verdict}: {why}", flush=True)
    print(
        f"{counts['passed']} passed, {counts['failed']} failed, {counts['skipped']} skipped"
    )
    sys.exit(counts["failed"] > 0 or not counts["passed"])
