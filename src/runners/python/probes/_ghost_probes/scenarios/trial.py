"""Runs one scenario as a test of the project's runner, and sees what it returned and what it stored."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, Callable, NoReturn

from .. import runtime
from ..call_watcher import CallWatcher
from ..evaluate import STEPS_PER_MS, is_deliberate
from ..host import Host, RunningTest
from ..modules import Modules
from ..program import Seen, attempt
from ..sql_writes import watching_writes
from ..time_limit import TimedOut, TimeLimit
from ..trace import Trace
from .changes import Change, ChangeChecks, list_changes
from .checks import Check, check_command, check_mail, check_response, check_value
from .expected import Expected, RowId, name_rows
from .harm import find_harm
from .script import Choices, Script
from .subject import Unexplorable
from .tables import Scope, Snapshot

LIMIT_MS = 5000


@dataclass
class Trial:
    choices: Choices
    script: Script
    # `call`, `request` or `command`.
    kind: str
    call: str = ""
    # Why no test can be made of it.
    problem: str = ""
    checks: list[Check] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    branches: frozenset[int] = frozenset()
    compared: list[dict[str, Any]] = field(default_factory=list)
    # Of a response or a command.
    status: int | None = None
    # It raised, or answered with an error or with a wish for credentials.
    is_refusal: bool = False
    # It gave something other than nothing, or what is empty.
    has_result: bool = False
    sends_mail: bool = False

    @property
    def variable(self) -> str:
        return "response" if self.kind == "request" else "result"

    @property
    def own_branches(self) -> frozenset[int]:
        return self.branches & self.script.subject.branches


@dataclass
class Stage:
    """Where trials run."""

    host: Host
    modules: Modules
    limit: TimeLimit
    watcher: CallWatcher

    def observe(self, trial: Trial, *, keeps_rows: bool = False) -> None:
        """Fills in the trial, whose script is written."""
        taken: set[int] = set()
        trace = Trace("comparisons")

        def work(scope: Scope, earlier: Snapshot) -> None:
            script, tables = trial.script, trial.script.subject.watched_tables
            exec("\n".join(script.lines), scope)
            rows = name_rows(script, scope)
            before, links = script.store.read(scope, tables), count_links(script, scope)
            runtime.reset(None, STEPS_PER_MS * LIMIT_MS, taken)
            trace.start()
            with watching_writes() as writes:
                seen = attempt(trial.call, lambda: eval(trial.call, scope))
                # What the call has left pending is written by the test's next step.
                if script.store.session and not seen.raised:
                    eval(script.store.session, scope).flush()
            trial.compared, trial.branches = trace.stop()["compared"], frozenset(taken)
            if seen.raised:
                self._check_error(trial, seen.value)
                if script.store.session:
                    eval(script.store.session, scope).rollback()
            else:
                scope[trial.variable] = seen.value
                check_outcome(trial, scope, seen, rows, before)
                for code, count in count_links(script, scope).items():
                    trial.checks += [Check(code, "equals", str(count))] if count != links[code] else []
            trial.problem = find_harm(script.store, scope, writes, earlier, [before]) or trial.problem

        self.watcher.start()
        with watching_curl(trial):
            failure = self._run(trial.script, work, keeps_rows=keeps_rows)
        trace.stop()
        trial.branches = trial.branches or frozenset(taken)
        trial.problem = self.watcher.stop().get("effect") or failure or trial.problem

    def replay(self, trial: Trial, mutant: int | None = None) -> list[Check]:
        """Runs it as its test would, and gives the checks that hold."""
        passed: list[Check] = []

        def work(scope: Scope, _earlier: Snapshot) -> None:
            runtime.reset(mutant, STEPS_PER_MS * LIMIT_MS, set())
            exec("\n".join(trial.script.lines), scope)
            seen = attempt(trial.call, lambda: eval(trial.call, scope))
            scope[trial.variable] = seen.value
            done: set[str] = set()
            for check in trial.checks:
                with suppress(Exception):
                    for statement in [one for one in check.needs if one not in done]:
                        exec(statement, scope)
                        done.add(statement)
                    if seen.raised == (check.matcher == "raises") and holds(check, scope, seen):
                        passed.append(check)

        self._run(trial.script, work, keeps_rows=False)
        return passed

    def _run(self, script: Script, work: Callable[[Scope, Snapshot], None], *, keeps_rows: bool) -> str:
        """Gives what went wrong."""

        def in_test(test: RunningTest) -> str:
            self.modules.forget_cached_results()
            try:
                scope = {**script.references.scope, **script.support.open_scope(test, script.fixtures)}
                with restoring(script, scope, keeps_rows=keeps_rows) as earlier, self.limit.of(LIMIT_MS):
                    work(scope, earlier)
            except (TimedOut, runtime.EndlessLoop):
                return "it does not finish"
            except Unexplorable as error:
                return str(error)
            except BaseException as error:
                return f"its rows could not be set up or read ({summarise(error)})"
            finally:
                runtime.reset(None, runtime.UNLIMITED, set())
            return ""

        return self.host.run(in_test)

    def _check_error(self, trial: Trial, error: BaseException) -> None:
        is_lookup = type(error).__name__ in ("DoesNotExist", "Http404", "NoResultFound")
        is_meant = is_lookup or (is_deliberate(error, self.modules) and not isinstance(error, AssertionError))
        references = trial.script.references
        name = next(filter(None, map(references.to_class, type(error).__mro__)))
        trial.is_refusal = True
        if trial.kind == "call" and is_meant and name not in ("Exception", "BaseException"):
            trial.checks = [Check(trial.call, "raises", name)]
        else:
            trial.problem = f"it failed on every input that Ghost could build ({summarise(error)})"


@contextmanager
def watching_curl(trial: Trial) -> Iterator[None]:
    """libcurl opens its connections where no audit hook sees them."""
    pycurl: Any = sys.modules.get("pycurl")
    if not pycurl:
        yield
        return
    original, is_used = pycurl.Curl, False

    def refuse() -> NoReturn:
        nonlocal is_used
        is_used = True
        raise ConnectionError("Ghost opens no connection.")

    pycurl.Curl = refuse
    try:
        yield
    finally:
        pycurl.Curl = original
        trial.problem = "it uses the network" if is_used else trial.problem


@contextmanager
def restoring(script: Script, scope: Scope, *, keeps_rows: bool) -> Iterator[Snapshot]:
    """Gives the rows that belong to other tests."""
    store = script.store
    earlier = store.read(scope, store.tables) if store.is_shared else {}
    try:
        yield earlier
    finally:
        runtime.reset(None, runtime.UNLIMITED, set())
        if store.is_shared:
            store.restore(scope, earlier, keeps_new_rows=keeps_rows)


def check_outcome(trial: Trial, scope: Scope, seen: Seen, rows: dict[RowId, str], before: Snapshot) -> None:
    script, value = trial.script, seen.value
    store, tables = script.store, script.subject.watched_tables
    after = store.read(scope, tables)
    trial.changes = [one for one in list_changes(before, after) if not is_incidental(script, rows, one)]
    expected = Expected(script, scope, rows, before, after)
    returned = store.identify(value)
    if trial.kind == "command":
        check_run(trial, expected, value)
    elif hasattr(value, "status_code") and hasattr(value, "headers"):
        check_answer(trial, expected, value)
    elif returned and returned not in rows:
        rows = {**rows, returned: "result"}
        trial.has_result = True
        trial.checks = [Check("result", "is-set")] if may_return_none(script.subject.function) else []
    else:
        checks = list(check_value(expected, "result", value))
        trial.has_result = any(one.expected not in ("None", "[]", "{}", '""', "0", "False") for one in checks)
        is_procedure = value is None and not script.subject.request["returnsValue"]
        trial.checks = [] if is_procedure else checks
    # What a refused request stores is the doing of a middleware, as a rule.
    if trial.is_refusal and not script.store.is_shared:
        trial.changes = []
    body = None
    with suppress(Exception):
        body = (getattr(value, "get_json", None) or value.json)() if trial.kind == "request" else None
    stored = ChangeChecks(expected, rows, after, store.settle(scope, tables, after) if trial.changes else ())
    trial.checks += stored.list_checks(trial.changes, body)
    script.lines += stored.early_lines
    sent = getattr(sys.modules.get("django.core.mail"), "outbox", None)
    if sent:
        trial.sends_mail = True
        trial.checks += check_mail(expected, sent)


def is_incidental(script: Script, rows: dict[RowId, str], change: Change) -> bool:
    """Such as the time of the user's last visit, which every page stores."""
    if script.method != "get" or change.verb != "saves" or script.store.is_shared:
        return False
    is_own = rows.get((change.table, change.key)) in script.rows.values()
    return not is_own and not any(column.name in script.subject.words for column in change.columns)


def may_return_none(function: Any) -> bool:
    hint = str(getattr(function, "__annotations__", {}).get("return"))
    return "| None" in hint or "Optional" in hint


def check_answer(trial: Trial, expected: Expected, response: Any) -> None:
    trial.status = status = response.status_code
    trial.checks = list(check_response(expected, trial.variable, response))
    has_code = bool(trial.script.subject.branches)
    is_turned_away = not trial.own_branches if has_code else "next=" in response.headers.get("location", "")
    trial.is_refusal = status >= 400 or is_turned_away
    own = [*trial.script.rows.values(), *(one for one in trial.script.given if isinstance(one, str) and one)]
    shown = [] if trial.is_refusal else trial.checks[1:]
    trial.has_result = any(text in check.expected for check in shown for text in own)
    if status >= 500 or status == 405 or (status == 404 and is_turned_away and is_unrouted(response)):
        trial.problem = f"it answers {status} to every request that Ghost could build"


def is_unrouted(response: Any) -> bool:
    """Django resolves the path only when it is asked, and raises if nothing matches."""
    with suppress(Exception):
        return not response.resolver_match.func
    return True


def check_run(trial: Trial, expected: Expected, result: Any) -> None:
    trial.status = result.exit_code
    trial.checks = list(check_command(expected, result))
    trial.is_refusal, trial.has_result = result.exit_code != 0, bool(result.output)
    if result.exception and not isinstance(result.exception, SystemExit):
        trial.problem = f"it failed on every input that Ghost could build ({summarise(result.exception)})"
    elif not trial.own_branches:
        last = (result.output.strip().splitlines() or ["no output"])[-1]
        trial.problem = f"the command ends before its own code runs ({last[:120]})"


def count_links(script: Script, scope: Scope) -> dict[str, int]:
    """The many-to-many links of the scenario's rows, by the code that counts them."""
    counts = {}
    for table, row in script.rows.items():
        for name in table.links.keys() & script.subject.near_words:
            with suppress(ValueError):  # The row is gone.
                counts[f"{row}.{name}.count()"] = eval(f"{row}.{name}.count()", scope)
    return counts


def holds(check: Check, scope: Scope, seen: Seen) -> bool:
    if check.matcher == "raises":
        return isinstance(seen.value, eval(check.expected, scope))
    tests = {
        "equals": "({}) == ({})",
        "contains": "({1}) in ({0})",
        "is-set": "({}) is not None",
        "is-true": "{}",
    }
    return bool(eval(tests[check.matcher].format(check.actual, check.expected), scope))


def summarise(error: BaseException) -> str:
    return f"{type(error).__name__}: {(str(error).splitlines() or [''])[0][:160]}"
