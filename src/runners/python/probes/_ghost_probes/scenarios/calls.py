"""Writes the call of a function or a method, with rows and a session for what it takes."""

from __future__ import annotations

from functools import partial
from inspect import Parameter, iscoroutinefunction, isgeneratorfunction, signature
from typing import Any

from .django_store import DjangoStore
from .script import Option, Script
from .subject import Unexplorable
from .support import SESSION_NAME
from .tables import NO_VALUE, Field, Table
from .values import fill_field, list_row_options, resolve_hint, store_row, store_second_row, strip_hint


def write_call(script: Script) -> str:
    subject = script.subject
    if isinstance(subject.declared, type):
        raise Unexplorable("its methods get the tests")
    top = script.name_member(subject.module.__name__, subject.path[0])
    callee = ".".join([top, *subject.path[1:]])
    is_bound = len(subject.path) > 1 and not isinstance(subject.declared, staticmethod)
    if is_bound and not isinstance(subject.declared, classmethod):
        receiver = write_receiver(script, subject.owner)
        if subject.path[-1] == "__str__":
            return f"str({receiver})"
        callee = f"{receiver}.{subject.path[-1]}"
        if not callable(subject.declared):
            return callee
    arguments = write_arguments(script, subject.function, skip=int(is_bound))
    if isgeneratorfunction(subject.function):
        return f"list({callee}({arguments}))"
    if not iscoroutinefunction(subject.function):
        return f"{callee}({arguments})"
    # Only this one brings Django's queries back to the thread that has the test's transaction.
    if isinstance(script.store, DjangoStore):
        return f"{script.name_member('asgiref.sync', 'async_to_sync')}({callee})({arguments})"
    return f"{script.name_member('asyncio', 'run')}({callee}({arguments}))"


def write_receiver(script: Script, owner: Any) -> str:
    tables = [table for table in script.store.tables if table.model]
    for table in sorted(tables, key=lambda table: table.model is not owner):
        if issubclass(table.model, owner):
            return store_row(script, table)
    for table in tables:
        for manager in getattr(getattr(table.model, "_meta", None), "managers", ()):
            code = f"{script.name_class(table.model)}.{manager.name}"
            if isinstance(manager, owner):
                return code
            if isinstance(manager.all(), owner):
                return f"{code}.all()"
    arguments = write_arguments(script, owner.__init__, skip=1)
    return script.assign(name_instance(owner), f"{script.name_class(owner)}({arguments})")


def name_instance(owner: type) -> str:
    """`service` for `OrderService`."""
    name = owner.__name__
    start = max((at for at, letter in enumerate(name) if letter.isupper()), default=0)
    return name[start:].lower() if len(name) - start > 2 else name.lower()


def list_parameters(script: Script, function: Any) -> list[tuple[Parameter, Field]]:
    models = {table.name: table.model for table in script.store.tables if table.model}
    names = {**models, **getattr(function, "__globals__", {})}
    by_word = {table.word: table.model for table in script.store.tables if table.model}
    for table in script.subject.tables:
        by_word.update(
            {
                column.name: column.target
                for column in table.columns
                if column.name[-3:] != "_id" and column.target
            }
        )
    found = []
    for parameter in signature(function).parameters.values():
        if parameter.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD):
            continue
        is_required = parameter.default is Parameter.empty
        hint = resolve_hint(parameter.annotation, names)
        if hint in (Parameter.empty, object):
            hint = by_word.get(parameter.name, object)
        field = Field(parameter.name, hint, is_required, NO_VALUE if is_required else parameter.default)
        found.append((parameter, field))
    return found


def write_arguments(script: Script, function: Any, skip: int) -> str:
    written = []
    # A method's receiver is a row too.
    taken = {script.store.find_table(script.subject.owner)} if skip else set()
    for parameter, field in list_parameters(script, function)[skip:]:
        table = script.store.find_table(strip_hint(field.kind))
        if table and table in taken and table in script.rows and field.is_required:
            code = script.fill("way", field.name, list_second_rows(table, field.name))
        else:
            code = write_argument(script, field)
        taken.add(table)
        is_positional = field.is_required and parameter.kind is not Parameter.KEYWORD_ONLY
        if code:
            written.append(code if is_positional else f"{field.name}={code}")
    return ", ".join(written)


def list_second_rows(table: Table, name: str) -> list[Option]:
    return [
        Option("", partial(store_second_row, table=table, name=name)),
        Option(f"for the same {table.word}", partial(store_row, table=table)),
    ]


def write_argument(script: Script, field: Field) -> str | None:
    store, kind = script.store, strip_hint(field.kind)
    if store.session and (store.is_session(kind) or (kind is object and SESSION_NAME.fullmatch(field.name))):
        return store.session
    if field.name == "request" and isinstance(store, DjangoStore):
        return write_django_request(script, store)
    stored: list[Option] = [] if store.find_table(kind) else list_row_options(script, field.name, "argument")
    return fill_field(script, field.name, field, "argument", stored)


def write_django_request(script: Script, store: DjangoStore) -> str:
    keys = [Option("with an API key", value=code) for code in script.subject.request["credentials"]]
    key = script.choose("way", "sign-in", [Option("without credentials", value=""), *keys]).value
    arguments = ", ".join(filter(None, ['"/"', key]))
    request = script.assign(
        "request", f"{script.name_member('django.test', 'RequestFactory')}().get({arguments})"
    )
    users = store.find_table(store.user_model)
    if users and "user" in script.subject.near_words:
        script.lines.append(f"{request}.user = {store_row(script, users)}")
    return request
