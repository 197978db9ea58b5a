"""The project's runner, as a worker that lives inside it sees it."""

from __future__ import annotations

from importlib import import_module
from typing import Any, Callable, NamedTuple, TypeVar
from unittest import TestCase

Result = TypeVar("Result")


class RunningTest(NamedTuple):
    """One of the two is set: `self` in a test class, or pytest's `request` in a test function."""

    case: TestCase | None = None
    request: Any = None


class SetUpFailed(Exception):
    def __init__(self, cause: BaseException | None) -> None:
        self.cause = cause or RuntimeError("The runner skipped the test that takes Ghost's calls.")


class Host:
    """Runs each piece of work as a test of its own, so that the runner sets up and rolls back as usual."""

    def __init__(self, settings: dict[str, Any]) -> None:
        self.settings = settings
        # Runs the host test once, and gives what it failed with.
        self.run_test: Callable[[], BaseException | None] = lambda: None
        self.enter: Callable[[RunningTest], None] = lambda _test: None

    def run(self, work: Callable[[RunningTest], Result]) -> Result:
        results: list[Result] = []
        self.enter = lambda test: results.append(work(test))
        failure = self.run_test()
        if not results:
            raise SetUpFailed(failure)
        return results[0]

    def define_test_case(self) -> type[TestCase]:
        """With the base class that Ghost's tests of this file get."""
        named = self.settings["dialect"].get("testCase")
        base = getattr(import_module(named["module"]), named["name"]) if named else TestCase
        members = {"test_in_class": lambda case: self.enter(RunningTest(case=case))}
        return type("TestHost", (base,), members)
