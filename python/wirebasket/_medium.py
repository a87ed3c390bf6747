"""An image or a mesh with its materials, as the compiled module takes it."""

from __future__ import annotations

import dataclasses
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _wirebasket
from ._arrays import Components, Floats, LabelSlabs
from ._frame import Frame
from ._image import Image
from ._mesh import Mesh, MeshioMesh
from ._options import Options

Sample: TypeAlias = "ArrayLike | Image | Mesh | MeshioMesh | str | os.PathLike[str]"
Label: TypeAlias = "float | str | range | np.number[Any] | np.bool_"


class MediumKeywords(TypedDict, total=False):
    phase: Label | Iterable[Label] | None
    materials: Mapping[Any, ArrayLike] | Literal["file"] | None
    alpha: ArrayLike | None
    outside: Label | Iterable[Label] | None
    contacts: Mapping[Any, float] | None
    spacing: ArrayLike | Literal["file"] | None
    components: Components | None


class StudyKeywords(MediumKeywords, Options, total=False):
    """All that a solve on an image or a mesh takes."""


@dataclasses.dataclass
class Medium:
    """Shapes, sizes and components are in the order x, y, z."""

    name: str
    frame: Frame
    cells: _wirebasket.Mesh | LabelSlabs | tuple[list[int], NDArray[Any]]
    spacing: list[float] | None = None
    phases: list[str] = dataclasses.field(default_factory=list)
    materials: list[tuple[str, list[float]]] = dataclasses.field(default_factory=list)
    has_stated_materials: bool = False
    outside: list[str] = dataclasses.field(default_factory=list)
    contacts: list[tuple[list[str], float]] = dataclasses.field(default_factory=list)
    alpha: Floats | None = None
    keys: dict[str, Any] = dataclasses.field(default_factory=dict)
    """The user's own key for each material and contact, by its name in the command."""

    def label(self, label: object) -> str:
        """As the command spells it."""
        if isinstance(label, str):
            return label
        if isinstance(label, range) and label.step == 1 and label:
            return f"{label[0]}..{label[-1]}"
        if not isinstance(label, numbers.Real | np.bool_):
            raise TypeError(f"a label is a number, a name or a range with step 1, not {label!r}")
        if isinstance(label, numbers.Integral):
            return str(int(label))
        value = float(label)
        return str(int(value)) if value.is_integer() and abs(value) < 2**53 else repr(value)

    def labels(self, given: object) -> list[str]:
        if given is None:
            return []
        if isinstance(given, np.ndarray):
            given = given.tolist()
        if isinstance(given, str | range) or not isinstance(given, Iterable):
            return [self.label(given)]
        labels = [self.label(label) for label in given]
        if not labels:
            raise ValueError("a list of labels is empty\n  name at least one, or give None")
        return labels


def medium_of(sample: ArrayLike | Image | Mesh, keywords: Mapping[str, Any]) -> Medium:
    components = keywords.get("components")
    if components not in (None, "xyz", "zyx"):
        raise ValueError(f'components= must be "xyz" or "zyx", not {components!r}')

    if isinstance(sample, Mesh):
        components = components or "xyz"
        medium = _of_mesh(sample, keywords.get("alpha"), components)
    elif keywords.get("alpha") is not None:
        raise ValueError("alpha= is for a mesh\n  give α as the image itself, in floats")
    else:
        medium = _of_image(sample, components)
    medium.spacing = _spacing(sample, keywords.get("spacing"), medium.frame)
    medium.phases = medium.labels(keywords.get("phase"))
    if isinstance(keywords.get("phase"), range):
        medium.keys[medium.phases[0]] = keywords["phase"]
    medium.outside = medium.labels(keywords.get("outside"))
    if isinstance(sample, Image):
        medium.outside += medium.labels(sample.outside)
    materials = keywords.get("materials")
    if isinstance(materials, str) and materials == "file":
        medium.has_stated_materials, materials = True, None
    for label, value in mapping(materials, "materials").items():
        alpha = _arrays.tensors(value, 0, components, f"material {label!r}")
        medium.materials.append((medium.label(label), alpha.tolist()))
        medium.keys[medium.label(label)] = label
    for key, resistance in mapping(keywords.get("contacts"), "contacts").items():
        if isinstance(key, tuple) and len(key) != 2:
            raise ValueError(f"a contact is a pair of labels or regions, or a surface, not {key!r}")
        place = [medium.label(side) for side in (key if isinstance(key, tuple) else [key])]
        medium.contacts.append((place, _arrays.number(resistance, f"contacts[{key!r}]")))
        medium.keys[",".join(place)] = key
    return medium


def mapping(given: object, keyword: str) -> Mapping[Any, Any]:
    if given is not None and not isinstance(given, Mapping):
        raise TypeError(f"{keyword}= must be a dict, not {type(given).__name__}")
    return given or {}


def _of_mesh(mesh: Mesh, alpha: ArrayLike | None, components: str) -> Medium:
    frame = Frame.of_mesh(mesh._native.tetrahedron_count(), mesh.path)
    medium = Medium(mesh.path.name if mesh.path else "mesh", frame, mesh._native)
    if alpha is not None:
        if np.shape(alpha)[:1] != frame.cells:
            raise ValueError(
                f"alpha= has the shape {np.shape(alpha)}, but the mesh has {frame.cells[0]} "
                "tetrahedra\n  give α for each of them, or give it to Mesh() for each cell"
            )
        medium.alpha = _arrays.tensors(alpha, 1, components, "alpha=")
    return medium


def _of_image(image: ArrayLike | Image, components: str | None) -> Medium:
    array, path = _arrays.real(image, "the image"), None
    if isinstance(image, Image):
        components, path = "xyz", image.path
    if array.ndim < 2 or array.size == 0:
        raise ValueError(
            f"the image has the shape {array.shape}\n  give voxels along two or three axes"
        )
    shape = array.shape[:3]
    is_scalar = array.shape[3:] in ((), (1,))
    xyz = [*shape[::-1], 1][:3]
    cells: LabelSlabs | tuple[list[int], NDArray[Any]]
    if is_scalar and array.dtype.kind != "f":
        cells = LabelSlabs(array, xyz)
    elif is_scalar and array.dtype.itemsize <= 4:
        # Labels are then rounded as the voxels were, so that phase=0.1 finds them.
        cells = xyz, _arrays.packed(array, np.float32).ravel()
    else:
        cells = xyz, _arrays.tensors(array, len(shape), components, "the image").ravel()
    return Medium(path.name if path else "image", Frame.of_image(shape, path), cells)


def _spacing(sample: object, given: ArrayLike | None, frame: Frame) -> list[float] | None:
    if isinstance(given, str):
        stated = sample.stated_spacing if isinstance(sample, Image) else None
        if given != "file" or stated is None:
            raise ValueError(f"spacing={given!r} gives no voxel size here\n  give it in numbers")
        given = stated
    elif given is None and isinstance(sample, Image):
        given = sample.spacing
    if given is None:
        return None
    sizes = _arrays.floats(given, "spacing=")
    if sizes.ndim == 0:
        sizes = np.full(len(frame.axes), sizes)
    return frame.to_xyz(sizes, "spacing=", missing=1.0)
