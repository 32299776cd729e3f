"""Numbers and SymPy expressions as lists of nodes, which the native module reads.

SymPy is never imported here. If the caller has not imported it, no argument can be one of its objects.
"""

import functools
import math
import numbers
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from ._errors import InputError

# A kind with its value, or with the places of its operands among the earlier nodes.
Node = tuple[str, object]
# A relation to zero, and the nodes of its left side.
Tree = tuple[str, list[Node]]

_FUNCTIONS = ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan")
# SymPy brings these in by itself, as in tan(pi/2 - x). Each has the poles of its quotient.
_QUOTIENTS = {
    "cot": ("cos", "sin"),
    "sec": (None, "cos"),
    "csc": (None, "sin"),
    "coth": ("cosh", "sinh"),
    "sech": (None, "cosh"),
    "csch": (None, "sinh"),
}
# The sign of each relation for the native module, and whether its sides change places.
_RELATIONS = {
    "==": ("=", False),
    "!=": ("!=", False),
    ">": (">", False),
    ">=": (">=", False),
    "<": (">", True),
    "<=": (">=", True),
}
# Smaller integers fit a machine word, and are quicker to pass.
_WORD = 1 << 63
# A float with a larger binary exponent would fill the memory as a fraction.
_LARGEST_EXPONENT = 1 << 22


def is_sympy(value: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic)


@functools.cache
def _operations() -> dict[type, str]:
    """By class and not by name, since a user's own `Function("sin")` is not the sine."""
    sympy = sys.modules["sympy"]
    functions = {getattr(sympy, name): name for name in (*_FUNCTIONS, *_QUOTIENTS)}
    return {sympy.Add: "add", sympy.Mul: "multiply", sympy.Pow: "power", **functions}


class Symbols:
    """The symbols of one call, of which no two may have the same name."""

    def __init__(self) -> None:
        self._by_name: dict[str, object] = {}

    def name_of(self, symbol: Any) -> str:
        if isinstance(symbol, str):
            return symbol
        if getattr(symbol, "is_Symbol", False) and not symbol.is_Indexed:
            name: str = symbol.name
        elif getattr(symbol, "is_Indexed", False):
            name = str(symbol.base) + "".join(f"[{index}]" for index in symbol.indices)
        else:
            raise TypeError(f"a variable or a parameter is a string or a SymPy symbol, and not {symbol!r}")
        if symbol.is_commutative is False:
            raise InputError(f"`{name}` does not commute, and roots are sought among the complex numbers")
        known = self._by_name.setdefault(name, symbol)
        if known is not symbol and known != symbol:
            raise InputError(f"two different symbols are named `{name}`; their assumptions may differ")
        return name


class _Nodes:
    """Each method appends the nodes of its argument, and returns the place of the last."""

    def __init__(self, symbols: Symbols) -> None:
        self.all: list[Node] = []
        self._symbols = symbols
        # An expression that occurs again is not expanded again. It is kept so that its id stays its own.
        self._seen: dict[int, tuple[int, object]] = {}

    def add(self, kind: str, content: object = None) -> int:
        self.all.append((kind, content))
        return len(self.all) - 1

    def expression(self, root: Any) -> int:
        """Keeps a stack of its own, since a Horner form may be deeper than Python can recurse."""
        seen, operations, waiting = self._seen, _operations(), [root]
        while waiting:
            node = waiting.pop()
            if id(node) in seen:
                continue
            if (kind := operations.get(type(node))) is None:
                seen[id(node)] = (self._leaf(node), node)
            elif unread := [operand for operand in node.args if id(operand) not in seen]:
                waiting += [node, *unread]
            else:
                seen[id(node)] = (
                    self._operation(kind, [seen[id(operand)][0] for operand in node.args]),
                    node,
                )
        return seen[id(root)][0]

    def _operation(self, kind: str, operands: list[int]) -> int:
        if kind in _QUOTIENTS:
            upper, lower = _QUOTIENTS[kind]
            return self._quotient(
                self.add(upper, operands) if upper else self.number(1), self.add(lower, operands)
            )
        if kind == "log" and len(operands) == 2:
            # The second argument is the base.
            return self._quotient(*(self.add("log", [operand]) for operand in operands))
        return self.add(kind, operands)

    def difference(self, left: Any, right: Any) -> int:
        negated = self.add("multiply", [self.number(-1), self.expression(right)])
        return self.add("add", [self.expression(left), negated])

    def _quotient(self, numerator: int, denominator: int) -> int:
        return self.add("multiply", [numerator, self.add("power", [denominator, self.number(-1)])])

    def _leaf(self, node: Any) -> int:
        if node.is_Symbol or node.is_Indexed:
            return self.add("symbol", self._symbols.name_of(node))
        if node.is_Rational:
            return self.number(int(node.p) if node.q == 1 else Fraction(int(node.p), int(node.q)))
        if node.is_Float:
            return self._binary(node._mpf_, node._prec)
        if node.is_Poly:
            if node.domain.characteristic():
                raise InputError("roots are sought among the complex numbers, and not in a finite field")
            return self.expression(node.as_expr())
        sympy = sys.modules["sympy"]
        if node is sympy.pi:
            return self.add("pi")
        if node is sympy.I:
            return self.add("i")
        if node is sympy.E:
            return self.add("exp", [self.number(1)])
        if node is sympy.GoldenRatio:
            return self.expression((1 + sympy.sqrt(5)) / 2)
        raise InputError(
            f"`{str(node)[:60]}` is not supported, being of the type {type(node).__name__}. An equation "
            "may have symbols, finite numbers, pi, E, I, sums, products, powers and the functions "
            + ", ".join((*_FUNCTIONS, *_QUOTIENTS))
        )

    def _binary(self, parts: tuple[int, int, int, int], bits: int) -> int:
        """A float of mpmath or SymPy."""
        is_negative, mantissa, exponent, _ = parts
        if abs(exponent) > _LARGEST_EXPONENT or (mantissa == 0 and exponent != 0):
            raise InputError("a float is too large, too small or not finite")
        value = int(mantissa) * Fraction(2) ** exponent
        return self.add("long float", (-value if is_negative else value, int(bits * math.log10(2))))

    def number(self, value: Any) -> int:
        if isinstance(value, bool | np.bool_):
            raise TypeError(f"{value} is no number or equation. For `a == b`, write `a - b` or `Eq(a, b)`")
        if isinstance(value, int | np.integer):
            return self.add("integer" if -_WORD < value < _WORD else "fraction", int(value))
        if isinstance(value, Fraction):
            return self.add("fraction", value)
        if isinstance(value, np.longdouble) and np.isfinite(value):
            return self.add("long float", (Fraction(*value.as_integer_ratio()), np.finfo(value).precision))
        if isinstance(value, float | np.floating):
            return self.add("float", float(value))
        if hasattr(value, "_mpf_"):
            return self._binary(value._mpf_, value.context.prec)
        if isinstance(value, numbers.Rational):
            return self.add("fraction", Fraction(int(value.numerator), int(value.denominator)))
        if isinstance(value, Decimal):
            return self.add("fraction", Fraction(value))
        # Beside Python's complex numbers, there are those of NumPy, of mpmath and of this package.
        if hasattr(value, "__complex__") and not isinstance(value, numbers.Real | np.ndarray):
            imaginary = self.add("multiply", [self.number(value.imag), self.add("i")])
            return self.add("add", [self.number(value.real), imaginary])
        raise TypeError(f"expected a string, a number or a SymPy expression, and not {type(value).__name__}")


def tree(value: Any, symbols: Symbols) -> Tree:
    """A number, or a SymPy expression, equation or inequality."""
    nodes, sign = _Nodes(symbols), "="
    if not is_sympy(value):
        nodes.number(value)
    elif value.is_Relational:
        sign, is_reversed = _RELATIONS[value.rel_op]
        nodes.difference(*(reversed(value.args) if is_reversed else value.args))
    elif value.is_Boolean and value.is_Atom:
        raise InputError(f"SymPy has simplified an equation or an inequality to {value}")
    else:
        nodes.expression(value)
    return sign, nodes.all
