"""Gives a trial the form of a `Scenario` in contracts/scenarios.ts, and a title that says what it shows."""

from __future__ import annotations

import re
import sys
from typing import Any

from .search import identify
from .trial import Trial

LONGEST_TITLE = 66
LONGEST_INLINE_CALL = 56


def write_scenario(trial: Trial, main: Trial, kills: list[int]) -> dict[str, Any]:
    script = trial.script
    steps = write_steps(trial)
    support = script.store.write_support(script.references)
    words = set(re.findall(r"\w+", " ".join(text for step in steps for text in step.values())))
    # pytest-django's `db` is asked for, and never named.
    names = [name for name in script.fixtures if name in words or (name == "db" and not script.store.session)]
    fixtures = [write_fixture(trial, name) for name in names]
    support = support if names else []
    words |= set(re.findall(r"\w+", " ".join([*fixtures, *support])))
    return {
        "title": write_title(trial, main),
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
    return steps


def write_title(trial: Trial, main: Trial) -> str:
    path = trial.script.subject.path
    name = " ".join(path[-2:])
    route = trial.script.slots.get("route")
    if route and isinstance(trial.script.subject.declared, type):
        name = f"{name} {route.chosen.value.method}"
    outcome, condition = describe_outcome(trial), describe_condition(trial, main)
    titles = [
        f"{name} {outcome} {condition}",
        f"{path[-1]} {outcome} {condition}",
        f"{name} {condition or outcome}",
    ]
    return " ".join(next((title for title in titles if len(title) <= LONGEST_TITLE), name).split())


def describe_outcome(trial: Trial) -> str:
    first = trial.checks[0]
    if first.matcher == "raises":
        return f"raises {first.expected.rpartition('.')[2]}"
    own = list(trial.script.rows)
    changes = sorted(trial.changes, key=lambda change: (change.verb != "deletes", change.table not in own))
    if changes and not trial.is_refusal:
        verb, table, _, _, columns = next((one for one in changes if one.table in own[-1:]), changes[0])
        if verb == "saves" and len(columns) <= 2:
            return f"saves {' and '.join(column.name for column in columns)}"
        article = "the" if verb != "creates" else "an" if table.word[0] in "aeio" else "a"
        return f"{verb} {article} {table.word}"
    if trial.sends_mail:
        return "sends an email"
    if trial.kind == "command":
        return f"exits with {trial.status}" if trial.status else "succeeds"
    if trial.status:
        return "redirects" if 300 <= trial.status < 400 else f"answers {trial.status}"
    if first.actual not in ("result", "list(result)"):
        return ""
    for table, code in trial.script.rows.items():
        if first.expected in (code, f"[{code}]"):
            return f"returns the {table.word}"
    if first.expected in ("[]", "{}", '""'):
        return "is empty"
    return f"returns {first.expected}" if re.fullmatch(r'"?[A-Za-z]{1,12}"?', first.expected) else ""


def describe_condition(trial: Trial, main: Trial) -> str:
    """What sets it apart from the main one: of several things, the last that the search changed."""
    slots, usual = trial.script.slots, {} if trial is main and trial.is_refusal else main.script.slots
    is_class = isinstance(trial.script.subject.declared, type)
    at_the_door = ["sign-in"] if trial.is_refusal and not trial.own_branches else []
    for key in [*at_the_door, *reversed(trial.choices), *slots]:
        slot = slots.get(key)
        if not slot or not slot.chosen.words or (key == "route" and is_class):
            continue
        other = usual[key].chosen if key in usual else slot.options[0]
        if identify(key, slot.chosen) != identify(key, other):
            return slot.chosen.words
    return ""
