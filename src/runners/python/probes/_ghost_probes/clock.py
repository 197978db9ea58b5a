"""Shifts the clock and the time zone of the whole process."""

from __future__ import annotations

import gc
import os
import sys
import time
from typing import Any, Callable

_seconds = 0.0
_installed = False
_zone_before: list[str | None] = []


class _Function:
    """Like a built-in function, and unlike a Python one, it does not become a method in a class."""

    def __init__(self, original: Any, shifted: Callable[..., Any]) -> None:
        self.__name__ = self.__qualname__ = original.__name__
        self.__module__ = "time"
        self._shifted = shifted

    def __call__(self, *arguments: Any) -> Any:
        return self._shifted(*arguments)


def shift(seconds: float) -> None:
    global _seconds, _installed
    _seconds = seconds
    if seconds and not _installed:
        _installed = True
        _shift_time_functions()
        _shift_datetime()


def set_time_zone(zone: str | None) -> None:
    if zone is None and not _zone_before:
        return
    if not _zone_before:
        _zone_before.append(os.environ.get("TZ"))
    wanted = _zone_before.pop() if zone is None else zone
    if wanted is None:
        os.environ.pop("TZ", None)
    else:
        os.environ["TZ"] = wanted
    if hasattr(time, "tzset"):
        time.tzset()


def _shift_time_functions() -> None:
    real = dict(vars(time))

    def now() -> float:
        return float(real["time"]()) + _seconds

    def from_now(name: str) -> Callable[..., Any]:
        return lambda moment=None: real[name](now() if moment is None else moment)

    shifted = {name: from_now(name) for name in ("localtime", "gmtime", "ctime")}
    shifted["time"] = now
    shifted["time_ns"] = lambda: real["time_ns"]() + int(_seconds * 1e9)
    shifted["strftime"] = lambda form, parts=None: real["strftime"](form, parts or real["localtime"](now()))
    shifted["asctime"] = lambda parts=None: real["asctime"](parts or real["localtime"](now()))
    replacements = {id(real[name]): _Function(real[name], function) for name, function in shifted.items()}
    for module_name, module in list(sys.modules.items()):
        # Reading `__dict__` this way leaves lazy modules unloaded. pytest keeps its own, true, time.
        if issubclass(type(module), type(sys)) and not module_name.startswith("_pytest"):
            names = object.__getattribute__(module, "__dict__")
            names.update(
                {
                    name: replacements[id(held)]
                    for name, held in list(names.items())
                    if id(held) in replacements
                }
            )


def _shift_datetime() -> None:
    """Changes the built-in classes themselves: a subclass would miss every `from datetime import …`."""
    from datetime import date, datetime, timezone

    def now(cls: type[datetime], tz: Any = None) -> datetime:
        return cls.fromtimestamp(time.time(), tz)

    def utcnow(cls: type[datetime]) -> datetime:
        return now(cls, timezone.utc).replace(tzinfo=None)

    def today(cls: type[date]) -> date:
        return cls.fromtimestamp(time.time())

    for owner, method in ((datetime, now), (datetime, utcnow), (date, today)):
        gc.get_referents(owner.__dict__)[0][method.__name__] = classmethod(method)
        _forget_cached_attributes(owner)


def _forget_cached_attributes(owner: type) -> None:
    try:
        import ctypes
    except ImportError:
        sys._clear_type_cache()
    else:
        ctypes.pythonapi.PyType_Modified(ctypes.py_object(owner))
