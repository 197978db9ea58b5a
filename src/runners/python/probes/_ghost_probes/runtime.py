"""What instrumented code calls. A probe that stands for a statement returns True."""

from __future__ import annotations

import operator as operator
import os
from json import dumps
from typing import TYPE_CHECKING, Any, Callable

from . import clock

if TYPE_CHECKING:
    from .owners import Owners
    from .reads.watch import ReadWatcher

STEPS_FOR_MUTANT = 2_000_000
UNLIMITED = float("inf")

Operator = Callable[[Any, Any], Any]


class EndlessLoop(BaseException):
    """Not an `Exception`, which the code under test might well catch."""


def _open_log() -> Callable[[bytes], object] | None:
    path = os.environ.get("GHOST_PROBE_LOG")
    # A bound method of an open file is out of reach of tests that patch `open` or `os`.
    return (
        os.fdopen(os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT), "wb", 0, closefd=False).write
        if path
        else None
    )


_write = _open_log()
_mutant_of_run = int(os.environ["GHOST_MUTANT"]) if os.environ.get("GHOST_MUTANT") else None
_taken_by_label: dict[str, set[int]] = {"": set()}
_taken = _taken_by_label[""]
_label = '""'
_budget = UNLIMITED if _mutant_of_run is None else STEPS_FOR_MUTANT
_steps = 0
# Nothing marks a test's start in a whole run, so there the budget is for one call of one function.
_steps_by_function: dict[int, int] | None = None if _mutant_of_run is None else {}
_owners: Owners | None = None
_reads: ReadWatcher | None = None

mutant = _mutant_of_run
exhausted = False
member = getattr
# A worker that traces sets this, and is told of every comparison.
on_compare: Callable[[int, Operator, object, object], None] | None = None


def enter(label: str, chosen: int | None, clock_shift_ms: float, time_zone: str | None) -> None:
    global _label
    _label = dumps(label)
    chosen = _mutant_of_run if chosen is None else chosen
    reset(chosen, UNLIMITED if chosen is None else STEPS_FOR_MUTANT, _taken_by_label.setdefault(label, set()))
    clock.shift(clock_shift_ms / 1000)
    clock.set_time_zone(time_zone)
    if _owners:
        _owners.enter(label)
    if _reads:
        _reads.enter(label)


def leave() -> None:
    if _owners:
        _owners.leave()


def watch_tests() -> None:
    global _owners, _reads
    from .owners import Owners
    from .reads.watch import ReadWatcher

    def log(label: str, found: object, key: str = "effect") -> None:
        if _write:
            _write(f"{dumps({'label': label, key: found})}\n".encode())

    if _write:
        root = os.environ["GHOST_PROJECT_ROOT"]
        _owners = Owners(root, os.path.dirname(os.environ["GHOST_PROBE_LOG"]), log)
        _reads = ReadWatcher(root, log)
        clock.shift(float(os.environ.get("GHOST_CLOCK_SHIFT_MS", 0)) / 1000)


def reset(chosen: int | None, budget: float, record: set[int]) -> None:
    global mutant, exhausted, _budget, _steps, _steps_by_function, _taken
    mutant, exhausted, _budget, _steps, _steps_by_function, _taken = chosen, False, budget, 0, None, record


def hit(branch: int) -> bool:
    if branch not in _taken:
        _taken.add(branch)
        if _write:
            _write(f'{{"label":{_label},"branch":{branch}}}\n'.encode())
    return True


def called(branch: int) -> bool:
    if _steps_by_function is not None:
        _steps_by_function[branch] = 0
    return loop(branch, branch)


def loop(branch: int, entry: int) -> bool:
    global _steps
    if _steps_by_function is None:
        _steps += 1
    else:
        _steps = _steps_by_function[entry] = _steps_by_function.get(entry, 0) + 1
    if _steps > _budget or exhausted:
        give_up()
    return branch in _taken or hit(branch)


def caught(branch: int) -> bool:
    if exhausted:
        give_up()
    return hit(branch)


def give_up() -> None:
    global exhausted
    exhausted = True
    raise EndlessLoop("Ghost stopped a loop that does not end.")


def test(branch: int, condition: object, forced_true: int, forced_false: int) -> bool:
    if (condition and mutant != forced_false) or mutant == forced_true:
        return branch in _taken or hit(branch)
    return not (branch + 1 in _taken or hit(branch + 1))


def returned(dropping: int, result: object) -> object:
    return None if mutant == dropping else result


class Left:
    """The left operand of `and` or `or`. The mutant swaps the two by giving the opposite truth."""

    __slots__ = ("operand", "holds", "swapped")

    def __init__(self, branch: int, operand: object, swap: int) -> None:
        self.operand = operand
        self.holds = test(branch, operand, -1, -1)
        self.swapped = mutant == swap

    def __bool__(self) -> bool:
        return self.holds != self.swapped


def value(result: Any) -> Any:
    return result.operand if type(result) is Left else result


def truth(result: Any) -> Any:
    return result.holds if type(result) is Left else result


def compare(site: int, comparison: Operator, left: object, right: object) -> Any:
    if on_compare:
        on_compare(site, comparison, left, right)
    return comparison(left, right)


class Link:
    """An operand in `a < b < c`, with the comparison that follows it."""

    __slots__ = ("site", "comparison", "operand")

    def __init__(self, site: int, comparison: Operator, operand: object) -> None:
        self.site = site
        self.comparison = comparison
        self.operand = operand

    def __lt__(self, following: Link) -> Any:
        return compare(self.site, self.comparison, self.operand, following.operand)


def is_in(item: object, container: Any) -> bool:
    return item in container


def is_not_in(item: object, container: Any) -> bool:
    return item not in container
