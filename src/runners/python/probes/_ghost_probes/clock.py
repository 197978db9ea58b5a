"""Shifts the clock and the time zone of the whole process, and tells who reads them."""

from __future__ import annotations

import gc
import os
import sys
import time
from functools import partial
from importlib.util import find_spec
from typing import Any, Callable

_seconds = 0.0
_installed = False
_zone_before: list[str | None] = []
# Hears the kind of a read, the function's name, and the time zone that was asked for.
Listener = Callable[[str, str, object], None]
_listeners: list[Listener] = []
# The names that were replaced: where, under what name, and what stood there.
_replaced: list[tuple[dict[str, Any], str, Any]] = []
# In a dictionary, since every module's own names for these functions are replaced, this one's too.
_real = dict(vars(time))


class _Function:
    """Like a built-in function, and unlike a Python one, it does not become a method in a class."""

    def __init__(self, original: Any, shifted: Callable[..., Any]) -> None:
        self.__name__ = self.__qualname__ = original.__name__
        self.__module__ = "time"
        self._shifted = shifted

    def __call__(self, *arguments: Any) -> Any:
        return self._shifted(*arguments)


def shift(seconds: float) -> None:
    global _seconds
    _seconds = seconds
    if seconds:
        _install()


def watch(listener: Listener) -> None:
    _listeners.append(listener)
    _install()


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


def _install() -> None:
    global _installed
    if _installed:
        return
    _installed = True
    _shift_time_functions()
    _shift_datetime()
    if find_spec("_time_machine"):
        _yield_to_time_machine()


def _tell(kind: str, name: str, zone: object = None) -> None:
    for listener in _listeners:
        listener(kind, name, zone)


def _now(name: str, zone: object = None) -> float:
    _tell("clock", name, zone)
    return float(_real["time"]()) + _seconds


def _shift_time_functions() -> None:
    def from_now(name: str, moment: float | None = None) -> Any:
        if moment is not None and name != "gmtime":
            _tell("zone", f"time.{name}")
        return _real[name](_now(f"time.{name}") if moment is None else moment)

    def local_now(name: str) -> Any:
        return _real["localtime"](_now(f"time.{name}"))

    def time_ns() -> int:
        _tell("clock", "time.time_ns")
        return int(_real["time_ns"]()) + int(_seconds * 1e9)

    shifted: dict[str, Callable[..., Any]] = {
        **{name: partial(from_now, name) for name in ("localtime", "gmtime", "ctime")},
        "time": lambda: _now("time.time"),
        "time_ns": time_ns,
        "strftime": lambda form, parts=None: _real["strftime"](form, parts or local_now("strftime")),
        "asctime": lambda parts=None: _real["asctime"](parts or local_now("asctime")),
    }
    _replaced.extend((vars(time), name, _real[name]) for name in shifted)
    replacements = {id(_real[name]): _Function(_real[name], function) for name, function in shifted.items()}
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

    from_timestamp = vars(datetime)["fromtimestamp"]

    def now(cls: type[datetime], tz: Any = None) -> Any:
        return from_timestamp(cls, _now("datetime.datetime.now", tz), tz)

    def utcnow(cls: type[datetime]) -> Any:
        return from_timestamp(cls, _now("datetime.datetime.utcnow"), timezone.utc).replace(tzinfo=None)

    def today(cls: type[date]) -> Any:
        if issubclass(cls, datetime):
            return from_timestamp(cls, _now("datetime.datetime.today"))
        return cls.fromtimestamp(_now("datetime.date.today"))

    def fromtimestamp(cls: type[datetime], timestamp: float, tz: Any = None) -> Any:
        if tz is None:
            _tell("zone", "datetime.datetime.fromtimestamp")
        return from_timestamp(cls, timestamp, tz)

    for owner, method in ((datetime, now), (datetime, utcnow), (datetime, fromtimestamp), (date, today)):
        names = gc.get_referents(owner.__dict__)[0]
        _replaced.append((names, method.__name__, names[method.__name__]))
        names[method.__name__] = classmethod(method)
        _forget_cached_attributes(owner)


def _yield_to_time_machine() -> None:
    """time-machine rewrites the built-in functions in place, and would crash on ours. So they step aside."""
    from datetime import date

    def swap() -> None:
        for at, (names, name, other) in enumerate(_replaced):
            _replaced[at] = (names, name, names[name])
            names[name] = other
        _forget_cached_attributes(date)

    def swap_and_patch() -> None:
        swap()
        patch()

    def unpatch_and_swap() -> None:
        unpatch()
        swap()

    machine: Any = __import__("_time_machine")
    if hasattr(machine, "unpatch"):
        patch, unpatch = machine.patch, machine.unpatch
        machine.patch, machine.unpatch = swap_and_patch, unpatch_and_swap


def _forget_cached_attributes(owner: type) -> None:
    try:
        import ctypes
    except ImportError:
        sys._clear_type_cache()
    else:
        ctypes.pythonapi.PyType_Modified(ctypes.py_object(owner))
