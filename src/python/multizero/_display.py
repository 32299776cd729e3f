"""A result as text, in a notebook, and in a file."""

import contextlib
import html
import os
import shutil
import uuid
from dataclasses import dataclass, field
from pathlib import Path

from . import _core
from ._wording import for_python

# A notebook shows this many rows of a table. `print` shows all.
_MOST_ROWS = 60


def _write(path: str | os.PathLike[str], text: str) -> None:
    """Replaces a file whole or not at all, and keeps its permissions."""
    if os.path.exists(path) and not os.path.isfile(path):
        Path(path).write_text(text, encoding="utf-8")
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        draft.write_text(text, encoding="utf-8", newline="\n")
        if target.exists():
            # Opening it honours a file that is protected from writing.
            target.open("a").close()
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise type(error)(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


@dataclass(frozen=True)
class Picture:
    """A drawing, which a notebook shows.

    Attributes:
        svg: Its source.
    """

    svg: str = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the SVG file."""
        _write(path, self.svg)

    def _repr_svg_(self) -> str:
        return self.svg


def _html_row(tag: str, cells: list[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def html_table(rows: list[list[str]]) -> str:
    if not rows:
        return ""
    lines = [_html_row("th", rows[0]), *(_html_row("td", row) for row in rows[1 : _MOST_ROWS + 1])]
    if (hidden := len(rows) - len(lines)) > 0:
        lines.append(f'<tr><td colspan="{len(rows[0])}">and {hidden} more rows</td></tr>')
    return "<table>\n" + "\n".join(lines) + "\n</table>\n"


def html_text(text: str) -> str:
    return f"<pre>{html.escape(for_python(text).rstrip())}</pre>"


@dataclass(frozen=True, eq=False, kw_only=True)
class Report:
    """What all results can do."""

    _views: _core.Views = field(repr=False)

    def to_json(self) -> str:
        """The report that the command prints with ``--json``. `verify` proves its claims again."""
        return self._views.json()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes `to_json` to a file, whole or not at all."""
        _write(path, self.to_json())

    def __str__(self) -> str:
        return for_python(self._views.text()).rstrip("\n")

    def _repr_html_(self) -> str:
        rows, below = self._views.table()
        return html_table(rows) + html_text(below)
