"""The keywords that steer the solver."""

from __future__ import annotations

import dataclasses
import numbers
from collections.abc import Callable, Mapping
from typing import Any, Literal, TypedDict

from ._wirebasket import MOST_THREADS

LARGEST_COUNT = 2**63 - 1


class IterationOptions(TypedDict, total=False):
    """With `tol`, those that may change from one solve of a matrix to the next."""

    max_iterations: int
    stop: Literal["error", "residual"]
    threads: int | None
    progress: bool | Callable[[str], object]


class Options(IterationOptions, total=False):
    """The keywords that every solve takes.

    Parameters
    ----------
    tol
        The relative tolerance: 1e-6 for images and meshes, 1e-8 for matrices.
    max_iterations
        When to give up: 1000.
    stop
        What must fall below `tol`: the energy norm of the "error", by default, or the "residual".
    threads
        One for each core by default. Results have the same bits on any number.
    progress
        True shows a line on standard error. A function is called with each line instead.
    method, coarse, threshold, subdomains, levels, precision
        As the command's options of these names. They are rarely needed. Those from `coarse` to
        `levels` choose the Schwarz method, with a warning if `method` is "auto".
    """

    tol: float
    method: Literal["auto", "schwarz"]
    coarse: Literal["energy", "wire-basket", "vertex", "gdsw", "geneo", "none"]
    threshold: float
    subdomains: int
    levels: int
    precision: Literal["mixed", "double"]


@dataclasses.dataclass(frozen=True)
class Settings:
    """`Options` whose types have been checked. None leaves the command's default."""

    tol: float | None = None
    max_iterations: int | None = None
    stop: str | None = None
    threads: int | None = None
    progress: bool | Callable[[str], object] | None = None
    method: str | None = None
    coarse: str | None = None
    threshold: float | None = None
    subdomains: int | None = None
    levels: int | None = None
    precision: str | None = None

    def __post_init__(self) -> None:
        for name in ("tol", "threshold"):
            self._check_type(name, numbers.Real, "a number")
        for name in ("stop", "method", "coarse", "precision"):
            self._check_type(name, str, "a string")
        self._check_count("max_iterations", 0, LARGEST_COUNT)
        self._check_count("threads", 1, MOST_THREADS)
        self._check_count("subdomains", 1, LARGEST_COUNT)
        self._check_count("levels", 1, LARGEST_COUNT)

    def changed(self, options: Mapping[str, Any]) -> Settings:
        for name in options.keys() - Options.__annotations__.keys():
            known = ", ".join(Options.__annotations__)
            raise TypeError(f"unexpected keyword {name!r}\n  the solver's options are {known}")
        given = {name: value for name, value in options.items() if value is not None}
        return dataclasses.replace(self, **given)

    def _check_type(self, name: str, kind: type, description: str) -> None:
        value = getattr(self, name)
        if value is not None and not isinstance(value, kind):
            raise TypeError(f"{name}= must be {description}, not {value!r}")

    def _check_count(self, name: str, least: int, most: int) -> None:
        self._check_type(name, numbers.Integral, "a whole number")
        value = getattr(self, name)
        if value is not None and not least <= value <= most:
            bound = f"at least {least}" if value < least else f"at most {most}"
            raise ValueError(f"{name}= must be {bound}, not {value}")
