"""A pytest plugin that tells which functions of the project each test file leaves uncalled."""

from __future__ import annotations

import sys
import threading
from collections import defaultdict
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from types import CodeType, FrameType
from typing import Any

import ghost_bytecode
import pytest
from ghost_report import Report

Wrapper = Generator[None, Any, None]

# Stands for every test file: what runs outside a test, or in a fixture that outlives its file, serves all.
ALL = ""
GOES_ELSEWHERE = {"subprocess.Popen", "os.system", "os.fork", "os.forkpty", "os.posix_spawn", "os.exec"}


class Coverage:
    def __init__(self, report: Report, tests: list[str], sources: list[str]) -> None:
        self.report = report
        self.tests = tests
        self.sources = sources
        self.called: defaultdict[str, dict[int, CodeType]] = defaultdict(dict)
        self.current = self.called[ALL]
        self.owner = ALL
        self.doubted: set[str] = set()
        sys.addaudithook(self.audit)

    def audit(self, event: str, _arguments: object) -> None:
        if event in GOES_ELSEWHERE:
            self.doubted.add(self.owner)

    @contextmanager
    def counting_for(self, owner: str) -> Iterator[None]:
        def trace(frame: FrameType, _event: str, _argument: object) -> None:
            # By identity, since a code object is slow to hash.
            self.current[id(frame.f_code)] = frame.f_code

        outer, outer_trace = self.owner, sys.gettrace()
        self.owner, self.current = owner, self.called[owner]
        threading.settrace(trace)
        sys.settrace(trace)
        try:
            yield
        finally:
            if sys.gettrace() is not trace:
                self.doubted.add(owner)
            sys.settrace(outer_trace)
            self.owner, self.current = outer, self.called[outer]

    @pytest.hookimpl(hookwrapper=True, trylast=True)
    def pytest_runtest_protocol(self, item: Any) -> Wrapper:
        with self.counting_for(str(getattr(item, "path", None) or item.fspath)):
            yield

    @pytest.hookimpl(hookwrapper=True, trylast=True)
    def pytest_fixture_setup(self, fixturedef: Any) -> Wrapper:
        with self.counting_for(ALL if fixturedef.scope in ("session", "package") else self.owner):
            yield

    def send(self) -> None:
        by_owner = {
            owner: {(code.co_filename, code.co_name) for code in codes.values()}
            for owner, codes in self.called.items()
        }
        compiled = ghost_bytecode.compiled
        # A file that imports one of the project's modules during a test does so for those after it too.
        importers = [
            called
            for called in by_owner.values()
            if any((path, "<module>") in called for path in self.sources)
        ]
        shared = set.union(by_owner[ALL], *importers)
        defined = {path: set(names_in(compiled[path])) for path in self.sources if path in compiled}
        for file in self.tests:
            called = shared | by_owner.get(file, set())
            if self.doubted & {file, ALL} or file not in by_owner or any(map(uses_processes, called)):
                continue
            names = {
                path: [name for name in own if (path, name) not in called] for path, own in defined.items()
            }
            self.report.send("uncalled", file=file, names=names)


def uses_processes(function: tuple[str, str]) -> bool:
    """A pool that spawns raises no audit event, and may have been started for an earlier file."""
    path, name = function
    in_library = "/multiprocessing/" in path or path.endswith("/concurrent/futures/process.py")
    return in_library and name in ("start", "submit", "send", "put", "_check_running")


def names_in(code: CodeType) -> Iterator[str]:
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield inner.co_name
            yield from names_in(inner)
