"""Reports what happens to a unittest suite, whichever class of result the project runs it with."""

from __future__ import annotations

import os
import sys
import unittest
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Callable

from ghost_discovery import Discovery, names_of, tests_in
from ghost_record import EVERY_TEST, Recorder, Scope
from ghost_report import describe

EVENTS = (
    "startTest",
    "stopTest",
    "addSuccess",
    "addError",
    "addFailure",
    "addSkip",
    "addSubTest",
    "addUnexpectedSuccess",
)
SKIPPED: dict[str, object] = {"status": "skipped"}
run_suite = unittest.TestSuite.run


class Observer:
    def __init__(self, recorder: Recorder, discovery: Discovery, suite: unittest.TestSuite) -> None:
        self.recorder = recorder
        self.report = recorder.report
        self.discovery = discovery
        self.suite = suite
        self.tests = list(tests_in(suite))
        self.files = {id(test): discovery.file_of(test) for test in self.tests}
        self.remaining = Counter(self.files.values())
        self.file: str | None = None
        self.latest: unittest.TestCase | None = None
        # Empty between tests.
        self.outcome: dict[str, object] = {}

    def run(self, result: Any) -> None:
        for file in self.discovery.files:
            if not self.remaining[file]:
                self.report.send("done", file=file)
        for event in EVENTS:
            setattr(result, event, both(getattr(self, event), getattr(result, event)))
        result.failfast = False
        # The one call that a suite makes for each test, before any set-up of its module or class.
        suites: Any = unittest.TestSuite
        handle_module_fixture = suites._handleModuleFixture

        def turn_and_handle(suite: unittest.TestSuite, test: unittest.TestCase, its_result: Any) -> None:
            if its_result is not result or id(test) not in self.files:
                handle_module_fixture(suite, test, its_result)
                return
            self.turn_to(self.files[id(test)])
            self.recorder.turn_to(Scope(self.file))
            handle_module_fixture(suite, test, its_result)
            # The set-up of its class comes next, if it is the first there.
            is_first = type(test) is not type(self.latest)
            self.recorder.turn_to(self.scope_of(test, whole_class=is_first))
            self.latest = test

        suites._handleModuleFixture = turn_and_handle
        try:
            with discarded_output():
                run_suite(self.suite, result)
        finally:
            suites._handleModuleFixture = handle_module_fixture
            self.recorder.turn_to(EVERY_TEST)
        self.leave_file()
        for file in +self.remaining:
            reason = (
                "Some of its tests did not run, since the run was stopped.\nRun them yourself to see why."
            )
            self.report.send("left-out", file=file, reason=reason, excused=False)
            self.report.send("done", file=file)

    def scope_of(self, test: unittest.TestCase, whole_class: bool = False) -> Scope:
        names = names_of(test)
        return Scope(self.file, (*names["suite"],) if whole_class else (*names["suite"], names["name"]))

    def turn_to(self, file: str) -> None:
        if file != self.file:
            self.leave_file()
            self.file = file
            self.report.send("start", file=file)
        self.remaining[file] -= 1

    def leave_file(self) -> None:
        if self.file:
            self.report.send("pause" if self.remaining[self.file] > 0 else "done", file=self.file)

    def startTest(self, test: unittest.TestCase) -> None:
        self.report.send("start", file=self.file, **names_of(test))
        self.recorder.turn_to(self.scope_of(test))
        self.outcome = SKIPPED

    def stopTest(self, test: unittest.TestCase) -> None:
        self.report.send("result", file=self.file, **names_of(test), **(self.outcome or SKIPPED))
        # The tear-down of its class or module may come next.
        self.recorder.turn_to(self.scope_of(test, whole_class=True))
        self.outcome = {}

    def addSuccess(self, test: unittest.TestCase) -> None:
        self.outcome = {"status": "passed"}

    def addError(self, test: Any, err: Any) -> None:
        if not isinstance(test, unittest.TestCase):
            self.fail_fixture(test.id(), err[1])
        elif not self.outcome:
            # Django loads a test's fixtures before it starts, and empties the database after it has stopped.
            self.report.fail_file(self.discovery.file_of(test), err[1])
        elif self.outcome.get("status") != "failed":
            self.outcome = {"status": "failed", "error": describe(err[1])}

    addFailure = addError

    def addSubTest(self, test: unittest.TestCase, subtest: unittest.TestCase, err: Any) -> None:
        if err is not None:
            self.addError(test, err)

    def addUnexpectedSuccess(self, test: unittest.TestCase) -> None:
        self.addError(test, (None, AssertionError("The test is marked as an expected failure, and passed.")))

    def addSkip(self, test: Any, reason: str) -> None:
        if isinstance(test, unittest.TestCase) or not test.id().startswith("setUp"):
            return
        for skipped in self.tests_of_fixture(test.id()):
            self.report.send("result", file=self.files[id(skipped)], **names_of(skipped), status="skipped")

    def fail_fixture(self, fixture: str, error: BaseException) -> None:
        tests = self.tests_of_fixture(fixture)
        file = self.files[id(tests[0])] if tests else self.file or self.discovery.files[0]
        self.report.fail_file(file, error)
        if fixture.startswith("setUp"):
            names = ", ".join(names_of(test)["name"] for test in tests)
            reason = f"{fixture} failed, so these tests did not run: {names}.\nMend that set-up."
            self.report.send("left-out", file=file, reason=reason, excused=False)

    def tests_of_fixture(self, fixture: str) -> list[unittest.TestCase]:
        """`fixture` reads `setUpClass (shop.tests.CartTest)` or `tearDownModule (shop.tests)`."""
        owner = fixture.partition("(")[2].removesuffix(")")
        return [
            test
            for test in self.tests
            if owner in (type(test).__module__, f"{type(test).__module__}.{type(test).__qualname__}")
        ]


@contextmanager
def discarded_output() -> Iterator[None]:
    """Tests may print without end. unittest's own buffer would break those that need a real `sys.stdout`."""
    kept, nothing = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nothing, 1)
    try:
        yield
    finally:
        with suppress(Exception):
            sys.stdout.flush()
        os.dup2(kept, 1)
        os.close(kept)
        os.close(nothing)


def both(first: Callable[..., None], second: Callable[..., None]) -> Callable[..., None]:
    def call_both(*args: Any) -> None:
        first(*args)
        second(*args)

    return call_both
