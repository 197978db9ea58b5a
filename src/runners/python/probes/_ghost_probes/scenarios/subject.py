"""The symbol that is being explored, with what its code mentions."""

from __future__ import annotations

import re
from functools import cached_property, reduce
from inspect import getattr_static, unwrap
from types import ModuleType
from typing import Any

from .tables import Store, Table

# More would make each snapshot slow.
MOST_WATCHED_TABLES = 24


class Unexplorable(Exception):
    """Says why no test can be written, as the end of "… got no test:"."""


class Subject:
    """`request` is an `ExploreRequest` of contracts/scenarios.ts."""

    def __init__(self, request: dict[str, Any], module: ModuleType, store: Store) -> None:
        self.request = request
        self.module = module
        self.name: str = request["name"]
        self.path = self.name.split(".")
        self.code: str = request["code"]
        self.branches = frozenset[int]([*request["branches"], *request["helperBranches"]])
        self.words = list_words(self.code)
        # Also those of the functions that it calls.
        self.near_words = self.words | list_words(request["calledCode"])
        self.texts = re.findall(r"""["']([\w./-]{1,40})["']""", self.code)
        # The attributes that it sets.
        self.assigned = set(re.findall(r"\.(\w+) [-+]?= ", self.code))
        self._store = store

    @cached_property
    def owner(self) -> Any:
        """Its class, or its module."""
        return reduce(getattr, self.path[:-1], self.module)

    @cached_property
    def declared(self) -> Any:
        """As it stands in its class or module: it may be a property, or a command of click."""
        return getattr_static(self.owner, self.path[-1])

    @cached_property
    def function(self) -> Any:
        holders = ("__func__", "fget", "func", "callback")
        held = (getattr(self.declared, name, None) for name in holders if not isinstance(self.declared, type))
        return unwrap(next(filter(callable, held), self.declared))

    @cached_property
    def tables(self) -> list[Table]:
        """Those that it names, then those that the functions which it calls name."""
        named = [*self._find_tables(self.words), *self._find_tables(self.near_words)]
        own = self._store.find_table(self.owner)
        return list(dict.fromkeys([*([own] if own else []), *named]))

    @cached_property
    def watched_tables(self) -> list[Table]:
        store = self._store
        if store.is_shared or len(store.tables) <= MOST_WATCHED_TABLES:
            return store.tables
        related = [
            store.find_table(model)
            for table in self.tables
            for model in (*(column.target for column in table.columns), *table.referrers.values())
        ]
        return list(dict.fromkeys([*self.tables, *filter(None, related)]))[:MOST_WATCHED_TABLES]

    def list_compared_texts(self, name: str) -> list[str]:
        """`start` and `fail`, where the code has `action == "start"` and `action in ("start", "fail")`."""
        compared = re.findall(rf"(?<![\w.]){name} (?:[=!]= (\S+)|in [(\[{{](.*))", self.code)
        texts = re.findall(r"""["']([\w-]+)["']""", " ".join(map("".join, compared)))
        return [*dict.fromkeys(texts), "other"] if texts else []

    def list_classes(self) -> list[type]:
        """The classes that its code names, such as `forms.NameForm`."""
        found: list[type] = []
        for dotted in dict.fromkeys(re.findall(r"(?<![\w.])(?:\w+\.)?[A-Z]\w+", self.code)):
            value: object = self.module
            for name in dotted.split("."):
                value = getattr(value, name, None)
            if isinstance(value, type):
                found.append(value)
        return found

    def _find_tables(self, words: set[str]) -> list[Table]:
        tables = [table for table in self._store.tables if table.model]
        related = [
            model
            for table in tables
            for name, model in {**table.referrers, **table.links}.items()
            if name in words and (table.name in self.near_words or table.model is self.owner)
        ]
        return [table for table in tables if table.name in words or table.model in related]


def list_words(code: str) -> set[str]:
    """Django's `cents__gte` mentions `cents`."""
    return set(re.findall(r"\w+", code.replace("__", " ")))
