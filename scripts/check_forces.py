#!/usr/bin/env python3
"""Check the section force of a real run against what balances it.

    check_forces.py FRINGEVIEW CORPUS

In v31-contact-rigid-shell, the force through the pressed block must be the contact force that the solver wrote.
"""

import csv
import io
import json
import subprocess
import sys
from pathlib import Path

CONTACT_FORCE = -134.1


def last_forces(binary: str, case: Path, *flags: str) -> dict[str, float]:
    file = case / json.loads((case / "expected.json").read_text())["open"]
    command = [binary, "forces", str(file), "--states", "last", *flags]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return {
        name: float(cell)
        for name, cell in next(csv.DictReader(io.StringIO(printed))).items()
    }


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    binary, corpus = sys.argv[1], Path(sys.argv[2])
    block = last_forces(
        binary,
        corpus / "febio/v31-contact-rigid-shell",
        "--section",
        "z=0.3",
        "--part",
        "1",
    )
    print(f"the block carries {block['fz']:.2f}, and the contact {CONTACT_FORCE}")
    sys.exit(not abs(block["fz"] / CONTACT_FORCE - 1) < 0.005)


if __name__ == "__main__":
    main()
