"""Writes a regular expression in JavaScript's syntax, closely enough to make texts that match it."""

from __future__ import annotations

import re
from typing import Any

LONGEST_PATTERN = 4000
TOKEN = re.compile(
    r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\(\?P<\w+>|\(\?P=\w+\)|\(\?#[^)]*\)|\(\?[aiLmsux-]+[:)]|\(\?>|\{,|[*+?}]\+|.",
    re.DOTALL,
)
SPELLINGS = {"\\A": "^", "\\Z": "$", "(?>": "(?:", "{,": "{0,"}


def portable(pattern: re.Pattern[Any]) -> str:
    source = pattern.pattern if isinstance(pattern.pattern, str) else pattern.pattern.decode("latin-1")
    verbose = bool(pattern.flags & re.VERBOSE)
    written, in_comment = [], False
    for token in TOKEN.findall(source[:LONGEST_PATTERN]):
        in_comment = verbose and (token == "#" or (in_comment and "\n" not in token))
        if not in_comment and not (verbose and token.isspace()):
            written.append(spelling_of(token))
    return "".join(written)


def spelling_of(token: str) -> str:
    if token in SPELLINGS:
        return SPELLINGS[token]
    if token.startswith("(?P"):
        return f"(?<{token[4:]}" if token[3] == "<" else f"\\k<{token[4:-1]}>"
    if token.startswith("(?"):
        return "(?:" if token.endswith(":") else ""
    if token.startswith(("[]", "[^]")):
        return token.replace("]", "\\]", 1)
    # A possessive quantifier matches the same texts as a greedy one, or fewer.
    return token[0] if len(token) == 2 and token[1] == "+" and token[0] != "\\" else token
