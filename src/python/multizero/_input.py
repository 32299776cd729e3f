"""The arguments of a job, in the plain forms that the native module reads."""

import os
import sys
import warnings
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import InputError, InputWarning
from ._options import Limits, Options
from ._trees import Symbols, Tree, is_sympy, tree
from ._wording import for_python

# SymPy has no types, so wherever one of its objects may stand, these say `Any`.
Equations: TypeAlias = str | os.PathLike[str] | Iterable[Any] | Any
Variables: TypeAlias = str | Iterable[Any] | Any | None
Point: TypeAlias = str | complex | Mapping[Any, Any] | Iterable[Any]
Box: TypeAlias = str | Mapping[Any, Any] | Iterable[Any] | None
Parameters: TypeAlias = Mapping[Any, Any] | None

Formula: TypeAlias = str | float | Tree
Sides: TypeAlias = str | list[list[Formula]] | None

_PIECE_BYTES = 1 << 20
_OPTIONS = frozenset(Options.__annotations__)


def warn(message: str) -> None:
    """Warns at the first line outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(for_python(message), InputWarning, stacklevel=level)


def read_file(path: str | os.PathLike[str], limits: Mapping[str, Any] | None) -> bytes:
    """Stops just past the limit `file_bytes`, since a device may never end. The reader then refuses it."""
    limit = limits.get("file_bytes") if isinstance(limits, Mapping) else None
    most = limit if isinstance(limit, int | float) else _core.DEFAULT_FILE_BYTES
    content = bytearray()
    with open(path, "rb") as file:
        while len(content) <= most and (piece := file.read(_PIECE_BYTES)):
            content += piece
    return bytes(content)


def _items(value: Any, what: str) -> list[Any] | None:
    """The members of a sequence, an array or a matrix; None for a single value."""
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, np.ndarray):
        return value.tolist() if value.ndim else None
    if isinstance(value, Set | Mapping):
        raise TypeError(f"{what} must be in some order, so give a list and not a {type(value).__name__}")
    if isinstance(value, np.poly1d | np.polynomial.Polynomial):
        raise TypeError("call a NumPy polynomial on a SymPy symbol, as in `p(x)`, to get an equation")
    if getattr(value, "is_Matrix", False):
        return list(value)
    is_single = isinstance(value, str | bytes | bytearray) or getattr(value, "is_Poly", False)
    return list(value) if isinstance(value, Iterable) and not is_single else None


def _as_list(value: Any, what: str) -> list[Any]:
    items = _items(value, what)
    return [value] if items is None else items


class System:
    """Equations that are read once. Give it as `equations` to save that time in many calls on one system.

    The arguments are as for `solve`. Each parameter has one value.

    >>> import multizero
    >>> system = multizero.System(["x^2 - y", "y^2 - k"], parameters={"k": 1})
    >>> [multizero.certify(system, point).real for point in [(1, 1), (1j, -1)]]
    [True, False]
    """

    def __init__(
        self,
        equations: Equations,
        variables: Variables = None,
        *,
        parameters: Parameters = None,
        limits: Limits | None = None,
    ) -> None:
        self._options: Options = {"limits": limits}
        self._task = Call(equations, variables, parameters, self._options).task

    @property
    def variables(self) -> list[str]:
        """The names of the coordinates."""
        return self._task.variables

    def values(self, point: Point) -> NDArray[Any]:
        """The value of each equation, computed in floats."""
        return self._task.values(Call(self, None, None, self._options).point(point))

    def jacobian(self, point: Point) -> NDArray[Any]:
        """The derivatives, with a row for each equation, computed in floats."""
        return self._task.jacobian(Call(self, None, None, self._options).point(point))

    def __repr__(self) -> str:
        return f"<System of {self._task.equation_count} equation(s) in {', '.join(self.variables)}>"


class Call:
    """One call's problem, read. Its point or box is converted with the same symbols."""

    def __init__(
        self,
        equations: Equations,
        variables: Variables,
        parameters: Parameters,
        options: Options,
        content: str = "equations",
    ) -> None:
        if unknown := options.keys() - _OPTIONS:
            raise TypeError(
                f"unexpected keyword argument '{min(unknown)}'; "
                f"the options of all jobs are {', '.join(Options.__annotations__)}"
            )
        self._symbols = Symbols()
        if isinstance(equations, System):
            if variables is not None or parameters or content == "ranges":
                raise InputError(
                    "a System has its variables and parameters fixed: give the equations instead"
                )
            self.task: _core.Task = equations._task.with_options(options)
            return
        source, names = self._source(equations, options), self._variables(variables)
        self.task = _core.Task(source, names, self._parameters(parameters), content, options)
        for note in self.task.notes:
            warn(note)

    def _formula(self, value: Any) -> Formula:
        if isinstance(value, str | float):
            return value
        if type(value) is np.ndarray and not value.ndim:
            return self._formula(value.item())
        if isinstance(value, Decimal):
            return str(value) if value.is_finite() else float(value)
        if is_sympy(value) and value.is_Number and not value.is_finite:
            return float(value)
        return tree(value, self._symbols)

    def _formula_in(self, value: Any, what: str) -> Formula:
        """An error starts with `what`, the part of the call in which the value stands."""
        try:
            return self._formula(value)
        except (InputError, TypeError) as error:
            raise type(error)(f"{what}: {error}") from None

    def _constant(self, value: Any, what: str) -> Formula:
        if getattr(value, "is_Relational", False):
            raise TypeError(f"{what}: a number is needed, and not `{value}`")
        return self._formula_in(value, what)

    def _source(self, equations: Equations, options: Options) -> bytes | list[Formula]:
        if isinstance(equations, str):
            if equations.endswith((".poly", ".txt")) and os.path.isfile(equations):
                raise InputError(f"a string holds equations: give the file as pathlib.Path({equations!r})")
            return equations.encode(errors="replace")
        if isinstance(equations, os.PathLike):
            return read_file(equations, options.get("limits"))
        numbered = enumerate(_as_list(equations, "the equations"), 1)
        return [self._formula_in(equation, f"equation {number}") for number, equation in numbered]

    def _variables(self, variables: Variables) -> list[str] | None:
        if variables is None:
            return None
        if isinstance(variables, str):
            return variables.replace(",", " ").split()
        return [self._symbols.name_of(variable) for variable in _as_list(variables, "the variables")]

    def _parameters(self, parameters: Parameters) -> dict[str, list[Formula]]:
        if parameters is None:
            return {}
        if not isinstance(parameters, Mapping):
            raise TypeError("parameters must be a dict, such as {'a': 2, 'k': (0, 1)}")
        values = {}
        for symbol, value in parameters.items():
            name, ends = self._symbols.name_of(symbol), _items(value, "the ends of a range")
            what = f"the parameter `{name}`"
            if name in values:
                raise InputError(f"{what} is given twice")
            values[name] = [self._constant(value, what)] if ends is None else self._ends(ends, what)
        return values

    def _ends(self, ends: list[Any] | None, what: str) -> list[Formula]:
        if ends is None or len(ends) != 2:
            raise InputError(f"{what}: a range must be a pair (low, high)")
        return [self._constant(end, what) for end in ends]

    def _in_order(self, by_name: Mapping[Any, Any], what: str) -> list[Any]:
        values = {self._symbols.name_of(symbol): value for symbol, value in by_name.items()}
        variables = self.task.variables
        if len(by_name) != len(variables) or values.keys() != set(variables):
            raise InputError(
                f"{what} names {', '.join(values)}, and the variables are {', '.join(variables)}"
            )
        return [values[name] for name in variables]

    def point(self, point: Point) -> str | list[Formula]:
        if self.task.inequality_count:
            warn("the inequalities serve a search, and are not tested at a given point")
        # The result of another job stands for its point.
        point = getattr(point, "point", point)
        if isinstance(point, str):
            return point
        if isinstance(point, np.ndarray) and point.ndim > 1:
            if point.size != max(point.shape):
                raise InputError(f"a call takes one point, and not an array of the shape {point.shape}")
            point = np.asarray(point).ravel()
        if isinstance(point, Mapping):
            point = self._in_order(point, "the point")
        return [self._constant(x, "the point") for x in _as_list(point, "the coordinates")]

    def sides(self, box: Box) -> Sides:
        if box is None or isinstance(box, str):
            return box
        if isinstance(box, Mapping):
            sides = self._in_order(box, "the box")
        else:
            sides = _as_list(box, "the sides of a box")
            # Two plain numbers are one side, which serves all variables.
            if all(_items(end, "the ends of a side") is None for end in sides):
                sides = [sides]
        return [self._ends(_items(side, "the ends of a side"), "the box") for side in sides]
