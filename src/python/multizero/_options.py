"""The keyword arguments that all jobs take."""

from typing import Literal, TypedDict


class Limits(TypedDict, total=False):
    """Bounds on input and work. A job that reaches one raises `LimitError` or returns an incomplete list.

    The usual one to change is `seconds`, whose default is 120. The page `docs/limits.md` explains all.
    """

    seconds: int
    proof_seconds: int
    file_bytes: int
    nesting: int
    degree: int
    terms: int
    digits: int
    multiplicity: int
    memory_bytes: int
    roots: int
    paths: int
    samples: int


class Options(TypedDict, total=False):
    """The keyword arguments that all jobs take.

    Attributes:
        tolerance: A bound on the error of each coefficient, and of the point. A complete list then has
            the real roots of every system within it.
        precision: The arithmetic. The default, "auto", starts in `f64` and goes higher where needed.
        backend: The linear algebra. The default is "faer".
        digits: Refine and enclose each root to this many significant digits. See `Root.long_point`.
            A polynomial with a constant such as pi gets no more than 320 to 350.
        threads: The threads of a search. The default is one for each core.
        shortcuts: With False, every root goes through the backend, so that backends can be compared.
        limits: Such as ``{"seconds": 600}``.
    """

    tolerance: float | None
    precision: Literal["auto", "f64", "dd", "rational"]
    backend: Literal["faer", "nalgebra"]
    digits: int | None
    threads: int | None
    shortcuts: bool
    limits: Limits | None
