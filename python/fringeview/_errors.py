"""Exceptions and warnings."""

import sys
import warnings
from collections.abc import Iterable


class Error(Exception):
    """The base of all of fringeview's exceptions."""


class FileError(Error, OSError):
    """The system could not read a file."""


class MissingFileError(FileError, FileNotFoundError):
    """There is nothing at the path that was to be opened."""


class FileChangedError(FileError):
    """A file was cut, replaced or removed while its run was open. Open the run again."""


class FormatError(Error, ValueError):
    """A file is damaged, or in a format that is not read. The text names the file and the place."""


class RequestError(Error, ValueError):
    """The run lacks what was asked for, or an option makes no sense for it."""


class ResultWarning(UserWarning):
    """Something is wrong with a file, or was left out of a result."""


def warn(messages: Iterable[str]) -> None:
    """Each warning points at the line that called into this package."""
    for message in messages:
        warnings.warn(message, ResultWarning, stacklevel=_level_of_caller())


def _level_of_caller() -> int:
    # A cached property is called through functools.
    inner = (__package__, "functools")
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] in inner:
        level, frame = level + 1, frame.f_back
    return level
