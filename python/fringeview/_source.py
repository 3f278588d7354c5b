"""The open files behind a run."""

import os
from dataclasses import dataclass
from typing import Any

from . import _native
from ._errors import FileError, MissingFileError, RequestError, warn
from ._table import Columns, Table


@dataclass(frozen=True)
class Opening:
    """All that opens a run again in another process. Its paths are absolute."""

    path: str
    with_files: tuple[str, ...]
    crack_ids: str | None
    units: str | None
    define: tuple[tuple[str, str], ...]


class Source:
    """It is pickled as its opening alone, and opens the files when they are first needed."""

    def __init__(self, opening: Opening) -> None:
        self.opening = opening
        self.is_closed = False
        self.warnings: list[str] = []
        self._handle: _native.Handle | None = None
        self._summary: _native._Summary | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Source, (self.opening,)

    @property
    def is_unread(self) -> bool:
        return self._summary is None

    @property
    def handle(self) -> _native.Handle:
        if self.is_closed:
            raise RequestError(f"{self.opening.path}: the run is closed")
        return self._handle or self.open()

    @property
    def summary(self) -> "_native._Summary":
        return self._summary or self.handle.summary()

    def open(self) -> _native.Handle:
        try:
            handle = _native.Handle(self.opening)
        except FileError as error:
            if os.path.exists(self.opening.path):
                raise
            raise MissingFileError(*error.args) from None
        self._summary, self._handle = handle.summary(), handle
        self._warn_once(self._summary["warnings"])
        return handle

    def close(self) -> None:
        self.is_closed, self._handle = True, None

    def report(self, omissions: list[str] | None = None) -> None:
        """Follows each read, which may have been the first of a deck or of a curve file."""
        if handle := self._handle:
            self._warn_once(handle.later_warnings())
        warn(omissions or ())

    def columns(self, read: "_native._Table") -> Columns:
        columns, _, omissions = read
        self.report(omissions)
        return columns

    def table(self, read: "_native._Table") -> Table:
        _, notes, omissions = read
        return Table(self.columns(read), (*notes, *omissions))

    def _warn_once(self, messages: list[str]) -> None:
        new = [message for message in messages if message not in self.warnings]
        self.warnings.extend(new)
        warn(new)
