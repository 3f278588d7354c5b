"""A run and a template in which every name is markup."""

import json
from dataclasses import dataclass
from pathlib import Path

# As markup, it would ask for a file beside the page, and run a handler.
MARKUP = "'><planted><img src=planted onerror=planted()>&amp;"
# The name of a variable can have no space.
FIELD = "field</text></svg><planted>"


@dataclass
class HostileRun:
    case: Path
    table: Path
    template: Path
    # Each of these words is followed by the markup, somewhere in the inputs.
    places: list[str]


def write_hostile_run(parent: Path) -> HostileRun:
    folder = parent / f"folder{MARKUP}"
    folder.mkdir()
    files = {
        "run.case": f"FORMAT\ntype: ensight gold\nGEOMETRY\nmodel: run.geo\nVARIABLE\nscalar per node: {FIELD} run.values\n",
        "run.geo": "\n".join(
            [
                f"title{MARKUP}",
                "",
                "node id off",
                "element id off",
                "part",
                "1",
                f"part{MARKUP}",
                "coordinates",
                "3",
            ]
            + [f"{along:12.5e}" for along in [0, 1, 0, 0, 0, 1, 0, 0, 0]]
            + ["tria3", "1", "1 2 3", ""]
        ),
        "run.values": "values\npart\n1\ncoordinates\n1.0\n2.0\n3.0\n",
        "test.csv": f"time,column{MARKUP}\n0,1\n1,2\n",
        "template.toml": template_text(),
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    places = ["folder", "title", "part", "column", "heading", "words", "absent"]
    return HostileRun(
        folder / "run.case", folder / "test.csv", folder / "template.toml", places
    )


def template_text() -> str:
    def quoted(place: str) -> str:
        return json.dumps(place + MARKUP)

    return f"""version = 1
[[entries]]
kind = "standard"
[[entries]]
kind = "range"
name = {quoted("heading")}
text = {quoted("words")}
view.fringe.field = "{FIELD}"
[[entries]]
kind = "chart"
view.plot.curves = [{{ source.file = {{ owner = "", name = {quoted("column")} }} }}]
[[entries]]
kind = "view"
name = "Absent"
view.fringe.field = {quoted("absent")}
[[entries]]
kind = "summary"
name = "{"W" * 200}"
"""
