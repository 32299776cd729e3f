"""Small calls in Python, from strings and from SymPy. `cargo bench --bench simple` has the same in Rust."""

import statistics
import timeit
from collections.abc import Callable
from functools import partial

import sympy

import multizero

SIMPLE = ["x^2 + y^2 - 4", "x*y - 1"]
ELEVENFOLD = ["x^3 - y*z", "y^3 - x*z", "z^3 - x*y"]
CALLS: list[tuple[str, list[str], Callable[..., object]]] = [
    ("`certify`, a simple root", SIMPLE, partial(multizero.certify, point=[1.9318517, 0.5176381])),
    ("`certify`, multiplicity 11", ELEVENFOLD, partial(multizero.certify, point=[0, 0, 0])),
    ("`solve`, four roots", SIMPLE, multizero.solve),
]


def microseconds(call: Callable[[], object]) -> float:
    """One call is too short for the clock, so a thousand are timed."""
    return 1000 * statistics.median(timeit.repeat(call, number=1000, repeat=5))


def main() -> None:
    print("| call | strings, µs | SymPy, µs | a `System`, µs |\n| --- | --- | --- | --- |")
    for name, equations, call in CALLS:
        forms = [equations, sympy.sympify(equations), multizero.System(equations)]
        print(f"| {name} |", *(f"{microseconds(partial(call, form)):.0f} |" for form in forms))


if __name__ == "__main__":
    main()
