"""Curves, and their injury values."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import RequestError

if TYPE_CHECKING:
    import pandas

_Axis = NDArray[np.float64]


@dataclass(frozen=True)
class Injury:
    """The injury values of an acceleration, in g. The windows are in the curve's unit of time."""

    hic15: float
    hic36: float
    clip_3ms: float
    """The highest level that is held for 3 ms without a break. It is NaN for a shorter record."""
    hic15_window: tuple[float, float]
    hic36_window: tuple[float, float]
    clip_window: tuple[float, float]


class Curve(tuple[_Axis, _Axis]):
    """A pair of arrays, so that ``time, energy = curve`` and ``plot(*curve)`` work."""

    name: str
    """Says whose it is, which number, and what was done to it."""
    abscissa: str
    """What it runs over, such as ``time`` or ``frequency``."""
    unit: str
    """It is empty where it is not known."""
    notes: tuple[str, ...]
    """What the points leave out or assume. Each was a warning too."""
    _read: "_native._Curve"

    def __new__(cls, read: "_native._Curve") -> Self:
        curve = super().__new__(cls, (read["x"], read["y"]))
        curve.name, curve.abscissa, curve.unit = read["name"], read["abscissa"], read["unit"]
        curve.notes, curve._read = tuple(read["notes"]), read
        return curve

    @property
    def x(self) -> _Axis:
        """The places on the abscissa."""
        return self[0]

    @property
    def y(self) -> _Axis:
        """The values. NaN is a missing one."""
        return self[1]

    def injury(self) -> Injury:
        """HIC15, HIC36 and the 3 ms clip. The run must have been opened with its ``units``.

        The standards take them from a resultant acceleration under ``filter=1000``.
        """
        pulse = self._read["pulse"]
        if isinstance(pulse, str):
            raise RequestError(pulse)
        hic15, hic36, clip = _native.injury(self.name, np.column_stack(self).tolist(), *pulse)
        windows = [(start, end) for _, start, end in (hic15, hic36, clip)]
        return Injury(hic15[0], hic36[0], clip[0], *windows)

    def to_pandas(self) -> "pandas.Series[float]":
        """A Series whose index is the abscissa."""
        import pandas

        return pandas.Series(self.y, pandas.Index(self.x, name=self.abscissa), name=self.name)

    def __reduce__(self) -> tuple[Any, ...]:
        return Curve, (self._read,)

    def __repr__(self) -> str:
        unit = f" [{self.unit}]" if self.unit else ""
        span = f", {self.abscissa} {self.x[0]:.6g} to {self.x[-1]:.6g}" if len(self.x) else ""
        return f"<fringeview.Curve {self.name}{unit}: {len(self.x)} points{span}>"
