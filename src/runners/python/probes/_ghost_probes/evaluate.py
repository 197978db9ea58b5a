"""One evaluation, from its text to its result."""

from __future__ import annotations

import sys
from dis import opmap
from typing import Any

from ghost_report import describe

from . import runtime
from .call_watcher import CallWatcher
from .meets import meets
from .modules import ImportFailed, Modules
from .observe import observe, parameters_of, show
from .program import Program, Seen
from .references import References
from .time_limit import TimeLimit
from .trace import Trace
from .unwind import unwind

Result = dict[str, Any]

# About a fifth of what the simplest instrumented loop does in a millisecond.
STEPS_PER_MS = 500
TRACED_STEPS_PER_MS = 150


def evaluate(evaluation: dict[str, Any], modules: Modules, limit: TimeLimit, watcher: CallWatcher) -> Result:
    try:
        scope = modules.bind(evaluation["imports"])
    except ImportFailed as failed:
        return {**unusable("import", failed.error), "branches": []}
    try:
        program = Program(evaluation, scope)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        return {**unusable("syntax", describe(error)), "branches": []}

    limit_ms = evaluation["limitMs"]
    unmet = {"meets": False} if "expected" in evaluation else {}
    record: set[int] = set()
    modules.forget_cached_results()
    watcher.start()
    seed_chance(evaluation.get("chance"))
    trace = Trace(evaluation.get("trace"))
    steps = TRACED_STEPS_PER_MS if "trace" in evaluation else STEPS_PER_MS
    runtime.reset(evaluation.get("mutant"), steps * limit_ms, record)
    try:
        with limit.of(limit_ms):
            try:
                result = perform(program, evaluation, modules, trace)
            finally:
                trace.stop_patterns()
                watcher.note_leftovers()
                program.close()
    except BaseException as error:
        message = "The call ran out of memory." if isinstance(error, MemoryError) else show(error)
        result = {"outcome": {"status": "crashed", "message": message}, **unmet}
    if limit.expired or runtime.exhausted:
        cause = {"cause": "steps"} if runtime.exhausted else {}
        result = {"outcome": {"status": "timed-out", "limitMs": limit_ms, **cause}, **unmet}
    runtime.reset(None, runtime.UNLIMITED, set())
    return {**result, **trace.stop(), "branches": sorted(record), **watcher.stop()}


def seed_chance(seed: int | None) -> None:
    seed_with = getattr(sys.modules.get("random"), "seed", None)
    if seed is not None and getattr(seed_with, "__qualname__", None) == "Random.seed" and seed_with:
        seed_with(seed)


def perform(program: Program, evaluation: dict[str, Any], modules: Modules, trace: Trace) -> Result:
    trace.start()
    setup = program.run_setup()
    if setup.raised:
        return unusable("setup", describe(setup.value))
    actual = program.run_call()
    trace.stop_patterns()
    judged: Result = {}
    if "expected" in evaluation:
        wanted = program.run_expected()
        if wanted.raised:
            return unusable("setup", describe(wanted.value))
        try:
            judged["meets"] = meets(actual, evaluation["expected"], wanted.value)
        except TypeError as error:
            return unusable("setup", describe(error))
    references = References(program.scope, modules.subject)
    seen = unwind(actual, program, references)
    if seen.raised:
        return {**raised(seen, references, modules), **judged}
    literal, observation = observe(seen, references, evaluation, modules.root)
    outcome: Result = {
        "status": "returned",
        "shown": literal or show(seen.value),
        "type": type_name(seen.value),
    }
    parameters = None if observation else parameters_of(seen.value)
    if parameters is not None:
        outcome["parameters"] = parameters
    return {"outcome": outcome, **({"observation": observation} if observation else {}), **judged}


def raised(seen: Seen, references: References, modules: Modules) -> Result:
    error = seen.value
    name = next(filter(None, map(references.to_class, type(error).__mro__)))
    expected = {"kind": "raises", "error": name}
    return {
        "outcome": {
            "status": "raised",
            "error": describe(error),
            "deliberate": is_deliberate(error, modules),
        },
        "observation": {"expression": seen.expression, "expected": expected, "imports": references.imports},
    }


def is_deliberate(error: BaseException, modules: Modules) -> bool:
    last = error.__traceback__
    while last and last.tb_next:
        last = last.tb_next
    if not last or not modules.is_project_file(last.tb_frame.f_code.co_filename):
        return False
    return (
        isinstance(error, SystemExit) or last.tb_frame.f_code.co_code[last.tb_lasti] == opmap["RAISE_VARARGS"]
    )


def unusable(stage: str, error: dict[str, object]) -> Result:
    return {"outcome": {"status": "unusable", "stage": stage, "error": error}}


def type_name(value: object) -> str:
    return "None" if value is None else type(value).__name__
