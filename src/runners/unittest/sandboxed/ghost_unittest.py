"""Usage: ghost_unittest.py REPORT (FILE... | --warm)"""

from __future__ import annotations

import os
import re
import sys
import unittest
from importlib import import_module
from pathlib import Path
from typing import Any

from ghost_discovery import Discovery
from ghost_observer import Observer
from ghost_record import Recorder
from ghost_report import Report, leave
from ghost_selection import Selection, read_cold_job

PATTERN = "test*.py"


def main() -> None:
    report, files = Report(sys.argv[1]), sys.argv[2:]
    scratch = os.path.dirname(sys.argv[1])
    del sys.argv[1:]
    if files == ["--warm"]:
        from ghost_warm import serve_jobs

        serve_jobs(lambda job: run_job(report, job), scratch)
    leave(run_job(report, read_cold_job(files)))


def run_job(report: Report, job: dict[str, Any]) -> int:
    recorder, selection = Recorder(report, job.get("record"), job["tests"]), Selection(job.get("only", {}))
    for file in job["tests"]:
        if os.path.isfile(file):
            report.send("start", file=file)
            run_file(recorder, file, selection)
        report.send("done", file=file)
    recorder.finish()
    report.send("end")
    return 0


def run_file(recorder: Recorder, file: str, selection: Selection) -> None:
    report = recorder.report
    discovery = Discovery(report, [file], selection)
    discovery.start()
    try:
        suite = load_suite(Path(file))
    except unittest.SkipTest:
        return
    except BaseException as error:
        report.fail_file(file, error)
        return
    finally:
        discovery.stop()
    Observer(recorder, discovery, suite).run(unittest.TestResult())


def load_suite(file: Path) -> unittest.TestSuite:
    top = top_folder(file)
    parts = file.with_suffix("").relative_to(top).parts
    sys.path.insert(0, str(top))
    forget_namesake(parts[0], own_files=(file, top / parts[0] / "__init__.py"))
    loader = unittest.TestLoader()
    packages = [import_module(".".join(parts[:depth])) for depth in range(1, len(parts))]
    if file.name == "__init__.py" or any(hasattr(package, "load_tests") for package in packages):
        # A package's `load_tests` decides what runs of all that is inside it.
        return loader.discover(str(top / parts[0]), PATTERN, str(top))
    return loader.loadTestsFromModule(import_module(".".join(parts)), pattern=PATTERN)


def forget_namesake(top_name: str, own_files: tuple[Path, ...]) -> None:
    """Another folder's test_util.py, or the standard library's `test`, may hold the name."""
    holder = getattr(sys.modules.get(top_name), "__file__", None)
    if holder and Path(holder) not in own_files:
        for name in [name for name in sys.modules if name.split(".")[0] == top_name]:
            del sys.modules[name]


def top_folder(file: Path) -> Path:
    """Where `unittest discover` would have to start for this file's imports to work."""
    top = next((folder for folder in file.parents if not (folder / "__init__.py").exists()), file.parent)
    if top == file.parent and Path.cwd() in top.parents and re.search(rb"(?m)^from \.", file.read_bytes()):
        return Path.cwd()
    return top
