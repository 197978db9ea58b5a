"""Records which of the project's functions each test calls, and which files the process loads and reads.

See `ran` and `loaded` in runners/process/runner-message.ts.
"""

from __future__ import annotations

import os
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from importlib.machinery import SourceFileLoader
from os import fsdecode, fstat
from os.path import abspath, basename
from types import CodeType, ModuleType
from typing import Any, Callable, NamedTuple

import ghost_bytecode
from ghost_marks import CACHED, bind_marks, compile_marked
from ghost_report import Report

# Most of what Ghost reads of a report.
MAX_REPORT_BYTES = 96 * 1024 * 1024
STARTS_PROCESS = {"subprocess.Popen", "os.system", "os.posix_spawn", "os.exec", "os.fork", "os.forkpty"}
# These run no code of the project. Libraries ask the first few about the machine or the checkout.
BYSTANDERS = {
    *("git", "uname", "ldconfig", "gcc", "cc", "ld", "objdump", "file", "lsb_release", "fc-list"),
    *("cat", "less", "more", "head", "tail", "grep", "sed", "echo", "true", "false", "sleep", "stty", "tput"),
}
# A command for a shell that starts only one program, such as `less -R "notes.txt"`.
SIMPLE_COMMAND = re.compile(r"[\w ./'\"=~-]+")
# Among the numbers of functions: code ran where it could not be seen.
OPAQUE = -1


class Scope(NamedTuple):
    """A test, a test file with no titles, or with neither every test of the run."""

    file: str | None = None
    titles: tuple[str, ...] = ()


EVERY_TEST = Scope()
# A run of the live comparison records nothing, but must know which test is running.
IS_LIVE = bool(os.environ.get("GHOST_LIVE"))
_followers: list[Callable[[str | None, tuple[str, ...]], None]] = []
_latest_scope = EVERY_TEST


def follow_scopes(follower: Callable[[str | None, tuple[str, ...]], None]) -> None:
    """Tells it the present scope, and each that follows."""
    _followers.append(follower)
    follower(*_latest_scope)


class Recorder:
    """Does nothing without a `root`."""

    def __init__(self, report: Report, root: str | None, test_files: Iterable[str]) -> None:
        self.report = report
        self.root = root and root + os.sep
        self.test_files = set(test_files)
        self.scope = EVERY_TEST
        # The functions that were called since the scope last changed, as their places in `functions`.
        self.latest: set[int] = set()
        self.called: defaultdict[Scope, set[int]] = defaultdict(set)
        self.functions: list[tuple[str, str]] = []
        self.loaded: set[str] = set()
        self.marked: dict[int, CodeType] = {}
        self.unmarked: set[str] = set()
        self.reads: set[str] = set()
        self.processes_made = "count(1)"
        if self.root:
            sys.addaudithook(self.audit)
            self.follow_imports()

    def turn_to(self, scope: Scope) -> None:
        global _latest_scope
        _latest_scope = scope
        for follower in _followers:
            follower(*scope)
        if not self.root:
            self.scope = scope
            return
        if self.has_used_processes():
            self.latest.add(OPAQUE)
        # Another thread may add to it meanwhile.
        called = self.latest.copy()
        self.latest -= called
        self.called[self.scope] |= called
        self.scope = scope

    @contextmanager
    def counting_for(self, scope: Scope) -> Iterator[None]:
        outer = self.scope
        self.turn_to(scope)
        try:
            yield
        finally:
            self.turn_to(outer)

    def finish(self) -> None:
        if not self.root:
            return
        self.turn_to(EVERY_TEST)
        self.root = None
        # The cases of one test with parameters mostly run the same functions.
        alike: defaultdict[tuple[str | None, frozenset[int]], list[tuple[str, ...]]] = defaultdict(list)
        for scope, numbers in self.called.items():
            alike[scope.file, frozenset(numbers)].append(scope.titles)
        for (file, called), scopes in alike.items():
            if fstat(self.report.descriptor).st_size > MAX_REPORT_BYTES:
                return
            functions = group_by_file(self.functions[number] for number in called - {OPAQUE})
            owner = {"file": file} if file else {}
            self.report.send("ran", **owner, scopes=scopes, functions=functions, isOpaque=OPAQUE in called)
        seen = group_by_file(function for function in self.functions if function[0] not in self.unmarked)
        modules = {path: seen.get(path, []) for path in self.loaded}
        self.report.send("loaded", modules=modules, reads=list(self.reads))

    def follow_imports(self) -> None:
        get_code, exec_module = SourceFileLoader.get_code, SourceFileLoader.exec_module

        def get_marked_code(loader: SourceFileLoader, name: str) -> CodeType | None:
            # A subclass may compile in a way of its own.
            is_plain = type(loader) is SourceFileLoader and self.is_projects(loader.path)
            if is_plain and loader.path not in self.test_files:
                source = loader.get_data(loader.path)
                if not reads_bytecode(source):
                    return self.mark(source, loader.path)
            return get_code(loader, name)

        def exec_for_all(loader: SourceFileLoader, module: ModuleType) -> None:
            """A module is there for all the tests that follow, with what its import computed."""
            if not self.is_projects(loader.path):
                return exec_module(loader, module)
            with self.counting_for(Scope(loader.path) if loader.path in self.test_files else EVERY_TEST):
                return exec_module(loader, module)

        SourceFileLoader.get_code = get_marked_code  # type: ignore[method-assign, assignment]
        SourceFileLoader.exec_module = exec_for_all  # type: ignore[method-assign, assignment]

    def mark(self, source: bytes, path: str) -> CodeType:
        def make_mark(name: str) -> object:
            # Only the first test to need a result runs the code behind it.
            if name == CACHED:
                return partial(self.counting_for, EVERY_TEST)
            self.functions.append((path, name))
            return partial(self.latest.add, len(self.functions) - 1)

        code = bind_marks(
            ghost_bytecode.cached("marked", path, source, lambda: compile_marked(source, path)), make_mark
        )
        self.marked[id(code)] = code
        return code

    def has_used_processes(self) -> bool:
        """A pool that spawns raises no audit event, and may have been started for an earlier test."""
        module = sys.modules.get("multiprocessing.process")
        if not module:
            return False
        before, self.processes_made = self.processes_made, repr(getattr(module, "_process_counter", None))
        return before != self.processes_made or bool(getattr(module, "_children", None))

    def audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "exec":
            self.note_module(arguments[0])
        elif event == "open":
            self.note_read(arguments[0])
        elif event in STARTS_PROCESS and find_program(*arguments[:2]) not in BYSTANDERS:
            self.latest.add(OPAQUE)

    def note_module(self, code: object) -> None:
        if isinstance(code, CodeType) and self.is_projects(code.co_filename):
            self.loaded.add(code.co_filename)
            if id(code) not in self.marked:
                self.unmarked.add(code.co_filename)

    def note_read(self, path: Any) -> None:
        if isinstance(path, int):
            return
        with suppress(Exception):
            absolute = abspath(fsdecode(path))
            if self.is_projects(absolute) and "__pycache__" not in absolute:
                self.reads.add(absolute)

    def is_projects(self, path: str) -> bool:
        return bool(self.root and path.startswith(self.root)) and f"-packages{os.sep}" not in path


def reads_bytecode(source: bytes) -> bool:
    """These compile or store a function's bytecode, and cannot take a mark."""
    return b"numba" in source or b"marshal.dump" in source


def find_program(program: object = None, words: object = None) -> str:
    """The name of what is started, also where a shell stands in between."""
    name = basename(fsdecode(program)) if isinstance(program, (str, bytes, os.PathLike)) else ""
    if (
        name == "sh"
        and isinstance(words, list)
        and len(words) == 3
        and SIMPLE_COMMAND.fullmatch(str(words[2]))
    ):
        return basename(str(words[2]).split(" ")[0])
    return name


def group_by_file(functions: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    names: defaultdict[str, set[str]] = defaultdict(set)
    for path, name in functions:
        names[path].add(name)
    return {path: list(found) for path, found in names.items()}
