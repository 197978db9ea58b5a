"""Finds out whose code makes a read, and logs those that are the project's."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from types import FrameType
from typing import Callable, NamedTuple

from ..owners import HOLDS_A_TEST

PROBES = os.path.dirname(os.path.dirname(__file__))
# It is their job to hand the clock, chance or a variable to their caller. Any other library reads for itself.
GO_BETWEENS = (
    *("os", "_collections_abc", "collections.abc", "posixpath", "getpass", "locale", "unittest.mock"),
    *("datetime", "_pydatetime", "arrow", "pendulum", "humanize", "django.utils.timezone"),
    *("django.utils.timesince", "random", "secrets", "uuid", "shortuuid", "nanoid", "ulid", "faker"),
    *("django.utils.crypto", "django.core.signing", "django.conf", "django.utils.functional"),
    *("decouple", "environ", "environs", "starlette.config"),
)


class Reader(NamedTuple):
    """The project's code on whose behalf something is read."""

    frame: FrameType
    # The function that it called, as `uuid.uuid4`, where that is a go-between.
    called: str | None


class RunningTest:
    """One test with its fixtures, which run before it gives its label."""

    def __init__(self, frame: FrameType | None) -> None:
        self.frame = frame
        self.label: str | None = None
        self.reads: list[dict[str, str]] = []
        self.pinned: set[object] = set()


class Reads:
    def __init__(self, root: str, log: Callable[[str, object, str], None]) -> None:
        self._root = os.path.join(root, "")
        self._log = log
        self._main = sys.modules["threading"].get_ident()
        self._test = RunningTest(None)
        self._stored: list[dict[str, str]] = []

    def enter(self, label: str) -> None:
        test = self.running()
        test.label = label
        for read in test.reads:
            self._log(label, read, "read")

    def running(self) -> RunningTest:
        """Outside any test, one that has no frame and never gets a label."""
        frames = climb(sys._current_frames().get(self._main))
        holders = [frame for frame in frames if (module_of(frame), frame.f_code.co_name) in HOLDS_A_TEST]
        if not holders:
            return RunningTest(None)
        if holders[-1] is not self._test.frame:
            self._test = RunningTest(holders[-1])
        return self._test

    def find_reader(self) -> Reader | None:
        called = None
        for frame in climb(sys._getframe()):
            if frame.f_code.co_filename.startswith(PROBES):
                continue
            if self.file_of(frame):
                return Reader(frame, called)
            module = module_of(frame)
            if not any(module == name or module.startswith(f"{name}.") for name in GO_BETWEENS):
                return None
            if module != "unittest.mock":
                called = f"{module}.{frame.f_code.co_name}"
        return None

    def note(self, reader: Reader, kind: str, name: str, **details: str | None) -> None:
        """A read on import belongs to no test: the module keeps the value."""
        read = {"kind": kind, "name": name, **{key: one for key, one in details.items() if one is not None}}
        importing = next((one for one in climb(reader.frame) if one.f_code.co_name == "<module>"), None)
        keeper = importing and self.file_of(importing)
        test = self.running()
        is_stored = keeper and not (test.frame and any(one is importing for one in climb(test.frame)))
        read["file"] = (keeper if is_stored else self.file_of(reader.frame)) or ""
        known = self._stored if is_stored else test.reads
        if read in known:
            return
        known.append(read)
        if is_stored:
            self._log("", read, "read")
        elif test.label:
            self._log(test.label, read, "read")

    def file_of(self, frame: FrameType) -> str | None:
        """Relative to the project. Nothing for a dependency, or for code that a library generated."""
        path = frame.f_code.co_filename
        inside = path[len(self._root) :]
        is_own = path.startswith(self._root) and f"{os.sep}lib{os.sep}python3" not in os.sep + inside
        return inside if is_own else None


def climb(frame: FrameType | None) -> Iterator[FrameType]:
    while frame:
        yield frame
        frame = frame.f_back


def module_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def find_global(frame: FrameType, value: object) -> str | None:
    """The name by which the frame's code knows the value, as a patch spells it: `shop.datetime`."""
    for name in frame.f_code.co_names:
        if name in frame.f_globals and frame.f_globals[name] is value:
            return f"{module_of(frame)}.{name}"
    return None
