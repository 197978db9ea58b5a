"""Judges a call as the test that is written from it would."""

from __future__ import annotations

from math import isclose, isnan
from typing import Any

from ghost_report import text_of

from .program import Seen

NOT_A_NUMBER = ('float("nan")', "float('nan')", "math.nan")


def meets(actual: Seen, expected: dict[str, str], wanted: Any) -> bool:
    """Raises `TypeError` when the expected error is no class."""
    if expected["kind"] == "raises":
        is_raised = isinstance(actual.value, wanted) and actual.raised
        return is_raised and ("message" not in expected or expected["message"] in text_of(actual.value))
    if actual.raised:
        return False
    if wanted is None or isinstance(wanted, bool):
        return actual.value is wanted
    # "Not a number" equals nothing, so a test that expects it compares as `close` does.
    tolerant = expected["kind"] == "close" or any(text in expected["value"] for text in NOT_A_NUMBER)
    try:
        return is_close(actual.value, wanted) if tolerant else bool(actual.value == wanted)
    except Exception:
        return False


def is_close(actual: Any, wanted: Any) -> bool:
    if actual == wanted:
        return True
    if isinstance(actual, (int, float)) and isinstance(wanted, (int, float)):
        return isclose(actual, wanted, rel_tol=1e-6, abs_tol=1e-9) or (isnan(actual) and isnan(wanted))
    if isinstance(actual, dict) and isinstance(wanted, dict):
        return actual.keys() == wanted.keys() and all(is_close(actual[key], wanted[key]) for key in wanted)
    if isinstance(wanted, (list, tuple)) and isinstance(actual, type(wanted)):
        return len(actual) == len(wanted) and all(map(is_close, actual, wanted))
    if type(actual) is not type(wanted):
        return False
    if isinstance(wanted, complex):
        return is_close([actual.real, actual.imag], [wanted.real, wanted.imag])
    if isinstance(wanted, (set, frozenset)):
        return is_close(sorted(actual), sorted(wanted))
    return bool(getattr(wanted, "__dict__", None)) and is_close(vars(actual), vars(wanted))
