"""Narrows unittest's own discovery to the files that Ghost asks for, and knows each test's file.

It changes the loader's class, since a project's runner or `load_tests` may make a loader of its own.
"""

from __future__ import annotations

import os
import sys
import unittest
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from ghost_report import Report
from ghost_selection import Selection


class Discovery:
    def __init__(self, report: Report, files: list[str], selection: Selection) -> None:
        self.report = report
        self.selection = selection
        self.files = files
        # The files that were loaded, or that failed to.
        self.reached: set[str] = set()
        self.wanted_paths = {str(path) for file in files for path in (Path(file), *Path(file).parents)}
        self.entered_paths: list[str] = []
        # By identity, since two tests of one name are equal. Holding the test keeps its id in use.
        self.owners: dict[int, tuple[unittest.TestCase, str]] = {}
        self.module_depth = 0

    def start(self) -> None:
        loader: Any = unittest.loader
        self.find_test_path = loader.TestLoader._find_test_path
        self.load_module = loader.TestLoader.loadTestsFromModule
        self.make_failed_test = loader._make_failed_test
        loader.TestLoader._find_test_path = lambda *args, **named: self.on_path(*args, **named)
        loader.TestLoader.loadTestsFromModule = lambda *args, **named: self.on_module(*args, **named)
        loader._make_failed_test = self.on_failure

    def stop(self) -> None:
        """A test may use a loader too."""
        loader: Any = unittest.loader
        loader.TestLoader._find_test_path = self.find_test_path
        loader.TestLoader.loadTestsFromModule = self.load_module
        loader._make_failed_test = self.make_failed_test

    def file_of(self, test: unittest.TestCase) -> str:
        """A test that no module gave, such as one that the runner adds, counts for the first file."""
        if id(test) in self.owners:
            return self.owners[id(test)][1]
        defining = defining_file(test)
        return defining if defining in self.files else self.files[0]

    def tests(self) -> list[unittest.TestCase]:
        return [test for test, _file in self.owners.values() if self.is_asked_for(test)]

    def on_path(self, loader: unittest.TestLoader, path: str, *rest: Any, **named: Any) -> Any:
        if path not in self.wanted_paths:
            return None, False
        first = self.files_under(path)[0]
        self.report.send("start", file=first)
        self.entered_paths.append(path)
        try:
            tests, goes_deeper = self.find_test_path(loader, path, *rest, **named)
        finally:
            self.entered_paths.pop()
            self.report.send("pause", file=first)
        # A module that raises SkipTest gives one test that stands for it.
        for test in tests_in(tests or []):
            if type(test).__module__ == unittest.loader.__name__ and id(test) not in self.owners:
                self.owners[id(test)] = (test, first)
                self.reached.update(self.files_under(path))
        return tests, goes_deeper

    def on_module(self, loader: unittest.TestLoader, module: ModuleType, *rest: Any, **named: Any) -> Any:
        file = file_of_module(module)
        self.reached.add(file)
        self.module_depth += 1
        try:
            suite = self.load_module(loader, module, *rest, **named)
        finally:
            self.module_depth -= 1
        # What `load_tests` takes from a file that discovery would pass over belongs to the file that took it.
        if self.module_depth > 0 and not os.path.basename(file).startswith("test"):
            return suite
        for test in tests_in(suite or []):
            defining = defining_file(test)
            self.owners.setdefault(id(test), (test, defining if defining in self.files else file))
        if self.module_depth == 0 and suite is not None:
            self.drop_unasked(suite)
        return suite

    def on_failure(self, name: str, error: BaseException, suite_class: Any, message: str) -> Any:
        """unittest would make a test that fails with the text of the traceback, and lose its frames."""
        for file in self.files_under(self.entered_paths[-1]) if self.entered_paths else self.files:
            self.reached.add(file)
            self.report.fail_file(file, sys.exc_info()[1] or error)
        return suite_class(), message

    def files_under(self, path: str) -> list[str]:
        return [file for file in self.files if file == path or file.startswith(path + os.sep)]

    def drop_unasked(self, suite: Any) -> None:
        kept = []
        for member in suite:
            if isinstance(member, unittest.BaseTestSuite):
                self.drop_unasked(member)
                kept.append(member)
            elif self.is_asked_for(member):
                kept.append(member)
        suite._tests = kept

    def is_asked_for(self, test: unittest.TestCase) -> bool:
        file = self.file_of(test)
        return file in self.files and self.selection.has(file, **names_of(test))


def tests_in(suite: Any) -> Iterator[unittest.TestCase]:
    for member in suite:
        if isinstance(member, unittest.BaseTestSuite):
            yield from tests_in(member)
        else:
            yield member


def names_of(test: unittest.TestCase) -> dict[str, Any]:
    """A doctest's id does not start with its class, and only the whole of it tells it from another."""
    owner = type(test)
    name = test.id().removeprefix(f"{owner.__module__}.{owner.__qualname__}.")
    return {"name": name, "suite": [owner.__name__]}


def defining_file(test: unittest.TestCase) -> str:
    return file_of_module(sys.modules.get(type(test).__module__))


def file_of_module(module: ModuleType | None) -> str:
    return os.path.abspath(getattr(module, "__file__", None) or os.devnull)
