"""What a run and its export are compared in."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Table = NDArray[np.float32]
# An entity's part, its dimension or NODE, and its id.
Key = tuple[int, int, int]
# A cell's key, its shape and its nodes.
Cell = tuple[Key, str, list[int]]

NODE = -1


class Mismatch(Exception):
    pass


def expect(holds: object, message: str) -> None:
    if not holds:
        raise Mismatch(message)


@dataclass
class Part:
    """One part in one step, as a reader gives it. Tables have a row an entity, and NaN where it has no value."""

    name: str
    nodes: list[Key] = field(default_factory=list)
    cells: list[Cell] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)


@dataclass
class Variable:
    """What one Gold variable should hold."""

    name: str
    field: str
    location: str
    components: list[str]
    flags: tuple[str, ...] = ()
