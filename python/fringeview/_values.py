"""One field in one state."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native

if TYPE_CHECKING:
    import pandas

_LISTED_ON_REQUEST = ("ids", "kinds", "part_ids", "node_ids")


class Values:
    """One field in one state: a row for each chosen entity, in the file's order and units.

    A deleted element keeps its row, with NaN, so the rows of all states of one mesh line up with
    each other and with ``state.mesh()``. The arrays are its own, and outlive the run.
    """

    name: str
    """The field's name, followed by the component if one was asked for."""
    array: NDArray[np.floating[Any]]
    """A number for each row, or a column for each stored component. NaN is a missing value."""
    components: tuple[str, ...]
    location: str
    """What the rows are of: ``node``, ``element``, ``element_node`` or ``part``."""
    description: str
    """Says which number it is, with its layer, averaging and axes."""
    unit: str
    """It is empty where it is not known."""
    notes: tuple[str, ...]
    """Why values are missing. Each was a warning too."""

    def __init__(self, name: str, read: "_native._Values") -> None:
        self.name = name
        self.components = tuple(read["components"])
        width = len(self.components)
        self.array = read["numbers"] if width == 1 else read["numbers"].reshape(-1, width)
        self.location = read["location"]
        self.description = read["description"]
        self.unit = read["unit"]
        self.notes = tuple(read["omissions"])
        self._rows = read["rows"]

    @cached_property
    def ids(self) -> NDArray[np.int64]:
        """The user's id for each row. A value at a node of an element has the element's."""
        return self._rows.ids()

    @cached_property
    def kinds(self) -> NDArray[np.str_]:
        """What each row is of, such as ``node`` or ``shell``. Two kinds may share an id."""
        return self._rows.kinds()

    @cached_property
    def part_ids(self) -> NDArray[np.int64] | None:
        """The part of each row. Nodes have none, since they may lie in several."""
        return self._rows.part_ids()

    @cached_property
    def node_ids(self) -> NDArray[np.int64] | None:
        """The node of each row, for values at the nodes of elements."""
        return self._rows.node_ids()

    def to_pandas(self) -> "pandas.DataFrame":
        """A DataFrame of kind, id, part and node where there are any, and each component."""
        import pandas

        owners = {"kind": self.kinds, "id": self.ids, "part": self.part_ids, "node": self.node_ids}
        known = {name: column for name, column in owners.items() if column is not None}
        numbers = pandas.DataFrame(self.array, columns=list(self.components))
        frame = pandas.concat([pandas.DataFrame(known), numbers], axis=1)
        frame.attrs.update(description=self.description, unit=self.unit, notes=list(self.notes))
        return frame

    def __len__(self) -> int:
        return len(self.array)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.array, dtype) if copy else np.asarray(self.array, dtype)

    def __getstate__(self) -> dict[str, Any]:
        listed = {name: getattr(self, name) for name in _LISTED_ON_REQUEST}
        return {name: value for name, value in vars(self).items() if name != "_rows"} | listed

    def __repr__(self) -> str:
        present = self.array[~np.isnan(self.array)]
        span = (
            f"{present.min():.6g} to {present.max():.6g} {self.unit}" if present.size else "all NaN"
        )
        columns = f" of {' '.join(self.components)}" if self.array.ndim > 1 else ""
        rows = f"{len(self)} {self.location} rows{columns}"
        return f"<fringeview.Values {self.description}: {rows}, {span.rstrip()}>"
