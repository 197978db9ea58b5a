"""Keeps pytest and its plugins loaded, and nothing of the project."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from pathlib import Path
from types import CodeType
from typing import Any, Callable, NoReturn

import ghost_bytecode
import pytest
from _pytest.assertion import rewrite
from ghost_warm import Job, serve_jobs


def serve_warm(scratch: str, run: Callable[[Job], int]) -> NoReturn:
    warm_up(scratch)
    keep_rewritten_tests()
    serve_jobs(run, scratch)


def warm_up(scratch: str) -> None:
    """A real session, since pytest warns about a plugin that was imported in any other way."""
    folder = Path(scratch, "warm-up")
    folder.mkdir()
    (folder / "pytest.ini").write_text("[pytest]\n")
    variables, import_path = dict(os.environ), list(sys.path)
    # pytest-django would load the project's settings and models, and without the variables of pytest-env.
    os.environ.pop("DJANGO_SETTINGS_MODULE", None)
    with suppress(Exception):
        pytest.main([str(folder), "-c", str(folder / "pytest.ini"), "-p", "no:cacheprovider", "-qq"])
    os.environ.clear()
    os.environ.update(variables)
    sys.path[:] = import_path


def keep_rewritten_tests() -> None:
    rewrite_test = rewrite._rewrite_test

    def rewrite_once(file: Any, config: pytest.Config) -> tuple[os.stat_result, CodeType]:
        source = Path(file).read_bytes()
        return os.stat(file), ghost_bytecode.cached(
            "test", str(file), source, lambda: rewrite_test(file, config)[1]
        )

    rewrite._rewrite_test = rewrite_once  # type: ignore[assignment]
