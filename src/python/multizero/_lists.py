"""Results of searches."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._display import Picture, Report, html_text
from ._errors import Error, InputError, exception
from ._points import Bifurcation, CriticalPoint, Root, root_of
from ._trees import Symbols

Item = TypeVar("Item")


@dataclass(frozen=True, eq=False)
class Unresolved:
    """A box that may hold points that a list lacks.

    Attributes:
        bounds: A row (low, high) for each variable, after those of any parameters that have a range.
        cause: A word to match on, such as "not_isolated" or "limit". `docs/solve.md` lists them.
        reason: The same in words, with the details.
    """

    bounds: NDArray[Any]
    cause: str
    reason: str


@dataclass(frozen=True, eq=False)
class Doubt:
    """A place at which the rounding of floats or long decimals may decide the answer.

    Attributes:
        tolerance: The one that covers the rounding, and gives the other answer.
    """

    kind: Literal["near_miss", "outside_box", "split_root", "overlap"]
    point: NDArray[Any]
    tolerance: float
    message: str


@dataclass(frozen=True, eq=False)
class RootSet:
    """A point on a curve or a larger set of roots, with its complex dimension. It is a numerical finding."""

    dimension: int
    point: NDArray[Any]


@dataclass(frozen=True, eq=False, kw_only=True)
class _List(Report, Sequence[Item]):
    variables: list[str]
    points: NDArray[Any]
    complete: bool
    unresolved: list[Unresolved] = field(repr=False)
    doubts: list[Doubt] = field(repr=False)
    _details: _core.Details = field(repr=False)
    _make_item: Callable[[dict[str, Any]], Item] = field(repr=False)

    @cached_property
    def _items(self) -> list[Item]:
        return [self._make_item(facts) for facts in self._details.items()]

    @cached_property
    def _places(self) -> list[tuple[float, bool, bool]]:
        return self._details.places()

    @property
    def radii(self) -> NDArray[np.float64]:
        """For each row of `points`, a proved bound on the error of each coordinate, or else infinity.

        That of a cluster holds all its members. Under a tolerance it holds for every system within it.
        """
        return np.array([radius for radius, _, _ in self._places], dtype=np.float64)

    @property
    def may_be_outside(self) -> NDArray[np.bool_]:
        """Which points are so near to the boundary of the box or an inequality that they may lie outside."""
        return np.array([outside for _, _, outside in self._places], dtype=np.bool_)

    def __len__(self) -> int:
        return len(self.points)

    def __iter__(self) -> Iterator[Item]:
        return iter(self._items)

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> list[Item]: ...
    def __getitem__(self, index: int | slice) -> Item | list[Item]:
        return self._items[index]


def fields_of(facts: dict[str, Any]) -> dict[str, Any]:
    """The fields of a list, from what the native module gives."""
    facts["unresolved"] = [Unresolved(**rest) for rest in facts["unresolved"]]
    facts["doubts"] = [Doubt(**doubt) for doubt in facts["doubts"]]
    facts.update(facts.pop("own") or {})
    return facts


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution(_List[Root]):
    """The roots of a system, each once. It is a sequence of `Root`s.

    Attributes:
        variables: The names of the columns of `points`.
        points: A row for each root, rounded. The array is complex if any root is.
        multiplicities: An entry for each root. One at a branch point has none, and counts as 1.
        complete: Whether it is proved that there are no other roots.
        unresolved: Where any others lie, and why the search has not settled it.
        doubts: Where the rounding of floats or long decimals may decide the answer.
        sets: The curves and larger sets of roots that were met, one for each dimension.
    """

    multiplicities: NDArray[np.int64]
    sets: list[RootSet] = field(repr=False)

    @property
    def claims(self) -> list[str]:
        """The `Root.claim` of each root."""
        return [root.claim for root in self]

    @property
    def proved_real(self) -> NDArray[np.bool_]:
        """Which roots are proved to be real. False proves nothing: the two roots of a cluster may be real."""
        return np.array([is_real for _, is_real, _ in self._places], dtype=np.bool_)

    def picture(self) -> Picture:
        """In two variables, the curves of the equations with their real roots."""
        return Picture(self._views.svg(0))


def solution_of(facts: dict[str, Any]) -> Solution:
    fields = fields_of(facts)
    fields["multiplicities"] = np.array(fields["multiplicities"], dtype=np.int64)
    fields["sets"] = [RootSet(*found) for found in fields["sets"]]
    return Solution(**fields, _make_item=root_of)


@dataclass(frozen=True, eq=False, kw_only=True)
class SingularPoints(_List[Item | Error]):
    """The singular points of a curve or a hypersurface: a sequence of `MilnorNumbers` or of `Branches`.

    A point with no answer has its exception in that place. A `NotARootError` there means that the point is
    proved not to be singular. The attributes are as in `Solution`.

    Attributes:
        complete: Whether it is proved that there are no others, and each point has its answer.
    """


@dataclass(frozen=True, eq=False, kw_only=True)
class Bifurcations(_List[Bifurcation]):
    """A sequence of `Bifurcation`s. The other attributes are as in `Solution`, but no `doubts` are sought.

    Attributes:
        parameters: The names of the parameters that have a range.
        parameter_values: A row of their values for each row of `points`.
    """

    parameters: list[str]
    parameter_values: NDArray[np.float64]

    @property
    def kinds(self) -> list[str | None]:
        """The `Bifurcation.kind` of each point."""
        return [point.kind for point in self]


@dataclass(frozen=True, eq=False, kw_only=True)
class CriticalPoints(_List[CriticalPoint]):
    """A sequence of `CriticalPoint`s. The attributes are as in `Solution`, but no `doubts` are sought."""

    @property
    def kinds(self) -> list[str | None]:
        """The `CriticalPoint.kind` of each point."""
        return [point.kind for point in self]

    @property
    def values(self) -> NDArray[np.float64]:
        """The function's value at each point."""
        return np.array([point.value for point in self], dtype=np.float64)


@dataclass(frozen=True, eq=False, kw_only=True)
class Sweep(Report):
    """The roots at equally spaced values of one or two parameters. The last parameter changes fastest.

    Attributes:
        variables: The names of the columns of `points`.
        parameters: The names of the parameters that have a range.
        complete: Whether each sample's list is complete. Nothing is claimed of the values between them.
        exact_values: The parameters of each sample.
        solutions: The `Solution` at each sample, or the exception that says why there is none.
    """

    variables: list[str]
    parameters: list[str]
    complete: bool
    exact_values: list[list[Fraction]] = field(repr=False)
    solutions: list[Solution | Error] = field(repr=False)

    @property
    def parameter_values(self) -> NDArray[np.float64]:
        """A row for each sample: its `exact_values`, rounded."""
        return np.array(self.exact_values, dtype=np.float64)

    @property
    def counts(self) -> NDArray[np.int64]:
        """The number of distinct roots that are listed for each sample."""
        return np.array([len(s) if isinstance(s, Solution) else 0 for s in self.solutions], dtype=np.int64)

    @property
    def points(self) -> NDArray[Any]:
        """The roots of all samples. ``parameter_values.repeat(counts, axis=0)`` has the matching rows."""
        return np.concatenate([s.points for s in self.solutions if isinstance(s, Solution)])

    def picture(self, variable: Any = None) -> Picture:
        """The diagram of a variable, by default the first. With two ranges, the regions by their roots."""
        name = self.variables[0] if variable is None else Symbols().name_of(variable)
        if name not in self.variables:
            raise InputError(f"`{name}` is none of the variables: {', '.join(self.variables)}")
        return Picture(self._views.svg(self.variables.index(name)))

    def _repr_html_(self) -> str:
        try:
            picture = self.picture()
        except Error:
            return super()._repr_html_()
        return picture.svg + html_text(self._views.table()[1])


def sweep_of(facts: dict[str, Any]) -> Sweep:
    samples = facts.pop("samples")
    solutions = [solution_of(own) if "points" in own else exception(own) for _, own in samples]
    return Sweep(**facts, exact_values=[values for values, _ in samples], solutions=solutions)
