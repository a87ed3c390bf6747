"""Images and meshes from files."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import DTypeLike

from . import _arrays, _wirebasket
from ._image import Image
from ._mesh import Mesh
from ._watcher import Watcher


def read(
    path: str | os.PathLike[str],
    *,
    regions: str | None = None,
    alpha_array: str | None = None,
    shape: Sequence[int] | None = None,
    dtype: DTypeLike | None = None,
) -> Mesh | Image:
    """Reads a mesh or an image, in any format that the command reads.

    Parameters
    ----------
    path
        A file, or a folder of slices.
    regions
        The cell array that holds a VTK mesh's regions.
    alpha_array
        The array that holds α for each cell.
    shape, dtype
        Those of a raw file's array, as NumPy has them: x is the last axis.

    Raises
    ------
    OSError
        If the file cannot be read.

    Examples
    --------
    >>> np.save(folder / "rock.npy", np.zeros((2, 3, 4), dtype=np.uint8))
    >>> wb.read(folder / "rock.npy").shape
    (2, 3, 4)
    """
    path, raw_shape, raw_type = Path(path), _raw_shape(shape), _raw_type(dtype)
    contents = _wirebasket.read(path, raw_shape, raw_type, regions, alpha_array, [], Watcher())
    sample = _wrapped(contents, path)
    if isinstance(sample, Image) and sample.voxels.dtype.kind in "iu":
        wide = np.uint8 if sample.voxels.dtype == np.uint8 else np.int64
        return dataclasses.replace(sample, voxels=sample.voxels.astype(wide, copy=False))
    return sample


def read_for_solve(path: Path, given: list[str]) -> Mesh | Image:
    """It does not warn of what the `given` keywords settle, and labels keep their width."""
    return _wrapped(_wirebasket.read(path, None, None, None, None, given, Watcher()), path)


def remarks_on(sample: object, given: list[str]) -> list[_wirebasket.Remark]:
    """What its reader had to say, and the `given` keywords do not settle."""
    remarks: Sequence[_wirebasket.Remark] = ()
    if isinstance(sample, Mesh):
        remarks = sample._native.remarks
    elif isinstance(sample, Image):
        remarks = sample._remarks
    return [remark for remark in remarks if set(given).isdisjoint(remark["void_with"])]


def _wrapped(contents: _wirebasket.Mesh | _wirebasket.Image, path: Path) -> Mesh | Image:
    if isinstance(contents, _wirebasket.Mesh):
        return Mesh._of(contents, path.absolute())
    voxels = contents["voxels"]
    if contents["stored_type"]:
        voxels = voxels.view(_arrays.type_named(contents["stored_type"]))
    voxels = voxels.reshape(*contents["shape"][::-1], -1)
    if voxels.shape[-1] == 1:
        voxels = voxels[..., 0]
    if contents["is_single_precision"]:
        voxels = voxels.astype(np.float32)
    stated, blanked = contents["stated_spacing"], contents["blanked_label"]
    return Image(
        voxels,
        _remarks=tuple(contents["remarks"]),
        spacing=tuple(contents["spacing"][::-1]),
        stated_spacing=tuple(stated[::-1]) if stated else None,
        path=Path(path).absolute(),
        outside=None if blanked is None else (int if blanked.isdigit() else float)(blanked),
    )


def _raw_shape(shape: Sequence[int] | None) -> list[int] | None:
    if shape is None:
        return None
    counts = _arrays.integers(shape, "shape=")
    if counts.shape != (3,) or counts.min() < 1:
        raise ValueError(f"shape= must be three numbers above 0, not {shape}")
    return [int(count) for count in counts[::-1]]


def _raw_type(dtype: DTypeLike | None) -> str | None:
    return None if dtype is None else _arrays.name_of_type(np.dtype(dtype))
