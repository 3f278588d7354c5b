"""A run, and all that goes through its states."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import Any, Self, SupportsIndex, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._catalogue import Field, Named, Part, Set
from ._curve import Curve
from ._errors import RequestError, warn
from ._options import (
    CurveOptions,
    FieldOptions,
    HistoryOptions,
    Id,
    Point,
    id_texts,
    processing,
    question,
    split,
)
from ._options import point as as_point
from ._selection import Selection, or_all, part_ids
from ._source import Opening, Source
from ._state import State, States
from ._table import Table

_FilePath = str | os.PathLike[str]


def open(
    path: _FilePath,
    *,
    with_files: Iterable[_FilePath] = (),
    units: str | None = None,
    define: Mapping[str, str] | None = None,
    crack_ids: str | None = None,
) -> "Run":
    """Opens a result file, or the one run in a folder. It reads the mesh, and no state yet.

    Args:
        path: The format is recognised by content.
        with_files: Files that belong to the run but are not found by name, such as a binout, a
            keyword deck or a table of test data.
        units: The file's system: ``m-s-kg``, ``mm-s-t``, ``mm-ms-kg``, ``mm-ms-g``, ``cm-us-g``
            or ``in-s-lbf``. It labels numbers and converts none. Filters and injury values use it.
        define: Fields of your own, such as ``{"usage": "stress.von_mises / 355"}``.
        crack_ids: How a crack file names its elements, ``internal`` or ``user``. The default is
            the reading that fits.
    """
    files = [with_files] if isinstance(with_files, str | os.PathLike) else with_files
    opening = Opening(
        path=os.fspath(Path(path).absolute()),
        with_files=tuple(os.fspath(Path(file).absolute()) for file in files),
        crack_ids=crack_ids,
        units=units,
        define=tuple((define or {}).items()),
    )
    source = Source(opening)
    source.open()
    return Run(source)


class Run:
    """An open run, from ``fringeview.open``. Any number of threads may read it at once.

    It is pickled as its path and options, and opens its files again where it is first used.
    """

    def __init__(self, source: Source) -> None:
        self._source = source

    @property
    def path(self) -> Path:
        """What was opened."""
        return Path(self._source.opening.path)

    @property
    def files(self) -> tuple[Path, ...]:
        """The files that it is read from."""
        return tuple(map(Path, self._source.summary["files"]))

    @property
    def format(self) -> str:
        """The format's name, as ``fringeview info`` prints it."""
        return self._source.summary["format"]

    @property
    def title(self) -> str:
        """It is empty where the file has none."""
        return self._source.summary["title"]

    @property
    def units(self) -> str | None:
        """The system of units that was declared, or that the file states."""
        return self._source.summary["units"]

    @property
    def measure(self) -> str:
        """What ``times`` are, such as ``time`` or ``frequency``."""
        return self._source.summary["measure"]

    @property
    def times(self) -> NDArray[np.float64]:
        """The time or frequency of each state."""
        return np.array(self._source.summary["times"], np.float64)

    @property
    def has_cracks(self) -> bool:
        """Whether it has a crack file."""
        return self._source.summary["has_cracks"]

    @property
    def warnings(self) -> list[str]:
        """What was wrong with the files that have been read so far. Each was a warning too."""
        if self._source.is_unread:
            self._source.open()
        return list(self._source.warnings)

    @property
    def states(self) -> Sequence[State]:
        """The states, indexed as Python does. ``state.number`` counts from 1."""
        count = len(self._source.summary["times"])
        return States(self, range(1, count + 1))

    @property
    def undeformed(self) -> State:
        """State 0, which has the mesh and no results."""
        return State(self, 0)

    def state_at(self, time: float) -> State:
        """The state that is nearest to a time or a frequency. It warns of one outside the run."""
        if not math.isfinite(time):
            raise RequestError(f"{time} is no time")
        number, warning = self._source.handle.state_near(time)
        warn([warning] if warning else ())
        return State(self, number)

    @cached_property
    def fields(self) -> Named[Field]:
        """The file's fields, then those that are worked out."""
        return Named(
            Field(
                name=field["name"],
                location=field["location"],
                components=tuple(field["components"]),
                derived_components=tuple(field["derived_components"]),
                layers=tuple(field["layers"]),
                is_complex=field["is_complex"],
                unit=field["unit"],
            )
            for field in self._source.summary["fields"]
        )

    @cached_property
    def parts(self) -> Named[Part]:
        """The parts, in the file's order."""
        parts = self._source.handle.parts()
        self._source.report()
        return Named(Part(id, name) for id, name in parts)

    @cached_property
    def sets(self) -> Named[Set]:
        """The named sets of the file, or of the keyword deck beside it."""
        sets = _native.sets(self._source.handle)
        self._source.report()
        return Named(Set(name, **columns) for name, (columns, _, _) in sets)

    @cached_property
    def curves(self) -> tuple[str, ...]:
        """The names of the curves in the file and beside it, such as binout's."""
        names = self._source.handle.curve_names()
        self._source.report()
        return tuple(names)

    def curve(self, name: str, **options: Unpack[CurveOptions]) -> Curve:
        """Reads one of ``curves``, or a resultant such as ``"nodout 5 resultant_acceleration"``."""
        return self._curve(_native.curve(self._source.handle, name, processing(options)))

    def history(
        self,
        field: Field | str,
        *,
        node: Id | None = None,
        element: Id | None = None,
        part: Part | SupportsIndex | None = None,
        point: Point | None = None,
        statistic: str | None = None,
        selection: Selection | None = None,
        **options: Unpack[HistoryOptions],
    ) -> Curve:
        """A field over all states at one node, element, part or point. See ``histories``."""
        curves = self.histories(
            field,
            nodes=() if node is None else [node],
            elements=() if element is None else [element],
            parts=() if part is None else [part],
            points=() if point is None else [point],
            statistic=statistic,
            selection=selection,
            **options,
        )
        if len(curves) != 1:
            names = "; ".join(curve.name for curve in curves)
            raise RequestError(f"there are {len(curves)} curves, which histories() gives: {names}")
        return curves[0]

    def histories(
        self,
        field: Field | str,
        *,
        nodes: Iterable[Id] = (),
        elements: Iterable[Id] = (),
        parts: Iterable[Part | SupportsIndex] = (),
        points: Iterable[Point] = (),
        statistic: str | None = None,
        selection: Selection | None = None,
        **options: Unpack[HistoryOptions],
    ) -> list[Curve]:
        """A field over all states, as ``fringeview history``. The default layer is ``max``.

        Args:
            nodes: For values at the nodes of elements, each element there gives a curve.
            elements: Elements of several kinds that share an id each give a curve.
            parts: Each gives its ``statistic``.
            points: They stand still in space.
            statistic: ``max``, which is the default, ``min``, ``mean`` or ``weighted-mean``.
            options: See FieldOptions and CurveOptions.
        """
        subjects = SimpleNamespace(
            nodes=id_texts(nodes),
            elements=id_texts(elements),
            parts=part_ids(parts),
            points=[as_point(place) for place in points],
            statistic=statistic,
        )
        if not (subjects.nodes or subjects.elements or subjects.parts or subjects.points):
            raise RequestError("a history needs a node, an element, a part or a point")
        of_field, of_curve = split(options)
        asked, steps = question(field, of_field), processing(of_curve)
        read = _native.histories(self._source.handle, asked, or_all(selection), subjects, steps)
        return [self._curve(curve) for curve in read]

    def distance(
        self,
        node: Id,
        other: Id,
        component: str = "length",
        *,
        axes: str | None = None,
        **options: Unpack[CurveOptions],
    ) -> Curve:
        """The distance between two nodes: its ``length``, ``x``, ``y``, ``z`` or ``change``."""
        ends, steps = id_texts([node, other]), processing(options)
        return self._curve(_native.distance(self._source.handle, ends, component, axes, steps))

    def health(self, limits: Mapping[str, float] | None = None) -> Table:
        """Whether the run is sound, as ``fringeview check``.

        Each check has its value, limit and verdict (``pass``, ``fail`` or ``unknown``), the part,
        entity and time where it is worst, and its basis.

        Args:
            limits: Other limits, such as ``{"hourglass_ratio": 0.05}``.
        """
        return self._source.table(_native.health(self._source.handle, [*(limits or {}).items()]))

    def forces(
        self,
        section: str,
        *,
        moves_with: str | None = None,
        axes: str | None = None,
        states: State | Iterable[State] | None = None,
        selection: Selection | None = None,
    ) -> Table:
        """What goes through a plane, as ``fringeview forces``: area, fx, fy, fz, mx, my and mz.

        Args:
            section: The plane, as ``"x=100"`` or ``"1,1,0=5"``. Tension is positive along its
                normal, and moments are about the cut's centroid.
            moves_with: ``"material"`` or ``"nodes:A,B,C"``. By default it is fixed in space.
            axes: ``"nodes:A,B,C"`` gives the components in axes that ride on three nodes.
            states: Some of ``run.states``. The default is all.
        """
        cut = SimpleNamespace(section=section, moves_with=moves_with, axes=axes)
        read = _native.forces(self._source.handle, cut, or_all(selection), self._numbers(states))
        return self._source.table(read)

    def integrate(
        self,
        field: Field | str,
        *,
        section: str | None = None,
        boundary: bool = False,
        grid_surface: str | None = None,
        force: bool = False,
        about: Point | None = None,
        states: State | Iterable[State] | None = None,
        selection: Selection | None = None,
        **options: Unpack[FieldOptions],
    ) -> Table:
        """A field's integral in each state, as ``fringeview integrate``.

        The columns are state, time, measure, integral and mean. A vector on a surface has its flux.

        Args:
            section: Integrate over the cut of a plane, such as ``"x=100"``.
            boundary: Integrate over the outer faces of solids, or the free edges of shells.
            grid_surface: Integrate over one index of structured blocks, such as ``"k=1"``.
            force: Take the field for a pressure, and add its force and its moment.
            about: The point that the moment is about. The default is the origin.
            states: Some of ``run.states``. The default is all.
        """
        over = SimpleNamespace(
            section=section,
            boundary=boundary,
            grid_surface=grid_surface,
            force=force,
            about=None if about is None else as_point(about),
        )
        asked, numbers = question(field, options), self._numbers(states)
        read = _native.integrate(self._source.handle, asked, or_all(selection), over, numbers)
        return self._source.table(read)

    def hot_spots(
        self,
        field: Field | str,
        *,
        count: int | None = None,
        per_part: bool = False,
        lowest: bool = False,
        selection: Selection | None = None,
        **options: Unpack[FieldOptions],
    ) -> Table:
        """The entities with the worst values of the whole run, as ``fringeview hot-spots``.

        Args:
            count: How many to list, up to 1000. The default is 10.
            per_part: List each part's worst value instead.
            lowest: Look for the lowest values, by default in the lowest layer.
        """
        if count is not None and (per_part or not 1 <= count <= 1000):
            raise RequestError("count must be 1 to 1000, and does not go with per_part")
        asked, most = question(field, options), None if per_part else count or 10
        read = _native.hot_spots(self._source.handle, asked, or_all(selection), most, lowest)
        return self._source.table(read)

    def part_table(
        self,
        field: Field | str | None = None,
        *,
        lowest: bool = False,
        selection: Selection | None = None,
        **options: Unpack[FieldOptions],
    ) -> Table:
        """Each part's energy, mass, erosion and a field's worst value, as ``fringeview parts``."""
        if field is None and (lowest or options):
            raise RequestError("the options would have no effect: there is no field")
        asked = None if field is None else question(field, options)
        read = _native.part_table(self._source.handle, asked, or_all(selection), lowest)
        return self._source.table(read)

    def close(self) -> None:
        """Lets go of the files. What has been read stays valid."""
        self._source.close()

    def _curve(self, read: "_native._Curve") -> Curve:
        self._source.report(read["notes"])
        return Curve(read)

    def _numbers(self, states: State | Iterable[State] | None) -> list[int]:
        if states is None:
            states = self.states or [self.undeformed]
        numbers = []
        for state in states if isinstance(states, Iterable) else [states]:
            if not isinstance(state, State):
                raise TypeError(f"states must be taken from run.states, and {state!r} is not")
            if state._source.opening != self._source.opening:
                raise RequestError(f"{state!r} is a state of another run")
            numbers.append(state.number)
        return numbers

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        return Run, (self._source,)

    def __repr__(self) -> str:
        if self._source.is_closed or self._source.is_unread:
            status = "closed" if self._source.is_closed else "not read yet"
            return f"<fringeview.Run {self.path}, {status}>"
        times, title = self.times, f", {self.title!r}" if self.title else ""
        span = f", {self.measure} {times[0]:.6g} to {times[-1]:.6g}" if len(times) else ""
        return (
            f"<fringeview.Run {self.path}: {self.format}{title}\n"
            f"  {len(times)} states{span}\n"
            f"  fields: {', '.join(self.fields.names)}>"
        )
