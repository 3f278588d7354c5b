"""The compiled half. Options come as objects whose attributes are read."""

from collections.abc import Sequence
from types import SimpleNamespace as _Options
from typing import Any, Self, TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

from ._source import Opening

__all__ = [
    "VERSION",
    "Handle",
    "Rows",
    "cracks",
    "curve",
    "distance",
    "forces",
    "health",
    "histories",
    "hot_spots",
    "injury",
    "integrate",
    "isolate_hdf5",
    "line",
    "mesh",
    "part_table",
    "probe",
    "serve_hdf5",
    "sets",
    "streamlines",
    "values",
    "vtk_grid",
    "wait_for_jobs",
]

VERSION: str

# The columns by name, the notes and the omissions.
_Table: TypeAlias = tuple[dict[str, NDArray[Any]], list[str], list[str]]

@type_check_only
class _Field(TypedDict):
    name: str
    location: str
    components: list[str]
    derived_components: list[str]
    layers: list[str]
    is_complex: bool
    unit: str

@type_check_only
class _Summary(TypedDict):
    format: str
    title: str
    files: list[str]
    measure: str
    units: str | None
    times: list[float]
    labels: list[str]
    fields: list[_Field]
    has_cracks: bool
    warnings: list[str]

@type_check_only
class _Values(TypedDict):
    rows: Rows
    location: str
    numbers: NDArray[np.floating[Any]]
    components: list[str]
    description: str
    unit: str
    omissions: list[str]

@type_check_only
class _Curve(TypedDict):
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    name: str
    abscissa: str
    unit: str
    notes: list[str]
    pulse: tuple[float, float] | str

@final
class Handle:
    def __new__(cls, options: Opening) -> Self: ...
    def summary(self) -> _Summary: ...
    def parts(self) -> list[tuple[int, str]]: ...
    def curve_names(self) -> list[str]: ...
    def state_near(self, time: float) -> tuple[int, str | None]: ...
    def later_warnings(self) -> list[str]: ...

@final
class Rows:
    def ids(self) -> NDArray[np.int64]: ...
    def kinds(self) -> NDArray[np.str_]: ...
    def part_ids(self) -> NDArray[np.int64] | None: ...
    def node_ids(self) -> NDArray[np.int64] | None: ...

def values(
    handle: Handle, state: int, question: _Options, selection: _Options, kind: str | None
) -> _Values: ...
def mesh(handle: Handle, state: int, selection: _Options) -> _Table: ...
def vtk_grid(handle: Handle, state: int, selection: _Options) -> _Table: ...
def cracks(handle: Handle, state: int, selection: _Options) -> _Table: ...
def sets(handle: Handle) -> list[tuple[str, _Table]]: ...
def curve(handle: Handle, name: str, processing: _Options) -> _Curve: ...
def histories(
    handle: Handle,
    question: _Options,
    selection: _Options,
    subjects: _Options,
    processing: _Options,
) -> list[_Curve]: ...
def distance(
    handle: Handle, nodes: Sequence[str], component: str, axes: str | None, processing: _Options
) -> _Curve: ...
def injury(
    name: str, points: list[list[float]], seconds: float, gravities: float
) -> list[list[float]]: ...
def health(handle: Handle, limits: list[tuple[str, float]]) -> _Table: ...
def forces(handle: Handle, cut: _Options, selection: _Options, states: list[int]) -> _Table: ...
def hot_spots(
    handle: Handle, question: _Options, selection: _Options, count: int | None, lowest: bool
) -> _Table: ...
def part_table(
    handle: Handle, question: _Options | None, selection: _Options, lowest: bool
) -> _Table: ...
def probe(
    handle: Handle,
    state: int,
    question: _Options,
    selection: _Options,
    points: list[tuple[float, float, float]],
) -> _Table: ...
def line(
    handle: Handle, state: int, question: _Options, selection: _Options, course: _Options
) -> _Table: ...
def integrate(
    handle: Handle, question: _Options, selection: _Options, over: _Options, states: list[int]
) -> _Table: ...
def streamlines(
    handle: Handle, state: int, question: _Options, selection: _Options, tracing: _Options
) -> _Table: ...
def isolate_hdf5(program: str, arguments: list[str]) -> None: ...
def serve_hdf5() -> None: ...
def wait_for_jobs() -> None: ...
