"""Meshes from arrays, and from meshio."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _wirebasket
from ._arrays import Components, Floats
from ._watcher import Watcher

SOLIDS = {4: "tetra", 5: "pyramid", 6: "wedge", 8: "hexahedron", 10: "tetra10"}
FACES = {3: "triangle", 4: "quad", 6: "triangle6"}


@runtime_checkable
class MeshioMesh(Protocol):
    """What is read of a `meshio.Mesh`, so that meshio need not be installed."""

    points: NDArray[Any]
    cells: list[Any]
    cell_data: dict[str, list[ArrayLike]]
    cell_sets: dict[str, list[Any]]
    field_data: dict[str, Any]


@dataclasses.dataclass
class Block:
    """Cells of one kind, as meshio names it."""

    kind: str
    nodes: NDArray[np.int64]
    tags: NDArray[np.int64] | None = None
    alpha: Floats | None = None
    sets: list[tuple[str, list[int]]] = dataclasses.field(default_factory=list)


class Mesh:
    """A mesh of tetrahedra. Other solids are split into tetrahedra, without new nodes.

    Parameters
    ----------
    points
        A row of x, y and z for each node.
    cells
        A row of nodes for each cell, in VTK's order: 4 or 10 for a tetrahedron, 5 for a pyramid,
        6 for a prism or 8 for a hexahedron. For mixed kinds, use `from_meshio`.
    regions
        A tag for each cell, or for each region's name the indices or a mask of its cells.
    surfaces
        For each surface's name or tag, a row of nodes for each of its faces.
    alpha
        α for each cell, in place of materials: 1, 3, 6 or 3 × 3 components, in the order
        `components`.

    Examples
    --------
    >>> points = [[x, y, z] for x in range(3) for y, z in [(0, 0), (1, 0), (1, 1), (0, 1)]]
    >>> two_cubes = wb.Mesh(points, [range(8), range(4, 12)], surfaces={"hot": [range(4)]})
    >>> solution = wb.solve(two_cubes, dirichlet={"hot": 1, "xmax": 0})
    >>> round(solution.fluxes["hot"], 6)
    0.5
    """

    path: Path | None = None
    """The file that it was read from."""

    def __init__(
        self,
        points: ArrayLike,
        cells: ArrayLike,
        *,
        regions: ArrayLike | Mapping[str, ArrayLike] | None = None,
        surfaces: Mapping[Any, ArrayLike] | None = None,
        alpha: ArrayLike | None = None,
        components: Components = "xyz",
    ) -> None:
        solid = _block_of(cells, SOLIDS, "cells")
        if isinstance(regions, Mapping):
            solid.sets = [_set_of(name, chosen, solid) for name, chosen in regions.items()]
        elif regions is not None:
            solid.tags = _arrays.integers(_for_each_cell(regions, solid, "regions"), "regions")
        if alpha is not None:
            solid.alpha = _alpha_of(alpha, solid, components, "alpha")
        blocks = [solid]
        for name, faces in (surfaces or {}).items():
            block = _block_of(faces, FACES, f"surface {name!r}")
            if isinstance(name, str):
                block.sets = [(name, list(range(len(block.nodes))))]
            else:
                block.tags = np.full(len(block.nodes), _arrays.integers(name, "a surface's tag"))
            blocks.append(block)
        self._native = _build(points, blocks)

    @classmethod
    def from_meshio(
        cls, mesh: MeshioMesh, *, regions: str | None = None, alpha_array: str | None = None
    ) -> Mesh:
        """Converts a `meshio.Mesh`, with its physical groups and cell sets.

        `regions` and `alpha_array` name arrays of its `cell_data`. Without `regions`, the tags
        are in the array that `read` would choose, such as "gmsh:physical" or "material".

        A MED file's groups are regions and surfaces. Exodus's blocks are regions, numbered from 1
        in the file's order, since meshio keeps neither their names nor their IDs. A set of points
        is the surface between them.
        """
        blocks = [Block(it.type, _arrays.integers(it.data, "cells")) for it in mesh.cells]
        regions = regions or _region_array(mesh)
        if regions:
            for block, tags in zip(blocks, _cell_array(mesh, regions), strict=True):
                block.tags = _arrays.integers(_for_each_cell(tags, block, regions), regions).ravel()
        else:
            _tag_by_format(mesh, blocks)
        _add_med_groups(mesh, blocks)
        if alpha_array:
            values = _cell_array(mesh, alpha_array)
            for block, cells, alpha in zip(blocks, mesh.cells, values, strict=True):
                if cells.dim == 3:
                    block.alpha = _alpha_of(alpha, block, "xyz", alpha_array)

        # Gmsh's names come as field data: a tag, and the dimension of its cells.
        fields = {name: it for name, it in mesh.field_data.items() if not name.startswith("med:")}
        groups = {name: it for name, it in fields.items() if np.shape(it) == (2,)}
        groups = groups if regions else {}
        for name, members in mesh.cell_sets.items():
            if name not in groups and not name.startswith("gmsh:"):
                for block, chosen in zip(blocks, members, strict=False):
                    if chosen is not None and len(chosen):
                        block.sets.append(_set_of(name, chosen, block))
        region_names, surface_names = (
            [(int(tag), name) for name, (tag, dimension) in groups.items() if dimension == wanted]
            for wanted in (3, 2)
        )
        taken = {name for _, name in surface_names}
        for block, cells in zip(blocks, mesh.cells, strict=True):
            taken.update(name for name, _ in block.sets if cells.dim == 2)
        point_sets = [(name, it) for name, it in _point_sets(mesh).items() if name not in taken]
        return cls._of(_build(mesh.points, blocks, region_names, surface_names, point_sets))

    @classmethod
    def _of(cls, native: _wirebasket.Mesh, path: Path | None = None) -> Mesh:
        mesh = cls.__new__(cls)
        mesh._native, mesh.path = native, path
        return mesh

    @functools.cached_property
    def points(self) -> Floats:
        """A row of x, y and z for each node. A solution's `u` has one value for each."""
        return _read_only(self._native.points().reshape(-1, 3))

    @functools.cached_property
    def tetrahedra(self) -> NDArray[np.int64]:
        """A row of four nodes for each tetrahedron. A solution's `flux` has one row for each."""
        return _read_only(self._native.tetrahedra().reshape(-1, 4))

    @property
    def regions(self) -> list[int | str]:
        """The name of each region, or else its tag."""
        return [name or tag for tag, name in self._native.regions()]

    @property
    def surfaces(self) -> list[int | str]:
        """The name of each surface, or else its tag."""
        return [name or tag for tag, name in self._native.surfaces()]

    def __repr__(self) -> str:
        count = self._native.tetrahedron_count()
        return f"<Mesh of {count} tetrahedra, regions {self.regions}, surfaces {self.surfaces}>"


def _build(
    points: ArrayLike,
    blocks: list[Block],
    region_names: Sequence[tuple[int, str]] = (),
    surface_names: Sequence[tuple[int, str]] = (),
    point_sets: Sequence[tuple[str, list[int]]] = (),
) -> _wirebasket.Mesh:
    rows = _arrays.floats(points, "points")
    if rows.shape[1:] == (2,):
        raise ValueError(
            f"points has the shape {rows.shape}, so the mesh is two-dimensional\n"
            "  extrude it to one layer of prisms or hexahedra"
        )
    if rows.shape[1:] != (3,):
        raise ValueError(
            f"points has the shape {rows.shape}\n  give a row of x, y and z for each node"
        )
    return _wirebasket.mesh_of_blocks(
        rows, blocks, region_names, surface_names, point_sets, Watcher()
    )


def _block_of(cells: ArrayLike, kinds: dict[int, str], what: str) -> Block:
    nodes = _arrays.integers(cells, what)
    if nodes.ndim != 2 or nodes.shape[1] not in kinds:
        counts = " or ".join(map(str, kinds))
        raise ValueError(
            f"{what} has the shape {nodes.shape}\n  give a row of {counts} nodes for each cell"
        )
    return Block(kinds[nodes.shape[1]], nodes)


def _for_each_cell(values: ArrayLike, block: Block, what: str) -> NDArray[Any]:
    array = _arrays.real(values, what)
    if array.shape[:1] != block.nodes.shape[:1]:
        raise ValueError(
            f"{what} has the shape {array.shape}, but there are {len(block.nodes)} cells\n"
            "  give one value for each cell"
        )
    return array


def _alpha_of(values: ArrayLike, block: Block, components: str, what: str) -> Floats:
    return _arrays.tensors(_for_each_cell(values, block, what), 1, components, what)


def _set_of(name: str, chosen: ArrayLike, block: Block) -> tuple[str, list[int]]:
    what = f"region {name!r}"
    cells = _arrays.real(chosen, what)
    if cells.dtype == bool:
        cells = np.flatnonzero(_for_each_cell(cells, block, what))
    return str(name), _arrays.integers(cells, what).ravel().tolist()


def _region_array(mesh: MeshioMesh) -> str | None:
    return next(filter(_wirebasket.looks_like_regions, mesh.cell_data), None)


def _tag_by_format(mesh: MeshioMesh, blocks: list[Block]) -> None:
    """Tags the cells by Exodus's blocks, or by MED's families if those have no groups."""
    # Only meshio's reader of Exodus leaves a list of records.
    if isinstance(getattr(mesh, "info", None), list):
        for number, block in enumerate(blocks, 1):
            block.tags = np.full(len(block.nodes), number, np.int64)
    elif "cell_tags" in mesh.cell_data and not _med_groups(mesh, "cell_tags"):
        for block, tags in zip(blocks, mesh.cell_data["cell_tags"], strict=True):
            block.tags = _arrays.integers(tags, "cell_tags").ravel()


def _med_groups(mesh: MeshioMesh, kind: str) -> dict[str, list[int]]:
    """The families in each group. MED gives a cell or a point one family, and that its groups."""
    groups: dict[str, list[int]] = {}
    for family, names in getattr(mesh, kind, {}).items():
        for name in names:
            groups.setdefault(name, []).append(family)
    return groups


def _add_med_groups(mesh: MeshioMesh, blocks: list[Block]) -> None:
    for name, families in _med_groups(mesh, "cell_tags").items():
        for block, tags in zip(blocks, mesh.cell_data.get("cell_tags", []), strict=False):
            if (chosen := np.isin(tags, families)).any():
                block.sets.append(_set_of(name, chosen, block))


def _point_sets(mesh: MeshioMesh) -> dict[str, list[int]]:
    sets = {name: it for name, it in getattr(mesh, "point_sets", {}).items() if name}
    tags = getattr(mesh, "point_data", {}).get("point_tags", [])
    for name, families in _med_groups(mesh, "point_tags").items():
        sets[name] = np.flatnonzero(np.isin(tags, families))
    return {name: _arrays.integers(it, name).ravel().tolist() for name, it in sets.items()}


def _cell_array(mesh: MeshioMesh, name: str) -> list[ArrayLike]:
    if name not in mesh.cell_data:
        known = list(mesh.cell_data)
        raise ValueError(f"the mesh has no cell array {name!r}\n  choose one of {known}")
    return list(mesh.cell_data[name])


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Changing it would not change the mesh."""
    array.flags.writeable = False
    return array
