"""An image with the size of its voxels."""

from __future__ import annotations

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

if TYPE_CHECKING:
    from ._wirebasket import Remark


@dataclasses.dataclass(frozen=True, eq=False)
class Image:
    """What `read` gives for a file of voxels. It can stand wherever an array can.

    A solve takes its `spacing`, unless it is given another.
    """

    voxels: NDArray[Any] = dataclasses.field(repr=False)
    """Along z, y and x. A fourth axis holds α's components, in the order x, y, z."""
    spacing: tuple[float, ...]
    """The size of a voxel along z, y and x, as the command would take it."""
    stated_spacing: tuple[float, ...] | None = None
    """The size in the file, which `spacing="file"` chooses. A TIFF's cubes count as 1 otherwise."""
    path: Path | None = None
    outside: float | None = None
    """The label of the voxels that the file marks as invalid. A solve leaves them out."""
    _remarks: tuple[Remark, ...] = dataclasses.field(default=(), repr=False, kw_only=True)

    @property
    def shape(self) -> tuple[int, ...]:
        """That of `voxels`."""
        return self.voxels.shape

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.voxels, dtype) if copy else np.asarray(self.voxels, dtype)
