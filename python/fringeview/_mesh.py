"""The nodes and the elements of one state."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Mesh:
    """The chosen nodes and elements of one state. Its rows are those of the state's values.

    The nodes of element ``i`` are the rows ``connectivity[offsets[i]:offsets[i + 1]]``: its
    corners, then the nodes on its edges, then those inside. A polyhedron has the nodes of its
    faces, one face after another.
    """

    node_ids: NDArray[np.int64]
    positions: NDArray[np.float64]
    """x, y and z of each node in this state. A mode's shape has no size, and moves none."""
    element_ids: NDArray[np.int64]
    kinds: NDArray[np.str_]
    """``solid``, ``thick_shell``, ``shell``, ``beam`` or ``point``."""
    part_ids: NDArray[np.int64]
    shapes: NDArray[np.str_]
    """Such as ``line``, ``quad``, ``tetrahedron``, ``hexahedron`` or ``polyhedron``."""
    alive: NDArray[np.bool_]
    """It is false for the elements that the solver has deleted."""
    offsets: NDArray[np.int64]
    connectivity: NDArray[np.int64]
    face_sizes: NDArray[np.int64]
    """How many nodes each face has, for all polyhedra in turn."""

    def __repr__(self) -> str:
        kinds, counts = np.unique(self.kinds, return_counts=True)
        sizes = [f"{len(self.node_ids)} nodes"]
        sizes += [f"{count} {kind}" for kind, count in zip(kinds, counts)]
        if deleted := np.count_nonzero(~self.alive):
            sizes.append(f"of which {deleted} deleted")
        return f"<fringeview.Mesh {', '.join(sizes)}>"
