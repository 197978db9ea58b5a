"""Learns what the project's tests have to work with, by running its fixtures, base class and factories."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from importlib import import_module
from inspect import Parameter, getattr_static, isfunction, signature, unwrap
from types import ModuleType
from typing import Any, Callable, NamedTuple, TypeVar
from unittest import TestCase

from ..host import Host, RunningTest
from ..modules import Modules, package_of
from ..program import attempt
from ..time_limit import TimedOut, TimeLimit
from .django_store import DjangoStore
from .sqlalchemy_store import InMemoryStore, SqlAlchemyStore, is_session
from .tables import Scope, Store, Table

Result = TypeVar("Result")

MOST_FIXTURES = 40
SET_UP_LIMIT_MS = 20_000
FACTORY_NAME = re.compile(r"(create|make|build|new|given|add)_|.*(_factory|Factory)$")
FRESH_NAME = re.compile(r"(random|fake|unique)_")
SIGN_IN_NAME = re.compile(r"auth|token|header|log_?in|sign_?in")
CREDENTIAL = re.compile(r"authorization|api.?key|token", re.IGNORECASE)
SESSION_NAME = re.compile(r"(db_?)?session|db|database")


class Helper(NamedTuple):
    """A function or a factory class of the project's tests."""

    module: str
    name: str
    value: Any
    # The names of the parameters that it needs.
    needs: tuple[str, ...]


@dataclass
class Support:
    """Texts are code in a test: a fixture's name, or an attribute of `self`."""

    store: Store = field(default_factory=Store)
    in_class: bool = False
    clients: list[str] = field(default_factory=list)
    headers: list[str] = field(default_factory=list)
    rows: dict[Table, list[str]] = field(default_factory=dict)
    # Methods of the base class that prepare something, and take nothing.
    steps: list[str] = field(default_factory=list)
    factories: dict[Table, Helper] = field(default_factory=dict)
    sign_ins: list[Helper] = field(default_factory=list)
    # They give a text that is another each time.
    fresh: list[Helper] = field(default_factory=list)
    # The types of the fixtures that declare one.
    fixture_types: dict[str, Any] = field(default_factory=dict)
    # Why there is no test database, if the project has tables.
    problem: str = ""

    def open_scope(self, test: RunningTest, fixtures: list[str]) -> Scope:
        if test.case:
            return {"self": test.case}
        scope = {name: self.store.open_fixture(test.request, name) for name in fixtures}
        if self.store.holder:
            module, name = self.store.holder
            scope[name] = getattr(sys.modules[module], name)
        return scope


class Discovery:
    def __init__(self, host: Host, modules: Modules, limit: TimeLimit) -> None:
        self._host = host
        self._modules = modules
        self._limit = limit
        self._support = Support()

    def run(self, support_files: list[str], *, may_write: bool) -> Support:
        """`may_write`: whatever database the fixtures reach is a throwaway one."""
        support = self._support
        support.in_class = self._host.run(lambda test: test.case is not None)
        offered = self._host.run(self._read_case) if support.in_class else self._read_fixtures(may_write)
        support.store = self._open_store(offered, may_write=may_write)
        for code, value in offered.items():
            self._classify(code, value)
        for helper in self._list_helpers(support_files if may_write else []):
            self._try_helper(helper)
        return support

    def _try(self, work: Callable[[Scope], Result], fixtures: list[str]) -> Result | None:
        def guarded(test: RunningTest) -> Result | None:
            with suppress(TimedOut), self._limit.of(SET_UP_LIMIT_MS):
                seen = attempt("", lambda: work(self._support.open_scope(test, fixtures)))
                return None if seen.raised else seen.value
            return None

        return self._host.run(guarded)

    def _read_case(self, test: RunningTest) -> dict[str, Any]:
        found: dict[str, Any] = {"self": test.case}
        own = [base for base in type(test.case).__mro__ if base is type(test.case) or self._is_own(base)]
        names = [*vars(test.case), *(name for base in own for name in vars(base))]
        for name in dict.fromkeys(name for name in names if not re.match(r"_|test|assert", name)):
            with suppress(Exception):
                value = found[f"self.{name}"] = getattr(test.case, name)
                is_step = isfunction(getattr(value, "__func__", None)) and not hasattr(TestCase, name)
                if is_step and not name.startswith("setUp") and not list_needs(value):
                    self._support.steps.append(f"self.{name}()")
        return found

    def _read_fixtures(self, may_write: bool) -> dict[str, Any]:
        """Without a sandbox none is run, since one may empty a real database."""
        plugins = self._host.run(lambda test: test.request.config.pluginmanager.list_name_plugin())
        declared = dict(pair for _, plugin in plugins for pair in list_fixtures(plugin))
        offered: dict[str, Any] = {}
        own = [name for name, function in declared.items() if may_write and self._is_own(function)]
        for name in own[:MOST_FIXTURES]:
            offered.update(self._try(dict, [name]) or {})
            if name in offered and "return" in declared[name].__annotations__:
                self._support.fixture_types[name] = type(offered[name])
        if "django_db_setup" in declared and is_django_configured():
            offered.setdefault("client", import_module("django.test").Client())
            offered["db"] = None
        return offered

    def _open_store(self, offered: dict[str, Any], *, may_write: bool) -> Store:
        django_test = sys.modules.get("django.test")
        is_django_case = django_test and isinstance(offered.get("self"), django_test.TransactionTestCase)
        if is_django_case or ("db" in offered and "pytest_django" in sys.modules and is_django_configured()):
            fixtures = [] if is_django_case else ["db"]
            return self._try(lambda _scope: DjangoStore(fixtures), fixtures) or Store()
        models = self._list_mapped_classes()
        if not models:
            return Store()
        sessions = [code for code, value in offered.items() if is_session(value)]
        for code, value in offered.items():
            with suppress(Exception):
                if is_session(value.session):
                    sessions.append(f"{code}.session")
        extension = self._find_flask_extension()
        if not may_write:
            self._support.problem = "without a sandbox, its fixtures may reach your real database"
        elif sessions:
            return self._try_store(SqlAlchemyStore(models, sessions[0]))
        elif extension:
            # Its session works only inside the application, which some fixture must set up.
            for fixture in sorted(offered, key=lambda name: (name != "app", "client" not in name))[:3]:
                store = SqlAlchemyStore(models, f"{extension[1]}.session")
                store.holder, store.fixtures = extension, [fixture]
                if self._try_store(store) is store:
                    return store
            self._support.problem = "no fixture gives it an application context with its tables"
        elif self._support.in_class:
            self._support.problem = "the base class of its tests has no session"
        else:
            return self._try_store(InMemoryStore(models))
        return Store()

    def _try_store(self, store: SqlAlchemyStore) -> Store:
        def open_tables(scope: Scope) -> bool:
            store.keep_existing_tables(scope)
            return bool(store.tables)

        self._support.store = store
        if self._try(open_tables, store.fixtures):
            return store
        self._support.problem = (
            "Ghost finds none of its tables in a test database. Add a fixture with a session"
        )
        return Store()

    def _list_own_values(self) -> Iterator[tuple[str, str, Any]]:
        """The module, the name and the value of all that the project's loaded modules hold."""
        for module_name, module in list(sys.modules.items()):
            if self._modules.is_project_file(str(getattr(module, "__dict__", {}).get("__file__"))):
                yield from ((module_name, name, value) for name, value in list(vars(module).items()))

    def _list_mapped_classes(self) -> list[Any]:
        classes = [value for _, _, value in self._list_own_values() if issubclass(type(value), type)]
        return [
            one for one in dict.fromkeys(classes) if "__table__" in vars(one) and hasattr(one, "__mapper__")
        ]

    def _find_flask_extension(self) -> tuple[str, str] | None:
        """The `db` of Flask-SQLAlchemy, from the subject's own module if it is there."""
        library = sys.modules.get("flask_sqlalchemy")
        found = [
            (module, name)
            for module, name, value in self._list_own_values()
            if library and issubclass(type(value), library.SQLAlchemy) and "conftest" not in module
        ]
        return min(found, key=lambda pair: pair[0] != self._modules.subject, default=None)

    def _classify(self, code: str, value: object) -> None:
        support = self._support
        table = support.store.find_table(type(value))
        if table:
            support.rows.setdefault(table, []).append(code)
        elif isinstance(value, Mapping) and any(CREDENTIAL.search(str(key)) for key in value):
            support.headers.append(code)
        elif is_client(value) and not re.search("csrf|async", code):
            support.clients.append(code)
            support.clients.sort(key=len)

    def _list_helpers(self, files: list[str]) -> list[Helper]:
        helpers: list[Helper] = []
        for file in files:
            path = os.path.join(self._modules.root, file)
            with suppress(Exception):
                module = import_module(find_module_name(path))
                helpers += [
                    Helper(module.__name__, name, value, () if isinstance(value, type) else list_needs(value))
                    for name, value in vars(module).items()
                    if (isfunction(value) or isinstance(value, type))
                    and value.__module__ == module.__name__
                    and not name.startswith("_")
                ]
        return helpers

    def _try_helper(self, helper: Helper) -> None:
        support, store = self._support, self._support.store
        others = {name for name in helper.needs if not SESSION_NAME.fullmatch(name)}
        if FRESH_NAME.match(helper.name) and not helper.needs:
            first, second = self._try(lambda _scope: (helper.value(), helper.value()), []) or (None, None)
            if isinstance(first, str) and first != second:
                support.fresh.append(helper)
        elif SIGN_IN_NAME.search(helper.name) and others == {"client", "email"}:
            support.sign_ins.append(helper)
        elif FACTORY_NAME.match(helper.name) and not others and store.tables:

            def make(scope: Scope) -> tuple[Table, Any] | None:
                given = {name: eval(store.session, scope) for name in helper.needs}
                row = store.identify(helper.value(**given))
                return row if row and row[1] in store.read(scope, [row[0]])[row[0]] else None

            made = self._try(make, store.fixtures)
            if made:
                support.factories.setdefault(made[0], helper)

    def _is_own(self, value: Any) -> bool:
        module = sys.modules.get(getattr(value, "__module__", ""))
        return self._modules.is_project_file(str(getattr(module, "__file__", "")))


def list_fixtures(plugin: object) -> Iterator[tuple[str, Any]]:
    """The name and the function of each. pytest 8.4 changed the name of its mark."""
    for name, value in vars(plugin).items() if isinstance(plugin, ModuleType) else ():
        for attribute in ("_fixture_function_marker", "_pytestfixturefunction"):
            mark = getattr_static(value, attribute, None)
            if mark:
                yield mark.name or name, unwrap(value)


def list_needs(function: Any) -> tuple[str, ...]:
    parameters = signature(function).parameters.values()
    variadic = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
    return tuple(one.name for one in parameters if one.default is one.empty and one.kind not in variadic)


def is_django_configured() -> bool:
    return "django.conf" in sys.modules and sys.modules["django.conf"].settings.configured


def is_client(value: object) -> bool:
    """Django's, Werkzeug's and Starlette's, which need no server."""
    homes = ("django.test", "werkzeug.test", "starlette.testclient")
    return any(
        base.__module__.startswith(homes) and "Client" in base.__name__ for base in type(value).__mro__
    )


def find_module_name(path: str) -> str:
    for name, module in list(sys.modules.items()):
        if getattr(module, "__dict__", {}).get("__file__") == path:
            return name
    package = package_of(os.path.dirname(path))[1]
    stem = os.path.basename(path).removesuffix(".py")
    return package if stem == "__init__" else f"{package}.{stem}".lstrip(".")
