"""Counts the time that a call computes or sleeps, and not the time that it waits for a core."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from resource import RUSAGE_SELF, getrusage
from signal import ITIMER_PROF, ITIMER_REAL, SIGALRM, setitimer, signal
from types import FrameType
from typing import Callable

TICK = 0.02
GRACE = 0.5


class TimedOut(BaseException):
    """Not an `Exception`, which the code under test might well catch."""


class TimeLimit:
    def __init__(self, on_hang: Callable[[], None]) -> None:
        self.import_ms = 0.0
        self.expired = False
        self._on_hang = on_hang
        self._left = 0.0
        self._left_for_imports = 0.0
        self._usage: tuple[float, int] | None = None

    @contextmanager
    def of(self, limit_ms: float) -> Iterator[None]:
        self.expired, self._usage = False, None
        self._left, self._left_for_imports = limit_ms / 1000, self.import_ms / 1000
        signal(SIGALRM, self._tick)
        self._arm_last_resort()
        setitimer(ITIMER_REAL, TICK, TICK)
        try:
            yield
        finally:
            setitimer(ITIMER_REAL, 0)
            setitimer(ITIMER_PROF, 0)

    def _arm_last_resort(self, extra: float = 0) -> None:
        """No handler runs during a long call into C. Then SIGPROF, which has none, ends the process."""
        setitimer(ITIMER_PROF, max(self._left, 0) + extra + 2 * GRACE)

    def _tick(self, _signal: int, frame: FrameType | None) -> None:
        usage = getrusage(RUSAGE_SELF)
        cpu, sleeps = usage.ru_utime + usage.ru_stime, usage.ru_nvcsw
        before, self._usage = self._usage, (cpu, sleeps)
        if before is None:
            return
        spent = max(cpu - before[0], TICK if sleeps > before[1] else 0)
        # A function that imports a large library on its first call is not slow.
        if self._left_for_imports > 0 and is_importing(frame):
            self._left_for_imports -= spent
            self._arm_last_resort(max(self._left_for_imports, 0))
            return
        self._left -= spent
        if self._left < -GRACE and self.expired:
            self._on_hang()
        # Raising in the worker's own bookkeeping would leave the timers running.
        if self._left < 0 and frame and frame.f_globals.get("__name__") not in (__name__, "contextlib"):
            self.expired = True
            raise TimedOut


def is_importing(frame: FrameType | None) -> bool:
    while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    return frame is not None
