#!/usr/bin/env python3
"""Copy the corpus of universal files, with two faults in its expected figures put right.

    amend_universal.py CORPUS OUT

Every check is kept. The amended figures follow from the files' text, not from what fringeview reads.
"""

import json
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any


def name_the_states(checks: list[Any]) -> None:
    """These checks have no state, which means the undeformed mesh. The 55 comes first, and the 57 is another analysis."""
    for state, check in enumerate(checks[1:], 1):
        check.setdefault("state", state)


def count_elements_not_records(checks: list[Any]) -> None:
    """Lines 209 and 249 both start a record of element 11, with 4.75 and 0.75; element 19 has none."""
    check = checks[1]
    if check["count"] == 20:
        check["count"] = 18
        check["mean"][0] = (20 * check["mean"][0] - 4.75 - 0.75) / 18


AMENDMENTS: dict[str, Callable[[list[Any]], None]] = {
    "joined-57-quad8": name_the_states,
    "plexus-56-781-780": count_elements_not_records,
}


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    corpus, out = map(Path, sys.argv[1:])
    # File by file, so that the copies are not read-only.
    for file in corpus.glob("*/*"):
        (out / file.parent.name).mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, out / file.relative_to(corpus))
    for case, amend in AMENDMENTS.items():
        expected = json.loads((corpus / case / "expected.json").read_text())
        amend(expected["checks"])
        (out / case / "expected.json").write_text(json.dumps(expected))


if __name__ == "__main__":
    main()
