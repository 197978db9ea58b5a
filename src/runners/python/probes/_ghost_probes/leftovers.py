"""Follows the threads, timers, tasks and sockets that the project starts, and errors that reach nobody."""

from __future__ import annotations

import sys
import warnings
from contextlib import suppress
from functools import wraps
from threading import Thread, Timer
from typing import Any, Callable
from weakref import WeakKeyDictionary, ref

from .callers import Origin, find_origin
from .owner import FindOwner, Held, Owner

# A thread that has done its work may need this long to end.
GRACE_SECONDS = 0.05
PENDING_TASK = "it leaves a task pending"


class Leftovers:
    def __init__(self, root: str, find_owner: FindOwner) -> None:
        self._root = root
        self._find_owner = find_owner
        self._tasks: WeakKeyDictionary[Any, tuple[Owner, Origin]] = WeakKeyDictionary()
        self._watches_tasks = False
        listen(Thread, "start", self._on_thread)
        listen(warnings, "_warn_unawaited_coroutine", self._on_unawaited)
        sys.addaudithook(self._hear)

    def watch_tasks(self) -> None:
        """Once the project has imported asyncio, which is too slow to import for nothing."""
        asyncio: Any = sys.modules.get("asyncio")
        if self._watches_tasks or not hasattr(asyncio, "runners"):
            return
        self._watches_tasks = True
        create_task = asyncio.BaseEventLoop.create_task

        @wraps(create_task)
        def create_owned(*values: Any, **named: Any) -> Any:
            task = create_task(*values, **named)
            self._on_task(task)
            return task

        asyncio.BaseEventLoop.create_task = create_owned
        listen(asyncio.BaseEventLoop, "call_exception_handler", self._on_loop_error)
        listen(asyncio.runners, "_cancel_all_tasks", lambda loop: self._on_shutdown(asyncio.all_tasks(loop)))

    def _find_starter(self) -> tuple[Owner, Origin] | None:
        origin = find_origin(self._root)
        owner = self._find_owner() if origin and origin.places else None
        return (owner, origin) if owner and origin else None

    def _on_thread(self, thread: Thread) -> None:
        starter = self._find_starter()
        # A pool's threads wait for work, and end with the process.
        is_pooled = getattr(getattr(thread, "_target", None), "__module__", "").startswith("concurrent.")
        if not starter or is_pooled:
            return
        owner, origin = starter
        run = thread.run

        def run_owned() -> None:
            try:
                run()
            except Exception as error:
                # The runner would lay it at whichever test is running.
                owner.note_leftover(describe_late_error(error), origin)

        thread.run = run_owned  # type: ignore[method-assign]
        if not thread.daemon:
            what = "timer" if isinstance(thread, Timer) else "thread"
            owner.hold(Held(f"it leaves a {what} running", origin, lambda: is_running(thread)))

    def _on_task(self, task: Any) -> None:
        starter = self._find_starter()
        if starter and starter[1].is_direct:
            owner, origin = self._tasks[task] = starter
            owner.hold(Held(PENDING_TASK, origin, while_alive(task, lambda one: not one.done())))

    def _on_shutdown(self, tasks: set[Any]) -> None:
        """`asyncio.run` cancels them, so what they were to do stays unseen."""
        for task in tasks:
            if task in self._tasks and not is_cancelling(task):
                owner, origin = self._tasks[task]
                owner.note_leftover(PENDING_TASK, origin)

    def _on_loop_error(self, _loop: object, context: dict[str, Any]) -> None:
        if "exception" in context:
            self._blame(describe_late_error(context["exception"]))

    def _on_unawaited(self, coroutine: Any) -> None:
        if coroutine.cr_code.co_filename.startswith(f"{self._root}/"):
            self._blame(f"it never awaits {coroutine.__qualname__}")

    def _hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "sys.unraisablehook" and not isinstance(arguments[1].exc_value, Warning):
            self._blame(describe_late_error(arguments[1].exc_value))
        elif event == "socket.bind" and (starter := self._find_starter()):
            is_open = while_alive(arguments[0], lambda one: one.fileno() >= 0)
            starter[0].hold(Held("it leaves a socket open", starter[1], is_open))

    def _blame(self, effect: str) -> None:
        owner = self._find_owner()
        if owner and not owner.is_bystander:
            owner.note_effect(effect)


def listen(holder: object, name: str, listener: Callable[..., object]) -> None:
    original: Any = getattr(holder, name, None)

    @wraps(original)
    def announced(*values: Any, **named: Any) -> Any:
        with suppress(Exception):
            listener(*values)
        return original(*values, **named)

    if original:
        setattr(holder, name, announced)


def while_alive(resource: Any, is_open: Callable[[Any], bool]) -> Callable[[], bool]:
    """Watching a resource must not keep it from being collected, which closes it."""
    weak = ref(resource)
    return lambda: (one := weak()) is not None and is_open(one) and not is_cancelling(one)


def is_cancelling(task: Any) -> bool:
    return hasattr(task, "cancelling") and task.cancelling() > 0


def is_running(thread: Thread) -> bool:
    if isinstance(thread, Timer):
        return not thread.finished.is_set()
    if thread.is_alive():
        thread.join(GRACE_SECONDS)
    return thread.is_alive()


def describe_late_error(error: BaseException | None) -> str:
    return f"it leaves an error that nothing catches ({type(error).__name__})"
