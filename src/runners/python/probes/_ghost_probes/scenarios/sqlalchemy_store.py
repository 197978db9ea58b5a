"""A database of SQLAlchemy or SQLModel, through a session that a fixture gives."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from typing import Any

from ..references import References
from .tables import NO_VALUE, Field, Scope, Snapshot, Store, Table

OWN_FIXTURE = """@pytest.fixture
def session():
    engine = {create_engine}("sqlite://")
    {model}.metadata.create_all(engine)
    with {session}(engine) as session:
        yield session"""


def is_session(value: object) -> bool:
    orm = sys.modules.get("sqlalchemy.orm")
    return orm is not None and isinstance(value, (orm.Session, orm.scoped_session))


class SqlAlchemyStore(Store):
    refers_by_key = True

    def __init__(self, models: Iterable[Any], session: str) -> None:
        """`session` is a fixture's name, or `db.session`."""
        super().__init__()
        self.session = session
        self.fixtures = [session.partition(".")[0]]
        self._sql = import_module("sqlalchemy")
        by_table = {model.__table__: model for model in models}
        schemas = dict.fromkeys(table.metadata for table in by_table)
        # Those that others refer to come first.
        ordered = [table for schema in schemas for table in schema.sorted_tables]
        self._declared = {read_table(table, by_table): table for table in ordered}
        self.tables = list(self._declared)

    def keep_existing_tables(self, scope: Scope) -> None:
        inspector = self._sql.inspect(self._open(scope).connection())
        self.tables = [
            table
            for table, declared in self._declared.items()
            if inspector.has_table(declared.name, declared.schema)
        ]

    def is_session(self, kind: object) -> bool:
        return isinstance(kind, type) and issubclass(kind, import_module("sqlalchemy.orm").Session)

    def read(self, scope: Scope, tables: list[Table]) -> Snapshot:
        session = self._open(scope)
        session.flush()
        snapshot: Snapshot = {}
        for table in tables:
            names = [column.name for column in table.columns]
            rows = [dict(zip(names, row)) for row in session.connection().execute(self._select(table))]
            snapshot[table] = {table.key_of(values): values for values in rows}
        return snapshot

    def settle(self, scope: Scope, tables: list[Table], seen: Snapshot) -> tuple[str, ...]:
        """What a rollback leaves was committed. Code that leaves the commit to its caller is only flushed."""
        self._open(scope).rollback()
        if self.read(scope, tables) == seen:
            return (f"{self.session}.rollback()  # Only what was committed stays.",)
        return (f"{self.session}.flush()",)

    def restore(self, scope: Scope, earlier: Snapshot, *, keeps_new_rows: bool) -> None:
        session = self._open(scope)
        session.rollback()
        now = self.read(scope, list(earlier))
        execute = session.connection().execute
        for table in [] if keeps_new_rows else reversed(earlier):
            for key in now[table].keys() - earlier[table].keys():
                execute(self._declared[table].delete().where(*self._match(table, now[table][key])))
        for table, rows in earlier.items():
            declared = self._declared[table]
            for key, values in rows.items():
                by_column = dict(zip(declared.columns.keys(), values.values()))
                if key not in now[table]:
                    execute(declared.insert().values(by_column))
                elif now[table][key] != values:
                    execute(declared.update().where(*self._match(table, values)).values(by_column))
        session.commit()

    def write_create(self, name: str, model: str, fields: str) -> list[str]:
        return [f"{name} = {model}({fields})", f"{self.session}.add({name})", f"{self.session}.commit()"]

    def write_save(self, row: str) -> str:
        return f"{self.session}.commit()"

    def write_reload(self, row: str) -> str:
        return f"{self.session}.refresh({row})"

    def write_fetch(self, references: References, model: str, filters: str) -> str:
        return f"{self._write_query(references, model, filters)}.one()"

    def write_is_gone(self, references: References, model: str, filters: str) -> tuple[str, str]:
        return f"{self._write_query(references, model, filters)}.first()", "None"

    def _write_query(self, references: References, model: str, filters: str) -> str:
        narrowed = f".filter_by({filters})" if filters else ""
        return f"{self.session}.scalars({import_name(references, 'select')}({model}){narrowed})"

    def _open(self, scope: Scope) -> Any:
        return eval(self.session, scope)

    def _select(self, table: Table) -> Any:
        return self._declared[table].select()

    def _match(self, table: Table, values: dict[str, Any]) -> list[Any]:
        pairs = zip(self._declared[table].columns, values.items())
        return [column == value for column, (name, value) in pairs if name in table.keys]


class InMemoryStore(SqlAlchemyStore):
    """For a project with no session fixture, the test file brings its own, on SQLite."""

    def __init__(self, models: Iterable[Any]) -> None:
        super().__init__(models, "session")

    def write_support(self, references: References) -> list[str]:
        model = references.to_class(next(table.model for table in self.tables if table.model))
        create_engine, session = import_name(references, "create_engine"), import_name(references, "Session")
        return [OWN_FIXTURE.format(create_engine=create_engine, model=model, session=session)]

    def open_fixture(self, request: Any, name: str) -> Any:
        if name != self.session:
            return super().open_fixture(request, name)
        references = References({}, "")
        engine = self._sql.create_engine("sqlite://")
        self._declared[self.tables[0]].metadata.create_all(engine)
        session = eval(import_name(references, "Session"), references.scope)(engine)
        request.addfinalizer(engine.dispose)
        request.addfinalizer(session.close)
        return session


def import_name(references: References, name: str) -> str:
    """SQLModel has its own of each."""
    usual = "sqlalchemy.orm" if name == "Session" else "sqlalchemy"
    module = "sqlmodel" if "sqlmodel" in sys.modules else usual
    return references.to(module, name, getattr(import_module(module), name)) or name


def read_table(declared: Any, models: dict[Any, Any]) -> Table:
    model = models.get(declared)
    attributes = model.__mapper__.column_attrs if model else ()
    names = {attribute.columns[0]: attribute.key for attribute in attributes}
    columns = [read_column(column, names.get(column, column.key), models) for column in declared.columns]
    keys = [column.name for column in columns if column.is_key] or [column.name for column in columns]
    table = Table(
        model if len(keys) == 1 else None, model.__name__ if model else declared.name, columns, keys
    )
    for relation in model.__mapper__.relationships if model else ():
        if relation.direction.name == "ONETOMANY":
            table.referrers[relation.key] = relation.mapper.class_
    return table


def read_column(column: Any, name: str, models: dict[Any, Any]) -> Field:
    default = column.default
    is_counted = column is getattr(column.table, "autoincrement_column", None)
    is_generated = bool(
        is_counted or column.server_default or (default is not None and not default.is_scalar)
    )
    plain_default = getattr(default, "arg", None if column.nullable else NO_VALUE)
    target = next((models.get(key.column.table) for key in column.foreign_keys), None)
    return Field(
        name=name,
        kind=read_kind(column.type),
        is_required=not (is_generated or column.nullable or default is not None),
        default=NO_VALUE if is_generated else plain_default,
        choices=() if getattr(column.type, "enum_class", None) else tuple(getattr(column.type, "enums", ())),
        longest=getattr(column.type, "length", None),
        has_time_zone=bool(getattr(column.type, "timezone", False)),
        target=target,
        is_unique=bool(column.unique),
        is_key=column.primary_key,
        is_generated=is_generated,
    )


def read_kind(declared: Any) -> Any:
    """A type that wraps another, as SQLModel's text does, may not say."""
    for candidate in (declared, getattr(declared, "impl", None)):
        with suppress(NotImplementedError, AttributeError):
            return getattr(candidate, "python_type")  # noqa: B009
    return object
