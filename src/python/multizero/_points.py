"""Results about one point.

An array of coordinates is real if all its imaginary parts are zero, and complex otherwise.
"""

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, Generic, Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._display import Picture, Report
from ._errors import InputError
from ._input import System

Part = TypeVar("Part", Fraction, Decimal)


@dataclass(frozen=True)
class Complex(Generic[Part]):
    """A complex number whose parts are fractions or long decimals."""

    real: Part
    imag: Part

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))


def _number(real: Part, imag: Part) -> Part | Complex[Part]:
    return Complex(real, imag) if imag else real


@dataclass(frozen=True)
class AlgebraicPoint:
    """A root in a number field. Each polynomial is a list of coefficients, from the constant term up.

    Attributes:
        polynomial: It has a simple root t. That it is irreducible is not claimed.
        generator: That root t, rounded.
        coordinates: Each coordinate as a polynomial in t.
    """

    polynomial: list[Fraction]
    generator: complex
    coordinates: list[list[Fraction]]


@dataclass(frozen=True, eq=False, kw_only=True)
class _Located:
    point: NDArray[Any]
    _coordinates: _core.Coordinates = field(repr=False)

    def exact_point(self) -> dict[str, Fraction | Complex[Fraction]] | None:
        """Each coordinate by its name, if all are known to be fractions."""
        if (parts := self._coordinates.fractions()) is None:
            return None
        return {name: _number(*pair) for name, pair in zip(self._coordinates.names, parts, strict=True)}

    def long_point(self) -> dict[str, Decimal | Complex[Decimal]]:
        """Each coordinate by its name, with the `digits` that were asked for, or those of the precision."""
        pairs = zip(self._coordinates.names, self._coordinates.decimals(), strict=True)
        return {name: _number(Decimal(real), Decimal(imag)) for name, (real, imag) in pairs}


@dataclass(frozen=True, eq=False, kw_only=True)
class _AtPoint(Report, _Located):
    @property
    def variables(self) -> list[str]:
        """The names of the coordinates."""
        return self._coordinates.names


@dataclass(frozen=True, eq=False, kw_only=True)
class Structure(_AtPoint):
    """A refined root with its local structure. In floating point it is a numerical finding.

    The bases and the matrices are computed when one of them is first asked for, which can take far longer
    than the multiplicity did. Their monomials are in the offsets from the root.

    Attributes:
        point: The root, rounded.
        multiplicity: The dimension of the local ring.
        hilbert: The local Hilbert function, whose sum is the multiplicity.
        depth: The highest order of a dual element.
        breadth: The dimension of the Jacobian's kernel.
        precision: The arithmetic that found it: "f64", "dd", "float" or "rational".
    """

    multiplicity: int
    hilbert: list[int]
    depth: int = field(repr=False)
    breadth: int = field(repr=False)
    precision: str = field(repr=False)
    _handle: _core.Handle = field(repr=False)

    @property
    def _ring(self) -> _core.Handle:
        return self._handle

    def primal_basis(self) -> NDArray[np.int64]:
        """A monomial basis of the local ring, with a row of exponents for each member."""
        return np.array(self._ring.primal_basis(), dtype=np.int64)

    def dual_basis(self) -> list[dict[tuple[int, ...], float | complex]]:
        """The functionals that are dual to `primal_basis`.

        The key (2, 1) stands for the Taylor coefficient of x^2*y, which is a derivative divided by 2!*1!.
        """
        return [
            {tuple(orders): value if value.imag else value.real for orders, value in element}
            for element in self._ring.dual_basis()
        ]

    def multiplication_matrices(self) -> NDArray[Any]:
        """For each variable, the nilpotent matrix of multiplication by its offset, in `primal_basis`."""
        return self._ring.multiplication_matrices()


@dataclass(frozen=True, eq=False, kw_only=True)
class Root(Structure):
    """A `Structure` with a proof.

    Attributes:
        claim: "exact" if the input has a root of this multiplicity, "nearby" if a system within
            `perturbation` has one, and "deflated" if the multiplicity is only numerical. It says nothing
            of the digits of `point`.
        real: Whether the input has a real root there; None if that is proved neither way.
        perturbation: A bound on the change of each Taylor coefficient; 0 under "exact".
        count: The number of the input's complex roots there, with multiplicity, if they have been counted.
        at_branch_point: Whether it lies at one, as 0 does for `sqrt(x) - x`. It then has no multiplicity
            and no local ring, and counts as 1.
        isolation_failure: Why there is no count, if `isolate` has asked for one.
    """

    claim: Literal["exact", "nearby", "deflated"]
    real: bool | None = field(repr=False)
    perturbation: float = field(repr=False)
    count: int | None = field(repr=False)
    at_branch_point: bool = field(repr=False)
    isolation_failure: str | None = field(repr=False)

    @property
    def radius(self) -> float:
        """In each coordinate, the input's root lies within this distance of `point`.

        Unless the claim is "exact", the `count` roots of a cluster do. It is infinite if no bound is proved.
        """
        return self._handle.radius()

    @property
    def isolation_radius(self) -> float | None:
        """The input has exactly `count` roots within this distance of `point`; None if that is not proved."""
        return self._handle.isolation_radius()

    @property
    def _ring(self) -> _core.Handle:
        if self.at_branch_point:
            raise InputError("a root at a branch point has no local ring")
        return self._handle

    def bounds(self) -> dict[str, tuple[Fraction | Complex[Fraction], Fraction | Complex[Fraction]]] | None:
        """The lower and the upper corner of the narrowest box that is proved to hold the root or cluster."""
        if (sides := self._handle.bounds()) is None:
            return None
        return {
            name: (_number(re_low, im_low), _number(re_high, im_high))
            for name, (re_low, re_high, im_low, im_high) in zip(self.variables, sides, strict=True)
        }

    def algebraic_point(self) -> AlgebraicPoint | None:
        """The root exactly, if its proof was made in a number field. A simple root needs no such proof."""
        facts = self._handle.algebraic_point()
        return None if facts is None else AlgebraicPoint(**facts)


def root_of(facts: dict[str, Any]) -> Root:
    return Root(**facts.pop("proof"), **facts)


@dataclass(frozen=True, eq=False, kw_only=True)
class Deflation(_AtPoint):
    """A square system that has the root as a simple one. `str` gives it as a system file.

    Attributes:
        equations: As strings, which every job takes.
        point: The simple root.
    """

    equations: list[str]

    @cached_property
    def system(self) -> System:
        """The same, with the `values` and the `jacobian` for a solver of your own."""
        return System(self.equations, self.variables)


@dataclass(frozen=True, eq=False, kw_only=True)
class Degree(_AtPoint):
    """The topological degree of a real square system at a root.

    Attributes:
        point: The root, rounded.
        proved: Whether the degree is proved. If not, it is a numerical finding.
    """

    degree: int
    multiplicity: int
    proved: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class Branches(_AtPoint):
    """The real arcs of a curve that leave a point.

    Attributes:
        half_branches: 0 at an isolated point, 2 at a smooth point or a cusp, and 4 at a node.
        proved: Whether the count is proved. If not, it is a numerical finding.
    """

    half_branches: int
    proved: bool

    def picture(self) -> Picture:
        """A plane curve around the point."""
        return Picture(self._views.svg(0))


@dataclass(frozen=True, eq=False, kw_only=True)
class MilnorNumbers(_AtPoint):
    """Two measures of a singular point of a hypersurface. Both are 0 at a smooth point.

    Attributes:
        milnor: The multiplicity of the point as a root of the gradient.
        tjurina: Its multiplicity as a root of the equation and its gradient.
        arnold_type: The name of a simple singularity, such as "A2" for a cusp; None for any other.
        proved: Whether the numbers are proved. If not, they are a numerical finding.
    """

    milnor: int
    tjurina: int
    arnold_type: str | None
    proved: bool


Site = TypeVar("Site", Degree, Branches, MilnorNumbers)


def site_of(kind: type[Site], facts: dict[str, Any]) -> Site:
    return kind(**facts.pop("numbers"), **facts)


@dataclass(frozen=True, eq=False, kw_only=True)
class Bifurcation(_Located):
    """A point at which a root is multiple. `exact_point` and `long_point` have the parameters too.

    Attributes:
        parameter_values: Those of the parameters that have a range, rounded.
        multiplicity: That of the root at these values.
        half_branches: With one range, the real arcs of roots that leave the point.
        proved: Whether there is such a point, with all that is stated. If not, it is a numerical finding.
        undecided: Why an attribute is None, if it should have a value.
    """

    parameter_values: NDArray[np.float64]
    kind: Literal["fold", "branch_point", "cusp"] | None
    multiplicity: int | None
    half_branches: int | None
    proved: bool
    undecided: str | None = field(repr=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class CriticalPoint(_Located):
    """A real point at which the gradient of a function vanishes.

    Attributes:
        value: That of the function, rounded; NaN if it is unknown.
        kind: "saddle" stands for any point that is no strict local minimum or maximum.
        milnor: The Milnor number, which is 1 unless the Hessian is singular.
        arnold_type: The name of a simple singularity; None for any other.
        proved: Whether there is such a point, with all that is stated. If not, it is a numerical finding.
        undecided: Why an attribute is None, if it should have a value.
    """

    value: float
    kind: Literal["minimum", "maximum", "saddle"] | None
    milnor: int | None
    arnold_type: str | None
    proved: bool
    undecided: str | None = field(repr=False)
