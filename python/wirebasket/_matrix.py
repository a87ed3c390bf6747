"""Sparse matrices, without coordinates or elements."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _arrays, _wirebasket
from ._arrays import Floats
from ._exceptions import NotConverged
from ._options import IterationOptions, Options, Settings
from ._watcher import Watcher, warn

if TYPE_CHECKING:
    from scipy.sparse import sparray, spmatrix
    from scipy.sparse.linalg import LinearOperator
    from typing_extensions import Unpack

Matrix: TypeAlias = "sparray[Any, Any] | spmatrix[Any] | ArrayLike"
CompressedRows: TypeAlias = tuple[NDArray[np.uintp], NDArray[np.uint32], Floats]
"""The start of each row, and the column and value of each entry."""

DEFAULTS = Settings(tol=1e-8)
MOST_ROWS = 2**32 - 2
NOTABLE_IMBALANCE = 1e-10
"""An imbalance below this share of the loads is rounding."""


@dataclasses.dataclass(frozen=True, eq=False)
class MatrixResult:
    """A solution, and how it was reached. With several columns, the figures are the worst."""

    x: NDArray[Any] = dataclasses.field(repr=False)
    converged: bool
    iterations: int
    residual: float
    """‖b − A x‖ / ‖b‖, once the rows that only fix a value have been eliminated."""
    notes: tuple[str, ...] = ()
    """What took the multigrid's place, if anything did."""

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.x, dtype) if copy else np.asarray(self.x, dtype)


class MatrixSolver:
    """Sets up once for a symmetric definite matrix of either sign, and then solves many times.

    It takes Dirichlet rows that are decoupled, replaced in the row only or penalised. Empty rows
    and singular pieces get the mean zero, if their loads balance.

    It can be pickled, as `multiprocessing` does. The copy sets itself up again from the matrix, and
    has the same options, but for a `progress` function.

    Parameters
    ----------
    A
        Any SciPy sparse matrix or array, or a dense one. It is copied, and not changed.
    tol, max_iterations, threads, progress, ...
        See `Options`. They are also the defaults of each solve.

    Raises
    ------
    ValueError
        If the matrix is not square, finite, symmetric and definite. The message names the place.
        A matrix that is only just indefinite may not show it before a solve.

    Examples
    --------
    >>> A = scipy.sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(3, 3))
    >>> solver = wb.MatrixSolver(A)
    >>> solver.solve([1, 0, 1]).round(6).tolist()
    [1.0, 1.0, 1.0]
    >>> solver.solve(np.eye(3)[:, :2]).round(6).tolist()
    [[0.75, 0.5], [0.5, 1.0], [0.25, 0.5]]
    """

    def __init__(self, A: Matrix, **options: Unpack[Options]) -> None:
        self._set_up(_compressed_rows(A), DEFAULTS.changed(options))

    def _set_up(self, rows: CompressedRows, settings: Settings) -> None:
        size = len(rows[0]) - 1
        self._settings = settings
        self.shape: tuple[int, int] = (size, size)
        with Watcher(settings) as watcher:
            self._native = _wirebasket.MatrixSolver(rows, settings, watcher)

    def update(self, A: Matrix) -> None:
        """Sets up for new values, as in a Newton step or after a change of time step.

        It keeps each part of the set-up that still passes its checks and builds the others again,
        so it is right after any change. Only the shape must stay. After an error the solver is as
        it was.

        >>> solver = wb.MatrixSolver(np.diag([2.0, 4.0]))
        >>> solver.update(np.diag([4.0, 8.0]))
        >>> solver.solve([1, 1]).tolist()
        [0.25, 0.125]
        """
        rows = _compressed_rows(A)
        with Watcher(self._settings) as watcher:
            self._native = self._native.updated(rows, self._settings, watcher)

    def __getstate__(self) -> dict[str, Any]:
        settings = self._settings
        if callable(settings.progress):
            settings = dataclasses.replace(settings, progress=None)
        added = {key: it for key, it in vars(self).items() if key not in ("_native", "_settings")}
        options = dataclasses.asdict(settings)
        return {"rows": self._native.rows(), "options": options, "attributes": added}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set_up(state["rows"], DEFAULTS.changed(state["options"]))
        vars(self).update(state["attributes"])

    def __copy__(self) -> MatrixSolver:
        """Shares the set-up, which an update replaces and never changes."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self))
        return copy

    @property
    def levels(self) -> list[int]:
        """The number of unknowns on each level of the preconditioner, the finest first."""
        return self._native.levels

    def __str__(self) -> str:
        """A table of the levels, with their operator and cycle complexity."""
        return str(self._native)

    def solve(
        self,
        b: Matrix,
        x0: ArrayLike | None = None,
        tol: float | None = None,
        **options: Unpack[IterationOptions],
    ) -> NDArray[Any]:
        """Gives x with A x = b, in the shape of b, which may be complex and have several columns.

        `x0` is a first guess. `tol`, `stop`, `max_iterations`, `threads` and `progress` replace the
        solver's own for this solve. If it does not converge, it raises `NotConverged`.
        """
        result = self.attempt(b, x0, tol, **options)
        if not result.converged:
            raise NotConverged(
                f"not converged after {result.iterations} iterations: the residual is "
                f"{result.residual:.2g}\n  raise max_iterations=, or use another solver if the "
                "matrix is not from a diffusion problem",
                result,
            )
        return result.x

    def attempt(
        self,
        b: Matrix,
        x0: ArrayLike | None = None,
        tol: float | None = None,
        **options: Unpack[IterationOptions],
    ) -> MatrixResult:
        """The same as `solve`, but it gives the figures too, and not converging is no error.

        >>> result = wb.MatrixSolver(np.diag([2.0, 4.0])).attempt([1, 1])
        >>> result.x.tolist(), result.converged
        ([0.5, 0.25], True)
        """
        for name in options.keys() - IterationOptions.__annotations__.keys():
            raise TypeError(
                f"unexpected keyword {name!r}\n  options of the set-up go to the solver"
            )
        settings = self._settings.changed({"tol": tol, **options})
        loads = self._vectors(b, "b")
        is_complex = np.iscomplexobj(loads)
        columns, guesses = _columns(loads, is_complex), []
        if x0 is not None:
            guess = self._vectors(x0, "x0")
            guesses = _columns(guess if is_complex else _arrays.real(guess, "x0"), is_complex)
            if len(guesses) != len(columns):
                raise ValueError(f"x0 has the shape {np.shape(x0)}, but b has {loads.shape}")
        with Watcher(settings) as watcher:
            runs = self._native.solve(columns, guesses, settings, watcher)
        residual = max((run["residual"] for run in runs), default=0.0)
        if any(run["limited_by_rounding"] for run in runs):
            warn(
                f"rounding limits the residual to {residual:.2g}, above the tolerance; "
                "the result is as exact as double precision allows"
            )
        if any(run["is_doubtful"] for run in runs):
            warn("x may not have five digits: the matrix is scaled, and nearly singular")
        imbalance = max((run["imbalance"] for run in runs), default=0.0)
        if imbalance > NOTABLE_IMBALANCE:
            warn(f"a share of {imbalance:.2g} was taken from a singular piece's b to balance it")
        x = _joined([run["x"] for run in runs], is_complex)
        return MatrixResult(
            x.reshape(loads.shape),
            converged=all(run["converged"] for run in runs),
            iterations=max((run["iterations"] for run in runs), default=0),
            residual=residual,
            notes=tuple(dict.fromkeys(run["note"] for run in runs if run["note"])),
        )

    def aspreconditioner(self) -> LinearOperator[np.float64]:
        """One cycle of the preconditioner, for `M=` in SciPy's Krylov solvers.

        It has the matrix's sign, and is symmetric if the matrix is. It follows an `update`.

        >>> A = scipy.sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(999, 999))
        >>> M = wb.MatrixSolver(A).aspreconditioner()
        >>> x, info = scipy.sparse.linalg.cg(A, np.ones(999), M=M)
        >>> info, round(x.max())
        (0, 125000)
        """
        from scipy.sparse.linalg import LinearOperator

        def apply(residual: ArrayLike) -> NDArray[Any]:
            vector = self._vectors(np.ravel(residual), "the vector")
            native, is_complex = self._native, np.iscomplexobj(vector)
            parts = _columns(vector, is_complex)
            images = [native.precondition(part, Watcher(self._settings)) for part in parts]
            return _joined(images, is_complex).ravel()

        return LinearOperator(self.shape, matvec=apply, rmatvec=apply, dtype=np.float64)

    def _vectors(self, given: Matrix, what: str) -> NDArray[Any]:
        dense: Any = given.toarray() if hasattr(given, "toarray") else given
        is_complex = np.iscomplexobj(dense) and not np.ma.is_masked(dense)
        array = np.asarray(dense) if is_complex else _arrays.real(dense, what)
        if array.ndim not in (1, 2) or len(array) != self.shape[0]:
            raise ValueError(
                f"{what} has the shape {array.shape}, but the matrix has {self.shape[0]} rows\n"
                "  give one value for each row, in one or more columns"
            )
        return array

    def __repr__(self) -> str:
        return f"<MatrixSolver for {self.shape[0]} rows, with levels {self.levels}>"


def spsolve(
    A: Matrix, b: Matrix, x0: ArrayLike | None = None, **options: Unpack[Options]
) -> NDArray[Any]:
    """Solves A x = b once, in place of SciPy's `spsolve` or as scikit-fem's `solver=`.

    It takes what `MatrixSolver` takes. As in SciPy, one column gives a vector.

    >>> wb.spsolve(scipy.sparse.diags([2.0, 4.0]), [1, 1]).tolist()
    [0.5, 0.25]
    """
    x = MatrixSolver(A, **options).solve(b, x0)
    return x.ravel() if x.shape[1:] == (1,) else x


class Backend:
    """A `solver=` for OpenPNM and PoreSpy. It takes the keywords of `Options`.

    >>> x, info = wb.Backend(tol=1e-10).solve(scipy.sparse.diags([2.0, 4.0]), [1, 1])
    >>> x.tolist(), info
    ([0.5, 0.25], 0)
    """

    def __init__(self, **options: Unpack[Options]) -> None:
        DEFAULTS.changed(options)
        self._options = options

    def solve(self, A: Matrix, b: Matrix, x0: ArrayLike | None = None) -> tuple[NDArray[Any], int]:
        """Gives x, and 0 if it converged or else the number of iterations, which is above 0."""
        result = MatrixSolver(A, **self._options).attempt(b, x0)
        return result.x, 0 if result.converged else max(result.iterations, 1)


def _columns(array: NDArray[Any], is_complex: bool) -> list[Floats]:
    """The matrix is real, so a complex column is two: its real and its imaginary part."""
    columns = list(np.atleast_2d(array.T))
    if is_complex:
        columns = [part for column in columns for part in (column.real, column.imag)]
    return [_arrays.packed(column, np.float64) for column in columns]


def _joined(columns: list[Floats], is_complex: bool) -> NDArray[Any]:
    if is_complex:
        return (np.array(columns[::2]) + 1j * np.array(columns[1::2])).T
    return columns[0] if len(columns) == 1 else np.array(columns).T


def _compressed_rows(A: Matrix) -> CompressedRows:
    # Importing SciPy takes longer than many solves on images do.
    import scipy.sparse

    given: Any = A if scipy.sparse.issparse(A) else _arrays.floats(A, "the matrix")
    if len(given.shape) != 2 or given.shape[0] != given.shape[1]:
        raise ValueError(
            f"the matrix is not square: it has the shape {given.shape}\n"
            "  give one equation for each unknown"
        )
    if given.shape[0] > MOST_ROWS:
        raise ValueError(f"the matrix has {given.shape[0]} rows\n  give at most {MOST_ROWS}")
    rows = scipy.sparse.csr_array(given) if isinstance(given, np.ndarray) else given.tocsr()
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    columns = rows.indices[: rows.nnz]
    if columns.dtype == np.int32:
        columns = columns.view(np.uint32)
    return (
        _arrays.packed(rows.indptr, np.uintp),
        _arrays.packed(columns, np.uint32),
        _arrays.floats(rows.data[: rows.nnz], "the matrix"),
    )
