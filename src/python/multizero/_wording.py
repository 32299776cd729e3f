"""Rewrites the few messages that name a flag of the command, so that they name the argument in Python."""

import re

_REPLACEMENTS = [
    (re.compile(flag), argument)
    for flag, argument in [
        (r"--set (\S+)=VALUE", r"parameters={'\1': VALUE}"),
        (r"--set\b", "`parameters`"),
        (r"list it after `variables:`", "name it in `variables`"),
        (r"--tolerance=", "tolerance="),
        (r"`certify --isolate`", "`isolate=True`"),
    ]
]


def for_python(text: str) -> str:
    for flag, argument in _REPLACEMENTS:
        text = flag.sub(argument, text)
    return text
