"""Each job's result, as attributes, as text and as a saved report."""

import json
import math
import pickle
import xml.dom.minidom
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest

import multizero

TRIPLE = ["x^2 + y - 3", "x + y^2/8 - 3/2"]
CURVE = "y^2 = x^3*(x - 1)^2*(x + 1)^2"
CUBIC = {"equations": "x^3 - 3*x + k", "parameters": {"k": (-4, 4)}}


@pytest.mark.parametrize("backend", ["faer", "nalgebra"])
@pytest.mark.parametrize("precision", ["auto", "f64", "dd", "rational"])
def test_each_precision_and_backend(precision, backend):
    for point in [1.00001, 1.99998], [1 + 1e-5j, 2]:
        root = multizero.certify(TRIPLE, point, precision=precision, backend=backend, shortcuts=False)
        assert (root.hilbert, root.claim, root.exact_point()) == ([1, 1, 1], "exact", {"x": 1, "y": 2})
        assert root.precision == precision.replace("auto", "f64")
    found = multizero.solve(TRIPLE, precision=precision, backend=backend)
    assert (found.complete, found.multiplicities.tolist()) == (True, [1, 3])


def test_a_list_has_a_row_for_each_root():
    found = multizero.solve(["(x^2 + 1)^2*(x - 2)", "x*y - 1"])
    assert found.points.tolist() == [[-1j, 1j], [1j, -1j], [2, 0.5]]
    assert (found.proved_real.tolist(), found.claims) == ([False, False, True], ["exact"] * 3)
    assert [root.multiplicity for root in found] == found.multiplicities.tolist() == [2, 2, 1]
    assert found[1].exact_point()["x"] == multizero.Complex(Fraction(0), Fraction(1))
    assert multizero.solve(["x^2 + 1", "y"], real=True).points.shape == (0, 2)


def test_a_radius_holds_around_the_float():
    for found in multizero.solve("x^2 - 2", box=(0, 2)), multizero.solve("(x^2 - 2)^3", box=(0, 2), digits=3):
        point = Fraction(found.points[0, 0])
        for radius in map(Fraction, [found.radii[0], found[0].radius]):
            assert (point - radius) ** 2 <= 2 <= (point + radius) ** 2
    assert multizero.certify(TRIPLE, [1, 2]).radius == 0


def test_a_tolerance_gives_a_cluster_with_its_radius():
    found = multizero.solve(["x^2 + y^2 = 1", "x + y = 1.41422"], box=(0, 1), tolerance=1e-5)
    assert (found.complete, found.claims, found[0].count) == (True, ["nearby"], 2)
    assert found[0].radius <= found.radii[0] < 0.02
    assert multizero.solve("x - 1", box=(0, 1), tolerance=1e-5).may_be_outside.tolist() == [True]


def test_a_search_for_real_roots_gives_real_points():
    assert multizero.solve("x^2 - 2*x + 1.0001", tolerance=1e-3, real=True).points.dtype == np.float64


def test_an_isolation_radius_holds_around_the_float():
    assert multizero.certify("(x - 1)*(x - 1 - 1e-20)", ["1 + 1e-20"], isolate=True).isolation_radius is None
    assert 0.1 < multizero.certify("(x - 1)*(x - 2)", [1], isolate=True).isolation_radius < 1


def test_a_root_at_a_branch_point_has_no_ring():
    root = multizero.solve("sqrt(x) - x", box=(0, 0.5))[0]
    assert root.at_branch_point
    assert "simple" not in str(root)
    with pytest.raises(multizero.InputError, match="branch point"):
        root.dual_basis()


def test_a_system_gives_values_and_derivatives():
    system = multizero.System(["x*exp(y)", "x^2 - y", "y"])
    assert system.values([2, 0]).tolist() == [2, 4, 0]
    assert system.jacobian([2j, 0]).tolist() == [[1, 2j], [4j, -1], [0, 1]]
    with pytest.raises(multizero.InputError, match="2 variables"):
        system.jacobian([1])


def test_a_result_serves_as_a_point():
    root = multizero.certify("x^2 + 2", [1.4j])
    for point in root, root.long_point():
        assert multizero.structure("x^2 + 2", point).point == pytest.approx(root.point)


def test_long_and_exact_values_on_request():
    root = multizero.certify("(x^2 - 2)^2", [1.414], digits=60)
    with localcontext(prec=60):
        assert root.long_point() == {"x": Decimal(2).sqrt()}
    low, high = root.bounds()["x"]
    assert low**2 < 2 < high**2 < 2 + Fraction(1, 10**55)
    assert root.exact_point() is None
    field = root.algebraic_point()
    assert np.polyval(field.polynomial[::-1], field.generator) == pytest.approx(0, abs=1e-14)
    assert np.polyval(field.coordinates[0][::-1], field.generator) == pytest.approx(math.sqrt(2))


def test_the_ring_has_dual_bases_and_commuting_matrices():
    root = multizero.structure(["x^3 - y*z", "y^3 - x*z", "z^3 - x*y"], [0, 0, 0])
    primal, dual = [tuple(row) for row in root.primal_basis()], root.dual_basis()
    assert np.allclose([[element.get(member, 0) for member in primal] for element in dual], np.eye(11))
    x, y, z = root.multiplication_matrices()
    assert np.allclose(x @ y, y @ x)
    assert np.allclose(x @ x @ x, y @ z)
    assert x[primal.index((1, 0, 0)), 0] == 1


def test_an_incomplete_list_says_why():
    found = multizero.solve(["x*(x - 2)", "x*(y - 1)"])
    assert (found.complete, found.points.tolist(), found.sets[0].dimension) == (False, [[2, 1]], 1)
    assert found.unresolved[0].cause == "not_isolated"
    (rest,) = multizero.solve("sin(x) - 1/x", box=(1e6, math.inf), limits={"roots": 1}).unresolved[-1:]
    assert rest.bounds[0, 1] == math.inf


@pytest.mark.parametrize("perturbed", [False, True])
def test_a_deflated_system_has_a_simple_root(perturbed):
    simple = multizero.deflate(["sin(x)^2 - y", "y^2"], [0.001, 0], perturbed=perturbed)
    assert multizero.certify(simple.equations, simple.point, simple.variables).multiplicity == 1
    assert multizero.certify(str(simple), simple.point).multiplicity == 1


def test_singular_points_are_found_and_named():
    numbers, arcs = multizero.milnor(CURVE), multizero.branches(CURVE, box=(-2, 2))
    assert numbers.points.tolist() == arcs.points.tolist() == [[-1, 0], [0, 0], [1, 0]]
    assert [(point.arnold_type, point.proved) for point in numbers] == [
        ("A1", True),
        ("A2", True),
        ("A1", True),
    ]
    assert [point.half_branches for point in arcs] == [0, 2, 4]
    assert numbers.complete
    assert not multizero.milnor("(x - y)^2", box=(-1, 1)).complete


def test_a_sweep_keeps_exact_values_and_its_failures():
    found = multizero.sweep("x^2 - 1/k", parameters={"k": (Fraction(-1, 3), "1/3")}, steps=3, real=True)
    assert found.exact_values == [[Fraction(-1, 3)], [0], [Fraction(1, 3)]]
    assert (found.complete, found.counts.tolist(), found.points.shape) == (False, [0, 0, 2], (2, 1))
    assert isinstance(found.solutions[1], multizero.InputError)


def test_bifurcations_and_critical_points():
    folds = multizero.bifurcations(**CUBIC)
    assert np.hstack([folds.parameter_values, folds.points]).tolist() == [[-2, -1], [2, 1]]
    assert folds[0].long_point() == {"k": -2, "x": -1}
    cusps = multizero.bifurcations("x^3 + a*x + b", parameters={"b": (-1, 1), "a": (-1, 1)}, box=(-2, 2))
    assert (cusps.parameters, cusps.kinds, cusps.complete) == (["b", "a"], ["cusp"], True)
    extrema = multizero.critical(["x^3 - 3*x", "x > 0"])
    assert (extrema.kinds, extrema.values.tolist()) == (["minimum"], [-2])


RESULTS = {
    "solve": lambda: multizero.solve(TRIPLE),
    "certify": lambda: multizero.certify(TRIPLE, [1, 2], isolate=True),
    "a root of a list": lambda: multizero.solve(TRIPLE)[1],
    "milnor": lambda: multizero.milnor(CURVE),
    "branches": lambda: multizero.branches(CURVE),
    "sweep": lambda: multizero.sweep(**CUBIC, steps=3),
    "a sample": lambda: multizero.sweep(**CUBIC, steps=3).solutions[1],
    "bifurcations": lambda: multizero.bifurcations(**CUBIC),
    "critical": lambda: multizero.critical("x^4 - x^2"),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_saved_result_verifies_and_shows_itself(name, tmp_path):
    result, file = RESULTS[name](), tmp_path / "proof.json"
    result.save(file)
    assert multizero.verify(file).verified
    assert multizero.verify(str(file)) == multizero.verify(result)
    assert "--" not in str(result)
    xml.dom.minidom.parseString(f"<div>{result._repr_html_()}</div>")


def test_a_changed_report_does_not_verify():
    report = json.loads(multizero.solve(TRIPLE).to_json())
    del report["roots"][0]
    verdict = multizero.verify(json.dumps(report))
    assert (bool(verdict), verdict.complete, len(verdict.failures)) == (False, False, 1)
    assert not multizero.verify(multizero.structure(TRIPLE, [1, 2]))
    with pytest.raises(multizero.InputError, match="no JSON report"):
        multizero.verify("{}")


def test_saving_leaves_no_draft_and_follows_a_link(tmp_path):
    file, link = tmp_path / "proof.json", tmp_path / "link.json"
    file.write_text("old")
    file.chmod(0o600)
    link.symlink_to(file)
    multizero.solve(TRIPLE).save(link)
    assert (link.is_symlink(), file.stat().st_mode & 0o777, len(list(tmp_path.iterdir()))) == (True, 0o600, 2)
    assert multizero.verify(file)
    with pytest.raises(FileNotFoundError, match="missing.proof"):
        multizero.solve(TRIPLE).save(tmp_path / "missing" / "proof.json")


def test_pictures():
    for result in multizero.solve(TRIPLE), multizero.sweep(**CUBIC), multizero.branches(CURVE, [1, 0]):
        assert xml.dom.minidom.parseString(result.picture()._repr_svg_()).documentElement.tagName == "svg"
    with pytest.raises(multizero.InputError, match="two sides"):
        multizero.solve("x").picture()


def test_exceptions_name_the_cause_and_cross_processes():
    with pytest.raises(multizero.NotARootError):
        multizero.certify(TRIPLE, [7, 7])
    with pytest.raises(multizero.LimitError, match="multiplicity"):
        multizero.certify("x^9", [0], limits={"multiplicity": 3})
    with pytest.raises(multizero.NotIsolatedError) as caught:
        multizero.certify(["(x^2 - y)*(x + 3)", "(x^2 - y)*y"], [2, 4.000001])
    copy = pickle.loads(pickle.dumps(caught.value))
    assert copy.dimension == 1
    assert copy.point[0] ** 2 == pytest.approx(copy.point[1])
