"""Tables of results."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas

Columns = dict[str, NDArray[Any]]

_ROWS_SHOWN = 12
_LONGEST_CELL = 40


class Table:
    """Named columns of one length. ``table["fx"]`` is a numpy array, and ``len`` counts rows.

    A missing number is NaN, so a column of ids that has gaps is one of floats.
    """

    notes: tuple[str, ...]
    """What the figures rest on, and what was left out."""

    def __init__(self, columns: Columns, notes: tuple[str, ...] = ()) -> None:
        self._columns = columns
        self.notes = notes

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns."""
        return tuple(self._columns)

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._columns:
            raise KeyError(f"no column {name!r}; there are {', '.join(self._columns)}")
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(next(iter(self._columns.values()), ()))

    def rows(self) -> list[dict[str, Any]]:
        """Each row as a dict of plain Python values."""
        lists = [column.tolist() for column in self._columns.values()]
        return [dict(zip(self._columns, row)) for row in zip(*lists)]

    def to_pandas(self) -> "pandas.DataFrame":
        """The table as a DataFrame, with its notes in ``attrs["notes"]``."""
        import pandas

        frame = pandas.DataFrame(self._columns)
        frame.attrs["notes"] = list(self.notes)
        return frame

    def __repr__(self) -> str:
        texts = [_column_text(name, cells) for name, cells in self._columns.items()]
        lines = ["  ".join(row).rstrip() for row in zip(*texts)]
        if len(self) > _ROWS_SHOWN:
            lines.append(f"... {len(self)} rows in all")
        return "\n".join(lines + [f"note: {note}" for note in self.notes])


def _column_text(name: str, cells: NDArray[Any]) -> list[str]:
    texts = [name, *map(_cell_text, cells[:_ROWS_SHOWN].tolist())]
    width = max(map(len, texts))
    align = str.ljust if cells.dtype.kind == "U" else str.rjust
    return [align(text, width) for text in texts]


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        # Ids in a column with gaps keep all their digits.
        return f"{cell:.12g}" if cell.is_integer() else f"{cell:.6g}"
    text = str(cell)
    return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 3] + "..."
