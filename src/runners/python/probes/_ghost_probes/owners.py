"""Lays each effect at the test that caused it."""

from __future__ import annotations

import atexit
import gc
import sys
from functools import partial
from threading import Thread, Timer, current_thread, main_thread
from time import monotonic
from typing import Any, Callable

from . import effects, looks
from .callers import find_origin
from .file_effects import Files
from .leftovers import Leftovers, describe_late_error
from .owner import Log, Owner

# The runner's functions that hold one test, with its fixtures and its clean-up.
HOLDS_A_TEST = {("_pytest.runner", "runtestprotocol"), ("unittest.case", "run")}
# Their exit handlers tidy up for everyone, and the tests that follow still need them.
ENDS_THE_PROCESS = ("weakref", "logging", "multiprocessing.util")
WAIT_SECONDS = 0.5


class Owners:
    def __init__(self, root: str, scratch: str, log: Log) -> None:
        self._root = root
        self._later: list[tuple[Owner | None, Callable[[], object]]] = []
        self._log = log
        self._test: tuple[object, Owner] = (None, Owner())
        self._bystander = Owner(log, is_bystander=True)
        self._entered: list[Owner] = []
        self._ending: Owner | None = None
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
        files = Files(root, scratch)
        effects.watch(files, self._blame)
        looks.watch(files, self._find)
        self._leftovers = Leftovers(root, self._find)

    def enter(self, label: str) -> None:
        self._end_last_test()
        self._leftovers.watch_tasks()
        owner = self._of_caller() or self._running()
        if owner:
            owner.enter(label)
            self._entered.append(owner)

    def leave(self) -> None:
        """The runner ends without waiting, so timers and exit handlers run now, and threads get a moment."""
        self._end_last_test()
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
        # An effect says more than the timer that leads to it, so these come last.
        for owner in [*self._entered, self._bystander]:
            owner.note_held()
        self._entered.clear()

    def _end_last_test(self) -> None:
        """Its garbage may raise as it goes. A full collection would take too long in an application."""
        self._ending = self._entered[-1] if self._entered else self._bystander
        gc.collect(1)
        if self._entered:
            self._ending.end()
        self._ending = None

    def _run_for(self, owner: Owner, work: Callable[[], object]) -> None:
        self._starters[current_thread()] = owner
        try:
            work()
        except Exception as error:
            owner.note_effect(describe_late_error(error))

    def _find(self) -> Owner:
        return self._ending or self._of_caller() or self._running() or self._bystander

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
            self._test = (outermost, Owner(self._log))
        return self._test[1]

    def _blame(self, effect: str) -> None:
        # A pool's thread works for whichever test is running, and not only for the one that started it.
        tests = [owner for owner in (self._of_caller(), self._running()) if owner]
        for owner in tests:
            owner.note_effect(effect)
        origin = None if tests else find_origin(self._root)
        if origin and origin.places:
            self._bystander.note_attempt("effect", effect, origin)
