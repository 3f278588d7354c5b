"""One state of a run."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, SupportsIndex, Unpack, overload

import numpy as np

from . import _native
from ._catalogue import Field, Part
from ._errors import RequestError
from ._mesh import Mesh
from ._options import FieldOptions, Id, Point, id_texts, point, question, two_points
from ._selection import Selection, or_all, part_ids
from ._table import Table
from ._values import Values

if TYPE_CHECKING:
    import pyvista

    from ._run import Run

# A grid has its own places and no deleted cells, and the last would read every state.
_NOT_ON_A_GRID = ("coordinates", "alive", "deletion_time")


class State:
    """One time, frequency or mode. It reads nothing until asked, and can be pickled."""

    run: "Run"
    number: int
    """It counts from 1, as the window does. The undeformed mesh is 0."""

    def __init__(self, run: "Run", number: int) -> None:
        self.run = run
        self.number = number
        self._source = run._source

    @property
    def time(self) -> float:
        """Its time or frequency. That of the undeformed mesh is NaN."""
        return self._source.summary["times"][self.number - 1] if self.number else math.nan

    @property
    def label(self) -> str:
        """What else the file says of it, such as its load case. It is usually empty."""
        return self._source.summary["labels"][self.number - 1] if self.number else ""

    def values(
        self,
        field: Field | str,
        *,
        kind: str | None = None,
        selection: Selection | None = None,
        **options: Unpack[FieldOptions],
    ) -> Values:
        """Reads a field.

        A component, or a scalar, comes by default from the layer that hides none of its peaks, as
        in the window. Without a component, a vector or a tensor gives all that it stores, by
        default from layer 1. ``description`` says which.

        Args:
            field: One of ``run.fields``, or its name.
            kind: Keeps one kind of element, such as ``shell``. Kinds are never averaged together,
                so with ``average`` a node where several meet has a value only with this.
            selection: The elements that count.
            options: ``component``, ``layer``, ``average``, ``envelope``, ``axes``, ``complex``,
                ``phase`` and ``minus``; see FieldOptions.
        """
        values = self._values(field, options, kind, selection)
        self._source.report(list(values.notes))
        return values

    def mesh(self, selection: Selection | None = None) -> Mesh:
        """Reads the nodes and the elements, deleted ones included."""
        source = self._source
        arrays = source.columns(_native.mesh(source.handle, self.number, or_all(selection)))
        return Mesh(**arrays | {"positions": arrays["positions"].reshape(-1, 3)})

    def cracks(self, selection: Selection | None = None) -> Table:
        """A row for each cracked plane: id and part of its solid, width, status, nx, ny and nz.

        The status is ``softening``, ``closed`` or ``open``. A run with no crack file raises
        RequestError.
        """
        source = self._source
        return source.table(_native.cracks(source.handle, self.number, or_all(selection)))

    def probe(
        self,
        field: Field | str,
        points: Iterable[Point],
        *,
        selection: Selection | None = None,
        **options: Unpack[FieldOptions],
    ) -> Table:
        """A field at points in space: x, y, z and value, which is NaN outside the mesh."""
        asked, places = question(field, options), [point(place) for place in points]
        read = _native.probe(self._source.handle, self.number, asked, or_all(selection), places)
        return self._source.table(read)

    def line(
        self,
        field: Field | str,
        start: Point | None = None,
        end: Point | None = None,
        points: int | None = None,
        *,
        nodes: Iterable[Id] | None = None,
        edge: Part | SupportsIndex | None = None,
        section: str | None = None,
        grid_line: str | None = None,
        selection: Selection | None = None,
        **options: Unpack[FieldOptions],
    ) -> Table:
        """A field along a course, as ``fringeview line``: distance, x, y, z, value and branch.

        Args:
            start, end: The ends of a straight line.
            points: How many it has, with both ends. The default is 101.
            nodes: Go through these nodes instead, by the shortest way along edges.
            edge: Go along a part's lines instead, or round the free edges of its shells.
            section: Go where a plane such as ``"y=0.6"`` cuts shells, or else the skin of solids.
            grid_line: Go along one index of flat structured blocks, such as ``"j=1"``.
        """
        ends = [point(place) for place in (start, end) if place is not None]
        if len(ends) == 1 or (points is not None and not ends):
            raise RequestError("a straight line needs both start and end")
        course = SimpleNamespace(
            ends=ends or None,
            points=101 if points is None else max(points, 0),
            nodes=None if nodes is None else id_texts(nodes),
            edge=None if edge is None else part_ids(edge)[0],
            section=section,
            grid_line=grid_line,
        )
        asked = question(field, options)
        read = _native.line(self._source.handle, self.number, asked, or_all(selection), course)
        return self._source.table(read)

    def streamlines(
        self,
        field: Field | str,
        seeds: Iterable[Point] = (),
        *,
        seed_line: Iterable[Point] | None = None,
        seed_plane: str | None = None,
        seed_part: Part | SupportsIndex | None = None,
        seed_count: int | None = None,
        direction: str | None = None,
        length: float | None = None,
        section: str | None = None,
        selection: Selection | None = None,
    ) -> Table:
        """The lines that follow a vector, as ``fringeview streamlines``: line, time, x, y and z.

        Args:
            seeds: Points at which lines start.
            seed_line: Start lines evenly between two points.
            seed_plane: Start lines all over a plane, such as ``"x=0"``.
            seed_part: Start lines all over a part, such as an inlet.
            seed_count: How many seeds each of those three gives. The default is 20.
            direction: ``forward``, ``backward`` or ``both``.
            length: How far they run each way. By default they run until they end or close.
            section: Keep them in a plane, such as ``"z=0"``.
        """
        tracing = SimpleNamespace(
            seeds=[point(seed) for seed in seeds],
            seed_line=None if seed_line is None else two_points(seed_line),
            seed_plane=seed_plane,
            seed_part=None if seed_part is None else part_ids(seed_part)[0],
            seed_count=None if seed_count is None else max(seed_count, 0),
            direction=direction,
            length=length,
            section=section,
        )
        handle, asked = self._source.handle, question(field, {})
        read = _native.streamlines(handle, self.number, asked, or_all(selection), tracing)
        return self._source.table(read)

    def to_pyvista(
        self,
        fields: Iterable[Field | str | Values] | None = None,
        *,
        selection: Selection | None = None,
    ) -> "pyvista.UnstructuredGrid":
        """The deformed shape without its deleted elements, as a PyVista grid.

        It has the arrays ``node_id``, ``element_id`` and ``part_id``.
        ``grid.user_dict["descriptions"]`` says which number each further array is.

        Args:
            fields: Fields, or values that were read with the same selection. The default is every
                field that has values, and the von Mises value of each tensor. Values at the nodes
                of elements are then their mean at each node.
        """
        from ._pyvista import grid_of

        source = self._source
        arrays = source.columns(_native.vtk_grid(source.handle, self.number, or_all(selection)))
        if fields is None:
            return grid_of(arrays, self._usual_values(selection))
        listed = [fields] if isinstance(fields, str | Field | Values) else fields
        return grid_of(
            arrays,
            (
                field if isinstance(field, Values) else self.values(field, selection=selection)
                for field in listed
            ),
        )

    def _values(
        self,
        field: Field | str,
        options: Mapping[str, Any],
        kind: str | None,
        selection: Selection | None,
    ) -> Values:
        asked = question(field, options)
        read = _native.values(self._source.handle, self.number, asked, or_all(selection), kind)
        return Values(f"{asked.field} {asked.component}" if asked.component else asked.field, read)

    def _usual_values(self, selection: Selection | None) -> Iterator[Values]:
        for field in self.run.fields if self.number else ():
            if field.name in _NOT_ON_A_GRID:
                continue
            average = "mean" if field.location == "element_node" else None
            has_von_mises = "von-mises" in field.derived_components
            for component in [None, "von-mises"] if has_von_mises else [None]:
                options = {"component": component, "average": average}
                values = self._values(field, options, None, selection)
                if not np.isnan(values.array).all():
                    self._source.report(list(values.notes))
                    yield values

    def __eq__(self, other: object) -> bool:
        return isinstance(other, State) and (self.run, self.number) == (other.run, other.number)

    def __hash__(self) -> int:
        return hash((self.run, self.number))

    def __repr__(self) -> str:
        if not self.number:
            return "<fringeview.State 0, undeformed>"
        label = f", {self.label}" if self.label else ""
        return f"<fringeview.State {self.number}, {self.run.measure} {self.time:.6g}{label}>"


class States(Sequence[State]):
    """It makes each state on request. A list would tie a run to itself, and keep its memory."""

    def __init__(self, run: "Run", numbers: range) -> None:
        self._run = run
        self._numbers = numbers

    @overload
    def __getitem__(self, index: int) -> State: ...
    @overload
    def __getitem__(self, index: slice) -> "States": ...
    def __getitem__(self, index: int | slice) -> "State | States":
        if isinstance(index, slice):
            return States(self._run, self._numbers[index])
        if not -len(self) <= index < len(self):
            raise IndexError(f"index {index} is outside the {len(self)} states")
        return State(self._run, self._numbers[index])

    def __len__(self) -> int:
        return len(self._numbers)

    def __repr__(self) -> str:
        ends = f" from {self[0]!r} to {self[-1]!r}" if self else ""
        return f"<{len(self)} states{ends}>"
