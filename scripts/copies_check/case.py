"""One run under test."""

import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from export_check.source import csv_rows
from export_check.terms import expect


@dataclass
class Case:
    binary: str
    file: Path
    info: Any
    scratch: Path

    def export(self, path: Path, *flags: str, may_refuse: str | None = None) -> str:
        """Gives what the command said. It may fail only with the words of `may_refuse`."""
        done = subprocess.run(
            [self.binary, "export", self.file, "-o", path, *flags],
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        is_refused = done.returncode == 1 and may_refuse and may_refuse in done.stderr
        expect(
            done.returncode == 0 or is_refused,
            f"export to {path.suffix}: exit {done.returncode}: {done.stderr[-300:]}",
        )
        return done.stderr

    def rows(self, state: int, command: str, *flags: str) -> list[dict[str, str]]:
        return csv_rows(self.binary, self.file, "--state", str(state), command, *flags)

    def is_vibration(self, state: int) -> bool:
        return state > 0 and self.info["state_kinds"][state - 1] != "time"
