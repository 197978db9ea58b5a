"""A pytest plugin that tells the recorder on whose behalf code runs."""

from __future__ import annotations

from collections.abc import Generator
from typing import Any, Callable

import pytest
from ghost_record import EVERY_TEST, Recorder, Scope

Wrapper = Generator[None, Any, None]


class Scopes:
    def __init__(self, recorder: Recorder, scope_of: Callable[[pytest.Item], Scope]) -> None:
        self.recorder = recorder
        self.scope_of = scope_of

    @pytest.hookimpl(hookwrapper=True, trylast=True)
    def pytest_make_collect_report(self, collector: Any) -> Wrapper:
        """What a test file computes as it loads, such as its cases, serves only its own tests."""
        path = str(getattr(collector, "path", None) or collector.fspath)
        with self.recorder.counting_for(Scope(path) if path in self.recorder.test_files else EVERY_TEST):
            yield

    @pytest.hookimpl(hookwrapper=True, trylast=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Wrapper:
        with self.recorder.counting_for(self.scope_of(item)):
            yield

    @pytest.hookimpl(hookwrapper=True, trylast=True)
    def pytest_fixture_setup(self, fixturedef: Any) -> Wrapper:
        """A fixture that outlives its test serves others too."""
        test = self.recorder.scope
        scopes = {"function": test, "class": Scope(test.file, test.titles[:-1]), "module": Scope(test.file)}
        with self.recorder.counting_for(scopes.get(fixturedef.scope, EVERY_TEST)):
            yield
