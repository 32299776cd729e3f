"""Proves a saved result again."""

import os
from dataclasses import dataclass, field

from . import _core
from ._display import Report, html_text
from ._input import read_file
from ._options import Limits


@dataclass(frozen=True, kw_only=True)
class Verification:
    """The verdict on a saved result. It is true just when `verified` is.

    Attributes:
        verified: Whether the report has a claim, and every claim is proved again.
        complete: Whether its list is proved again to be complete; None if it does not claim that.
        failures: Each claim that is not proved, with the reason.
        unchecked: Each kind of statement in the report that is no claim, and was not checked.
    """

    verified: bool
    complete: bool | None
    failures: list[str]
    unchecked: list[str]
    _text: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.verified

    def __str__(self) -> str:
        return self._text.rstrip("\n")

    def _repr_html_(self) -> str:
        return html_text(self._text)


def verify(report: Report | str | bytes | os.PathLike[str], *, limits: Limits | None = None) -> Verification:
    """Proves again what a result claims, from its JSON alone.

    Args:
        report: A result, its JSON, or the path of a file that `save` or the command has written.
        limits: See `Limits`.

    Raises:
        InputError: If it is no report. A claim that fails its proof raises nothing.

    >>> import multizero
    >>> multizero.verify(multizero.solve("x^3 - x^2").to_json()).verified
    True
    """
    if isinstance(report, Report):
        report = report.to_json()
    if isinstance(report, str) and report.lstrip("\ufeff \t\r\n").startswith("{"):
        report = report.encode(errors="replace")
    if isinstance(report, str | os.PathLike):
        report = read_file(report, limits)
    if not isinstance(report, bytes):
        raise TypeError(f"expected a result, its JSON or a path, and not {type(report).__name__}")
    return Verification(**_core.verify(report, limits or {}))
