"""The questions that can be asked of an image or a mesh."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeVar

from numpy.typing import ArrayLike

from . import _arrays, _loads, _wirebasket
from ._exceptions import NotConverged
from ._loads import Loads, Term
from ._medium import Medium, MediumKeywords, Sample, StudyKeywords, mapping, medium_of
from ._mesh import Mesh, MeshioMesh
from ._options import Settings
from ._read import read_for_solve, remarks_on
from ._results import Conductivity, ConductivityTensor, Solution
from ._watcher import Watcher

if TYPE_CHECKING:
    from typing_extensions import Unpack

Answer = TypeVar("Answer", Conductivity, ConductivityTensor, Solution)


def conductivity(
    image: Sample,
    *,
    axis: int | str = 0,
    scheme: Literal["cell", "p1", "both"] | None = None,
    sides: Literal["insulated", "periodic"] = "insulated",
    shares: bool = False,
    **keywords: Unpack[StudyKeywords],
) -> Conductivity:
    """Measures the effective conductivity along an axis, and with `phase=` the tortuosity.

    Parameters
    ----------
    image
        An array with two or three axes, a `Mesh`, a `meshio.Mesh`, or a file. Integers and booleans
        are labels. Floats are α itself, unless `phase` or `materials` is given.
    axis
        An axis of the array, or "x", "y" or "z", where x is the last axis. On a mesh, 0 is x.
    scheme
        Finite volumes ("cell", the default for images) give a lower bound, and linear elements
        ("p1") an upper one.
    sides
        What holds on the four sides along the drop.
    shares
        Whether the summary, the figures and the report have the shares, and saved files the
        sensitivity. The result's `shares` and `sensitivity` are there without it.
    phase
        The label or region that conducts, or a list of them: α is 1 there, and 0 elsewhere. A range
        of grey values is `range(60, 120)` or "60..119".
    materials
        α for each label or region, and for the rest under "default". Or "file", for the
        conductivities that an Abaqus deck states.
    alpha
        α for each tetrahedron of a mesh.
    outside
        Labels that are not part of the sample, such as the air around a core.
    contacts
        A resistance R for each pair of labels or regions, or for a mesh's inner surface. Across it,
        u jumps by R times the flux per area. `math.inf` insulates. An image then needs "cell".
    spacing
        The size of a voxel: one number, one for each axis of the array, or "file".
    components
        The order of α's components, if it has several: "xyz" or "zyx". An image must give it.
    tol, max_iterations, threads, progress, ...
        See `Options`.

    Raises
    ------
    NotConverged
        With the result so far.

    Examples
    --------
    Layers conduct by the harmonic mean across them, and by the arithmetic mean along them.

    >>> layers = np.zeros((4, 4, 4), dtype=int)
    >>> layers[2:] = 1
    >>> for axis in (0, 1):
    ...     result = wb.conductivity(layers, materials={0: 1.0, 1: 3.0}, axis=axis)
    ...     print(round(result.conductivity, 6))
    1.5
    2.0
    """
    request = Request.of(image, keywords)
    frame = request.medium.frame
    with request.watcher:
        outcome = _wirebasket.conductivity(
            request, scheme, frame.name_of(axis), sides, bool(shares)
        )
    return request.checked(
        Conductivity(outcome, frame, request.settings.threads, request.medium.keys)
    )


def conductivity_tensor(
    image: Sample,
    *,
    scheme: Literal["cell", "p1", "both"] | None = None,
    shares: bool = False,
    **keywords: Unpack[StudyKeywords],
) -> ConductivityTensor:
    """Measures the full conductivity tensor of an image that repeats along every axis.

    It takes the keywords of `conductivity`, but for `axis` and `sides`.

    Examples
    --------
    >>> layers = np.ones((4, 4, 4))
    >>> layers[2:] = 3.0
    >>> wb.conductivity_tensor(layers).tensor.diagonal().round(6).tolist()
    [1.5, 2.0, 2.0]
    """
    request = Request.of(image, keywords)
    with request.watcher:
        outcome = _wirebasket.tensor(request, scheme, bool(shares))
    frame, threads = request.medium.frame, request.settings.threads
    return request.checked(ConductivityTensor(outcome, frame, threads, request.medium.keys))


def solve(
    sample: Sample,
    *,
    dirichlet: Mapping[Any, float] | None = None,
    flux: Mapping[Any, float] | None = None,
    robin: Mapping[Any, Sequence[float]] | None = None,
    source: Term | None = None,
    reaction: Term | None = None,
    point_sources: Mapping[tuple[float, ...], float] | None = None,
    probes: Iterable[ArrayLike] = (),
    scheme: Literal["p1", "cell"] | None = None,
    **keywords: Unpack[StudyKeywords],
) -> Solution:
    """Solves −div(α∇u) + c u = f on an image or a mesh.

    A side is "xmin" to "zmax", "all", a mesh's surface by name or tag, or "label:N" for the faces
    toward the voxels of label N. Sides without a condition are insulated. Where sides overlap,
    "all" gives way to the others, `flux` to `robin`, and both to `dirichlet`.

    Parameters
    ----------
    sample
        As for `conductivity`, whose keywords for materials and for the solver apply here too.
    dirichlet
        u on each of these sides.
    flux
        The inflow per area through each of these sides.
    robin
        A pair (h, U) for each of these sides, where the inflow per area is h (U − u).
    source, reaction
        f and c: one number, a dict by label or region, or an array with a value for each cell.
    point_sources
        The total inflow at each of these points. A point in an image is in the order of its axes
        and in the unit of its spacing, from the outer corner of the first voxel.
    probes
        Points at which to report u.
    scheme
        Linear elements with u at the corners of voxels, or finite volumes with u in them. The
        default is "p1", but "cell" for an image with contacts.

    Examples
    --------
    >>> wall = np.full((2, 2, 10), 0.5)
    >>> solution = wb.solve(wall, dirichlet={"xmin": 21}, robin={"xmax": (1.0, 0)})
    >>> round(solution.fluxes["xmin"], 4), round(solution.sides["xmax"]["mean"], 4)
    (4.0, 1.0)
    """
    request = Request.of(sample, keywords)
    medium, laws = request.medium, _loads.conditions(dirichlet, flux, robin)
    loads = Loads(
        source=_loads.term(source, "source=", medium),
        reaction=_loads.term(reaction, "reaction=", medium),
        conditions=[(str(side), law) for side, law in laws.items()],
        point_sources=[
            (_loads.point(place, "a point source", medium), _arrays.number(inflow, "an inflow"))
            for place, inflow in mapping(point_sources, "point_sources").items()
        ],
        probes=[_loads.point(place, "a probe", medium) for place in probes],
    )
    with request.watcher:
        outcome = _wirebasket.solve(request, scheme, loads)
    return request.checked(
        Solution(outcome, medium.frame, request.settings.threads, laws, medium.keys)
    )


class Request(NamedTuple):
    """What every question comes with."""

    medium: Medium
    settings: Settings
    watcher: Watcher
    remarks: list[_wirebasket.Remark]

    @classmethod
    def of(cls, sample: Sample, keywords: Mapping[str, Any]) -> Request:
        of_the_medium = MediumKeywords.__annotations__
        options = {name: it for name, it in keywords.items() if name not in of_the_medium}
        settings = Settings().changed(options)
        # spacing="file" takes the file's word, so what is said about that still holds.
        given = [name for name, it in keywords.items() if it is not None]
        if isinstance(keywords.get("spacing"), str):
            given.remove("spacing")
        if isinstance(sample, str | os.PathLike):
            sample = read_for_solve(Path(sample), given)
        elif isinstance(sample, MeshioMesh):
            sample = Mesh.from_meshio(sample)
        medium = medium_of(sample, keywords)
        return cls(medium, settings, Watcher(settings), remarks_on(sample, given))

    def checked(self, result: Answer) -> Answer:
        if not result.converged:
            raise NotConverged("\n".join(self.watcher.failures) or "not converged", result)
        return result
