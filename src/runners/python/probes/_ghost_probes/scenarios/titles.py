"""Names each test for what the call does, and for what sets it apart from the symbol's main test."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .changes import Change
from .search import identify
from .trial import Trial

LONGEST_TITLE = 66


def write_titles(trials: list[Trial]) -> list[str]:
    """The first trial is the main one."""
    titles: list[str] = []
    for trial in trials:
        options = [fit_title(trial, condition) for condition in [*list_conditions(trial, trials[0]), ""]]
        titles.append(next((title for title in options if title not in titles), options[0]))
    return titles


def fit_title(trial: Trial, condition: str) -> str:
    subject = trial.script.subject
    name = " ".join(subject.path[-2:])
    if isinstance(subject.declared, type):
        name = f"{name} {trial.script.method}"
    outcome = describe_outcome(trial)
    titles = [
        f"{name} {outcome} {condition}",
        f"{subject.path[-1]} {outcome} {condition}",
        f"{name} {condition or outcome}",
    ]
    return " ".join(next((title for title in titles if len(title) <= LONGEST_TITLE), name).split())


def describe_outcome(trial: Trial) -> str:
    first = trial.checks[0]
    if first.matcher == "raises":
        return f"raises {first.expected.rpartition('.')[2]}"
    stored = "" if trial.is_refusal else describe_changes(trial)
    if stored:
        return stored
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


def describe_changes(trial: Trial) -> str:
    """Of what the test asserts: a deletion, else a change to one of its own rows."""
    asserted = {check.actual.rpartition(".")[2] for check in trial.checks if check.needs}

    def list_columns(change: Change) -> list[str]:
        return [column.name for column in change.columns if column.name in asserted]

    changes = [change for change in trial.changes if change.verb == "deletes" or list_columns(change)]
    own = list(trial.script.rows)
    if not changes:
        return ""
    change = min(
        changes, key=lambda one: (one.verb != "deletes", one.table not in own[:1], one.table not in own)
    )
    columns, word = list_columns(change), change.table.word
    if change.verb == "saves" and len(columns) <= 2:
        return f"saves {' and '.join(columns)}"
    if change.verb == "creates":
        return f"creates {'an' if word[0] in 'aeio' else 'a'} {word}"
    return f"{change.verb} the {word}"


def list_conditions(trial: Trial, main: Trial) -> Iterator[str]:
    """Of several things that set it apart, the one that the search changed last comes first."""
    slots = trial.script.slots
    usual = {} if trial is main and trial.is_refusal else main.script.slots
    is_class = isinstance(trial.script.subject.declared, type)
    at_the_door = ["sign-in"] if trial.is_refusal and not trial.own_branches else []
    others = sorted(slots, key=lambda key: slots[key].group != "way")
    for key in dict.fromkeys([*at_the_door, *reversed(trial.choices), *others]):
        slot = slots.get(key)
        if not slot or not slot.chosen.words or (key == "route" and is_class):
            continue
        other = usual[key].chosen if key in usual else slot.options[0]
        is_left_out = slot.group != "way" and not (slot.chosen.write or other.write)
        if not is_left_out and identify(key, slot.chosen) != identify(key, other):
            yield slot.chosen.words
