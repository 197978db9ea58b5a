"""Usage: ghost_unittest.py REPORT (FILE... | --resident)"""

from __future__ import annotations

import importlib
import os
import re
import sys
import unittest
from pathlib import Path
from types import ModuleType
from typing import Any

from ghost_django import set_up_tests
from ghost_report import Report, describe, leave


class Result(unittest.TestResult):
    def __init__(self, report: Report, file: str) -> None:
        super().__init__()
        self.buffer = True
        self.report = report
        self.file = file
        self.outcome: dict[str, object] = {}

    def startTest(self, test: unittest.TestCase) -> None:
        self.report.send("start", file=self.file, **names_of(test))
        self.outcome = {"status": "skipped"}
        super().startTest(test)

    def stopTest(self, test: unittest.TestCase) -> None:
        super().stopTest(test)
        self.report.send("result", file=self.file, **names_of(test), **self.outcome)

    def addSuccess(self, test: unittest.TestCase) -> None:
        self.outcome = {"status": "passed"}

    def addError(self, test: unittest.TestCase, err: Any) -> None:
        if not isinstance(test, unittest.TestCase):
            # Stands for setUpClass or setUpModule.
            self.report.fail_file(self.file, err[1])
        elif self.outcome.get("status") != "failed":
            self.outcome = {"status": "failed", "error": describe(err[1])}

    def addFailure(self, test: unittest.TestCase, err: Any) -> None:
        self.addError(test, err)

    def addSubTest(self, test: unittest.TestCase, subtest: unittest.TestCase, err: Any) -> None:
        if err is not None:
            self.addError(test, err)

    def addUnexpectedSuccess(self, test: unittest.TestCase) -> None:
        self.addError(test, (None, AssertionError("The test is marked as an expected failure, and passed.")))


def main() -> None:
    report, files = Report(sys.argv[1]), sys.argv[2:]
    scratch = os.path.dirname(sys.argv[1])
    del sys.argv[1:]
    if files == ["--resident"]:
        from ghost_resident import serve_jobs

        serve_jobs(lambda job: run_files(report, job["tests"]), scratch)
    leave(run_files(report, files))


def run_files(report: Report, files: list[str]) -> int:
    failure = None
    try:
        set_up_tests()
    except Exception as error:
        failure = error
    for file in files:
        if os.path.isfile(file):
            report.send("start", file=file)
            if failure:
                report.fail_file(file, failure)
            else:
                run_file(report, file)
        report.send("done", file=file)
    report.send("end")
    return 0


def run_file(report: Report, file: str) -> None:
    try:
        suite = unittest.defaultTestLoader.loadTestsFromModule(load(Path(file)))
    except unittest.SkipTest:
        return
    except BaseException as error:
        report.fail_file(file, error)
    else:
        suite.run(Result(report, file))


def load(file: Path) -> ModuleType:
    top = top_folder(file)
    parts = file.with_suffix("").relative_to(top).parts
    sys.path.insert(0, str(top))
    # Another folder's test_util.py, or the standard library's `test`, may hold the name.
    holder = getattr(sys.modules.get(parts[0]), "__file__", None)
    if holder and Path(holder) not in (file, top / parts[0] / "__init__.py"):
        for name in [name for name in sys.modules if name.split(".")[0] == parts[0]]:
            del sys.modules[name]
    return importlib.import_module(".".join(parts))


def top_folder(file: Path) -> Path:
    """Where `unittest discover` would have to start for this file's imports to work."""
    top = next((folder for folder in file.parents if not (folder / "__init__.py").exists()), file.parent)
    if top == file.parent and Path.cwd() in top.parents and re.search(rb"(?m)^from \.", file.read_bytes()):
        return Path.cwd()
    return top


def names_of(test: unittest.TestCase) -> dict[str, object]:
    return {"name": test.id().rpartition(".")[2], "suite": [type(test).__name__]}
