"""A study's mesh as arrays, which are read-only and made when first asked for."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._words import counted

Indices = NDArray[np.int64]


class Mesh:
    """Nodes, cells and groups. Indices start at 0, and a cell's nodes are in code_aster's order.

    >>> study.mesh
    <souspoint.Mesh: 109 nodes; 8 SEG2, 11 SEG3, 60 QUAD4>
    """

    def __init__(self, study: _native.Study) -> None:
        self._study = study

    @cached_property
    def nodes(self) -> NDArray[np.float64]:
        """X, Y and Z of each node.

        >>> study.mesh.nodes.shape
        (109, 3)
        """
        return np.asarray(self._study.nodes())

    @cached_property
    def _blocks(self) -> list[tuple[str, _native.Array, _native.Array, _native.Array]]:
        return self._study.cells()

    @cached_property
    def cells(self) -> dict[str, Any]:
        """For each type, an array with the nodes of a cell in each row. Polygons and polyhedra are lists of arrays.

        >>> study.mesh.nodes[study.mesh.cells["QUAD4"]].shape
        (60, 4, 3)
        """
        cells: dict[str, Any] = {}
        for kind, _, nodes, sizes in self._blocks:
            size = _native.node_count(kind)
            if size is None:
                cells[kind] = np.split(np.asarray(nodes), np.cumsum(np.asarray(sizes))[:-1])
            else:
                cells[kind] = np.asarray(nodes).reshape(-1, size)
        return cells

    @cached_property
    def cell_indices(self) -> dict[str, Indices]:
        """For each row of `cells`, that cell's index among all the cells, as groups have it.

        >>> study.mesh.cell_indices["SEG2"][:3].tolist()
        [71, 72, 73]
        """
        return {kind: np.asarray(indices) for kind, indices, _, _ in self._blocks}

    @cached_property
    def cell_groups(self) -> dict[str, Indices]:
        """The indices of each group's cells.

        >>> study.mesh.cell_groups["BEAM"].tolist()
        [71, 72, 73, 74, 75, 76, 77, 78]
        """
        return {name: np.asarray(members) for name, members in self._study.groups("cells")}

    @cached_property
    def node_groups(self) -> dict[str, Indices]:
        """The indices of each group's nodes.

        >>> list(study.mesh.node_groups)
        ['INLET', 'OUTLET', 'SUPPORTS', 'TIP']
        """
        return {name: np.asarray(members) for name, members in self._study.groups("nodes")}

    @cached_property
    def cell_numbers(self) -> Indices:
        """What MAILLE is for each cell.

        >>> study.mesh.cell_numbers[:3].tolist()
        [1, 2, 3]
        """
        return np.asarray(self._study.numbers("cells"))

    @cached_property
    def node_numbers(self) -> Indices:
        """What NOEUD is for each node.

        >>> study.mesh.node_numbers[:3].tolist()
        [1, 2, 3]
        """
        return np.asarray(self._study.numbers("nodes"))

    def _counts(self) -> str:
        cells = ", ".join(f"{count:,} {kind}" for kind, count in self._study.cell_counts())
        return f"{counted(len(self.nodes), 'node')}; {cells or 'no cell'}"

    def __repr__(self) -> str:
        return f"<souspoint.Mesh: {self._counts()}>"
