"""What one call compares its values with, and matches them against."""

from __future__ import annotations

import re
import sys
from itertools import islice
from types import FrameType
from typing import Any

from . import runtime
from .patterns import portable

LONGEST_OPERAND = 60
LARGEST_NUMBER = 2**53
MOST_OTHERS = 8
MOST_PATTERNS = 16
CONTAINERS = (list, tuple, set, frozenset, dict, str, range)


class Trace:
    def __init__(self, wanted: str | None) -> None:
        self._wanted = wanted
        self._compared: dict[int, dict[str, Any]] = {}
        self._patterns: dict[re.Pattern[Any], None] = {}

    def start(self) -> None:
        if self._wanted:
            runtime.on_compare = self._note
        if self._wanted == "patterns":
            sys.setprofile(self._profile)

    def stop_patterns(self) -> None:
        """The worker's own patterns are none of the call's."""
        if self._wanted == "patterns":
            sys.setprofile(None)

    def stop(self) -> dict[str, Any]:
        runtime.on_compare = None
        self.stop_patterns()
        patterns = {"patterns": [portable(each) for each in self._patterns]} if self._patterns else {}
        return {"compared": list(self._compared.values()), **patterns} if self._wanted else {}

    def _profile(self, _frame: FrameType, event: str, function: Any) -> None:
        owner = getattr(function, "__self__", None) if event == "c_call" else None
        if isinstance(owner, re.Pattern) and len(self._patterns) < MOST_PATTERNS:
            self._patterns[owner] = None

    def _note(self, site: int, comparison: runtime.Operator, left: Any, right: Any) -> None:
        if not is_plain(left):
            return
        known = self._compared.get(site)
        others = []
        if comparison is runtime.is_in or comparison is runtime.is_not_in:
            if type(right) not in CONTAINERS or (type(right) is str and type(left) is not str):
                return
            if known and type(right) in (list, tuple) and len(right) > MOST_OTHERS:
                return
            others = [item for item in islice(right, MOST_OTHERS) if is_plain(item)]
            # Only plain items are looked through, since any other would run the project's own `__eq__`.
            is_member = left in (others if type(right) in (list, tuple) else right)
            right = left if is_member else next(iter(others), None)
        if not is_plain(right) or (type(left) is str) != (type(right) is str):
            return
        side = 1 if left < right else 2 if left == right else 4
        if not known:
            self._compared[site] = {"id": site, "sides": side, "left": left, "right": right, "others": others}
            return
        known["sides"] |= side
        if gap(left, right) < gap(known["left"], known["right"]):
            known.update(left=left, right=right)


def is_plain(value: Any) -> bool:
    kind = type(value)
    if kind is str:
        return len(value) <= LONGEST_OPERAND
    return (kind is int or kind is float) and bool(-LARGEST_NUMBER < value < LARGEST_NUMBER)


def gap(left: Any, right: Any) -> float:
    return float(left != right) if type(left) is str else float(abs(left - right))
