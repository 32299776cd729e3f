"""Exceptions and warnings."""

from typing import Any

from numpy.typing import NDArray

from ._wording import for_python


class Error(Exception):
    """The base of the package's exceptions."""


class InputError(Error, ValueError):
    """An equation cannot be read, or the arguments do not fit the job."""


class NotARootError(Error):
    """No root lies near the point."""


class NotIsolatedError(Error):
    """The root lies on a curve or a larger set of roots.

    Attributes:
        proved: Whether that is proved, and not a numerical finding.
        point: A refined point on the set, if one was found.
        dimension: The complex dimension of the set there, as a numerical finding.
    """

    proved: bool = False
    point: NDArray[Any] | None = None
    dimension: int | None = None


class UndecidedError(Error):
    """A rank, a sign or a proof cannot be settled. A better point or a tolerance may help.

    Attributes:
        candidates: The Hilbert functions that were tried and not confirmed.
    """

    candidates: list[list[int]]


class LimitError(Error):
    """The work would pass one of the `Limits`."""


class InternalError(Error, RuntimeError):
    """A fault in multizero. The interpreter and all other results are unharmed."""


class InputWarning(UserWarning):
    """The input has been read in one of several ways, or its rounding may decide the answer."""


_KINDS: dict[str, tuple[type[Error], tuple[str, ...]]] = {
    "input": (InputError, ()),
    "not_a_root": (NotARootError, ()),
    "not_isolated": (NotIsolatedError, ("proved", "point", "dimension")),
    "undecided": (UndecidedError, ("candidates",)),
    "limit": (LimitError, ()),
    "internal": (InternalError, ()),
}


def exception(failure: dict[str, Any]) -> Error:
    """The exception for a failure of the native module, which calls this too."""
    kind, attributes = _KINDS[failure["kind"]]
    hint = " (limits={NAME: VALUE} raises a limit)" if kind is LimitError else ""
    error = kind(for_python(failure["message"]) + hint)
    for name in attributes:
        setattr(error, name, failure[name])
    return error
