"""The examples of the README, the docs and the docstrings do what they show."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import pytest

import multizero

CHECKOUT = Path(__file__).parents[2]
PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").glob("*.md"))]
MODULES = ["multizero", *(f"multizero.{own.name}" for own in pkgutil.iter_modules(multizero.__path__))]


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name
)
def test_a_page_shows_what_python_prints(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (
        "\n".join(blocks(page, "pycon")).replace("\n\n", "\n<BLANKLINE>\n").replace("<BLANKLINE>\n>>>", ">>>")
    )
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert (failed, attempted > 0) == (0, True)


def test_the_example_of_the_readme_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (example,) = blocks(CHECKOUT / "README.md", "python")
    names = {}
    exec(example, names)
    assert names["found"].complete
    assert names["root"].multiplicity == 11


@pytest.mark.parametrize("name", MODULES)
def test_docstrings(name):
    assert doctest.testmod(importlib.import_module(name)).failed == 0


def test_every_public_name_has_a_docstring():
    assert all(getattr(multizero, name).__doc__ for name in multizero.__all__)
