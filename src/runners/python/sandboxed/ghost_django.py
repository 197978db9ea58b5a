"""Starts Django as the project's `manage.py test` does."""

from __future__ import annotations

import os
import runpy
import sys
import unittest
from contextlib import suppress
from importlib import import_module
from typing import Any, NoReturn

MANAGE = os.environ.get("GHOST_DJANGO_MANAGE")

# A project's runner may set these in any of its methods, so they are fixed on the class.
FIXED_OPTIONS = {"parallel": 0, "interactive": False, "failfast": False, "pdb": False}


class ReachedDiscovery(BaseException):
    """Passes the `except Exception` of a manage.py."""


def run_test_command(labels: list[str]) -> None:
    runner = import_module("django.test.runner").DiscoverRunner
    for name, value in FIXED_OPTIONS.items():
        setattr(runner, name, fixed_property(value))
    sys.argv[:] = ["manage.py", "test", *labels]
    if MANAGE:
        sys.path.insert(0, os.path.dirname(MANAGE))
        runpy.run_path(MANAGE, run_name="__main__")
    else:
        import_module("django.core.management").execute_from_command_line(sys.argv)


def fixed_property(value: object) -> property:
    return property(lambda _runner: value, lambda _runner, _ignored: None)


def set_up() -> None:
    """For a worker: the settings that the tests see, and no test database."""
    if MANAGE:
        if not import_module("django.apps").apps.ready:
            run_until_discovery()
    elif "DJANGO_SETTINGS_MODULE" in os.environ:
        import_module("django").setup()


def run_until_discovery() -> None:
    def stop(*_args: object, **_named: object) -> NoReturn:
        raise ReachedDiscovery

    loader: Any = unittest.TestLoader
    discover, load_name = loader.discover, loader.loadTestsFromName
    loader.discover = loader.loadTestsFromName = stop
    try:
        with suppress(ReachedDiscovery, SystemExit):
            run_test_command([])
    finally:
        loader.discover, loader.loadTestsFromName = discover, load_name
