"""Gives a trial the form of a `Scenario` in contracts/scenarios.ts."""

from __future__ import annotations

import re
import sys
from typing import Any

from .trial import Trial

LONGEST_INLINE_CALL = 56


def write_scenario(trial: Trial, title: str, kills: list[int]) -> dict[str, Any]:
    script = trial.script
    steps = write_steps(trial)
    support = script.store.write_support(script.references)
    words = set(re.findall(r"\w+", " ".join(text for step in steps for text in step.values())))
    # pytest-django's `db` and Flask's `app` are asked for, and never named.
    is_unnamed = not script.store.session or script.store.holder
    names = [
        name for name in script.fixtures if name in words or (is_unnamed and name in script.store.fixtures)
    ]
    fixtures = [write_fixture(trial, name) for name in names]
    support = support if names else []
    words |= set(re.findall(r"\w+", " ".join([*fixtures, *support])))
    return {
        "title": title,
        "fixtures": fixtures,
        "imports": [one for one in script.references.imports if one["local"] in words],
        "support": support,
        "steps": steps,
        "branches": sorted(trial.branches),
        "kills": kills,
        "kind": trial.kind,
        **({} if trial.status is None else {"status": trial.status}),
    }


def write_fixture(trial: Trial, name: str) -> str:
    kind = trial.script.support.fixture_types.get(name)
    if "fastapi.testclient" in sys.modules and kind is sys.modules["fastapi.testclient"].TestClient:
        return f"{name}: {trial.script.name_member('fastapi.testclient', 'TestClient')}"
    hint = "dict[str, str]" if kind is dict else kind and trial.script.references.to_class(kind)
    return f"{name}: {hint}" if hint else name


def write_steps(trial: Trial) -> list[dict[str, str]]:
    steps = [{"code": line} for line in trial.script.lines]
    checks = trial.checks
    name = re.compile(rf"(?<![\w.\"]){trial.variable}\b")
    users = [check for check in checks if name.search(" ".join([check.actual, *check.needs]))]
    if users == checks[:1] and checks[0].actual == trial.variable and len(trial.call) <= LONGEST_INLINE_CALL:
        checks = [checks[0]._replace(actual=trial.call), *checks[1:]]
    elif checks[0].matcher != "raises":
        steps.append({"code": f"{trial.variable} = {trial.call}" if users else trial.call})
    done: set[str] = set()
    for actual, matcher, expected, needs in checks:
        steps += [{"code": statement} for statement in needs if statement not in done]
        done.update(needs)
        steps.append({"actual": actual, "matcher": matcher, "expected": expected})
    return [drop_unused_name(step, steps) for step in steps]


def drop_unused_name(step: dict[str, str], steps: list[dict[str, str]]) -> dict[str, str]:
    """A linter objects to a variable that nothing reads."""
    assignment = re.fullmatch(r"(\w+) = (.*)", step.get("code", ""))
    if not assignment:
        return step
    use = re.compile(rf"(?<![\w./\"]){assignment[1]}\b(?!=)")
    is_used = any(use.search(text) for other in steps if other is not step for text in other.values())
    return step if is_used else {"code": assignment[2]}
