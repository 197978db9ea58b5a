"""Lays each effect at the test that caused it."""

from __future__ import annotations

import atexit
import sys
from contextlib import suppress
from functools import partial
from threading import Thread, Timer, current_thread, main_thread
from time import monotonic
from typing import Any, Callable

from . import effects

# The runner's functions that hold one test, with its fixtures and its clean-up.
HOLDS_A_TEST = {("_pytest.runner", "runtestprotocol"), ("unittest.case", "run")}
# Their exit handlers tidy up for everyone, and the tests that follow still need them.
ENDS_THE_PROCESS = ("weakref", "logging", "multiprocessing.util")
WAIT_SECONDS = 0.5


class Owner:
    """One test. Its fixtures run before it gives its label."""

    def __init__(self) -> None:
        self.label = ""
        self.effect: str | None = None


class Owners:
    def __init__(self, root: str, scratch: str, log: Callable[[str, str], object]) -> None:
        self._later: list[tuple[Owner | None, Callable[[], object]]] = []
        self._log = log
        self._test: tuple[object, Owner] = (None, Owner())
        self._starters: dict[Thread, Owner | None] = {}
        start, register = Thread.start, atexit.register

        def start_owned(thread: Thread) -> None:
            self._starters[thread] = self._of_caller()
            start(thread)

        def register_owned(function: Any, /, *values: object, **named: object) -> Any:
            if getattr(function, "__module__", None) not in ENDS_THE_PROCESS:
                self._later.append((self._of_caller(), partial(function, *values, **named)))
            return register(function, *values, **named)

        Thread.start = start_owned  # type: ignore[method-assign, assignment]
        atexit.register = register_owned
        effects.watch(root, scratch, self._blame)

    def enter(self, label: str) -> None:
        owner = self._of_caller() or self._running()
        if owner:
            owner.label = label
            if owner.effect:
                self._log(label, owner.effect)

    def leave(self) -> None:
        """The runner ends without waiting, so timers and exit handlers run now, and threads get a moment."""
        for thread, owner in list(self._starters.items()):
            if isinstance(thread, Timer) and owner and owner.label and not thread.finished.is_set():
                thread.cancel()
                self._later.append((owner, partial(thread.function, *thread.args, **thread.kwargs)))
        later, self._later = self._later, []
        for owner, work in later:
            if owner and owner.label:
                Thread(target=self._run_for, args=(owner, work), daemon=True).start()
        deadline = monotonic() + WAIT_SECONDS
        for thread, owner in list(self._starters.items()):
            if owner and owner.label and thread.is_alive():
                thread.join(max(deadline - monotonic(), 0))

    def _run_for(self, owner: Owner, work: Callable[[], object]) -> None:
        self._starters[current_thread()] = owner
        with suppress(Exception):
            work()

    def _of_caller(self) -> Owner | None:
        return self._running() if current_thread() is main_thread() else self._starters.get(current_thread())

    def _running(self) -> Owner | None:
        frame: Any = sys._current_frames().get(main_thread().ident or 0)
        outermost = None
        while frame:
            if (frame.f_globals.get("__name__"), frame.f_code.co_name) in HOLDS_A_TEST:
                outermost = frame
            frame = frame.f_back
        if outermost is None:
            return None
        if outermost is not self._test[0]:
            self._test = (outermost, Owner())
        return self._test[1]

    def _blame(self, effect: str) -> None:
        # A pool's thread works for whichever test is running, and not only for the one that started it.
        for owner in (self._of_caller(), self._running()):
            if owner and not owner.effect:
                owner.effect = effect
                self._log(owner.label, effect)
