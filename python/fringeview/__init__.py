"""Reads LS-DYNA, EnSight, FEBio, universal and ERF results into numpy.

It gives the numbers that fringeview's window shows, in the file's own units:

    import fringeview

    run = fringeview.open("run/d3plot")
    stress = run.states[-1].values("stress", component="von-mises")
    stress.ids, stress.array
    time, energy = run.curve("glstat kinetic_energy")
"""

from . import _native, _process
from ._catalogue import Field, Named, Part, Set
from ._curve import Curve, Injury
from ._errors import (
    Error,
    FileChangedError,
    FileError,
    FormatError,
    RequestError,
    ResultWarning,
)
from ._mesh import Mesh
from ._options import CurveOptions, FieldOptions
from ._run import Run, open
from ._selection import Selection
from ._state import State
from ._table import Table
from ._values import Values

__version__: str = _native.VERSION

__all__ = [
    "Curve",
    "CurveOptions",
    "Error",
    "Field",
    "FieldOptions",
    "FileChangedError",
    "FileError",
    "FormatError",
    "Injury",
    "Mesh",
    "Named",
    "Part",
    "RequestError",
    "ResultWarning",
    "Run",
    "Selection",
    "Set",
    "State",
    "Table",
    "Values",
    "open",
]

# Tracebacks, help and pickles then use the names that are promised.
for _name in __all__:
    globals()[_name].__module__ = __name__

_process.prepare()
