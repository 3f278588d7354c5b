"""Options that several methods share, and their forms for the compiled half."""

import operator
from collections.abc import Iterable, Mapping
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, SupportsFloat, SupportsIndex, TypedDict

from ._catalogue import Field
from ._errors import RequestError

if TYPE_CHECKING:
    from ._run import Run

Point = Iterable[SupportsFloat]
# Where ids repeat, "12 (2)" is the second with that id.
Id = SupportsIndex | str


class FieldOptions(TypedDict, total=False):
    """Which number of a field. An option that would have no effect raises RequestError."""

    component: str | None
    """A stored one such as ``x`` or ``xy``, or a derived one such as ``von-mises``."""
    layer: int | str | None
    """A number from 1, or ``mid``, ``inner``, ``outer``, ``max``, ``min``, ``abs-max``, ``mean``."""
    average: str | None
    """To the nodes, by ``mean``, ``mid-range``, ``difference`` or ``relative-difference``."""
    envelope: str | None
    """Each entity's ``max``, ``min``, ``time-of-max`` or ``time-of-min`` over all states."""
    axes: str | None
    """``nodes:A,B,C``, ``cylinder:X,Y,Z,DX,DY,DZ`` or ``element``."""
    complex: str | None
    """What to take of a complex field: ``real``, ``imaginary``, ``magnitude`` or ``phase``."""
    phase: float | None
    """The angle in the cycle of a complex field or of a mode, in degrees."""
    minus: "Run | None"
    """A run to subtract, matched by id and interpolated in time."""


class CurveOptions(TypedDict, total=False):
    """What is done to a curve as it is read, in this order."""

    filter: int | None
    """The class of an SAE J211 filter. Channels are filtered before anything is derived."""
    time_unit: str | None
    """``s``, ``ms`` or ``us``, for the filter, where the run was opened without ``units``."""
    derivative: bool
    integral: bool
    spectrum: str | None
    """The window of an amplitude spectrum, such as ``hann``."""


class HistoryOptions(FieldOptions, CurveOptions, total=False):
    """Both of the above."""


def question(field: Field | str, options: Mapping[str, Any]) -> SimpleNamespace:
    given = _completed(options, dict.fromkeys(FieldOptions.__annotations__))
    given.field = field.name if isinstance(field, Field) else field
    given.layer = None if given.layer is None else str(given.layer)
    given.component = None if given.component is None else str(given.component)
    if given.minus is not None:
        if not hasattr(given.minus, "states"):
            raise TypeError(f"minus must be an open run, not {given.minus!r}")
        given.minus = given.minus._source.handle
    return given


def processing(options: Mapping[str, Any]) -> SimpleNamespace:
    defaults = dict.fromkeys(CurveOptions.__annotations__)
    return _completed(options, defaults | {"derivative": False, "integral": False})


def split(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Returns a history's options for its field, and those for its curve."""
    of_curve = {name: options[name] for name in options if name in CurveOptions.__annotations__}
    return {name: options[name] for name in options if name not in of_curve}, of_curve


def point(coordinates: Point) -> tuple[float, float, float]:
    numbers = [float(number) for number in coordinates]
    if len(numbers) != 3:
        raise RequestError(f"a point has three coordinates, not {numbers}")
    return numbers[0], numbers[1], numbers[2]


def two_points(points: Iterable[Point]) -> tuple[tuple[float, float, float], ...]:
    both = tuple(map(point, points))
    if len(both) != 2:
        raise RequestError(f"expected two points, not {len(both)}")
    return both


def id_texts(ids: Iterable[Id]) -> list[str]:
    if isinstance(ids, str):
        raise TypeError(f"expected several ids, not the text {ids!r}")
    return [id if isinstance(id, str) else str(operator.index(id)) for id in ids]


def _completed(options: Mapping[str, Any], defaults: dict[str, Any]) -> SimpleNamespace:
    for name in options:
        if name not in defaults:
            raise TypeError(f"unexpected keyword argument {name!r}")
    return SimpleNamespace(**defaults | dict(options))
