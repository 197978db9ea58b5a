"""Describes a doctest's failure by its example: what it gave, and the line where it stands."""

from __future__ import annotations

import sys
from typing import Any

from ghost_report import MAX_MESSAGE, describe


def describe_doctest(error: BaseException, file: str) -> dict[str, Any] | None:
    """Nothing for any other error."""
    doctest = sys.modules.get("doctest")
    failure: Any = error
    if type(error).__name__ == "MultipleDoctestFailures":
        failure = failure.failures[0]
    if not doctest or not isinstance(failure, (doctest.DocTestFailure, doctest.UnexpectedException)):
        return None
    example = failure.example
    place = {"file": file, "line": (failure.test.lineno or 0) + example.lineno + 1}
    if isinstance(failure, doctest.UnexpectedException):
        raised: dict[str, Any] = describe(failure.exc_info[1])
        return {**raised, "frames": [*raised["frames"], place]}
    got, wanted = failure.got.strip() or "nothing", example.want.strip() or "nothing"
    message = f"{example.source.strip()} gave {got}, but its example says {wanted}"
    return {"assertion": True, "message": message[:MAX_MESSAGE], "frames": [place]}
