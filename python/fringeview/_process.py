"""What the module arranges with its process, once."""

import os
import shutil
import sys
from pathlib import Path

from . import _native

# It loads the compiled half alone, and so needs neither numpy nor the search path. Ctrl-C at a
# terminal reaches it too, and is the business of its parent.
_HELPER = """
import signal, sys
from importlib.util import module_from_spec, spec_from_file_location
signal.signal(signal.SIGINT, signal.SIG_IGN)
spec = spec_from_file_location("_native", sys.argv[1])
native = module_from_spec(spec)
spec.loader.exec_module(native)
native.serve_hdf5()
"""


def prepare() -> None:
    if interpreter := _interpreter():
        _native.isolate_hdf5(interpreter, ["-I", "-S", "-c", _HELPER, _native.__file__])
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(before=_native.wait_for_jobs)


def _interpreter() -> str | None:
    """In a program that embeds Python, sys.executable may be that program."""
    if Path(sys.executable or "").name.lower().startswith("python"):
        return sys.executable
    return shutil.which("python3") or shutil.which("python")
