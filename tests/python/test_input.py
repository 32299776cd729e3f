"""Equations, numbers, points and boxes arrive as they were meant."""

import json
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy

import multizero
from multizero import InputError, InputWarning

x, y, k = sympy.symbols("x y k")
half = sympy.Rational(1, 2)


def equations_of(result):
    return json.loads(result.to_json())["equations"]


@pytest.mark.parametrize(
    "equations",
    [
        [x**2 + y - 3, x + y**2 / 8 - Fraction(3, 2)],
        ["x^2 + y = 3", "x + y**2/8 - 1.5;"],
        ["u := y^2/8", "x^2 + y = 3", "x + u - 3/2"],
        [sympy.Eq(x**2 + y, 3), "x + y^2/8 - 3/2"],
        sympy.Matrix([x**2 + y - 3, x + y**2 / 8 - 3 * half]),
        (sympy.Poly(f) for f in [x**2 + y - 3, x + y**2 / 8 - 3 * half]),
        np.array(["x^2 + y - 3", "x + y^2/8 - 3/2"]),
        "x^2 + y - 3; x + y^2/8 - 3/2",
    ],
)
def test_all_forms_give_one_system(equations):
    assert equations_of(multizero.solve(equations)) == ["-3 + y + x^2", "-3/2 + x + 1/8*y^2"]


@pytest.mark.parametrize("equations", [[x - 1, y - 2], ["x - 1", "y - 2"], "x - 1; y - 2"])
@pytest.mark.parametrize("variables", [[y, x], ("y", "x"), "y, x", "y x", sympy.Matrix([y, x])])
def test_variables_give_the_order(equations, variables):
    assert multizero.solve(equations, variables).points.tolist() == [[2, 1]]


def test_a_system_is_read_once_and_takes_other_options():
    system = multizero.System([x**2 - k, y], [y, x], parameters={k: 4})
    assert multizero.solve(system, real=True).points.tolist() == [[0, -2], [0, 2]]
    assert multizero.certify(system, {x: 2, y: 0}, precision="dd").precision == "dd"
    with pytest.raises(InputError, match="fixed"):
        multizero.solve(system, parameters={k: 9})


def test_the_default_order_is_that_of_a_file():
    names = ["a", "B", "x2", "x10"]
    assert multizero.solve([sympy.Symbol(name) - 1 for name in reversed(names)]).variables == names


def test_a_symbol_is_never_a_constant_whatever_its_name():
    names = sympy.symbols("E I i pi")
    found = multizero.solve([name - value for value, name in enumerate(names)], names)
    assert found.points.tolist() == [[0, 1, 2, 3]]
    both = multizero.solve([names[2] - sympy.I])
    assert both.points.tolist() == [[1j]]
    assert multizero.verify(both)


def test_indexed_symbols_are_variables():
    a = sympy.IndexedBase("a")
    assert multizero.solve([a[0] - 1, a[1, 2] - 2]).variables == ["a[0]", "a[1][2]"]


@pytest.mark.parametrize("tiny", [Fraction(1, 2**80), Fraction(1, 10**30), Fraction(1, 3**50)])
def test_fractions_stay_exact_however_long(tiny):
    root = multizero.certify(sympy.expand((x - 1) * (x - 1 - tiny)), [1 + tiny])
    assert (root.multiplicity, root.claim, root.exact_point()) == (1, "exact", {"x": 1 + tiny})
    assert multizero.solve((x - k) ** 2, parameters={k: tiny})[0].exact_point() == {"x": tiny}


def test_integers_pass_the_limit_of_printing():
    large = 10**4400 + 1
    assert multizero.certify([large * x - 2 * large], [2], precision="rational").exact_point() == {"x": 2}


def test_a_float_is_its_binary_value_and_counts_as_rounded():
    assert multizero.certify(x - 0.1, [0.1], precision="rational").exact_point() == {"x": Fraction(0.1)}
    split = multizero.certify(sympy.expand((x - 0.1) ** 2), [0.1001])
    assert (split.multiplicity, split.claim) == (2, "nearby")
    assert multizero.certify(sympy.expand((x - 0.5) ** 2), [0.5001]).claim == "exact"


def test_a_long_float_keeps_its_digits():
    value = sympy.sqrt(2).evalf(60)
    found = multizero.solve(x - value, digits=55)[0].long_point()["x"]
    assert abs(sympy.Float(str(found), 60) - value) < 1e-54


@pytest.mark.parametrize(
    "value",
    [2, 2.0, np.int8(2), np.float32(2), np.longdouble(2), np.array(2.0), Fraction(2), Decimal(2), "4/2"]
    + [
        mpmath.mpf(2),
        mpmath.mpc(2),
        2 + 0j,
        np.complex64(2),
        sympy.Integer(2),
        sympy.Float(2),
        sympy.sqrt(4),
    ],
)
def test_every_kind_of_number_is_taken(value):
    assert multizero.solve("x - k", parameters={"k": value}).points.tolist() == [[2]]
    assert multizero.certify("x - 2", [value]).point.tolist() == [2]


@pytest.mark.parametrize(
    "function",
    [sympy.exp, sympy.log, sympy.sqrt, sympy.cbrt, sympy.atan, lambda t: 2**t, lambda t: t**t * sympy.E]
    + [getattr(sympy, name + h) for name in ["sin", "cos", "tan", "cot", "sec", "csc"] for h in ["", "h"]]
    + [lambda t: sympy.log(t, 3, evaluate=False), lambda t: sympy.GoldenRatio * sympy.pi / t],
)
def test_functions_mean_what_they_mean_in_sympy(function):
    root = multizero.certify([y - function(x), 4 * x - 3], [0.75, float(function(3 * half / 2))])
    assert root.point[1] == pytest.approx(float(function(3 * half / 2)), rel=1e-14)


def test_a_deep_expression_is_read():
    horner = x
    for _ in range(2000):
        horner = sympy.Add(sympy.Mul(horner, x, evaluate=False), x, evaluate=False)
    assert multizero.System([horner]).values([1]).tolist() == [2001]


def test_an_interval_as_a_value_holds_for_each_of_its_members():
    found = multizero.solve(x**2 - k, parameters={k: "[3.9, 4.1]"}, box=(0, 3))
    assert found.points[0, 0] - found.radii[0] < 3.9**0.5 < 4.1**0.5 < found.points[0, 0] + found.radii[0]


def test_a_shared_subexpression_is_read_once():
    state = x
    for _ in range(40):
        state = sympy.Add(sympy.sin(state, evaluate=False), state, evaluate=False)
    assert multizero.structure([state], [0], [x]).multiplicity == 1


@pytest.mark.parametrize(
    ("condition", "roots"),
    [
        (x > 0, [1]),
        (x >= 0, [0, 1]),
        (x < 0, [-1]),
        (x <= 0, [-1, 0]),
        (sympy.Ne(x, 0), [-1, 1]),
        ("0 < x", [1]),
    ],
)
def test_inequalities_select_roots(condition, roots):
    assert multizero.solve([x**3 - x, condition]).points.ravel().tolist() == roots


def test_a_cancelled_pole_is_no_root():
    assert len(multizero.solve(sympy.Mul(x**2 - 1, 1 / (x - 1), evaluate=False))) == 1


@pytest.mark.parametrize(
    "box",
    [
        (0, 3),
        [[0, 3], [0, 3]],
        np.array([[0, 3.0], [0, np.inf]]),
        {y: (0, sympy.oo), "x": (0, sympy.pi)},
        "[0, 3]",
    ],
)
def test_all_forms_of_a_box(box):
    assert multizero.solve([x**2 - 1, y**2 - 4], box=box).points.tolist() == [[1, 2]]


@pytest.mark.parametrize(
    "point",
    [[1, 2], np.array([1.0, 2]), np.array([[1], [2]]), {y: 2, "x": 1}, sympy.Matrix([1, 2]), "y = 2, x = 1"],
)
def test_all_forms_of_a_point(point):
    assert multizero.structure([x**2 - 1, y**2 - 4], point).point.tolist() == [1, 2]


def test_a_file_brings_its_box_parameters_and_tolerance(tmp_path):
    file = tmp_path / "model.poly"
    file.write_text("parameters: a = 4\nx^2 - a\nbox: [0, 9]\ntolerance: 1e-6", encoding="utf-16")
    found = multizero.solve(file)
    assert found.points.tolist() == [[2]]
    assert 1e-7 < found.radii[0] < 1e-5
    assert multizero.solve(file, parameters={"a": 9}, box=(-9, 0)).points.tolist() == [[-3]]
    with pytest.raises(InputError, match="pathlib.Path"):
        multizero.solve(str(file))


@pytest.mark.parametrize(
    ("equations", "arguments", "cause"),
    [
        (["x - 1", "y +* 2"], {}, "equation 2, column 4"),
        ("x - 1\ny +* 2", {}, "line 2, column 4"),
        (["x - 1; y"], {}, "equation 1, column 8"),
        ([x, sympy.Abs(y)], {}, r"equation 2: `Abs\(y\)` is not supported"),
        ([sympy.Function("sin")(x)], {}, "not supported"),
        ([x - sympy.oo], {}, "`-oo` is not supported"),
        ([sympy.Poly(x + 1, modulus=5)], {}, "finite field"),
        ([sympy.Eq(x, x)], {}, "simplified"),
        ([x - 1, sympy.Symbol("x", real=True)], {}, "two different symbols"),
        ([x - k], {"variables": [x]}, "`k` is neither among the variables"),
        (["x - k"], {"variables": "x"}, r"parameters=\{'k': VALUE\}"),
        ([x - 1], {"parameters": {k: 1}}, "no equation has that name"),
        ([x - k], {"parameters": {k: (0, 1)}}, "Only `sweep` and `bifurcations`"),
        ([x - k], {"parameters": {k: y}}, "parameter `k`: a number is needed"),
        ([x - k], {"parameters": {k: np.nan}}, "not finite"),
        ([sympy.Symbol(r"\alpha")], {}, "cannot name a variable"),
        ([], {}, "at least one"),
        ([sympy.sin(x)], {}, "box"),
        ([x], {"box": (1, 0)}, "the lower one first"),
        ([x, y], {"box": ["[0, 1]", "[-5, 5]"]}, "one number, and not an interval"),
        ([sympy.Symbol("A", commutative=False)], {}, "does not commute"),
        ("x - 1", {"variables": "x, x"}, "^the variable `x` is named twice"),
        ([x], {"box": (0, np.nan)}, "real ends"),
        ([x], {"box": (0, 1, 2)}, "must be a pair"),
        ([x], {"box": {y: (0, 1)}}, "the box names y"),
        ([x], {"precision": "double"}, "one of 'auto', 'f64'"),
        ([x], {"backend": 3}, "one of 'faer'"),
        ([x], {"digits": -1}, "positive whole number"),
        ([x], {"tolerance": -1}, "positive and finite"),
        ([x], {"limits": {"speed": 1}}, "no limit 'speed'"),
    ],
)
def test_bad_input_names_its_cause(equations, arguments, cause):
    with pytest.raises(InputError, match=cause) as caught:
        multizero.solve(equations, **arguments)
    assert "--" not in str(caught.value)


@pytest.mark.parametrize(
    ("equations", "arguments", "cause"),
    [
        ([x**2 == 1], {}, r"write `a - b` or `Eq\(a, b\)`"),
        (bytearray(b"x"), {}, "not bytearray"),
        (np.poly1d([1, -2]), {}, "on a SymPy symbol"),
        ([x - k], {"parameters": {k: sympy.Eq(y, 5)}}, "parameter `k`: a number is needed"),
        ([x], {"box": (0, None)}, "the box: expected"),
        ([None], {}, "equation 1: expected a string"),
        ([x], {"variables": {x}}, "not a set"),
        ([x], {"variables": [x + 1]}, "a string or a SymPy symbol"),
        ([x], {"tol": 1e-9}, "'tol'.*tolerance"),
    ],
)
def test_a_wrong_type_is_named(equations, arguments, cause):
    with pytest.raises(TypeError, match=cause):
        multizero.solve(equations, **arguments)


def test_a_guess_and_a_doubt_are_warnings_at_the_callers_line():
    with pytest.warns(InputWarning, match="equation 1.*read as x/2") as caught:
        multizero.solve(["1/2x - 1"])
    assert caught[0].filename == __file__
    with pytest.warns(InputWarning, match="near miss.*tolerance=1e-14"):
        found = multizero.solve([x**2 + y**2 - 1, x + y - 2**0.5], box=(0, 1))
    assert [doubt.kind for doubt in found.doubts] == ["near_miss"]


def test_rounding_is_noticed_in_large_floats_and_in_a_sweep():
    assert multizero.certify(x**2 - 2e23 * x + 1e46, [1e23]).multiplicity == 2
    with pytest.warns(InputWarning, match="rounding"):
        found = multizero.sweep(x**2 - 0.2 * x + 0.01 + k, parameters={k: (0, 1)}, steps=2, box=(-1, 1))
    assert "At k = 0" in str(found)


def test_sympy_is_not_needed():
    code = (
        "import sys; sys.modules['sympy'] = None; import multizero; print(len(multizero.solve(['x^2 - 2'])))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "2\n"
