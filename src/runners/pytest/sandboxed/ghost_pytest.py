"""Usage: ghost_pytest.py REPORT (FILE... | --warm) -- PYTEST_ARGUMENT...

pytest gets no paths. It collects as the project's own command does, with every other branch pruned,
so its configuration keeps the last word and a path with brackets is never read as a test id.
"""

from __future__ import annotations

import gc
import os
import sys
from collections import Counter
from collections.abc import Generator
from pathlib import Path
from types import FunctionType
from typing import Any

# Loading pytest leaves no garbage, and looking for some takes a tenth of the time.
gc.disable()
try:
    import pytest
    from _pytest.assertion import rewrite
    from _pytest.reports import CollectReport
    from ghost_doctest import describe_doctest
    from ghost_pytest_record import Scopes
    from ghost_record import IS_LIVE, Recorder, Scope
    from ghost_report import Report, describe, leave
    from ghost_selection import Selection, read_cold_job
finally:
    gc.freeze()
    gc.enable()

Wrapper = Generator[None, Any, None]

# Options that would stop early, move tests to other processes, skip some, or judge the run as a whole.
NEUTRAL: dict[str, object] = {
    "maxfail": 0,
    "continue_on_collection_errors": True,
    "usepdb": False,
    "trace": False,
    "lf": False,
    "stepwise": False,
    "stepwise_skip": False,
    "numprocesses": 0,
    "dist": "no",
    "tx": [],
    "looponfail": False,
    "forked": False,
    "no_cov": True,
    "cov_source": [],
    "cov_fail_under": None,
    "testmon": False,
    "update_snapshots": False,
    "snapshot_update": False,
    "warn_unused_snapshots": True,
    "tbstyle": "no",
}


class Ghost:
    def __init__(self, report: Report, files: list[str], selection: Selection) -> None:
        self.report = report
        self.files = files
        self.selection = selection
        self.wanted = {str(path) for file in files for path in (Path(file), *Path(file).parents)}
        self.remaining: Counter[str] = Counter()
        self.unloadable: set[str] = set()
        self.outcome: dict[str, object] = {}
        self.unfinished = set(files)
        self.has_failure = False

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_load_initial_conftests(self, early_config: pytest.Config) -> Wrapper:
        neutralise(early_config.known_args_namespace)
        # pytest ends with full collections. They need not go through pytest itself and its plugins.
        gc.freeze()
        # A conftest.py imports project code, so what goes wrong here is the code's doing.
        self.report.send("start", file=self.files[0])
        outcome = yield
        self.report.send("pause", file=self.files[0])
        if outcome.excinfo and not isinstance(outcome.excinfo[1], pytest.UsageError):
            for file in self.files:
                self.report.fail_file(file, unwrap(outcome.excinfo[1]))
            self.report.send("end")
            leave(1)

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_cmdline_main(self, config: pytest.Config) -> Wrapper:
        neutralise(config.option)
        yield

    # The argument that names the path changed in pytest 7, and a hook may only ask for those that exist.
    if int(pytest.__version__.split(".")[0]) >= 7:

        @pytest.hookimpl(tryfirst=True)
        def pytest_ignore_collect(self, collection_path: Path) -> bool | None:
            return self.is_pruned(str(collection_path))

    else:

        @pytest.hookimpl(tryfirst=True)
        def pytest_ignore_collect(self, path: Path) -> bool | None:  # type: ignore[misc]
            return self.is_pruned(str(path))

    def is_pruned(self, path: str) -> bool | None:
        # Before pytest 8, a package is collected through its __init__.py.
        return None if path in self.wanted or os.path.basename(path) == "__init__.py" else True

    @pytest.hookimpl(hookwrapper=True)
    def pytest_make_collect_report(self, collector: pytest.Collector) -> Wrapper:
        files = self.files_under(collector)[:1]
        for file in files:
            self.report.send("start", file=file)
        outcome = yield
        if not files and not isinstance(collector, pytest.Session):
            # Named in testpaths or addopts, and so never offered for pruning.
            outcome.force_result(CollectReport(collector.nodeid, "passed", None, []))
        elif outcome.excinfo:
            # pytest would give up the whole session for a module that exits on import.
            self.fail_files(collector, outcome.excinfo[1])
            outcome.force_result(CollectReport(collector.nodeid, "failed", "exited on import", []))
        for file in files:
            self.report.send("pause", file=file)

    @pytest.hookimpl(tryfirst=True)
    def pytest_pycollect_makeitem(
        self, collector: pytest.Collector, name: str, obj: object
    ) -> list[Any] | None:
        """To build the cases of the other tests can take far longer than to run those that are wanted."""
        if not isinstance(obj, FunctionType) or self.selection.may_have(path_of(collector), name):
            return None
        return [] if name.startswith("test") else None

    def pytest_exception_interact(self, node: pytest.Item | pytest.Collector, call: Any) -> None:
        if isinstance(node, pytest.Collector):
            self.fail_files(node, unwrap(call.excinfo.value))

    def fail_files(self, collector: pytest.Collector, error: BaseException) -> None:
        # With --doctest-modules, a file has two collectors.
        for file in set(self.files_under(collector)) - self.unloadable:
            self.unloadable.add(file)
            self.has_failure = True
            self.report.fail_file(file, error)

    def files_under(self, collector: pytest.Collector) -> list[str]:
        path = path_of(collector).removesuffix(f"{os.sep}__init__.py")
        return [file for file in self.files if file == path or file.startswith(path + os.sep)]

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        items[:] = [item for item in items if self.is_asked_for(item)]

    def is_asked_for(self, item: pytest.Item) -> bool:
        file = path_of(item)
        return file in self.wanted and self.selection.has(file, suite_of(item), item.name)

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        self.remaining.update(path_of(item) for item in session.items)
        # This hook also runs when the collection breaks off.
        if sys.exc_info()[1] is None:
            for file in self.files:
                if not self.remaining[file]:
                    self.finish_file(file)

    def finish_file(self, file: str) -> None:
        self.unfinished.discard(file)
        self.report.send("done", file=file)

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_runtest_protocol(self, item: pytest.Item, nextitem: pytest.Item | None) -> Wrapper:
        file, suite = path_of(item), suite_of(item)
        self.report.send("start", file=file, name=item.name, suite=suite)
        self.outcome = {"status": "skipped"}
        if (yield).excinfo:
            return
        self.report.send("result", file=file, name=item.name, suite=suite, **self.outcome)
        self.has_failure |= self.outcome["status"] == "failed"
        self.remaining[file] -= 1
        if not self.remaining[file]:
            self.finish_file(file)
        elif nextitem and path_of(nextitem) != file:
            self.report.send("pause", file=file)

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item, call: Any) -> Wrapper:
        result = (yield).get_result()
        if result.when == "setup":
            self.outcome = {"status": "skipped"}
        if self.outcome.get("status") == "failed":
            return
        if result.failed:
            error = call.excinfo.value if call.excinfo else AssertionError(str(result.longrepr))
            described = describe_doctest(error, path_of(item)) or describe_in_test(error)
            self.outcome = {"status": "failed", "error": described}
        elif result.when == "call":
            self.outcome = {"status": "passed" if result.passed else "skipped"}

    def run(self, arguments: list[str], plugins: list[object]) -> int:
        try:
            status = int(pytest.main(arguments, plugins=[self, *plugins]))
        except Exception as error:
            # From a hook such as pytest_sessionfinish.
            return self.fail_session(describe(error))
        if status == pytest.ExitCode.NO_TESTS_COLLECTED:
            status = 0
        is_explained = status == 0 or (status == 1 and self.has_failure)
        if not is_explained and not self.unfinished:
            message = f"pytest ended with status {status}, which a plugin or a conftest.py set."
            return self.fail_session({"assertion": True, "message": message, "frames": []})
        if status in (0, 1):
            self.report_unfinished()
            self.report.send("end")
        return status

    def fail_session(self, error: dict[str, object]) -> int:
        """Any of the files may be the cause, so each of them fails."""
        for file in self.files:
            self.report.send("file-failed", file=file, error=error)
            self.report.send("done", file=file)
        self.report.send("end")
        return 1

    def report_unfinished(self) -> None:
        reason = "pytest was stopped before all of its tests had run.\nRun pytest yourself to see by what."
        for file in self.unfinished:
            self.report.send("left-out", file=file, reason=reason, excused=False)


def main() -> None:
    split, scratch = sys.argv.index("--"), os.path.dirname(sys.argv[1])
    report, files, arguments = Report(sys.argv[1]), sys.argv[2:split], sys.argv[split + 1 :]
    sys.argv[1:] = arguments
    ignore_cached_tests()

    def run(job: dict[str, Any]) -> int:
        recorder = Recorder(report, job.get("record"), job["tests"])
        plugins: list[object] = [Scopes(recorder, scope_of)] if recorder.root or IS_LIVE else []
        status = Ghost(report, job["tests"], Selection(job.get("only", {}))).run(arguments, plugins)
        recorder.finish()
        return status

    if files == ["--warm"]:
        from ghost_pytest_warm import serve_warm

        serve_warm(scratch, run)
    leave(run(read_cold_job(files)))


def ignore_cached_tests() -> None:
    """pytest keeps its own bytecode for rewritten modules, and checks it as loosely as Python does."""
    read = rewrite._read_pyc

    def read_if_installed(source: Path, *rest: Any, **named: Any) -> Any:
        return read(source, *rest, **named) if f"-packages{os.sep}" in str(source) else None

    rewrite._read_pyc = read_if_installed


def neutralise(options: object) -> None:
    for name, value in NEUTRAL.items():
        if hasattr(options, name):
            setattr(options, name, value)


def path_of(node: Any) -> str:
    return str(getattr(node, "path", None) or node.fspath)


def suite_of(item: pytest.Item) -> list[str]:
    return [node.name for node in item.listchain() if isinstance(node, pytest.Class)]


def scope_of(item: pytest.Item) -> Scope:
    return Scope(path_of(item), (*suite_of(item), item.name))


def unwrap(error: BaseException) -> BaseException:
    wrapped = type(error).__name__ in ("CollectError", "ConftestImportFailure", "PluginImportFailure")
    return (error.__cause__ or error) if wrapped else error


def describe_in_test(error: BaseException) -> dict[str, object]:
    described = describe(error)
    if isinstance(error, pytest.fail.Exception):
        described.update(assertion=True, timeout=str(error).startswith("Timeout "))
    elif isinstance(error, pytest.FixtureLookupError):
        described.update(message=f"fixture {error.argname!r} not found")
    return described
