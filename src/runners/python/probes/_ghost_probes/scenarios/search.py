"""Varies a scenario one slot at a time, and goes on from each variation that shows something new."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any, Callable

from .script import Choices, Option, Slot
from .trial import Trial
from .values import to_option

MOST_TRIALS = 120
# The search ends after so many in a row that show nothing new, or a third of that once every branch is taken.
MOST_IDLE_TRIALS = 36
# An option that has changed nothing this often is not tried again.
MOST_VAIN_TRIES = 2
# As shares of the symbol's time.
SEARCH_ENDS = 0.5
SHRINKING_ENDS = 0.9


def read_way(trial: Trial) -> tuple[object, ...]:
    """The same for trials that one test can stand for."""
    ties = frozenset(one["id"] for one in trial.compared if one["sides"] & 2 and type(one["left"]) is not str)
    changes = frozenset(
        (one.verb, one.table.name, *(column.name for column in one.columns)) for one in trial.changes
    )
    route = trial.script.slots.get("route")
    # A view that only inherits its handlers has no branches to tell its routes apart.
    method = route and route.chosen.value[: 1 if trial.script.subject.branches else 2]
    outcome = (trial.problem, trial.status, trial.is_refusal, trial.has_result, bool(trial.checks), method)
    return (*outcome, trial.own_branches, ties, changes)


def rank(trial: Trial) -> tuple[Any, ...]:
    """Least for the one that best shows what the symbol is for."""
    stored = 0 if trial.script.method == "get" else sum(1 + len(one.columns) for one in trial.changes)
    works = (bool(trial.problem), trial.is_refusal, not trial.own_branches, not trial.checks)
    shows = (not (stored or trial.sends_mail), not trial.has_result)
    unusual, count = rate_cost(trial)
    # A column that the code sets is best seen to change from something.
    chosen = [slot for key, slot in trial.script.slots.items() if key in trial.choices]
    prepared = sum(slot.group != "input" and not is_reset(trial, slot) for slot in chosen)
    return (*works, *shows, unusual, prepared, -stored, count)


def is_reset(trial: Trial, slot: Slot) -> bool:
    return slot.group == "row" and slot.name in trial.script.subject.assigned and not slot.options[0].value


def rate_cost(trial: Trial) -> tuple[int, int]:
    return sum(option.is_unusual for option in trial.choices.values()), len(trial.choices)


class Search:
    def __init__(self, run: Callable[[Choices], Trial], has_time: Callable[[float], bool]) -> None:
        self._run = run
        self._has_time = has_time
        self.by_way: dict[object, Trial] = {}
        self._pending: list[tuple[Trial, Iterator[Choices]]] = []
        self._tried: set[object] = set()
        self._vain: Counter[object] = Counter()
        self._slots: set[str] = set()
        self._idle = 0

    def run(self) -> list[Trial]:
        """One trial for each way, the best first."""
        self._try({})
        while self._pending and not self._is_done():
            # The one that got furthest, and of those the first.
            entry = min(self._pending, key=lambda entry: rate_progress(entry[0]))
            change = next(entry[1], None)
            if change is None:
                self._pending = [other for other in self._pending if other is not entry]
                continue
            mark = frozenset(identify(key, option) for key, option in change.items())
            rest = {key: option for key, option in entry[0].choices.items() if key not in change}
            # The latest choice stands last. Little can be learnt from a call that is turned away.
            if self._vain[mark] < MOST_VAIN_TRIES and not self._try({**rest, **change}):
                self._vain[mark] += bool(entry[0].own_branches)
        return sorted(self.by_way.values(), key=rank)

    def shrink(self, trial: Trial, is_as_good: Callable[[Trial], bool], usual: Choices) -> Trial:
        """Signed in as is `usual`, and without the choices that make no difference."""
        own, common = trial.choices.get("sign-in"), usual.get("sign-in")
        if own and common and own.words != common.words:
            plainer = self._run({**trial.choices, "sign-in": common})
            trial = plainer if is_as_good(plainer) else trial
        keys = list(trial.choices)
        middle = len(keys) // 2
        halves = [keys[:middle], keys[middle:]] if middle > 2 else []
        for dropped in [*halves, *([key] for key in keys if len(keys) > 1)]:
            rest = {key: option for key, option in trial.choices.items() if key not in dropped}
            if len(rest) < len(trial.choices) and self._has_time(SHRINKING_ENDS):
                smaller = self._run(rest)
                trial = smaller if is_as_good(smaller) else trial
        return trial

    def _is_done(self) -> bool:
        trials = [trial for trial in self.by_way.values() if not trial.problem]
        taken = {branch for trial in trials for branch in trial.branches}
        shows_work = [trial for trial in trials if trial.changes or trial.has_result]
        is_covered = shows_work and taken >= trials[0].script.subject.branches and taken
        is_idle = self._idle >= (MOST_IDLE_TRIALS // 3 if is_covered else MOST_IDLE_TRIALS)
        return is_idle or len(self._tried) >= MOST_TRIALS or not self._has_time(SEARCH_ENDS)

    def _try(self, choices: Choices) -> bool:
        key = frozenset(identify(slot, option) for slot, option in choices.items())
        if key in self._tried:
            return True
        self._tried.add(key)
        trial = self._run(choices)
        way = read_way(trial)
        known = self.by_way.get(way)
        if not known or rate_cost(trial) < rate_cost(known):
            self.by_way[way] = trial
        self._idle = self._idle + 1 if known else 0
        # A new row may matter only once its columns have values.
        slots = set() if trial.problem or trial.is_refusal else set(trial.script.slots)
        has_new_slots = not slots <= self._slots
        self._slots |= slots
        if not known or has_new_slots:
            self._pending.append((trial, list_changes(trial)))
        return not known or has_new_slots


def list_changes(trial: Trial) -> Iterator[Choices]:
    """A call that is turned away first tries other ways in."""
    slots = trial.script.slots

    def change_one(group: str) -> Iterator[Choices]:
        for key, slot in slots.items():
            for option in slot.options if slot.group == group else []:
                if identify(key, option) != identify(key, slot.chosen):
                    yield {key: option}

    if trial.is_refusal or trial.problem:
        yield from change_one("way")
    unfilled = {key: slot for key, slot in slots.items() if is_unfilled(slot)}
    yield {key: slot.options[1] for key, slot in unfilled.items() if slot.group == "input"}
    yield {key: slot.options[1] for key, slot in unfilled.items() if is_reset(trial, slot)}
    yield {key: slot.options[1] for key, slot in unfilled.items()}
    yield from ({key: option._replace(is_unusual=True)} for key, option in steer(trial))
    for group in ("way", "input", "row"):
        yield from change_one(group)


def rate_progress(trial: Trial) -> tuple[bool, bool, int]:
    """A helper's branches do not count, or the search would go on as whichever user it checks longest."""
    taken = trial.branches.intersection(trial.script.subject.request["branches"])
    return not taken, trial.is_refusal or bool(trial.problem and not taken), -len(taken)


def is_unfilled(slot: Slot) -> bool:
    return slot.group != "way" and slot.chosen.write is None and len(slot.options) > 1


def identify(key: str, option: Option) -> tuple[str, str, str]:
    return key, option.words, repr(option.value)


def steer(trial: Trial) -> Iterator[tuple[str, Option]]:
    """What the code compared a slot's value with is worth a try, and so are its neighbours."""
    for compared in trial.compared:
        left, right = compared["left"], compared["right"]
        for seen, wanted in ((left, [right, *compared["others"][:3]]), (right, [left])):
            for key, slot in trial.script.slots.items():
                value = slot.chosen.value
                if (
                    slot.name in trial.script.subject.near_words
                    and type(value) is type(seen)
                    and value == seen
                ):
                    near = [wanted[0] + 1, wanted[0] - 1] if type(seen) is int else []
                    others = [one for one in [*wanted, *near] if one != seen and type(one) is type(seen)]
                    usual = [option.value for option in slot.options]
                    yield from ((key, to_option(slot.name, one)) for one in others if one not in usual)
