"""Which elements count."""

import operator
import os
from collections.abc import Iterable
from dataclasses import dataclass, fields
from types import SimpleNamespace
from typing import SupportsIndex

from ._catalogue import Part, Set
from ._options import Point, two_points


@dataclass(frozen=True, init=False)
class Selection:
    """Which elements count, and with them their nodes. An element must pass every test.

    It holds ids and names alone, so one selection serves every run of a study.

    Args:
        parts: A part or its id, or several.
        set: One of ``run.sets``, or its name. With ``view_file``, also one of the view's sets.
        elements: Ids to keep, or text such as ``"100..200,305"`` or ``"shell 7..9"``.
        blank: Ids to leave out, in the same forms.
        box: Two opposite corners. It keeps the elements whose undeformed centre is inside.
        deleted: Give deleted elements the values that the file stores for them, in place of NaN.
        view_file: Start from the parts and the elements that a saved view shows.
    """

    parts: tuple[int, ...] | None
    set: str | None
    elements: str | None
    blank: str | None
    box: tuple[tuple[float, float, float], ...] | None
    deleted: bool
    view_file: str | None

    def __init__(
        self,
        *,
        parts: Part | SupportsIndex | Iterable[Part | SupportsIndex] | None = None,
        set: Set | str | None = None,
        elements: str | SupportsIndex | Iterable[SupportsIndex] | None = None,
        blank: str | SupportsIndex | Iterable[SupportsIndex] | None = None,
        box: Iterable[Point] | None = None,
        deleted: bool = False,
        view_file: str | os.PathLike[str] | None = None,
    ) -> None:
        vars(self).update(
            parts=None if parts is None else part_ids(parts),
            set=set.name if isinstance(set, Set) else set,
            elements=_id_list(elements),
            blank=_id_list(blank) or None,
            box=None if box is None else two_points(box),
            deleted=bool(deleted),
            view_file=None if view_file is None else os.path.abspath(view_file),
        )

    def __repr__(self) -> str:
        given = ((field.name, getattr(self, field.name)) for field in fields(self))
        words = [f"{name}={value!r}" for name, value in given if value not in (None, False)]
        return f"Selection({', '.join(words)})"


def or_all(selection: Selection | None) -> SimpleNamespace:
    if selection is not None and not isinstance(selection, Selection):
        raise TypeError(f"selection must be a fringeview.Selection, not {selection!r}")
    return SimpleNamespace(**vars(selection or Selection()))


def part_ids(parts: Part | SupportsIndex | Iterable[Part | SupportsIndex]) -> tuple[int, ...]:
    listed = parts if isinstance(parts, Iterable) else [parts]
    return tuple(part.id if isinstance(part, Part) else operator.index(part) for part in listed)


def _id_list(ids: str | SupportsIndex | Iterable[SupportsIndex] | None) -> str | None:
    if ids is None or isinstance(ids, str):
        return ids
    listed = ids if isinstance(ids, Iterable) else [ids]
    return ",".join(str(operator.index(id)) for id in listed)
