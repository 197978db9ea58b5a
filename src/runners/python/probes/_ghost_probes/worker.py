"""Speaks the protocol of runners/worker/protocol.ts."""

from __future__ import annotations

import os
import sys
import warnings
from json import dumps, loads
from types import ModuleType
from typing import Any, NoReturn

from .call_watcher import CallWatcher
from .evaluate import evaluate
from .modules import Modules
from .time_limit import TimeLimit


def main(warm: ModuleType | None) -> NoReturn:
    arguments = sys.argv[1:]
    del sys.argv[1:]
    if warm:
        warm.serve_jobs(answer_requests, scratch=arguments[1], takes_input=True)
    os._exit(answer_requests(loads(arguments[0])))


def answer_requests(settings: dict[str, Any]) -> int:
    """Until Ghost has gone, or ends the job."""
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
    send("ready")
    for line in requests:
        request = loads(line)
        if "evaluations" not in request:
            break
        limit.import_ms = request["importLimitMs"]
        for evaluation in request["evaluations"]:
            send("result", result=evaluate(evaluation, modules, limit, watcher))
    return 0


def silence_standard_streams() -> None:
    nothing = os.open(os.devnull, os.O_RDWR)
    for descriptor in range(4):
        os.dup2(nothing, descriptor)
