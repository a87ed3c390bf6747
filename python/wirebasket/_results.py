"""What solves on an image or a mesh give."""

from __future__ import annotations

import contextlib
import functools
import html
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _wirebasket
from ._arrays import Floats
from ._frame import Frame
from ._options import Settings
from ._watcher import Watcher

Value = TypeVar("Value")


class Summarised:
    """It prints as its figures, and then its notes."""

    notes: tuple[str, ...] = ()
    """What the reader and the solver had to say, including their warnings."""

    def _summarise(self, figures: str, remarks: list[_wirebasket.Remark]) -> None:
        self.notes = tuple(remark["text"] for remark in remarks)
        lines = [f"{'warning' if it['is_warning'] else 'note'}: {it['text']}" for it in remarks]
        self._summary = "\n".join([figures.rstrip(), *lines])

    def __repr__(self) -> str:
        return self._summary


class ByKey(dict[Any, Value]):
    """Figures under the user's own keys, with labels as numbers. The command's names work too."""

    def __init__(
        self, by_name: Iterable[tuple[str, Value]] = (), keys: Mapping[str, Any] | None = None
    ) -> None:
        self._keys: dict[str, Any] = {}
        for name, value in by_name:
            self._keys[name] = (keys or {}).get(name, _as_number(name))
            self[self._keys[name]] = value

    def __missing__(self, key: object) -> Value:
        if str(key) not in self._keys:
            raise KeyError(key)
        return self[self._keys[str(key)]]


def _as_number(name: str) -> float | str:
    """The number that the command spells in this way, or else the name."""
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            if str(kind(name)) == name != "nan":
                return kind(name)
    return name


class Result(Summarised):
    """One solve. Its fields and its report are made when they are first asked for.

    It can be pickled, as `multiprocessing` does. The copy has everything but `save`.
    """

    _MADE: tuple[str, ...] = ("u", "flux", "report", "points", "tetrahedra")

    def __init__(
        self,
        outcome: _wirebasket.Outcome,
        frame: Frame,
        threads: int | None,
        keys: Mapping[str, Any] | None = None,
    ) -> None:
        self._outcome: _wirebasket.Outcome | None = outcome
        self._keys = keys
        self._frame, self._settings = frame, Settings(threads=threads)
        self._summarise(outcome.summary(), outcome.remarks())
        self.figures: dict[str, Any] = json.loads(outcome.figures())
        """All that the command's `--json` prints, under the same keys."""
        self.converged: bool = outcome.converged()
        self.iterations: int = self.figures["iterations"]
        self.unknowns: int = self.figures["unknowns"]
        self.residual: float = self.figures["residual"]
        """‖b − A x‖ / ‖b‖. At high contrast, rounding keeps it far above the error."""
        self.energy: float = self.figures["energy"]
        """The integral of α |∇u|², with what a reaction, Robin sides and contacts add."""

    @property
    def contacts(self) -> dict[Any, dict[str, float]]:
        """Each contact's net `flow` from its first side, `gross_flow`, mean `jump` and `area`."""
        return ByKey(self.figures.get("contacts", {}).items(), self._keys)

    @functools.cached_property
    def points(self) -> Floats | None:
        """On a mesh, where each value of `u` lies: at its nodes, and then at copies on contacts."""
        flat = self._native.points()
        return None if flat is None else flat.reshape(-1, 3)

    @functools.cached_property
    def tetrahedra(self) -> NDArray[np.int64] | None:
        """The mesh's tetrahedra, by their places in `points`."""
        flat = self._native.tetrahedra()
        return None if flat is None else flat.reshape(-1, 4)

    @functools.cached_property
    def u(self) -> Floats:
        """u at each node of a mesh, or in each voxel, or with `scheme="p1"` at their corners.

        It is NaN where nothing conducts, and in pieces that were left out. On a mesh with contacts
        it has further values: see `points`.
        """
        values, shape = self._native.u(Watcher(self._settings)), self._native.shape_of_u()
        if shape is None:
            return values
        values = values.reshape(shape[::-1])
        return values if len(self._frame.axes) == 3 else np.asarray(values.mean(axis=0))

    @functools.cached_property
    def flux(self) -> Floats:
        """−α∇u in each voxel or tetrahedron. `flux[..., axis]` is its part along that axis."""
        xyz = self._native.flux(Watcher(self._settings))
        return self._frame.vectors(xyz.reshape(*self._frame.cells, 3))

    @functools.cached_property
    def report(self) -> str:
        """An HTML page with slices, the convergence and the times. A notebook shows it."""
        return self._native.report(Watcher(self._settings))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes one of the command's files.

        The extension chooses: `.vti` (voxels) or `.vtu` for all fields, `.npy` for u, or `.html`
        for the report.
        """
        path, source = Path(path), self._frame.path
        if source and source.exists() and path.exists() and path.samefile(source):
            raise ValueError(f"{path}: this would replace the input\n  choose another name for it")
        self._native.save(path, Watcher(self._settings))

    @property
    def _native(self) -> _wirebasket.Outcome:
        if self._outcome is None:
            raise ValueError("a pickled result cannot write files\n  save it where it was solved")
        return self._outcome

    def __getstate__(self) -> dict[str, Any]:
        made = {name: getattr(self, name) for name in self._MADE}
        return {**vars(self), **made, "_outcome": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # What an earlier version did not pickle is None.
        vars(self).update({"_keys": None, **dict.fromkeys(self._MADE), **state})

    def _repr_html_(self) -> str:
        # In a frame, so that the page's styles and the notebook's leave each other alone.
        style = "width: 100%; height: 40em; border: 0"
        return f'<iframe srcdoc="{html.escape(self.report)}" style="{style}"></iframe>'


class Solution(Result):
    """What `solve` gives."""

    def __init__(
        self,
        outcome: _wirebasket.Outcome,
        frame: Frame,
        threads: int | None,
        sides: Iterable[Any],
        keys: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(outcome, frame, threads, keys)
        keys = {str(side): side for side in sides}
        self.fluxes: dict[Any, float] = _rekeyed(self.figures["fluxes"], keys)
        """The total inflow through each side that has a condition."""
        self.sides: dict[Any, dict[str, float]] = _rekeyed(self.figures.get("sides", {}), keys)
        """For the same sides, the `min`, `max` and `mean` of u, and the `area`."""
        self.probes: Floats = np.array(self.figures.get("probes", []), dtype=np.float64)
        """u at each probe."""


class Drop(Result):
    """The solve for a drop of 1 along an axis, which gives a conductivity k."""

    _MADE = (*Result._MADE, "shares", "sensitivity")

    @functools.cached_property
    def shares(self) -> dict[Any, float]:
        """Each label's, region's and contact's share of the energy. They sum to 1.

        A share is d ln k / d ln α, or for a contact −d ln k / d ln R. It is NaN without a path.
        """
        return ByKey(self._native.shares(Watcher(self._settings)), self._keys)

    @functools.cached_property
    def sensitivity(self) -> Floats:
        """dk / dα in each voxel or tetrahedron. For a tensor, it is by a factor on all of it."""
        return self._native.sensitivity(Watcher(self._settings)).reshape(self._frame.cells)


class Conductivity(Drop):
    """What `conductivity` gives. Its fields are those of a drop of 1 along the axis.

    The figures of the pore space are None without `phase=`. The tortuosity and the formation factor
    are also None if no path conducts.
    """

    def __init__(
        self,
        outcome: _wirebasket.Outcome,
        frame: Frame,
        threads: int | None,
        keys: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(outcome, frame, threads, keys)
        figures = self.figures
        self.conductivity: float = figures["conductivity"]
        self.porosity: float | None = figures.get("porosity")
        self.connected_porosity: float | None = figures.get("connected_porosity")
        """The share of the volume that joins the axis's two ends."""
        self.formation_factor: float | None = figures.get("formation_factor")
        """1 / conductivity."""
        self.tortuosity: float | None = figures.get("tortuosity")
        """The tortuosity factor, porosity / conductivity."""
        self.bounds: tuple[float, float] | None = None
        """With `scheme="both"`, two values that enclose the exact conductivity."""
        if "upper_bound" in figures:
            self.bounds = figures["lower_bound"], figures["upper_bound"]


class ConductivityTensor(Summarised):
    """What `conductivity_tensor` gives. All is in the order of the array's axes."""

    def __init__(
        self,
        native: _wirebasket.TensorOutcome,
        frame: Frame,
        threads: int | None,
        keys: Mapping[str, Any] | None = None,
    ) -> None:
        self._summarise(native["summary"], native["outcomes"][0].remarks())
        self.figures: dict[str, Any] = json.loads(native["figures"])
        """All that the command's `--json` prints, under the same keys and in the order x, y, z."""
        self.converged: bool = native["converged"]
        self.porosity: float | None = self.figures.get("porosity")
        self.tensor: Floats = frame.tensor(self.figures["tensor"])
        self.upper_tensor: Floats | None = None
        """With `scheme="both"`, an upper bound, while `tensor` is a lower one."""
        if self.figures.get("upper_tensor"):
            self.upper_tensor = frame.tensor(self.figures["upper_tensor"])
        self.solutions = [
            Drop(native["outcomes"][axis], frame, threads, keys) for axis in frame.axes
        ]
        """The solve for a drop along each axis. Its `shares` are those of that diagonal entry."""
        self._names = ["xyz"[axis] for axis in frame.axes]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a file for each axis, as the command does: `u.vti` becomes `u_x.vti` and so on."""
        path = Path(path)
        for name, solution in zip(self._names, self.solutions, strict=True):
            solution.save(path.with_stem(f"{path.stem}_{name}"))

    def _repr_html_(self) -> str:
        reports = "".join(
            f"<details><summary>Along {name}</summary>{solution._repr_html_()}</details>"
            for name, solution in zip(self._names, self.solutions, strict=True)
        )
        return f"<pre>{html.escape(self._summary)}</pre>{reports}"


def _rekeyed(by_name: dict[str, Any], keys: Mapping[str, Any]) -> dict[Any, Any]:
    """Under the keys that the user gave, which may be tags."""
    return {keys.get(name, name): value for name, value in by_name.items()}
