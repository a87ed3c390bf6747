"""The compiled module, from crates/python. Arguments typed `object` are read by attribute."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from ._matrix import CompressedRows

VERSION: str
MOST_THREADS: int

class Remark(TypedDict):
    text: str
    is_warning: bool
    void_with: list[str]

class Solved(TypedDict):
    x: NDArray[np.float64]
    iterations: int
    converged: bool
    limited_by_rounding: bool
    is_doubtful: bool
    residual: float
    imbalance: float
    note: str | None

class MatrixSolver:
    levels: list[int]
    def __init__(self, rows: CompressedRows, keywords: object, watcher: object) -> None: ...
    def updated(self, rows: CompressedRows, keywords: object, watcher: object) -> MatrixSolver: ...
    def rows(self) -> CompressedRows: ...
    def solve(
        self,
        loads: list[NDArray[np.float64]],
        guesses: list[NDArray[np.float64]],
        keywords: object,
        watcher: object,
    ) -> list[Solved]: ...
    def precondition(
        self, residual: NDArray[np.float64], watcher: object
    ) -> NDArray[np.float64]: ...

class Mesh:
    remarks: list[Remark]
    def points(self) -> NDArray[np.float64]: ...
    def tetrahedra(self) -> NDArray[np.int64]: ...
    def tetrahedron_count(self) -> int: ...
    def regions(self) -> list[tuple[int, str | None]]: ...
    def surfaces(self) -> list[tuple[int, str | None]]: ...

class Image(TypedDict):
    voxels: NDArray[Any]
    remarks: list[Remark]
    shape: list[int]
    spacing: list[float]
    stated_spacing: list[float] | None
    is_single_precision: bool
    stored_type: str | None
    blanked_label: str | None

class Outcome:
    def figures(self) -> str: ...
    def converged(self) -> bool: ...
    def summary(self) -> str: ...
    def remarks(self) -> list[Remark]: ...
    def shape_of_u(self) -> list[int] | None: ...
    def u(self, watcher: object) -> NDArray[np.float64]: ...
    def flux(self, watcher: object) -> NDArray[np.float64]: ...
    def shares(self, watcher: object) -> list[tuple[str, float]]: ...
    def sensitivity(self, watcher: object) -> NDArray[np.float64]: ...
    def points(self) -> NDArray[np.float64] | None: ...
    def tetrahedra(self) -> NDArray[np.int64] | None: ...
    def report(self, watcher: object) -> str: ...
    def save(self, path: Path, watcher: object) -> None: ...

class TensorOutcome(TypedDict):
    figures: str
    converged: bool
    summary: str
    outcomes: list[Outcome]

def mesh_of_blocks(
    points: NDArray[np.float64],
    blocks: Sequence[object],
    region_names: Sequence[tuple[int, str]],
    surface_names: Sequence[tuple[int, str]],
    point_sets: Sequence[tuple[str, list[int]]],
    watcher: object,
) -> Mesh: ...
def looks_like_regions(name: str) -> bool: ...
def read(
    path: Path,
    shape: list[int] | None,
    dtype: str | None,
    regions: str | None,
    alpha_array: str | None,
    given: list[str],
    watcher: object,
) -> Mesh | Image: ...
def solve(request: object, scheme: str | None, loads: object) -> Outcome: ...
def conductivity(
    request: object, scheme: str | None, axis: str, sides: str | None, shares: bool
) -> Outcome: ...
def tensor(request: object, scheme: str | None, shares: bool) -> TensorOutcome: ...
def run_command(arguments: list[str]) -> int: ...
