"""Usage: ghost_manage_test.py REPORT (FILE... | --warm)

Runs the project's own `manage.py test`. Ghost only narrows its discovery, and listens to its result.
"""

from __future__ import annotations

import os
import sys
import traceback
import unittest
from importlib import import_module
from pathlib import Path
from typing import Any

from ghost_discovery import Discovery
from ghost_django import MANAGE, run_test_command
from ghost_observer import Observer, run_suite
from ghost_record import Recorder
from ghost_report import Report, describe, leave
from ghost_selection import Selection, read_cold_job

# Without an __init__.py, plain `manage.py test` does not enter these, and people name them to it.
FOLDERS_GIVEN_AS_LABELS = ("apps", "src", "test", "tests")

# They need no settings, so a warm process can hold them.
PRELOADED = ("django.test.runner", "django.core.management.commands.migrate", "django.db.models")

# What PostgreSQL's socket and MySQL say, in place of "Connection refused", when no server listens.
NO_SERVER = ("Is the server running", "Can't connect to")


def main() -> None:
    report, files = Report(sys.argv[1]), sys.argv[2:]
    if files == ["--warm"]:
        from ghost_warm import serve_jobs

        for name in PRELOADED:
            import_module(name)
        scratch = os.path.dirname(sys.argv[1])
        serve_jobs(lambda job: Run(report, job).run(), scratch)
    leave(Run(report, read_cold_job(files)).run())


class Run:
    def __init__(self, report: Report, job: dict[str, Any]) -> None:
        self.report = report
        self.files: list[str] = job["tests"]
        self.discovery = Discovery(report, self.files, Selection(job.get("only", {})))
        self.recorder = Recorder(report, job.get("record"), job["tests"])
        self.has_started = False
        self.has_finished = False

    def run(self) -> int:
        # Tests that lie beside the folder of manage.py are run as `python src/manage.py test`.
        if MANAGE and all(Path(MANAGE).parent in Path(file).parents for file in self.files):
            os.chdir(os.path.dirname(MANAGE))
        self.discovery.start()
        self.observe_suite()
        self.report_migrations()
        error = self.run_command()
        if not self.has_started:
            return self.report_no_suite(error)
        if error and not isinstance(error, SystemExit):
            traceback.print_exception(type(error), error, error.__traceback__)
        if self.has_finished:
            self.recorder.finish()
            self.report.send("end")
        return 1 if error else 0

    def run_command(self) -> BaseException | None:
        try:
            run_test_command(choose_labels(self.files))
        except SystemExit as ending:
            # Django prints a CommandError, such as that of a failed system check, and exits.
            return (ending.__context__ or ending) if ending.code else None
        except BaseException as error:
            return error
        return None

    def observe_suite(self) -> None:
        suites: Any = unittest.TestSuite

        def run_observed(suite: unittest.TestSuite, result: Any) -> Any:
            suites.run = run_suite
            self.has_started = True
            self.discovery.stop()
            self.report_unreached()
            # Ghost has each failure already, and a thousand tracebacks would be too much output.
            result.printErrors = lambda: None
            Observer(self.recorder, self.discovery, suite).run(result)
            self.has_finished = True
            return result

        suites.run = run_observed

    def report_migrations(self) -> None:
        """Minutes of them are no hang."""
        executor = import_module("django.db.migrations.executor").MigrationExecutor
        apply_migration = executor.apply_migration

        def report_and_apply(*args: Any, **named: Any) -> Any:
            self.report.send("building")
            return apply_migration(*args, **named)

        executor.apply_migration = report_and_apply

    def report_unreached(self) -> None:
        reason = (
            "`manage.py test` does not find this file.\n"
            "Its name must match the runner's pattern, and each folder above it needs an __init__.py."
        )
        for file in self.files:
            if file not in self.discovery.reached and os.path.isfile(file):
                self.report.send("left-out", file=file, reason=reason, excused=True)

    def report_no_suite(self, error: BaseException | None) -> int:
        if error is None:
            message = "`manage.py test` ended without running a unittest suite, so Ghost saw no test."
            self.report.send("broken", message=message)
            return 1
        failed = self.files
        if isinstance(error, import_module("django.db").OperationalError):
            failed = self.files_needing_database() or self.files
        for file in failed:
            self.report.send("file-failed", file=file, error=describe_start(error))
            self.report.send("done", file=file)
        # With no `end`, Ghost runs the other files again, and Django makes no database for them.
        if len(failed) == len(self.files):
            self.report.send("end")
        return 1

    def files_needing_database(self) -> list[str]:
        tests = [test for test in self.discovery.tests() if getattr(test, "databases", None)]
        return sorted({self.discovery.file_of(test) for test in tests})


def choose_labels(files: list[str]) -> list[str]:
    """None where it can be helped, since a project's runner may have a default of its own."""
    here = Path.cwd()
    labels = set()
    for file in map(Path, files):
        if here not in file.parent.parents:
            continue
        top = file.relative_to(here).parts[0]
        is_named = top in FOLDERS_GIVEN_AS_LABELS or "ghost" in file.name
        if is_named and not (here / top / "__init__.py").exists():
            labels.add(os.path.join(".", top))
    return [".", *sorted(labels)] if labels else []


def describe_start(error: BaseException) -> dict[str, Any]:
    described: dict[str, Any] = describe(error)
    # Every traceback passes through manage.py, which is at fault only where it raised the error itself.
    described["frames"][1:] = [frame for frame in described["frames"][1:] if frame["file"] != MANAGE]
    message = described["message"]
    if any(text in message for text in NO_SERVER) and "Connection refused" not in message:
        described["message"] = f"{message}\nConnection refused: no database server listens there."
    return described
