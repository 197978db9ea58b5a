"""Speaks the protocol of runners/worker/protocol.ts."""

from __future__ import annotations

import os
import sys
import warnings
from functools import partial
from json import dumps, loads
from types import ModuleType
from typing import TYPE_CHECKING, Any, Callable, NoReturn

from ghost_report import describe

from .call_watcher import CallWatcher
from .evaluate import Result, evaluate, unusable
from .modules import Modules
from .time_limit import TimeLimit

if TYPE_CHECKING:
    from .host import Host
    from .scenarios.explore import Explorer


def main(warm: ModuleType | None) -> NoReturn:
    arguments = sys.argv[1:]
    del sys.argv[1:]
    if warm:
        warm.serve_jobs(answer_requests, scratch=arguments[1], takes_input=True)
    os._exit(answer_requests(loads(arguments[0])))


def answer_requests(settings: dict[str, Any], host: Host | None = None) -> int:
    """Until Ghost has gone, or ends the job. With a host, each evaluation is a test of the runner."""
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(3), "wb")
    own_pid, getpid = os.getpid(), os.getpid

    def send(kind: str, **fields: object) -> None:
        if getpid() != own_pid:
            os._exit(0)  # The call forked, and the child came back here.
        replies.write(f"{dumps({'type': kind, **fields})}\n".encode())
        replies.flush()

    limit = TimeLimit(on_hang=lambda: send("hung"))
    modules = Modules(settings, limit, send)
    silence_standard_streams()
    warnings.simplefilter("ignore")
    watcher = CallWatcher(settings["root"])
    explorer = host and open_explorer(host, modules, limit, watcher)
    send("ready")
    for line in requests:
        request = loads(line)
        if "importLimitMs" not in request:
            break
        limit.import_ms = request["importLimitMs"]
        if explorer and "explore" in request:
            send("explored", **explorer.explore(request["explore"]))
        for evaluation in request.get("evaluations", ()):
            work = partial(evaluate, evaluation, modules, limit, watcher)
            send("result", result=evaluate_in_test(host, work) if host else work())
    return 0


def open_explorer(host: Host, modules: Modules, limit: TimeLimit, watcher: CallWatcher) -> Explorer:
    """The bare worker starts sooner without it."""
    from .scenarios.explore import Explorer
    from .scenarios.trial import Stage

    return Explorer(Stage(host, modules, limit, watcher))


def evaluate_in_test(host: Host, work: Callable[[], Result]) -> Result:
    from .host import SetUpFailed
    from .sql_writes import watching_writes

    def without_writes(_test: object) -> Result:
        """Only a scenario knows which rows a test may touch."""
        with watching_writes(blocks=True) as writes:
            result = work()
        return {**result, "effect": "it writes to a database"} if writes else result

    try:
        return host.run(without_writes)
    except SetUpFailed as failed:
        return {**unusable("import", describe(failed.cause)), "branches": []}


def silence_standard_streams() -> None:
    nothing = os.open(os.devnull, os.O_RDWR)
    for descriptor in range(4):
        os.dup2(nothing, descriptor)
