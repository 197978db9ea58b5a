"""Imports as the test file would."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from functools import lru_cache
from importlib import import_module
from types import ModuleType
from typing import Any, Callable

from ghost_django import set_up
from ghost_report import describe

from .time_limit import TimeLimit

CachedFunction = type(lru_cache(len))


class ImportFailed(Exception):
    def __init__(self, error: dict[str, object]) -> None:
        self.error = error


class Modules:
    def __init__(self, settings: dict[str, Any], limit: TimeLimit, send: Callable[..., None]) -> None:
        self.root = os.path.join(settings["root"], "")
        self.subject: str = settings["module"]
        self._limit = limit
        self._send = send
        self._bound: dict[tuple[str, str | None], Any] = {}
        self._failed: dict[object, dict[str, object]] = {}
        self._caches: dict[int, Any] = {}
        folder = os.path.dirname(settings["testFile"])
        base, self._package = package_of(folder)
        # The folder that pytest and unittest put there, unless it would hide one of the project's roots.
        sys.path.append(base)
        if settings["dialect"].get("importRoot"):
            sys.path.insert(0, os.path.normpath(os.path.join(folder, settings["dialect"]["importRoot"])))

    def bind(self, imports: list[dict[str, str]]) -> dict[str, Any]:
        scope: dict[str, Any] = {"__name__": "ghost_test"}
        for item in imports:
            module, name, local = item["module"], item.get("name"), item["local"]
            value = self._get(module, name)
            top = module.partition(".")[0]
            if name is None and local in (module, top):
                local, value = top, sys.modules[top]
            scope[local] = value
        return scope

    def forget_cached_results(self) -> None:
        """A remembered result would hide a mutant or a branch, or outlive the mutant that made it."""
        for function in self._caches.values():
            function.cache_clear()

    def is_project_file(self, path: str) -> bool:
        installed = f"{os.sep}lib{os.sep}python3" in path[len(self.root) - 1 :]
        return path.startswith(self.root) and not installed and not path.startswith(os.path.dirname(__file__))

    def _get(self, module: str, name: str | None) -> Any:
        key = (module, name)
        if key not in self._bound and module not in self._failed and key not in self._failed:
            self._load(module, name)
        if key in self._bound:
            return self._bound[key]
        raise ImportFailed(self._failed.get(module) or self._failed[key])

    def _load(self, module: str, name: str | None) -> None:
        self._send("importing", module=module)
        culprit: object = module
        try:
            # An import has the limit's own allowance for imports, and no more.
            with self._limit.of(100):
                # A module that needs no framework loads all the same, and one that does says so itself.
                with suppress(Exception):
                    if not self._bound:
                        set_up()
                loaded = import_module(module, self._package)
                self._check_origin(module, loaded)
                culprit = (module, name)
                self._bound[module, name] = loaded if name is None else member_of(loaded, name)
            self._find_caches()
        except BaseException as error:
            failure = self._failed[culprit] = describe(error)
            if self._limit.expired:
                failure.update(timeout=True, type="Timeout", message=f"Importing {module} did not finish.")
            elif isinstance(error, SystemExit):
                failure.update(
                    message=f"Importing {module} failed. The code called sys.exit({error.code!r})."
                )
        self._send("importing")

    def _check_origin(self, module: str, loaded: ModuleType) -> None:
        origin = getattr(loaded, "__file__", None)
        is_own = origin and any(map(self.is_project_file, (origin, os.path.realpath(origin))))
        if module == self.subject and not is_own:
            found = origin or "a built-in module"
            raise ImportError(f"`import {module}` gives {found}, which hides the project's file.")

    def _find_caches(self) -> None:
        for module in list(sys.modules.values()):
            names = vars(module) if type(module) is ModuleType else {}
            if not self.is_project_file(str(names.get("__file__"))):
                continue
            classes = [value for value in names.values() if issubclass(type(value), type)]
            for value in [*names.values(), *(member for owner in classes for member in vars(owner).values())]:
                function = value.__func__ if type(value) in (staticmethod, classmethod) else value
                if type(function) is CachedFunction:
                    self._caches[id(function)] = function


def member_of(module: ModuleType, name: str) -> Any:
    # As `from package import name` does, this also finds a submodule.
    __import__(module.__name__, fromlist=[name])
    try:
        return getattr(module, name)
    except AttributeError:
        raise ImportError(f"cannot import name {name!r} from {module.__name__!r}") from None


def package_of(folder: str) -> tuple[str, str]:
    """The folder above the test file's outermost package, and the name of its own."""
    names: list[str] = []
    while os.path.isfile(os.path.join(folder, "__init__.py")) and os.path.basename(folder):
        folder, name = os.path.split(folder)
        names.insert(0, name)
    return folder, ".".join(names)
