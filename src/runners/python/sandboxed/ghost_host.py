"""Starts the worker's side of a program that runs it inside pytest, unittest or Django's runner."""

from __future__ import annotations

import os
import runpy
import sys
from importlib import import_module
from json import loads
from typing import Any, NoReturn

runpy.run_path(os.path.normpath(os.path.join(__file__, "../../probes/boot.py")))
_worker = import_module("_ghost_probes.worker")
_hosts = import_module("_ghost_probes.host")

host: Any = _hosts.Host(loads(sys.argv.pop()))


def enter_function(request: object) -> None:
    host.enter(_hosts.RunningTest(request=request))


def serve() -> NoReturn:
    """The process has a throwaway view and private databases, so the runner has nothing to clear away."""
    os._exit(_worker.answer_requests(host.settings, host))
