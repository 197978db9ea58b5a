"""The compiled pieces of one evaluation, and the scope and event loop that they share."""

from __future__ import annotations

import sys
from ast import PyCF_ALLOW_TOP_LEVEL_AWAIT
from collections.abc import Awaitable
from functools import lru_cache
from inspect import CO_COROUTINE
from types import CodeType
from typing import TYPE_CHECKING, Any, Callable, NamedTuple

from .runtime import EndlessLoop
from .time_limit import TimedOut

if TYPE_CHECKING:
    from asyncio import AbstractEventLoop


class Seen(NamedTuple):
    """What an expression gives, or raises."""

    expression: str
    value: Any
    raised: bool = False


def attempt(expression: str, work: Callable[[], object]) -> Seen:
    try:
        return Seen(expression, work())
    except (TimedOut, EndlessLoop, MemoryError):
        raise
    except BaseException as error:
        return Seen(expression, error, raised=True)


@lru_cache(maxsize=4096)
def compiled(text: str, mode: str) -> CodeType:
    code: CodeType = compile(text, "<test>", mode, PyCF_ALLOW_TOP_LEVEL_AWAIT, dont_inherit=True)
    return code


def list_patches() -> list[Any]:
    """Those of `unittest.mock` that were started and not stopped, as a setup leaves them."""
    patch = getattr(sys.modules.get("unittest.mock"), "_patch", None)
    return list(getattr(patch, "_active_patches", ()))


class Program:
    def __init__(self, evaluation: dict[str, Any], scope: dict[str, Any]) -> None:
        expected = evaluation.get("expected", {})
        self.scope = scope
        self._expression: str = evaluation["expression"]
        self._setup = compiled("\n".join(evaluation["setup"]), "exec")
        self._call = compiled(f"({self._expression}\n)", "eval")
        self._expected = compiled(f"({expected.get('value', expected.get('error', 'Exception'))}\n)", "eval")
        self._is_async = any(
            code.co_flags & CO_COROUTINE for code in (self._setup, self._call, self._expected)
        )
        self._loop: AbstractEventLoop | None = None
        self._earlier_patches = len(list_patches())

    def run_setup(self) -> Seen:
        return attempt("", lambda: self._run(self._setup))

    def run_call(self) -> Seen:
        return attempt(self._expression, lambda: self._run(self._call))

    def run_expected(self) -> Seen:
        return attempt("", lambda: self._run(self._expected))

    def wait_for(self, awaitable: Awaitable[Any]) -> Any:
        import asyncio

        async def waiting() -> Any:
            return await awaitable

        self._loop = self._loop or asyncio.new_event_loop()
        return self._loop.run_until_complete(waiting())

    def close(self) -> None:
        for patch in reversed(list_patches()[self._earlier_patches :]):
            patch.stop()
        if self._loop:
            import asyncio

            for task in asyncio.all_tasks(self._loop):
                task.cancel()
            self._loop.run_until_complete(self._loop.shutdown_asyncgens())
            self._loop.close()

    def _run(self, code: CodeType) -> Any:
        """If any piece awaits, the whole test is a coroutine, and every piece finds a running loop."""

        async def in_loop() -> Any:
            value = eval(code, self.scope)
            return await value if code.co_flags & CO_COROUTINE else value

        return self.wait_for(in_loop()) if self._is_async else eval(code, self.scope)
