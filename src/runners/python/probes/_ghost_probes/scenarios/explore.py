"""Answers an `ExploreRequest` of contracts/scenarios.ts with the few trials that prove most of a symbol."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from importlib import import_module
from time import monotonic
from typing import Any, Callable

from .. import clock
from ..host import RunningTest, SetUpFailed
from ..modules import ImportFailed
from .calls import write_call
from .checks import Check, drop_covered
from .commands import is_command, write_command
from .django_routes import Route, list_django_routes
from .django_store import DjangoStore
from .harm import ELSEWHERE, SHARED, Harmful
from .requests import write_request
from .script import Choices, Script
from .search import Search, identify, rank, rate_cost, read_way
from .sqlalchemy_store import InMemoryStore
from .subject import Subject, Unexplorable
from .support import Discovery, Support
from .titles import write_titles
from .trial import Stage, Trial, summarise
from .values import create_row, store_related_rows
from .write import write_scenario

MOST_TESTS = 8
# Beyond those with a branch or a status of their own, so many are tried against the mutants that are left.
MOST_SPARE_TRIALS = 4
MOST_CHECKS = 20
LONGEST_LATER_VALUE = 200
SECOND_CLOCK_SECONDS = 190.2 * 86_400


class Explorer:
    """Serves the symbols of one file."""

    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self._support: Support | None = None
        self._taken: set[int] = set()

    def explore(self, request: dict[str, Any]) -> dict[str, Any]:
        modules = self._stage.modules
        try:
            modules.bind([{"module": modules.subject, "local": "subject"}])
            support = self._support or self._discover(request)
            subject = Subject(request, import_module(modules.subject), support.store)
            taken = self._taken.intersection(request["helperBranches"])
            scenarios = Exploration(self._stage, support, subject, taken).run()
            self._taken.update(branch for scenario in scenarios for branch in scenario["branches"])
            return {"scenarios": scenarios}
        except ImportFailed as failed:
            return {"scenarios": [], "reason": f"its module cannot be imported ({failed.error['message']})"}
        except SetUpFailed as failed:
            return {"scenarios": [], "reason": f"the set-up of its tests fails ({summarise(failed.cause)})"}
        except Harmful as error:
            return {"scenarios": [], "reason": str(error), "isHarmful": True}
        except Unexplorable as error:
            return {"scenarios": [], "reason": str(error)}
        except Exception as error:
            return {"scenarios": [], "reason": f"Ghost could not read it ({summarise(error)})"}

    def _discover(self, request: dict[str, Any]) -> Support:
        stage = self._stage
        discovery = Discovery(stage.host, stage.modules, stage.limit)
        support = discovery.run(request["supportFiles"], may_write=request["isSandboxed"])
        if support.store.session:
            subject = Subject(request, import_module(stage.modules.subject), support.store)
            support.store.is_shared = self._do_rows_last(support, subject)
        self._support = support
        return support

    def _do_rows_last(self, support: Support, subject: Subject) -> bool:
        """Stores a row in one test, and looks for it in the next. In doubt, they do."""
        store, host = support.store, self._stage.host

        def read_rows(test: RunningTest) -> Any:
            return store.read(support.open_scope(test, store.fixtures), store.tables)

        def write_row(test: RunningTest, script: Script) -> bool:
            scope = {**script.references.scope, **support.open_scope(test, script.fixtures)}
            try:
                exec("\n".join(script.lines), scope)
            except Exception:
                eval(store.session, scope).rollback()
                return False
            return True

        # A fixture may empty some tables, and not others.
        is_tried = False
        for table in [table for table in store.tables if table.model]:
            script = Script(subject, support, {})
            with suppress(Unexplorable):
                create_row(script, table)
                count = len(host.run(read_rows)[table])
                if host.run(partial(write_row, script=script)):
                    is_tried = True
                    if len(host.run(read_rows)[table]) > count:
                        return True
        return not is_tried


class Exploration:
    def __init__(self, stage: Stage, support: Support, subject: Subject, taken: set[int]) -> None:
        """`taken` are the branches of private helpers that the tests of other symbols take."""
        self._stage = stage
        self._support = support
        self._subject = subject
        self._start = monotonic()
        self._kind, self._write = choose_plan(support, subject)
        self._search = Search(self._run, self._has_time)
        self._chosen: list[tuple[Trial, list[int]]] = []
        self._main_checks: list[Check] = []
        self._shown: set[object] = {*taken}
        self._survivors: list[int] = list(subject.request["mutants"])

    def run(self) -> list[dict[str, Any]]:
        trials = self._search.run()
        usable = [trial for trial in trials if not trial.problem and trial.checks and self._enters(trial)]
        # A refusal at the door is worth a test only beside one that got in, or if it asks for credentials.
        if all(trial.is_refusal and not trial.own_branches for trial in usable):
            usable = [trial for trial in usable if trial.status in (302, 401, 403)][:1]
        chosen = self._choose(usable)
        harms = [trial.problem for trial in trials if trial.problem in (SHARED, ELSEWHERE)]
        if harms and not chosen:
            raise Harmful(harms[0])
        if not chosen:
            raise Unexplorable(explain_no_tests(trials))
        titles = write_titles([trial for trial, _ in chosen])
        return [write_scenario(trial, title, kills) for (trial, kills), title in zip(chosen, titles)]

    def _enters(self, trial: Trial) -> bool:
        """A view's other methods, such as `get_queryset`, run only for some requests."""
        is_helper = len(self._subject.path) > 1 and not self._subject.request["routes"]
        return bool(trial.own_branches) or (self._kind == "request" and not is_helper)

    def _has_time(self, share: float) -> bool:
        return bool(monotonic() - self._start < share * self._subject.request["limitMs"] / 1000)

    def _run(self, choices: Choices, *, keeps_rows: bool = False) -> Trial:
        script = Script(self._subject, self._support, choices)
        trial = Trial(choices, script, self._kind)
        try:
            trial.call = self._write(script)
            store_related_rows(script)
        except Unexplorable as error:
            trial.problem = str(error)
            return trial
        usual = {identify(key, slot.options[0]) for key, slot in script.slots.items()}
        used = {key: option for key, option in choices.items() if key in script.slots}
        trial.choices = {key: option for key, option in used.items() if identify(key, option) not in usual}
        self._stage.observe(trial, keeps_rows=keeps_rows)
        return trial

    def _choose(self, trials: list[Trial]) -> list[tuple[Trial, list[int]]]:
        """The main one, then those that add a branch or a status, then those that kill a mutant."""
        spare = []
        for trial in trials:
            gain = list_shown(trial) - self._shown
            if not self._chosen:
                self._consider(self._shrink(trial, partial(is_same_way, trial)), is_wanted=True)
            elif not gain:
                spare.append(trial)
            elif len(self._chosen) < MOST_TESTS and (len(trial.choices) < 3 or self._has_time(0.8)):
                self._consider(self._shrink(trial, partial(shows, trial, gain)), is_wanted=True)
        # The one that stores most notices a field that is lost on its way.
        richest = sorted(spare, key=lambda trial: -sum(len(change.columns) for change in trial.changes))[:1]
        cheapest = [
            trial for trial in sorted(spare, key=rate_cost) if all(trial is not one for one in richest)
        ]
        for trial in [*cheapest[:MOST_SPARE_TRIALS], *richest]:
            if self._survivors and len(self._chosen) < MOST_TESTS and self._has_time(0.8):
                self._consider(self._shrink(trial, partial(is_same_way, trial)), is_wanted=False)
        return self._chosen

    def _shrink(self, trial: Trial, is_as_good: Callable[[Trial], bool]) -> Trial:
        return self._search.shrink(trial, is_as_good, self._chosen[0][0].choices if self._chosen else {})

    def _consider(self, trial: Trial, *, is_wanted: bool) -> None:
        steady = self._find_steady_checks(trial)
        if not steady:
            return
        # A later test says how it differs from the main one, and does not repeat the rest.
        own = [check for check in steady if check not in self._main_checks]
        brief = [check for check in own if len(check.expected) <= LONGEST_LATER_VALUE] or own
        first = [check for check in steady[:1] if len(check.expected) <= LONGEST_LATER_VALUE]
        is_later = self._chosen and own and not trial.is_refusal
        trial.checks = drop_covered(list(dict.fromkeys([*first, *brief])) if is_later else steady)[
            :MOST_CHECKS
        ]
        kills = [mutant for mutant in self._survivors if self._is_killed(trial, mutant)]
        is_bare_success = trial.status is not None and len(trial.checks) == 1 and not trial.is_refusal
        says_something = not self._chosen or (own and not is_bare_success) or trial.is_refusal
        if kills or (is_wanted and says_something):
            self._main_checks = self._main_checks or steady
            self._chosen.append((trial, kills))
            self._shown |= list_shown(trial)
            self._survivors = [mutant for mutant in self._survivors if mutant not in kills]

    def _is_killed(self, trial: Trial, mutant: int) -> bool:
        return self._has_time(1) and len(self._stage.replay(trial, mutant)) < len(trial.checks)

    def _find_steady_checks(self, trial: Trial) -> list[Check]:
        """Those that hold again under another clock, and beside the rows that an earlier run left."""
        if self._support.store.is_shared:
            self._run(trial.choices, keeps_rows=True)
        # A token that a fixture holds would expire.
        if not set(trial.script.fixtures) & set(self._support.headers):
            clock.shift(SECOND_CLOCK_SECONDS)
        try:
            passed = self._stage.replay(trial)
        finally:
            clock.shift(0)
        is_same_status = trial.status is None or trial.checks[0] in passed
        says_little = all(check.matcher == "is-set" for check in passed) and not trial.changes
        return passed if is_same_status and not says_little else []


def is_same_way(trial: Trial, other: Trial) -> bool:
    return read_way(trial) == read_way(other)


def shows(trial: Trial, gain: set[object], other: Trial) -> bool:
    is_as_full = (other.has_result, bool(other.changes)) == (trial.has_result, bool(trial.changes))
    return not other.problem and bool(other.checks) and is_as_full and gain <= list_shown(other)


def list_shown(trial: Trial) -> set[object]:
    route = trial.script.slots.get("route")
    way = (
        route.chosen.value[:2] if route and not trial.script.subject.branches and not trial.is_refusal else ()
    )
    return {*trial.own_branches, (*way, trial.status, trial.is_refusal if trial.status else None)}


def choose_plan(support: Support, subject: Subject) -> tuple[str, Callable[[Script], str]]:
    store = support.store
    if is_command(subject.declared):
        return "command", write_command
    if not store.tables and not isinstance(store, DjangoStore):
        raise Unexplorable(support.problem or "its tests have no test database")
    if isinstance(store, DjangoStore):
        routes = list_django_routes(subject)
    else:
        routes = [Route(one["method"].lower(), one["path"]) for one in subject.request["routes"]]
    if routes and isinstance(store, InMemoryStore):
        raise Unexplorable("no fixture gives its application a test database")
    return ("request", partial(write_request, routes=routes[:6])) if routes else ("call", write_call)


def explain_no_tests(trials: list[Trial]) -> str:
    best = min(trials, key=lambda trial: (not trial.own_branches, *rank(trial)))
    if best.problem:
        return best.problem
    if best.status and not best.own_branches:
        return f"it answers {best.status} to every request that Ghost could build"
    if best.checks:
        return "its result changes from one call to the next"
    return "it neither returns nor stores anything that a test can check"
