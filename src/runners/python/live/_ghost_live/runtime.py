"""What code that is rewritten for the live comparison calls.

It logs a `LiveRecord` (contracts/live.ts) for each test.
"""

from __future__ import annotations

import os
import re
import sys
from collections import Counter, deque
from contextlib import suppress
from inspect import CO_ASYNC_GENERATOR, CO_COROUTINE, CO_GENERATOR, Parameter, signature
from json import dumps
from types import BuiltinFunctionType, CoroutineType, FunctionType, MethodType, ModuleType
from typing import Any, Callable, TypeVar

from .snapshot import UNKNOWN, Fields, Snapshot, is_a, take_snapshot

T = TypeVar("T")

# For each function and each site, in one test.
MAX_CALLS = 25
MAX_RECORD_LENGTH = 1_000_000
# What is done to such a value, or by such a module, shows in the result or in the state.
PLAIN_TYPES = (list, dict, set, frozenset, tuple, deque, str, bytes, bytearray, int, float, re.Pattern)
PLAIN_MODULES = {"builtins", "math", "time", "_heapq", "_bisect", "_operator", "_functools", "_hashlib"}
SAVES_RECEIVER = {"save", "asave", "insert", "put"}
TEST_FILE = re.compile(r"[\\/](tests?[\\/]|test_[^\\/]*$|[^\\/]*_test\.py$|(conftest|tests)\.py$)")


class Test:
    def __init__(self, names: list[str]) -> None:
        self.names = names
        self.events: list[dict[str, object]] = []
        self.counts: Counter[object] = Counter()
        # The serials of the watched calls that have not ended.
        self.open: list[int] = []

    def count(self, key: object) -> int:
        """How often this has happened, with this time."""
        self.counts[key] += 1
        return self.counts[key]

    def note_fact(self, site: int, fact: str) -> None:
        if self.count((fact, site)) == 1:
            self.events.append({"kind": "fact", "site": site, "fact": fact})


_test: Test | None = None
_root = os.getcwd()


def _follow_tests() -> None:
    """A process that a test has started has no recorder, and logs nothing."""
    recording = sys.modules.get("ghost_record")
    if not recording:
        return
    # A bound method of an open file is out of reach of tests that patch `open` or `os`.
    write = open(os.environ["GHOST_PROBE_LOG"], "ab", 0).write  # noqa: SIM115

    def turn_to(file: str | None, titles: tuple[str, ...]) -> None:
        global _test
        names = [file, *titles] if file and titles else None
        if _test and _test.names == names:
            return
        ended, _test = _test, Test(names) if names else None
        if ended:
            line = dumps({"live": {"test": ended.names, "events": ended.events}})
            if len(line) <= MAX_RECORD_LENGTH:
                write(f"{line}\n".encode())

    recording.follow_scopes(turn_to)


class Unwatched:
    def __enter__(self) -> Unwatched:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        return None

    def returned(self, value: T) -> T:
        return value

    yielded = delegated = returned


class Call(Unwatched):
    def __init__(self, test: Test, function: int, holders: list[tuple[str, Callable[[], object]]]) -> None:
        self.test = test
        self.function = function
        self.holders = holders
        self.before = self.look()
        self.value: object = None
        self.yields: list[Snapshot] = []
        self.is_generator = False
        self.is_delegating = False
        self.serial = test.count("serial")
        test.open.append(self.serial)

    def returned(self, value: T) -> T:
        self.value = value
        return value

    def yielded(self, value: T) -> T:
        if len(self.yields) <= MAX_CALLS:
            self.yields.append(take_snapshot(value))
        return value

    def delegated(self, value: T) -> T:
        self.is_delegating = True
        return value

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self.test.open.remove(self.serial)
        # A generator that was dropped, or a task that was cancelled, has no result.
        if error is not None and not isinstance(error, (Exception, SystemExit)):
            return
        self.test.events.append(
            {
                "kind": "call",
                "function": self.function,
                "serial": self.serial,
                "before": self.before,
                "after": self.look(),
                "ending": "returned" if error is None else "raised",
                "result": self.describe_result() if error is None else take_snapshot(error),
            }
        )

    def describe_result(self) -> Snapshot:
        if self.is_delegating or len(self.yields) > MAX_CALLS:
            return UNKNOWN
        if self.is_generator:
            return {"kind": "list", "items": self.yields, "length": len(self.yields)}
        return take_snapshot(self.value)

    def look(self) -> Fields:
        fields = []
        for name, read in self.holders:
            # This version may have no such variable, or not yet.
            with suppress(NameError):
                fields.append((name, take_snapshot(read())))
        return fields


def enter(
    function: int, given: list[tuple[str, object]], outside: list[tuple[str, Callable[[], object]]]
) -> Unwatched:
    test = _test
    if not test or test.count(("call", function)) > MAX_CALLS:
        return Unwatched()
    call = Call(test, function, [*((name, hold(value)) for name, value in given), *outside])
    call.is_generator = bool(sys._getframe(1).f_code.co_flags & (CO_GENERATOR | CO_ASYNC_GENERATOR))
    return call


def hold(value: object) -> Callable[[], object]:
    return lambda: value


def ask(site: int, needs_arguments: int, callee: Any) -> Any:
    """Gives what to call in the callee's place. That is the callee itself, unless its arguments count."""
    test = _test
    if not test or is_plain(callee):
        return callee
    calls = test.count(("site", site))
    if calls > MAX_CALLS:
        test.note_fact(site, "overflowed")
        return callee
    event: dict[str, object] = {"kind": "outgoing", "site": site, "isDouble": is_double(callee)}
    if test.open:
        event["during"] = test.open[-1]
    if not needs_arguments and not event["isDouble"]:
        if calls == 1:
            test.events.append(event)
        if is_coroutine_function(callee):
            test.note_fact(site, "gave-promise")
        return callee

    def call(*arguments: object, **named: object) -> object:
        test.events.append({**event, "given": describe_arguments(callee, arguments, named)})
        result = callee(*arguments, **named)
        if result is None or type(result) is CoroutineType:
            test.note_fact(site, "gave-nothing" if result is None else "gave-promise")
        return result

    return call


def find_function(callee: Any) -> FunctionType | None:
    function = callee.__func__ if type(callee) is MethodType else callee
    return function if type(function) is FunctionType else None


def is_coroutine_function(callee: object) -> bool:
    function = find_function(callee)
    return function is not None and bool(function.__code__.co_flags & CO_COROUTINE)


def is_plain(callee: Any) -> bool:
    if type(callee) not in (MethodType, BuiltinFunctionType):
        return is_a(callee, type)
    owner = callee.__self__
    return owner.__name__ in PLAIN_MODULES if type(owner) is ModuleType else is_a(owner, PLAIN_TYPES)


def is_double(callee: object) -> bool:
    function = find_function(callee)
    if function is None:
        return any(kind.__name__ == "NonCallableMock" for kind in type(callee).__mro__)
    path = function.__code__.co_filename
    # An autospec is a function that holds its mock.
    return "mock" in vars(function) or (path.startswith(_root) and bool(TEST_FILE.search(path[len(_root) :])))


def describe_arguments(callee: Any, arguments: tuple[object, ...], named: dict[str, object]) -> Fields:
    with suppress(Exception):
        if find_function(callee):
            arguments, named = normalise(callee, arguments, named)
    given = [*((str(at), value) for at, value in enumerate(arguments)), *named.items()]
    if type(callee) is MethodType and getattr(find_function(callee), "__name__", "") in SAVES_RECEIVER:
        given.append(("this", callee.__self__))
    return [(name, take_snapshot(value)) for name, value in given]


def normalise(
    callee: Any, arguments: tuple[object, ...], named: dict[str, object]
) -> tuple[tuple[object, ...], dict[str, object]]:
    """The same for `f(1, b=2)` and `f(1, 2)`, and whether or not a default is spelt out."""
    bound = signature(callee).bind(*arguments, **named)
    for name, parameter in bound.signature.parameters.items():
        if bound.arguments.get(name, Parameter.empty) is parameter.default is not Parameter.empty:
            del bound.arguments[name]
    return bound.args, bound.kwargs


_follow_tests()
