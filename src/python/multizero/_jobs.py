"""The jobs. Each reads its arguments, calls the native module once, and wraps the answer."""

from typing import Any, Literal, Unpack, overload

from ._errors import Error, InputError, exception
from ._input import Box, Call, Equations, Parameters, Point, Variables, warn
from ._lists import (
    Bifurcations,
    CriticalPoints,
    Doubt,
    SingularPoints,
    Solution,
    Sweep,
    fields_of,
    solution_of,
    sweep_of,
)
from ._options import Options
from ._points import (
    Bifurcation,
    Branches,
    CriticalPoint,
    Deflation,
    Degree,
    MilnorNumbers,
    Root,
    Site,
    Structure,
    root_of,
    site_of,
)


def solve(
    equations: Equations,
    variables: Variables = None,
    *,
    box: Box = None,
    real: bool = False,
    parameters: Parameters = None,
    **options: Unpack[Options],
) -> Solution:
    """Finds every complex root, or every real one in a box, and proves that none is missing.

    A curve of roots or a limit raises nothing. It leaves the list incomplete, so look at `complete`.

    Args:
        equations: Strings or SymPy expressions, with any inequalities; or the text or `Path` of a file.
        variables: Names or symbols, in the order of the coordinates. The default order is alphabetical.
        box: A pair (low, high) for all variables, or a list or dict with a pair for each. An end may be
            infinite. Equations with functions such as `sin` need a box.
        real: With no box, list only the real roots.
        parameters: A value for each name that is no variable.
        **options: `tolerance`, `precision`, `backend`, `digits`, `threads`, `limits`: see `Options`.

    Warns:
        InputWarning: If the rounding of floats may decide the answer. A `tolerance` settles that.

    >>> import multizero
    >>> multizero.solve("tan(x) = x", box=(-2, 4.6)).multiplicities
    array([3, 1])
    """
    call = Call(equations, variables, parameters, options)
    if call.task.equation_count < len(call.task.variables):
        warn("there are fewer equations than variables. If a name is a parameter, give it in `parameters`")
    solution = solution_of(call.task.solve(call.sides(box), bool(real)))
    _warn_of(solution.doubts)
    return solution


def _warn_of(doubts: list[Doubt]) -> None:
    if doubts:
        warn(
            f"floats and long decimals count as written, and their rounding may decide this answer: "
            f"{doubts[0].message}. If they are rounded, give tolerance={doubts[0].tolerance:g}, or more"
        )


def certify(
    equations: Equations,
    point: Point,
    variables: Variables = None,
    *,
    isolate: bool = False,
    claim: Literal["exact", "nearby", "deflated"] = "exact",
    parameters: Parameters = None,
    **options: Unpack[Options],
) -> Root:
    """Finds the root near a rough point with its multiplicity, refines it, and proves what it found.

    Args:
        equations, variables, parameters, **options: As for `solve`.
        point: A sequence or an array of coordinates, or a dict by variable. Three right digits usually do.
        isolate: Count the input's roots in a polydisc under the claim "exact" too, and work longer on that.
        claim: The strongest claim to try for.

    Raises:
        NotARootError, NotIsolatedError, UndecidedError, LimitError: If there is no answer.

    >>> import multizero
    >>> multizero.certify(["x^3 - y*z", "y^3 - x*z", "z^3 - x*y"], [0.001, 0.0, 0.0])
    Root(point=array([0., 0., 0.]), multiplicity=11, hilbert=[1, 3, 3, 3, 1], claim='exact')
    """
    call = Call(equations, variables, parameters, options)
    return root_of(call.task.certify(call.point(point), bool(isolate), claim))


def structure(
    equations: Equations,
    point: Point,
    variables: Variables = None,
    *,
    parameters: Parameters = None,
    **options: Unpack[Options],
) -> Structure:
    """Does what `certify` does, without the proof.

    >>> import multizero
    >>> multizero.structure(["x^2 - y", "y^2"], [0.001, 0]).primal_basis().tolist()
    [[0, 0], [1, 0], [2, 0], [3, 0]]
    """
    call = Call(equations, variables, parameters, options)
    facts = call.task.structure(call.point(point))
    del facts["proof"]
    return Structure(**facts)


def deflate(
    equations: Equations,
    point: Point,
    variables: Variables = None,
    *,
    perturbed: bool = False,
    early: bool = False,
    parameters: Parameters = None,
    **options: Unpack[Options],
) -> Deflation:
    """Makes a square system that has the root as a simple one, so that Newton's method converges fast.

    Args:
        equations, point, variables, parameters, **options: As for `certify`.
        perturbed: Give the larger system whose further unknowns perturb the input.
        early: Stop at the first order that gives full rank. The point must then be accurate already.

    >>> import multizero
    >>> simple = multizero.deflate(["x^2 + y - 3", "x + y^2/8 - 3/2"], [1.001, 1.998])
    >>> multizero.certify(simple.equations, simple.point, simple.variables).multiplicity
    1
    """
    call = Call(equations, variables, parameters, options)
    return Deflation(**call.task.deflate(call.point(point), bool(perturbed), bool(early)))


def degree(
    equations: Equations,
    point: Point,
    variables: Variables = None,
    *,
    parameters: Parameters = None,
    **options: Unpack[Options],
) -> Degree:
    """Finds the topological degree of a real square system at a root. The arguments are as for `certify`.

    >>> import multizero
    >>> multizero.degree(["x^2 - y^2", "2*x*y"], [0, 0]).degree
    2
    """
    call = Call(equations, variables, parameters, options)
    return site_of(Degree, call.task.degree(call.point(point)))


@overload
def branches(
    equations: Equations,
    point: None = None,
    variables: Variables = None,
    *,
    box: Box = None,
    parameters: Parameters = None,
    **options: Unpack[Options],
) -> SingularPoints[Branches]: ...
@overload
def branches(
    equations: Equations,
    point: Point,
    variables: Variables = None,
    *,
    parameters: Parameters = None,
    **options: Unpack[Options],
) -> Branches: ...
def branches(
    equations: Equations,
    point: Point | None = None,
    variables: Variables = None,
    *,
    box: Box = None,
    parameters: Parameters = None,
    **options: Unpack[Options],
) -> Branches | SingularPoints[Branches]:
    """Counts the real half-branches of a curve at a point or, with none, at each real singular point.

    Args:
        equations: One equation fewer than variables.
        point: As for `certify`.
        variables, box, parameters, **options: As for `solve`.

    >>> import multizero
    >>> [node.half_branches for node in multizero.branches("y^2 = x^2*(x + 1)")]
    [4]
    """
    call = Call(equations, variables, parameters, options)
    if point is None:
        return _singular_points(Branches, call.task.all_branches(call.sides(box)))
    _refuse_box(box)
    return site_of(Branches, call.task.branches(call.point(point)))


@overload
def milnor(
    equations: Equations,
    point: None = None,
    variables: Variables = None,
    *,
    box: Box = None,
    real: bool = False,
    parameters: Parameters = None,
    **options: Unpack[Options],
) -> SingularPoints[MilnorNumbers]: ...
@overload
def milnor(
    equations: Equations,
    point: Point,
    variables: Variables = None,
    *,
    parameters: Parameters = None,
    **options: Unpack[Options],
) -> MilnorNumbers: ...
def milnor(
    equations: Equations,
    point: Point | None = None,
    variables: Variables = None,
    *,
    box: Box = None,
    real: bool = False,
    parameters: Parameters = None,
    **options: Unpack[Options],
) -> MilnorNumbers | SingularPoints[MilnorNumbers]:
    """Finds the Milnor and Tjurina numbers and the type at a point or, with none, at each singular point.

    Args:
        equations: The one equation of a curve or a hypersurface.
        point: As for `certify`.
        variables, box, real, parameters, **options: As for `solve`. So with no box, complex points count.

    >>> import multizero
    >>> multizero.milnor("y^2 = x^3", [0, 0]).arnold_type
    'A2'
    """
    call = Call(equations, variables, parameters, options)
    if point is None:
        return _singular_points(MilnorNumbers, call.task.all_milnor(call.sides(box), bool(real)))
    _refuse_box(box)
    return site_of(MilnorNumbers, call.task.milnor(call.point(point)))


def _refuse_box(box: Box) -> None:
    if box is not None:
        raise InputError("give either a point or a box, and not both")


def _singular_points(kind: type[Site], facts: dict[str, Any]) -> SingularPoints[Site]:
    def answer(own: dict[str, Any]) -> Site | Error:
        return site_of(kind, own) if "numbers" in own else exception(own)

    points: SingularPoints[Site] = SingularPoints(**fields_of(facts), _make_item=answer)
    _warn_of(points.doubts)
    return points


def sweep(
    equations: Equations,
    variables: Variables = None,
    *,
    parameters: Parameters = None,
    steps: int | None = None,
    box: Box = None,
    real: bool = False,
    **options: Unpack[Options],
) -> Sweep:
    """Runs `solve` at equally spaced values of one or two parameters. The limits apply to each sample.

    Args:
        equations, variables, box, real, **options: As for `solve`.
        parameters: A pair (low, high) for one or two names, and a value for any others.
        steps: The values of each range, with both ends. The default is 101 for one range and 41 for two.
            An irrational end is rounded inward to 17 digits.

    >>> import multizero
    >>> multizero.sweep("x^3 - 3*x + k", parameters={"k": (-4, 4)}, steps=5, real=True).counts
    array([1, 2, 3, 2, 1])
    """
    call = Call(equations, variables, parameters, options, "ranges")
    found = sweep_of(call.task.sweep(call.sides(box), bool(real), steps))
    _warn_of([doubt for sample in found.solutions if isinstance(sample, Solution) for doubt in sample.doubts])
    return found


def bifurcations(
    equations: Equations,
    variables: Variables = None,
    *,
    parameters: Parameters = None,
    box: Box = None,
    **options: Unpack[Options],
) -> Bifurcations:
    """Finds every fold and branch point as one parameter varies, or every cusp as two do.

    These are the real points at which a root is multiple. A Hopf point is not among them.

    Args:
        equations: As many as there are variables.
        parameters: A pair (low, high) for one or two names, and a value for any others.
        variables, box, **options: As for `solve`. With no box all real points count, which is far slower.

    >>> import multizero
    >>> found = multizero.bifurcations("x*(x^2 - 2*x - k)", parameters={"k": (-2, 2)})
    >>> found.kinds, found.parameter_values.round(12).tolist()
    (['fold', 'branch_point'], [[-1.0], [0.0]])
    """
    call = Call(equations, variables, parameters, options, "ranges")
    fields = fields_of(call.task.bifurcations(call.sides(box)))
    return Bifurcations(**fields, _make_item=lambda facts: Bifurcation(**facts))


def critical(
    expression: Equations,
    variables: Variables = None,
    *,
    box: Box = None,
    parameters: Parameters = None,
    **options: Unpack[Options],
) -> CriticalPoints:
    """Finds every real critical point of a function with its kind, degenerate ones included.

    Args:
        expression: A string or a SymPy expression, or a list of one with inequalities.
        variables, box, parameters, **options: As for `solve`. Extrema on the boundary are not sought.

    >>> import multizero
    >>> multizero.critical("x^4 - 2*x^2 + y^4").kinds
    ['minimum', 'saddle', 'minimum']
    """
    call = Call(expression, variables, parameters, options, "expression")
    fields = fields_of(call.task.critical(call.sides(box)))
    return CriticalPoints(**fields, _make_item=lambda facts: CriticalPoint(**facts))
