"""Usage: ghost_unittest_host.py SETTINGS

Runs the worker as a test of unittest, or of the project's own `manage.py test`.
"""

from __future__ import annotations

import os
import sys
import unittest
from typing import Any, NoReturn

from ghost_django import MANAGE, run_test_command
from ghost_host import host, serve


class FirstFailure(unittest.TestResult):
    error: BaseException | None = None

    def addError(self, test: unittest.TestCase, err: Any) -> None:
        self.error = self.error or err[1]

    addFailure = addError


def main() -> None:
    if not MANAGE and "DJANGO_SETTINGS_MODULE" not in os.environ:
        serve_in(host.define_test_case())
    classes: list[type[unittest.TestCase]] = []

    def find_host(*_args: object, **_named: object) -> unittest.TestSuite:
        """Django makes the databases that the tests which it finds ask for."""
        if classes:
            return unittest.TestSuite()
        classes.append(host.define_test_case())
        return unittest.TestSuite([classes[0]("test_in_class")])

    loader: Any = unittest.TestLoader
    suites: Any = unittest.TestSuite
    loader.discover = loader.loadTestsFromName = find_host
    suites.run = lambda *_args, **_named: serve_in(classes[0])
    if MANAGE:
        os.chdir(os.path.dirname(MANAGE))
    run_test_command([])
    sys.exit("`manage.py test` ended without running a unittest suite.")


def serve_in(case: type[unittest.TestCase]) -> NoReturn:
    def run_test() -> BaseException | None:
        result = FirstFailure()
        case("test_in_class")(result)
        return result.error

    case.setUpClass()
    host.run_test = run_test
    serve()
