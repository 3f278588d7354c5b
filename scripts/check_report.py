#!/usr/bin/env python3
"""Open reports in headless Chromium, and check what a reader gets on screen and on paper.

    check_report.py FRINGEVIEW CORPUS [MORE]

Each page must request nothing, fit its width and print. Its numbers must be those of the commands, and names
that look like markup must stay text. It needs `chromium`, and `pdftotext` from poppler-utils.
"""

import csv
import io
import json
import math
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from report_check.browser import Browser, Visit
from report_check.hostile import MARKUP, write_hostile_run

Findings = Iterator[tuple[str, bool]]
Row = dict[str, str]

NUMBER = re.compile(r"-?\d[\d,]*\.?\d*(?:e-?\d+)?")
SHARES = {
    "Energy balance": "energy_change",
    "Hourglass energy": "hourglass_ratio",
    "Added mass": "added_mass",
}


def agrees(shown: str, exact: str | float | None, digits: int = 5) -> bool:
    """Whether the first number in a text is the exact one, rounded to so many digits."""
    found = NUMBER.search(shown)
    if exact is None or exact == "" or found is None:
        return found is None and exact in (None, "")
    value = float(found.group().replace(",", ""))
    return math.isclose(value, float(exact), rel_tol=0.51 * 10 ** (1 - digits))


@dataclass
class Program:
    binary: str
    browser: Browser
    folder: Path

    def run(self, *words: object) -> str:
        command = [self.binary, *map(str, words)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            sys.exit(f"{' '.join(command)}: {done.stderr}")
        return done.stdout

    def table(self, *words: object) -> list[Row]:
        return list(csv.DictReader(io.StringIO(self.run(*words))))

    def report(self, *words: object) -> Visit:
        page = self.folder / "report.html"
        self.run("report", *words, "-o", page)
        return self.browser.visit(page)


def column(section: dict[str, Any], heading: str, run: int = 0) -> dict[str, str]:
    """Returns the cells under a heading, by the first cell of their rows."""
    found = []
    for table in section["tables"]:
        for place, name in enumerate(table["headings"]):
            if name.startswith(heading) and not table["isFolded"]:
                found.append({row[0]: row[place] for row in table["rows"]})
    return found[run]


def page_is_sound(visit: Visit) -> Findings:
    yield f"it requests nothing {visit.requests}", not visit.requests
    yield "it has no script and no handler", not visit.page["activeParts"]
    yield "every picture decodes", not visit.page["brokenPictures"]
    yield "every link leads to a section", not visit.page["deadLinks"]
    yield f"nothing is wider than the page {visit.overflows}", not visit.overflows
    headings = ["".join(name.split()) for name in visit.sections]
    printed = "".join("".join(visit.printed_pages).split())
    yield "every section is printed", all(name in printed for name in headings)
    # The least that a page has is its number.
    yield "no page is empty", all(len(page.split()) > 3 for page in visit.printed_pages)


def summary_agrees(program: Program, visit: Visit, file: Path, run: int) -> Findings:
    info = json.loads(program.run("info", file, "--json"))
    rows = visit.sections["Model summary"]["tables"][0]["rows"]
    facts = {row[0]: row[1 + run] for row in rows}
    yield "nodes", agrees(facts["Nodes"], info["nodes"], 15)
    yield "parts", agrees(facts["Parts"], len(info["parts"]), 15)
    counts = [
        int(count.replace(",", "")) for count in NUMBER.findall(facts["Elements"])
    ]
    yield "elements", sum(counts) == sum(info["elements"].values())


def crash_agrees(program: Program, visit: Visit, file: Path, run: int) -> Findings:
    yield from summary_agrees(program, visit, file, run)

    checks = json.loads(program.run("check", file, "--json"))["checks"]
    health = visit.sections["Run health"]["tables"][0]
    verdicts = [row[run] for row in health["verdicts"]]
    yield "verdicts", verdicts == [check["verdict"] for check in checks.values()]
    figures = {row[0]: row[2 + run] for row in health["rows"]}
    for name, key in SHARES.items():
        share = checks[key]["value"]
        yield key, agrees(figures[name], None if share is None else 100 * share, 3)
    eroded = checks["eroded_elements"]["value"]
    yield "eroded elements", agrees(figures["Eroded elements"], eroded, 15)

    for name, field in [("Stress", "stress"), ("Displacement", "displacement")]:
        spot = program.table("hot-spots", file, "--field", field, "--count", 1)[0]
        glance = {row[0]: row[1 + run] for row in visit.page["glance"]["rows"]}
        yield f"the peak of {field}", agrees(glance[name], spot["value"])
        caption = visit.sections[name]["captions"][run]
        yield (
            f"its state in the picture of {field}",
            f"state {spot['state']} of" in caption,
        )
        yield "its value there", agrees(caption.split("ighest ")[1], spot["value"])

    parts = {
        row["part"]: row for row in program.table("parts", file, "--field", "stress")
    }
    for heading, key in [
        ("Highest", "value"),
        ("Internal energy", "internal_energy"),
        ("Mass", "mass"),
    ]:
        cells = column(visit.sections["Table by part"], heading, run)
        alike = [
            agrees(cell, parts.get(part, {}).get(key)) for part, cell in cells.items()
        ]
        yield f"each part's {key}", set(parts) <= set(cells) and all(alike)


def energies_agree(program: Program, visit: Visit, file: Path, owner: str) -> Findings:
    for name in ["Kinetic energy", "Internal energy"]:
        label = f"{owner} {name.lower().replace(' ', '_')}"
        values = [
            float(row[label])
            for row in program.table("history", file, "--curve", label)
        ]
        for heading, exact in [("Highest", max(values)), ("Last", values[-1])]:
            shown = column(visit.sections["Energies"], heading)[name]
            yield f"{heading.lower()} {label}", agrees(shown, exact)


def concrete(program: Program) -> Findings:
    file = Path(program.run("demo", "--write", program.folder / "beam").strip())
    visit = program.report(file)
    yield from page_is_sound(visit)
    yield from crash_agrees(program, visit, file, 0)
    yield from energies_agree(program, visit, file, "glstat")
    widest = program.table(
        "hot-spots", file, "--field", "crack_width", "--component", "widest"
    )[0]
    caption = visit.sections["Crack width"]["captions"][0]
    yield "the widest crack", agrees(caption.split("ighest ")[1], widest["value"])
    yield (
        "a movie on screen, and stills on paper",
        visit.animations == ({"gif"}, {"png"}),
    )


def two_crashes(program: Program, files: list[Path]) -> Findings:
    visit = program.report(*files)
    yield from page_is_sound(visit)
    for run, file in enumerate(files):
        yield from crash_agrees(program, visit, file, run)
    yield "the runs stand side by side", visit.sections["Stress"]["figureRows"] == 1


def flow(program: Program, file: Path) -> Findings:
    visit = program.report(file)
    yield from page_is_sound(visit)
    yield from summary_agrees(program, visit, file, 0)
    yield "it has streamlines", len(visit.sections["Streamlines"]["captions"]) == 1
    for field, name in [("U", "U, magnitude"), ("p", "p")]:
        last = program.table("range", file, "--field", field)[-1]
        for heading, key in [("Lowest", "min"), ("Highest", "max")]:
            shown = column(visit.sections["Ranges of the fields"], heading)[name]
            yield f"the {key} of {field}", agrees(shown, last[key])


def modes(program: Program, file: Path) -> Findings:
    visit = program.report(file)
    yield from page_is_sound(visit)
    shown = column(visit.sections["Modes"], "Frequency")
    exact = program.table("modes", file)
    yield (
        "frequencies",
        all(agrees(shown[row["mode"]], row["frequency"]) for row in exact),
    )
    rows = visit.sections["Modal assurance"]["tables"][0]["rows"]
    _, *matrix = csv.reader(io.StringIO(program.run("modes", file, "--mac")))
    pairs = [pair for both in zip(rows, matrix) for pair in list(zip(*both))[1:]]
    close = [abs(float(one) - float(other)) <= 0.00501 for one, other in pairs]
    yield "the MAC", len(close) == len(exact) ** 2 and all(close)


def curves(program: Program, folder: Path) -> Findings:
    visit = program.report(folder)
    yield from page_is_sound(visit)
    yield from energies_agree(program, visit, folder, "glstat")


def hostile_names(program: Program) -> Findings:
    run = write_hostile_run(program.folder)
    visit = program.report(
        run.case, run.case, "--with", run.table, "--template", run.template
    )
    yield from page_is_sound(visit)
    yield "no name became an element", not visit.page["plantedElements"]
    for place in run.places:
        yield (
            f"the {place} is there as text",
            f"{place}{MARKUP}".lower() in visit.page["text"].lower(),
        )
    yield "what a run lacks is noted", "no field" in visit.sections["Absent"]["gaps"]


def the_checks_can_fail(program: Program) -> Findings:
    page = program.folder / "careless.html"
    page.write_text(
        f"<body><p>{MARKUP}</p><p style='width: 9000px'>wide</p>", encoding="utf-8"
    )
    visit = program.browser.visit(page)
    yield "a request is seen", bool(visit.requests)
    yield "a planted element is seen", bool(visit.page["plantedElements"])
    yield "a handler is seen", bool(visit.page["activeParts"])
    yield "an overflow is seen", bool(visit.overflows)
    yield (
        "a wrong digit is seen",
        agrees("1.2346e3", 1234.56) and not agrees("1234.4", 1234.56),
    )


def main() -> int:
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    binary, corpus, more = sys.argv[1], Path(sys.argv[2]), sys.argv[3:]
    failed = 0
    with tempfile.TemporaryDirectory() as name, Browser(Path(name)) as browser:
        program = Program(binary, browser, Path(name))
        crashes = [
            corpus / "lsdyna" / case / "d3plot"
            for case in ["projectile-erosion-double-r14", "ball-double-r13"]
        ]
        cases = {
            "a careless page": the_checks_can_fail(program),
            "hostile names": hostile_names(program),
            "concrete": concrete(program),
            "two crashes": two_crashes(program, crashes),
            "flow": flow(
                program, corpus / "ensight/gold-binary-openfoam-cavity-quoted"
            ),
            "modes": modes(
                program, corpus / "universal/permas-2414-plate-modes/permas-modes.uff"
            ),
        }
        for folder in more:
            cases["curves alone"] = curves(
                program, Path(folder) / "lsdyna-curves/binout-rwforc-r13"
            )
        for case, findings in cases.items():
            outcomes = list(findings)
            faults = [what for what, holds in outcomes if not holds]
            print(f"{'FAIL' if faults else 'ok  '} {case}: {len(outcomes)} checks")
            for fault in faults:
                print(f"     not so: {fault}")
            failed += len(faults)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
