"""From whatever a user has to the arrays that the compiled module takes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Components: TypeAlias = Literal["xyz", "zyx"]

ASYMMETRY = 1e-6
"""The asymmetry of a tensor that is put down to rounding, as a share of its largest entry."""


def real(value: object, what: str) -> NDArray[Any]:
    """An array of booleans, integers or floats, in any layout."""
    if np.ma.is_masked(value):
        raise ValueError(f"{what} has masked values\n  give them a value with its filled()")
    array = np.asarray(value)
    if array.dtype.kind not in "biuf":
        found = array.dtype if array.ndim else type(value).__name__
        raise TypeError(f"{what} must hold real numbers, not {found}")
    return array


def packed(array: NDArray[Any], dtype: type[np.generic]) -> NDArray[Any]:
    """In C order, aligned and in the machine's byte order. It is copied only if it must be."""
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED", "ENSUREARRAY"])


def floats(value: object, what: str) -> Floats:
    return packed(real(value, what), np.float64)


def number(value: object, what: str) -> float:
    array = real(value, what)
    if array.ndim:
        raise TypeError(f"{what} must be one number, not {value!r}")
    return float(array)


def integers(value: object, what: str) -> NDArray[np.int64]:
    array = real(value, what)
    with np.errstate(invalid="ignore"):
        converted = packed(array, np.int64)
    if not np.can_cast(array.dtype, np.int64) and not np.array_equal(array, converted):
        raise ValueError(f"{what} must hold whole numbers that fit 64 bits with a sign")
    return converted


def name_of_type(dtype: np.dtype[Any]) -> str:
    """As the command spells it, such as "u16be"."""
    kind = "u" if dtype.kind == "b" else dtype.kind
    return f"{kind}{8 * dtype.itemsize}{'be' if dtype.str.startswith('>') else ''}"


def type_named(name: str) -> np.dtype[Any]:
    order, bits = ">" if name.endswith("be") else "<", int(name[1:].removesuffix("be"))
    return np.dtype(f"{order}{name[0]}{bits // 8}")


class LabelSlabs:
    """An image of labels in the narrowest type that holds them, converted a slab at a time.

    The compiled module's own copy is then the only whole one, whatever the array's type and order.
    """

    COUNT = 16

    def __init__(self, array: NDArray[Any], shape: list[int]) -> None:
        self._array, self.shape = array, shape
        self._type: np.dtype[Any] = np.dtype(np.uint8)
        if not np.can_cast(array.dtype, np.uint8):
            low, high = int(array.min()), int(array.max())
            types = np.uint8, np.int8, np.uint16, np.int16, np.uint32, np.int32, np.int64
            fitting = [it for it in types if np.iinfo(it).min <= low and high <= np.iinfo(it).max]
            if not fitting:
                raise ValueError("the image must hold whole numbers that fit 64 bits with a sign")
            self._type = np.dtype(fitting[0])
        self.dtype = name_of_type(self._type)

    @property
    def slabs(self) -> Iterator[NDArray[np.uint8]]:
        for slab in np.array_split(self._array, min(self.COUNT, len(self._array))):
            yield packed(slab, self._type.type).ravel().view(np.uint8)


def tensors(value: ArrayLike, leading_axes: int, order: str | None, what: str) -> Floats:
    """Values of α with one last axis: (α), (x, y, z) or (xx, yy, zz, xy, yz, xz).

    The axes of `value` after the leading ones hold 1, 3, 6, 9 or 3 × 3 components in `order`.
    """
    array = real(value, what)
    cells, each = array.shape[:leading_axes], array.shape[leading_axes:]
    if each in ((), (1,)):
        return packed(array.reshape(*cells, 1), np.float64)
    if each not in ((3,), (6,), (9,), (3, 3)):
        raise ValueError(
            f"{what} has the shape {array.shape}\n  give α as 1, 3, 6, 9 or 3 × 3 components"
        )
    if order not in ("xyz", "zyx"):
        raise ValueError(
            f"{what} has several components, but their order is not known\n"
            '  give components="zyx" if they follow an image\'s axes, or "xyz" if x, the last '
            "axis, comes first"
        )
    if each in ((9,), (3, 3)):
        array = _upper_triangle(packed(array, np.float64).reshape(*cells, 3, 3), what)
    if order == "zyx":
        array = array[..., [2, 1, 0, 4, 3, 5][: array.shape[-1]]]
    return packed(array, np.float64)


def _upper_triangle(matrices: Floats, what: str) -> Floats:
    rows, columns = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]
    upper, lower = matrices[..., rows, columns], matrices[..., columns, rows]
    is_skew = abs(upper - lower).max(axis=-1) > ASYMMETRY * abs(upper).max(axis=-1)
    if is_skew.any():
        place = f" at {np.argwhere(is_skew)[0].tolist()}" if is_skew.ndim else ""
        raise ValueError(f"{what} is not symmetric{place}\n  give a symmetric tensor")
    return (upper + lower) / 2
