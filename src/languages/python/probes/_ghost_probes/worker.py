"""Speaks the protocol of run/worker-protocol.ts."""

from __future__ import annotations

import os
import sys
import warnings
from json import dumps, loads
from typing import NoReturn

from . import effects
from .evaluate import evaluate
from .modules import Modules
from .time_limit import TimeLimit


def main() -> NoReturn:
    settings = loads(sys.argv.pop())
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
    seen: list[str] = []
    effects.watch(settings["root"], None, seen.append)
    send("ready")
    for line in requests:
        request = loads(line)
        limit.import_ms = request["importLimitMs"]
        for evaluation in request["evaluations"]:
            send("result", result=evaluate(evaluation, modules, limit, seen))
    os._exit(0)


def silence_standard_streams() -> None:
    nothing = os.open(os.devnull, os.O_RDWR)
    for descriptor in range(4):
        os.dup2(nothing, descriptor)
