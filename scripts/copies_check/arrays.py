"""VTK's arrays as numpy's, and back."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy


def from_vtk(array: Any) -> NDArray[Any]:
    return np.array(vtk_to_numpy(array))  # type: ignore[no-untyped-call]


def to_vtk(array: NDArray[Any]) -> Any:
    return numpy_to_vtk(array, deep=True)  # type: ignore[no-untyped-call]
