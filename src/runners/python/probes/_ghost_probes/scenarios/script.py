"""The code of one scenario, as it is being written. Each open question is a slot, which the search varies."""

from __future__ import annotations

import builtins
import keyword
from importlib import import_module
from typing import Any, Callable, NamedTuple

from ..literal import to_literal
from ..references import References
from .subject import Subject, Unexplorable
from .support import Helper, Support
from .tables import NO_VALUE, Table


class Option(NamedTuple):
    """One answer for a slot."""

    # For a title, such as `when cents is 100`. No two options of a slot have the same.
    words: str
    # Gives its code, and may first add to the script. Nothing leaves the value out.
    write: Callable[[Script], str] | None = None
    value: Any = NO_VALUE
    # It is zero or empty, or comes from a comparison in the code: not what a caller would pass first.
    is_unusual: bool = False


class Slot(NamedTuple):
    # `input` or `row` for a value that may be filled in; else `way`.
    group: str
    name: str
    options: list[Option]
    chosen: Option


Choices = dict[str, Option]


class Script:
    def __init__(self, subject: Subject, support: Support, choices: Choices) -> None:
        self.subject = subject
        self.support = support
        self.store = support.store
        self.references = References({}, subject.module.__name__)
        self.lines: list[str] = []
        self.fixtures = list(self.store.fixtures)
        self.slots: dict[str, Slot] = {}
        # The one row of each table that the scenario is about.
        self.rows: dict[Table, str] = {}
        # Further rows, for a call that takes two of a table.
        self.other_rows: list[str] = []
        # The variables that hold a value which is another each time.
        self.fresh_variables: list[str] = []
        # The values that the test spells out.
        self.given: list[Any] = []
        self._choices = choices
        if self.store.holder:
            self.name_member(*self.store.holder)
        self._taken = {"self", "result", "response", "pytest", *self.fixtures, *support.clients}
        self._taken.update(code for codes in support.rows.values() for code in codes)

    @property
    def method(self) -> str:
        """Of its request, if it makes one."""
        route = self.slots.get("route")
        return route.chosen.value.method if route else ""

    def choose(self, group: str, key: str, options: list[Option], name: str = "") -> Option:
        """The first option, unless the search has chosen another."""
        chosen = self._choices.get(key, options[0])
        self.slots[key] = Slot(group, name, options, chosen)
        return chosen

    def fill(self, group: str, key: str, options: list[Option], name: str = "") -> str | None:
        write = self.choose(group, key, options, name).write
        return write(self) if write else None

    def use(self, code: str) -> str:
        """For code that starts with a fixture, or with `self`."""
        first = code.partition(".")[0]
        if first != "self" and first not in self.fixtures:
            self.fixtures.append(first)
            self._taken.add(first)
        return code

    def declare(self, wanted: str) -> str:
        def is_free(name: str) -> bool:
            is_used = name in self._taken or name in self.references.scope
            return not (is_used or keyword.iskeyword(name) or hasattr(builtins, name))

        names = (wanted, f"the_{wanted}", *(f"{wanted}_{count}" for count in range(2, 100)))
        name = next(filter(is_free, names))
        self._taken.add(name)
        return name

    def assign(self, wanted: str, code: str) -> str:
        name = self.declare(wanted)
        self.lines.append(f"{name} = {code}")
        return name

    def write_literal(self, value: object) -> str:
        literal = to_literal(value, self.references)
        if not literal:
            raise Unexplorable(f"Ghost cannot write a value of the type {type(value).__name__}")
        self.given.append(value)
        return literal["value"]

    def name_class(self, owner: type) -> str:
        name = self.references.to_class(owner)
        if not name:
            raise Unexplorable(f"a test cannot import {owner.__name__}")
        return name

    def name_member(self, module: str, name: str) -> str:
        found = self.references.to(module, name, getattr(import_module(module), name))
        if not found:
            raise Unexplorable(f"a test would need two things that are named {name}")
        return found

    def call_helper(self, helper: Helper, given: dict[str, str]) -> str:
        """What is not given is the session."""
        name = self.name_member(helper.module, helper.name)
        arguments = {need: given.get(need, self.store.session) for need in helper.needs}
        return f"{name}({', '.join(f'{need}={code}' for need, code in arguments.items())})"
