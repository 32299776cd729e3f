"""Finds, refines and proves the roots of polynomial and analytic systems, singular ones included.

>>> import multizero
>>> found = multizero.solve(["x^2 + y - 3", "x + y^2/8 - 3/2"])
>>> found.complete, found.points.tolist(), found.multiplicities.tolist()
(True, [[-3.0, -6.0], [1.0, 2.0]], [1, 3])

=====================================  ==========================================================
`solve`                                every complex root, or every real one in a box
`certify`, `structure`, `deflate`      one root from a rough point
`degree`, `branches`, `milnor`         the geometry at a singular point
`sweep`, `bifurcations`                roots as parameters vary; folds, branch points and cusps
`critical`                             minima, maxima and saddles
`verify`                               proves a saved result again
=====================================  ==========================================================

Equations are a list of strings or SymPy expressions, one of these alone, the text of a system file, or
a `pathlib.Path` to one. Inequalities may stand among them. Unless `variables` is given, the variables
are in alphabetical order. Integers, fractions and short decimals in strings are exact. A float counts
as the binary number that it is, so 0.1 is a rounded tenth.

`print(result)` shows what the command prints, and `result.save(path)` writes its JSON.
"""

from ._core import __version__
from ._display import Picture
from ._errors import (
    Error,
    InputError,
    InputWarning,
    InternalError,
    LimitError,
    NotARootError,
    NotIsolatedError,
    UndecidedError,
)
from ._input import System
from ._jobs import (
    bifurcations,
    branches,
    certify,
    critical,
    deflate,
    degree,
    milnor,
    solve,
    structure,
    sweep,
)
from ._lists import (
    Bifurcations,
    CriticalPoints,
    Doubt,
    RootSet,
    SingularPoints,
    Solution,
    Sweep,
    Unresolved,
)
from ._options import Limits, Options
from ._points import (
    AlgebraicPoint,
    Bifurcation,
    Branches,
    Complex,
    CriticalPoint,
    Deflation,
    Degree,
    MilnorNumbers,
    Root,
    Structure,
)
from ._verification import Verification, verify

__all__ = [
    "AlgebraicPoint",
    "Bifurcation",
    "Bifurcations",
    "Branches",
    "Complex",
    "CriticalPoint",
    "CriticalPoints",
    "Deflation",
    "Degree",
    "Doubt",
    "Error",
    "InputError",
    "InputWarning",
    "InternalError",
    "LimitError",
    "Limits",
    "MilnorNumbers",
    "NotARootError",
    "NotIsolatedError",
    "Options",
    "Picture",
    "Root",
    "RootSet",
    "SingularPoints",
    "Solution",
    "Structure",
    "Sweep",
    "System",
    "UndecidedError",
    "Unresolved",
    "Verification",
    "__version__",
    "bifurcations",
    "branches",
    "certify",
    "critical",
    "deflate",
    "degree",
    "milnor",
    "solve",
    "structure",
    "sweep",
    "verify",
]
