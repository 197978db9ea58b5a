"""A pytest plugin: names each test of Ghost's whose calls into the package one other test makes too."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from types import FrameType
from typing import Any

import pytest

calls_by_test: dict[str, list[str]] = {}


def spelled(value: Any, depth: int = 0) -> str:
    """By content, where `repr` would give an address."""
    if depth > 6:
        return "..."
    if isinstance(value, (list, tuple)):
        return f"{type(value).__name__}({[spelled(item, depth + 1) for item in value]})"
    if isinstance(value, dict):
        return str({repr(key): spelled(item, depth + 1) for key, item in value.items()})
    if hasattr(value, "__dict__") and not callable(value):
        return type(value).__name__ + spelled(vars(value), depth + 1)
    return repr(value)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Iterator[None]:
    calls = calls_by_test.setdefault(item.nodeid, [])

    def note(frame: FrameType, event: str, _: object) -> None:
        code, caller = frame.f_code, frame.f_back
        is_direct = event == "call" and caller and caller.f_code.co_filename == str(item.path)
        if (
            is_direct
            and code.co_filename != str(item.path)
            and code.co_filename.startswith(str(item.config.rootpath / "algorithms"))
        ):
            calls.append(f"{code.co_filename}:{code.co_firstlineno} {spelled(dict(frame.f_locals))}")

    sys.setprofile(note)
    try:
        return (yield)
    finally:
        sys.setprofile(None)


def pytest_terminal_summary(terminalreporter: Any) -> None:
    theirs = {name: set(calls) for name, calls in calls_by_test.items() if "ghost" not in name}
    own = {name: set(calls) for name, calls in calls_by_test.items() if "ghost" in name and calls}
    for name, calls in own.items():
        twin = next((other for other, made in theirs.items() if calls <= made), None)
        if twin:
            terminalreporter.write_line(f"duplicate {name} of {twin}")
    terminalreporter.write_line(f"compared {len(own)} tests")
