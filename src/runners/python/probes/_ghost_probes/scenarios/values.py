"""The values worth trying for a field, and the rows that they refer to."""

from __future__ import annotations

import dataclasses
import re
import sys
import types
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from enum import Enum
from functools import partial
from typing import Annotated, Any, Literal, Union, get_args, get_origin
from uuid import UUID

from .samples import UNKNOWN_ID, UNKNOWN_UUID, sample_numbers, sample_text
from .script import Option, Script
from .subject import Unexplorable
from .tables import NO_VALUE, Field, Table

# Where a value goes: into a row that is stored first, into a call, or into a request.
Use = Literal["row", "other row", "argument", "json"]

MOST_CHOICES = 4
DEEPEST_SCHEMA = 3
# Rows are found by these, whether or not they are declared unique.
LOOKED_UP = ("code", "email", "slug", "sku", "token", "username")
UNIONS = (Union, getattr(types, "UnionType", Union))


def fill_field(script: Script, key: str, field: Field, use: Use, first: Iterable[Option] = ()) -> str | None:
    """Its code, or nothing if it is left out. `first` come before the values of its type."""
    options = [*first, *list_options(script, key, field, use)]
    if field.is_required and use == "argument" and type(None) in get_args(field.kind):
        options.insert(0, to_option(field.name, None))
    if field.is_required and not options:
        kind = getattr(field.kind, "__name__", field.kind)
        raise Unexplorable(f"Ghost cannot build a value for {field.name} ({kind})")
    if not field.is_required:
        others = [option for option in options if option.value is NO_VALUE or option.value != field.default]
        is_plain = isinstance(field.default, (int, str)) and field.default != ""
        words = to_option(field.name, field.default).words if is_plain else f"without {field.name}"
        options = [Option(words, None, field.default), *others]
    return script.fill("row" if use.endswith("row") else "input", key, options, field.name)


def fill_fields(script: Script, key: str, fields: list[Field], use: Use) -> dict[str, str]:
    written = {field.name: fill_field(script, f"{key}.{field.name}", field, use) for field in fields}
    return {name: code for name, code in written.items() if code}


def write_keywords(fields: dict[str, str]) -> str:
    return ", ".join(f"{name}={code}" for name, code in fields.items())


def write_dictionary(fields: dict[str, str]) -> str:
    return "{" + ", ".join(f'"{name}": {code}' for name, code in fields.items()) + "}"


def to_option(name: str, value: object) -> Option:
    shown = value.name if isinstance(value, Enum) else str(value)
    if isinstance(value, (date, time)):
        shown = "set" if getattr(value, "year", 0) < 2100 else "in the future"
    elif isinstance(value, (str, bytes, list, dict, set)) and not value:
        shown = "empty"
    elif not re.fullmatch(r"-?\w{1,12}", shown):
        shown = "set"
    is_unusual = not value and value is not None and not isinstance(value, bool)
    is_unknown = value in (UNKNOWN_ID, UNKNOWN_UUID) and re.search(r"(^|_)(id|pk|code|uuid)$", name)
    words = f"for an unknown {name}" if is_unknown else f"when {name} is {shown}"
    return Option(words, lambda script: script.write_literal(value), value, is_unusual)


def strip_hint(hint: Any) -> Any:
    """`int` for `Annotated[int | None, …]`."""
    while get_origin(hint) is Annotated or get_origin(hint) in UNIONS:
        hint = next(part for part in get_args(hint) if part is not type(None))
    return hint


def list_options(script: Script, key: str, field: Field, use: Use) -> list[Option]:
    kind = strip_hint(field.kind)
    table = script.store.find_table(field.target or kind)
    if table:
        by_key = use == "json" or (field.target and script.store.refers_by_key)
        write = partial(write_column, table=table, name=table.key, use=use) if by_key else None
        return [Option(f"with {field.name}", write or partial(store_row, table=table))]
    if field.target:
        return []
    if use == "argument" and script.store.is_session(kind):
        return [Option("with a session", lambda script: script.store.session)]
    fields = list_schema_fields(kind)
    if fields is not None and key.count(".") < DEEPEST_SCHEMA:
        return [Option(f"with {field.name}", partial(write_schema, key=key, kind=kind, use=use))]
    origin, parts = get_origin(kind), get_args(kind)
    if (
        parts
        and isinstance(origin, type)
        and issubclass(origin, Iterable)
        and not issubclass(origin, Mapping)
    ):
        return list_collections(script, key, dataclasses.replace(field, kind=parts[0]), use, origin)
    if (
        use == "row"
        and kind is str
        and re.search(rf"(json|loads?)\w*\(\w+\.{field.name}\)", script.subject.code)
    ):
        for schema in [one for one in script.subject.list_classes() if list_schema_fields(one)][:1]:
            return [Option(f"with JSON in {field.name}", partial(write_json_text, key=key, kind=schema))]
    values = list_values(script, field, kind, use)
    if values and isinstance(values[0], str) and must_be_fresh(script, field):
        return [Option(f"with a new {field.name}", partial(write_fresh_text, field=field, sample=values[0]))]
    return [to_option(field.name, to_json(value) if use == "json" else value) for value in values]


def list_collections(script: Script, key: str, item: Field, use: Use, origin: type) -> list[Option]:
    is_set = use != "json" and origin.__name__.lower().endswith("set")
    form = "{{{}}}" if is_set else "[{}]"
    first = next((option.write for option in list_options(script, key, item, use) if option.write), None)
    empty = to_option(item.name, set() if is_set else [])
    return (
        [Option(f"with {item.name}", lambda script: form.format(first(script))), empty] if first else [empty]
    )


def list_values(script: Script, field: Field, kind: Any, use: Use) -> list[Any]:
    """What goes into a call differs from what is stored, so that a test sees which of them it has."""
    choices = list(field.choices)
    if get_origin(kind) is Literal:
        choices = list(get_args(kind))
    elif isinstance(kind, type) and issubclass(kind, Enum):
        choices = list(kind)
    elif kind in (str, object) and not use.endswith("row"):
        columns = filter(None, (table.column(field.name) for table in script.subject.tables))
        stored = next((list(column.choices) for column in columns), []) if use == "argument" else []
        choices = choices or script.subject.list_compared_texts(field.name) or stored
    if choices:
        named = script.subject.near_words
        return sorted(choices, key=lambda choice: str(getattr(choice, "name", choice)) not in named)[
            :MOST_CHOICES
        ]
    is_stored = use == "row"
    kind = get_origin(kind) or kind
    form = field.form or getattr(kind, "__name__", "")
    text = sample_text(field.name, form, is_stored=is_stored)[: field.longest]
    numbers = [
        max(number, field.least or number) for number in sample_numbers(field.name, is_stored=is_stored)
    ]
    if kind in (object, Any):
        return guess_values(field, text, numbers[0])
    if kind is str or re.search("Email|Url|Secret", form):
        return [text]
    zone = timezone.utc if field.has_time_zone else None
    day = 15 if is_stored else 20
    by_kind: dict[Any, list[Any]] = {
        bool: [True, False],
        int: numbers,
        float: [float(number) for number in numbers],
        Decimal: [Decimal(number) for number in numbers],
        datetime: [datetime(2020, 1, day, 9, tzinfo=zone), datetime(2100, 1, day, 9, tzinfo=zone)],
        date: [date(2020, 1, day), date(2100, 1, day)],
        time: [time(9, 30)],
        timedelta: [timedelta(hours=1 if is_stored else 2)],
        UUID: [UNKNOWN_UUID],
        bytes: [b"hello"],
        dict: [{"name": text}, {}],
        list: [[text], []],
    }
    return by_kind.get(kind, [])


def guess_values(field: Field, text: str, number: int) -> list[Any]:
    if isinstance(field.default, bool):
        return [True, False]
    is_counted = re.search(r"(^|_)(id|pk|n|amount|count|quantity|cents|price|limit|days|size)$", field.name)
    return [number, text] if is_counted or isinstance(field.default, (int, float)) else [text, number]


def to_json(value: object) -> object:
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, (date, time)):
        return value.isoformat()
    if isinstance(value, timedelta):
        return int(value.total_seconds())
    return str(value) if isinstance(value, (UUID, Decimal)) else value


def must_be_fresh(script: Script, field: Field) -> bool:
    """Where rows outlast their test, a second run would find a unique value taken."""
    columns = [table.column(field.name) for table in script.store.tables]
    return script.store.is_shared and any(
        column and (column.is_unique or column.is_key) for column in columns
    )


def write_fresh_text(script: Script, field: Field, sample: str) -> str:
    is_email = "@" in sample
    helper = next((one for one in script.support.fresh if ("email" in one.name) == is_email), None)
    if helper and (field.longest or 100) >= 100:
        code = script.call_helper(helper, {})
    else:
        code = f"{script.name_member('uuid', 'uuid4')}().hex[:{min(field.longest or 12, 12)}]"
        code = f'f"{{{code}}}@example.com"' if is_email else code
    name = script.assign(field.name, code)
    script.fresh_variables.append(name)
    return name


def list_schema_fields(kind: Any) -> list[Field] | None:
    """Of a model of Pydantic, or a data class."""
    if not isinstance(kind, type) or get_origin(kind):
        return None
    if hasattr(kind, "model_fields"):
        declared = getattr(kind, "model_fields")  # noqa: B009
        return [read_schema_field(info.alias or name, info) for name, info in declared.items()]
    if not dataclasses.is_dataclass(kind):
        return None
    names = vars(sys.modules[kind.__module__])
    return [
        Field(one.name, resolve_hint(one.type, names), one.default is one.default_factory)
        for one in dataclasses.fields(kind)
        if one.init
    ]


def read_schema_field(name: str, info: Any) -> Field:
    def find_limit(attribute: str) -> Any:
        return next((getattr(rule, attribute) for rule in info.metadata if hasattr(rule, attribute)), None)

    default = NO_VALUE if info.is_required() or info.default_factory else info.default
    return Field(
        name,
        info.annotation,
        info.is_required(),
        default,
        least=find_limit("ge"),
        longest=find_limit("max_length"),
    )


def resolve_hint(hint: Any, names: dict[str, Any]) -> Any:
    """A hint may be a text, and name what is imported only for a type checker."""
    try:
        return eval(hint, dict(names)) if isinstance(hint, str) else hint
    except Exception:
        return object


def write_schema(script: Script, key: str, kind: type, use: Use) -> str:
    fields = fill_fields(script, key, list_schema_fields(kind) or [], use)
    return (
        write_dictionary(fields) if use == "json" else f"{script.name_class(kind)}({write_keywords(fields)})"
    )


def write_json_text(script: Script, key: str, kind: type) -> str:
    """For a column of text that the code parses into a schema."""
    dumps = script.name_member("json", "dumps")
    return f"{dumps}({write_schema(script, key, kind, 'json')})"


def list_row_options(script: Script, name: str, use: Use, hint: str = "") -> list[Option]:
    """For a parameter such as `email` or `order_id`: a stored row's value. `hint` is the path before it."""
    store, named = script.store, script.subject.tables
    found: list[tuple[Table, str]] = []
    for table in [table for table in store.tables if table.model]:
        rest = name.removeprefix(f"{table.word}_")
        column = table.column(table.key if rest in ("pk", "id") else rest) or table.column(
            rest.removesuffix("_id")
        )
        if not column or (rest == name and table not in named):
            continue
        target = store.find_table(column.target)
        if target and name.endswith("_id"):
            found.append((target, target.key))
        elif not column.target and (hint or column.is_key or column.is_unique or column.name in LOOKED_UP):
            found.append((table, column.name))

    def rank(pair: tuple[Table, str]) -> tuple[bool, int, int]:
        table = pair[0]
        place = named.index(table) if table in named else len(named)
        return not name.startswith(table.word), -hint.rfind(table.word), place

    return [
        Option(f"for a stored {table.word}", partial(write_column, table=table, name=column, use=use))
        for table, column in sorted(dict.fromkeys(found), key=rank)[:2]
    ]


def write_column(script: Script, table: Table, name: str, use: Use) -> str:
    code = f"{store_row(script, table, filled=name)}.{name}"
    column = table.column(name)
    return f"str({code})" if use == "json" and column and column.kind is UUID else code


def store_row(script: Script, table: Table, filled: str = "") -> str:
    """The code for the scenario's row of this table: from the project's set-up or factory, or a new one."""
    if table in script.rows:
        if not script.rows[table]:
            raise Unexplorable(f"a {table.name} needs another {table.name} to be stored first")
        return script.rows[table]
    script.rows[table] = ""
    existing = script.support.rows.get(table, [])[:1]
    factory = script.support.factories.get(table)
    options = [Option("", partial(reuse_row, table=table, code=code)) for code in existing]
    if factory and not existing:
        options.append(Option("", partial(call_factory, table=table)))
    if not existing:
        options.append(Option(f"for a new {table.word}", partial(create_row, table=table, filled=filled)))
    row = script.rows[table] = script.fill("way", f"row {table.name}", options) or ""
    for name, model in table.links.items():
        other = script.store.find_table(model)
        if other and name in script.subject.near_words and script.rows.get(other) != "":
            linked = Option(f"with a linked {other.word}", partial(store_row, table=other))
            code = script.fill("row", f"{table.name}.{name}", [Option(f"with no {other.word}"), linked])
            script.lines += [f"{row}.{name}.add({code})"] if code else []
    return row


def list_varied_columns(script: Script, table: Table) -> list[Field]:
    """Those that the code mentions. A generated date may decide something, and an id does not."""
    subject = script.subject
    columns = [
        dataclasses.replace(column, is_required=False)
        for column in table.columns
        if column.name in subject.near_words
        and not (column.is_key or column.target is table.model or column.name == "password")
        and not (column.is_generated and column.kind is UUID)
    ]
    return sorted(columns, key=lambda column: column.name not in subject.words)


def create_row(script: Script, table: Table, filled: str = "", name: str = "") -> str:
    """`filled` is a column that must have a value. Only a second row of the table has a `name`."""

    def is_needed(column: Field) -> bool:
        return column.is_required or (column.name == filled and column.default in ("", None))

    needed = [dataclasses.replace(column, is_required=True) for column in table.columns if is_needed(column)]
    varied = [one for one in list_varied_columns(script, table) if all(one.name != c.name for c in needed)]
    # The second row gets the other set of samples, so that no unique value is taken.
    fields = fill_fields(script, name or table.name, [*needed, *varied], "other row" if name else "row")
    model = script.name_class(table.model)
    row = script.declare(name or table.word)
    script.lines += script.store.write_create(row, model, write_keywords(fields))
    return row


def store_second_row(script: Script, table: Table, name: str) -> str:
    script.other_rows.append(create_row(script, table, name=name))
    return script.other_rows[-1]


def call_factory(script: Script, table: Table) -> str:
    factory = script.support.factories[table]
    if not isinstance(factory.value, type):
        return reuse_row(script, table, script.assign(table.word, script.call_helper(factory, {})))
    # A factory class takes any column, and would make rows of its own for those that the scenario has.
    stored = {other.model: code for other, code in script.rows.items() if code}
    by_row = [] if script.store.refers_by_key else table.columns
    owners = {one.name: stored[one.target] for one in by_row if one.is_required and one.target in stored}
    columns = [one for one in list_varied_columns(script, table) if not one.target]
    fields = {**owners, **fill_fields(script, table.name, columns, "row")}
    name = script.name_member(factory.module, factory.name)
    return script.assign(table.word, f"{name}({write_keywords(fields)})")


def reuse_row(script: Script, table: Table, code: str) -> str:
    if not any(line.startswith(f"{code} = ") for line in script.lines):
        script.use(code)
    columns = [dataclasses.replace(one, default=NO_VALUE) for one in list_varied_columns(script, table)]
    fields = fill_fields(script, table.name, [one for one in columns if not one.target], "row")
    script.lines += [f"{code}.{name} = {value}" for name, value in fields.items()]
    script.lines += [script.store.write_save(code)] if fields else []
    return code


def store_related_rows(script: Script) -> None:
    """Each table that the code names may have a row, though the call is given none."""
    for table in script.subject.tables:
        if table not in script.rows:
            present = Option(f"with a stored {table.word}", partial(store_row, table=table))
            script.fill("row", f"with {table.name}", [Option(f"with no {table.word}"), present])
