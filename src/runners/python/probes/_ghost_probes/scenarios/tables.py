"""Fields and tables, whichever library declared them, and what Ghost asks of a test database."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from ..references import References

# Stands where there is no plain value, since None is one.
NO_VALUE: Any = object()


@dataclass(frozen=True)
class Field:
    """Something that takes a value: a column, a parameter, or a field of a form or a schema."""

    name: str
    # A class or a type hint. `object` if nothing is known.
    kind: Any = object
    is_required: bool = True
    default: Any = NO_VALUE
    choices: tuple[Any, ...] = ()
    least: int | None = None
    longest: int | None = None
    # What the declaration says of a text, such as `email`, where the name may not.
    form: str = ""
    has_time_zone: bool = True
    # The model whose row it refers to.
    target: Any = None
    is_unique: bool = False
    is_key: bool = False
    # The library fills it in, with a clock or by chance for all we know.
    is_generated: bool = False


@dataclass(eq=False)
class Table:
    # Nothing for a table that only links two others.
    model: Any
    name: str
    columns: list[Field]
    keys: list[str]
    # By attribute, the models whose rows refer to this one.
    referrers: dict[str, Any] = field(default_factory=dict)
    # The same for many-to-many relations.
    links: dict[str, Any] = field(default_factory=dict)

    @property
    def word(self) -> str:
        """`token_bucket` for `TokenBucket`."""
        return re.sub(r"(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", self.name).lower()

    @property
    def key(self) -> str:
        return self.keys[0]

    def column(self, name: str) -> Field | None:
        return next((column for column in self.columns if column.name == name), None)

    def key_of(self, values: Values) -> Any:
        return values[self.key] if len(self.keys) == 1 else tuple(values[key] for key in self.keys)


Values = dict[str, Any]
Snapshot = dict[Table, dict[Any, Values]]
Scope = dict[str, Any]


class Store:
    """A test database, and how a test spells its use. This one has no tables, for a project with none."""

    # A foreign key is given the other row's key, and not the row.
    refers_by_key = False
    # Rows outlast the test that stored them, so tests must leave each other's alone.
    is_shared = False
    # How a test names its session.
    session = ""
    # The module and the name of what holds the session, where that is no fixture.
    holder: tuple[str, str] | None = None

    def __init__(self) -> None:
        self.tables: list[Table] = []
        # Those that each test needs in order to use the database.
        self.fixtures: list[str] = []

    def find_table(self, model: object) -> Table | None:
        return next((table for table in self.tables if model is not None and table.model is model), None)

    def identify(self, value: object) -> tuple[Table, Any] | None:
        """The table and the key of a stored row."""
        table = self.find_table(type(value))
        key = getattr(value, table.key, None) if table else None
        return (table, key) if table and key is not None else None

    def is_session(self, kind: object) -> bool:
        return False

    def read(self, scope: Scope, tables: list[Table]) -> Snapshot:
        return {}

    def settle(self, scope: Scope, tables: list[Table], seen: Snapshot) -> tuple[str, ...]:
        """The statements after which a test sees what another connection would. `seen` was just read."""
        return ()

    def restore(self, scope: Scope, earlier: Snapshot, *, keeps_new_rows: bool) -> None:
        """Only a shared store has to: the runner rolls back the others."""

    def write_create(self, name: str, model: str, fields: str) -> list[str]:
        raise NotImplementedError

    def write_save(self, row: str) -> str:
        raise NotImplementedError

    def write_reload(self, row: str) -> str:
        raise NotImplementedError

    def write_fetch(self, references: References, model: str, filters: str) -> str:
        """An expression for the one row that has these values."""
        raise NotImplementedError

    def write_is_gone(self, references: References, model: str, filters: str) -> tuple[str, str]:
        """An expression, and what it gives if no row has these values."""
        raise NotImplementedError

    def write_support(self, references: References) -> list[str]:
        """What the test file must declare for `fixtures`."""
        return []

    def open_fixture(self, request: Any, name: str) -> Any:
        return request.getfixturevalue(name)
