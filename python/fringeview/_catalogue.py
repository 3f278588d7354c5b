"""What a run has: parts, fields and sets."""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeVar, overload

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Part:
    """A group of elements that the analyst shows or hides as one."""

    id: int
    name: str
    """It is empty where neither the file nor its keyword deck has one."""


@dataclass(frozen=True)
class Field:
    """A result variable."""

    name: str
    location: str
    """What has its values: ``node``, ``element``, ``element_node`` or ``part``."""
    components: tuple[str, ...]
    """The stored ones, in order. A scalar's is ``value``."""
    derived_components: tuple[str, ...]
    """Those that can be worked out, such as ``von-mises``."""
    layers: tuple[str, ...]
    """The names of its layers or integration points. It is empty where there is one."""
    is_complex: bool
    unit: str
    """It is empty where it is not known."""


@dataclass(frozen=True, eq=False)
class Set:
    """A named set of elements, of nodes, or of both. The command line calls it a group."""

    name: str
    element_ids: NDArray[np.int64]
    kinds: NDArray[np.str_]
    """The kind of each element."""
    node_ids: NDArray[np.int64]

    def __repr__(self) -> str:
        sizes = f"{len(self.element_ids)} elements, {len(self.node_ids)} nodes"
        return f"<fringeview.Set {self.name!r}: {sizes}>"


class _HasName(Protocol):
    @property
    def name(self) -> str: ...


_Item_co = TypeVar("_Item_co", bound=_HasName, covariant=True)


class Named(Sequence[_Item_co]):
    """A sequence whose items are also found by name: ``run.fields["stress"]``.

    A number is a place in the sequence, as always in Python, and never an id.
    """

    def __init__(self, items: Iterable[_Item_co]) -> None:
        self._items = tuple(items)

    @property
    def names(self) -> tuple[str, ...]:
        """The name of each item."""
        return tuple(item.name for item in self._items)

    @overload
    def __getitem__(self, key: int | str) -> _Item_co: ...
    @overload
    def __getitem__(self, key: slice) -> "Named[_Item_co]": ...
    def __getitem__(self, key: int | str | slice) -> "_Item_co | Named[_Item_co]":
        if isinstance(key, slice):
            return Named(self._items[key])
        if not isinstance(key, str):
            return self._items[key]
        found = [item for item in self._items if item.name == key]
        if len(found) > 1:
            raise KeyError(f"{len(found)} are called {key!r}")
        if not found:
            nearest = difflib.get_close_matches(key, self.names, cutoff=0)
            raise KeyError(f"none is called {key!r}; the nearest are {nearest}")
        return found[0]

    def __contains__(self, item: object) -> bool:
        return item in (self.names if isinstance(item, str) else self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return "[" + ",\n ".join(map(repr, self._items)) + "]"
