"""Replaces the command's flags in the library's messages by the matching arguments in Python."""

import re

_REPLACEMENTS = [
    (re.compile(flag), argument)
    for flag, argument in [
        (r"--set (\S+)=VALUE", r"parameters={'\1': VALUE}"),
        (r"--set\b", "`parameters`"),
        (r"list it after `variables:`", "name it in `variables`"),
        (r"--tolerance=", "tolerance="),
        (r"--box\b", "box"),
        (r"`certify --isolate`", "`isolate=True`"),
        (r"`structure --json` has up to \d+", "`dual_basis()` has them"),
        (r"`structure --json`", "`dual_basis()`"),
        (r"`structure` computes it", "`dual_basis()` computes it"),
        (r"no report that `--json`", "no report that `save` or the command"),
        (r"`?--json`?", "`to_json()`"),
    ]
]


def for_python(text: str) -> str:
    for flag, argument in _REPLACEMENTS:
        text = flag.sub(argument, text)
    return text
