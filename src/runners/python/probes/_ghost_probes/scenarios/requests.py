"""Writes a request to a route: signed in as the project's tests are, and for rows that exist."""

from __future__ import annotations

import dataclasses
import re
from functools import partial
from typing import Any, get_args
from uuid import UUID

from .calls import list_parameters
from .django_routes import Route
from .django_store import DjangoStore, read_form_field
from .samples import UNKNOWN_ID, UNKNOWN_UUID
from .script import Option, Script
from .subject import Unexplorable
from .support import Helper
from .tables import Field
from .values import (
    fill_field,
    fill_fields,
    list_row_options,
    list_schema_fields,
    store_row,
    strip_hint,
    to_option,
    write_dictionary,
    write_fresh_text,
)

# How the expressions of Django's `int` and `uuid` converters start.
KINDS_BY_PATTERN: dict[str, Any] = {"[0-9]": int, r"\d": int, "[0-9a-f]{8}-": UUID}
JSON_TYPE = 'content_type="application/json"'


def write_request(script: Script, routes: list[Route]) -> str:
    options = [Option(describe_route(route, routes[0]), None, route) for route in routes]
    route: Route = script.choose("way", "route", options).value
    client = choose_client(script, route)
    credentials = script.fill("way", "sign-in", list_sign_ins(script, client, route))
    steps = [Option(f"after {step[5:-2]}", partial(take_step, step=step)) for step in script.support.steps]
    script.fill("way", "step", [Option(""), *steps])
    arguments = [write_path(script, route)]
    query = fill_fields(script, "query", list_query_fields(script, route), "json")
    if query:
        keyword = {"fastapi": "params=", "flask": "query_string="}.get(read_framework(script), "")
        arguments.append(f"{keyword}{write_dictionary(query)}")
    if route.method in ("post", "put", "patch"):
        arguments += write_body(script, route)
    return f"{client}.{route.method}({', '.join(filter(None, [*arguments, credentials]))})"


def describe_route(route: Route, first: Route) -> str:
    if route.method != first.method:
        return f"on {route.method}"
    return f"at {' '.join(re.findall(r'[A-Za-z]+', route.path)[-1:])}"


def read_framework(script: Script) -> str:
    if isinstance(script.store, DjangoStore):
        return "django"
    return str(script.subject.request["routes"][0]["framework"])


def is_rest_view(route: Route) -> bool:
    return hasattr(route.view, "authentication_classes")


def choose_client(script: Script, route: Route) -> str:
    if is_rest_view(route):
        return script.assign("api", f"{script.name_member('rest_framework.test', 'APIClient')}()")
    clients = script.support.clients
    if not clients:
        raise Unexplorable("its tests have no client fixture")
    options = [Option(f"as {code.removeprefix('self.')}", None, code) for code in clients]
    return script.use(script.choose("way", "client", options).value)


def list_sign_ins(script: Script, client: str, route: Route) -> list[Option]:
    """Each gives a further argument of the request, or an empty text."""
    support, store = script.support, script.store
    options = [Option("without credentials")]
    # The user who may do most is likeliest to get through.
    for code in sorted(support.headers, key=lambda code: not re.search("super|admin", code)):
        who = re.sub(r"^self\.|_?(auth|token)?_?headers?$", "", code)
        options.append(Option(f"as {who}" if who else "when signed in", partial(write_headers, code=code)))
    for helper in support.sign_ins:
        options.append(Option("as a new user", partial(write_new_user, helper=helper, client=client)))
    users = store.find_table(store.user_model) if isinstance(store, DjangoStore) else None
    if users:
        method = f"{client}.{'force_authenticate' if is_rest_view(route) else 'force_login'}"
        options.append(
            Option("when signed in", lambda script: sign_in(script, method, store_row(script, users)))
        )
        for code in support.rows.get(users, [])[1:3]:
            words = f"as {code.removeprefix('self.')}"
            options.append(Option(words, partial(sign_in, method=method, user=code)))
    for code in script.subject.request["credentials"] if isinstance(store, DjangoStore) else []:
        options.append(Option("with an API key", partial(lambda _script, code: code, code=code), code))
    return options


def write_headers(script: Script, code: str) -> str:
    return f"headers={script.use(code)}"


def write_new_user(script: Script, helper: Helper, client: str) -> str:
    email = write_fresh_text(script, Field("user_email"), "ada@example.com")
    return (
        f"headers={script.assign('headers', script.call_helper(helper, {'client': client, 'email': email}))}"
    )


def sign_in(script: Script, method: str, user: str) -> str:
    is_made_here = any(line.startswith(f"{user} = ") for line in script.lines)
    script.lines.append(f"{method}({user if is_made_here else script.use(user)})")
    return ""


def take_step(script: Script, step: str) -> str:
    script.lines.append(step)
    return ""


def write_path(script: Script, route: Route) -> str:
    declared = {field.name: field for _, field in list_handler_parameters(script)}

    def fill(match: re.Match[str]) -> str:
        name = match[1]
        pattern = route.patterns.get(name, "")
        kind = next((kind for start, kind in KINDS_BY_PATTERN.items() if pattern.startswith(start)), None)
        kind = kind or strip_hint(declared.get(name, Field(name)).kind)
        stored = list_row_options(script, name, "argument", hint=route.path[: match.start()])
        if stored and re.search(r"(^|_)(id|pk)$", name) and kind is object:
            kind = next((column.kind for table in script.subject.tables[:1] for column in table.columns), int)
        unknown = {int: UNKNOWN_ID, UUID: str(UNKNOWN_UUID)}.get(kind, "unknown")
        plain = [1, 0] if kind is int else [*script.subject.texts[:2], unknown]
        others = [to_option(name, value) for value in plain]
        if stored or kind is UUID:
            others = [to_option(name, unknown)._replace(words=f"for an unknown {name}")]
        # A row of the second table is a guess, and no better a way to a 404 than an unknown id.
        option = script.choose("way", f"path.{name}", [*stored[:1], *others, *stored[1:]], name)
        is_plain = isinstance(option.value, (int, str))
        return str(option.value) if is_plain or not option.write else f"{{{option.write(script)}}}"

    path = re.sub(r"\{(\w+)\}", fill, route.path)
    return f'f"{path}"' if "{" in path else f'"{path}"'


def list_handler_parameters(script: Script) -> list[tuple[Any, Field]]:
    function = script.subject.function
    return [] if isinstance(function, type) else list_parameters(script, function)


def list_own_parameters(script: Script, route: Route) -> list[Field]:
    """What FastAPI takes from the query or the body, and not from the path, a header or a dependency."""
    found = []
    for parameter, field in list_handler_parameters(script):
        marks = [type(mark).__name__ for mark in (parameter.default, *get_args(field.kind)[1:])]
        if f"{{{field.name}}}" not in route.path and not {"Depends", "Security", "Header", "Cookie"} & {
            *marks
        }:
            is_required = field.is_required or getattr(parameter.default, "is_required", bool)()
            found.append(dataclasses.replace(field, is_required=is_required))
    return found


def list_query_fields(script: Script, route: Route) -> list[Field]:
    if read_framework(script) == "fastapi":
        fields = list_own_parameters(script, route)
        return [one for one in fields if strip_hint(one.kind) in (str, int, float, bool, UUID)]
    names = script.subject.request["queryNames"] if route.method == "get" else []
    return [Field(name, is_required=False) for name in names]


def write_body(script: Script, route: Route) -> list[str]:
    framework = read_framework(script)
    fields, is_form = list_fastapi_body(script, route) if framework == "fastapi" else list_body(script, route)
    if not fields:
        # Django's client would send an empty form, which is no JSON.
        return [] if is_form or framework != "django" or is_rest_view(route) else [JSON_TYPE]

    def write_fields(script: Script) -> str:
        written = {}
        for field in fields:
            stored = list_row_options(script, field.name, "json") if field.name.endswith("_id") else []
            written[field.name] = fill_field(script, f"body.{field.name}", field, "json", stored)
        return write_dictionary({name: code for name, code in written.items() if code})

    options = [Option("with a body", write_fields), Option("to an empty body", lambda _script: "{}")]
    body = str(script.fill("way", "body", options))
    if framework != "django":
        return [f"{'data' if is_form else 'json'}={body}"]
    if is_rest_view(route):
        return [body, 'format="json"']
    return [body] if is_form else [body, JSON_TYPE]


def list_fastapi_body(script: Script, route: Route) -> tuple[list[Field], bool]:
    """The fields, and whether they are sent as a form."""
    if "OAuth2PasswordRequestForm" in script.subject.words:
        return [Field("username", str), Field("password", str)], True
    schemas = [list_schema_fields(strip_hint(one.kind)) for one in list_own_parameters(script, route)]
    return next(filter(None, schemas), []), False


def list_body(script: Script, route: Route) -> tuple[list[Field], bool]:
    subject = script.subject
    of_view = [getattr(route.view, name, None) for name in ("serializer_class", "form_class")]
    fields = {name: Field(name, type(value)) for name, value in subject.request["body"].items()}
    read = set(re.findall(r"request\.(\w+)", subject.code + subject.request["calledCode"]))
    is_form = (
        bool(re.search(r"request\.(POST|form)\b", subject.code)) or not {"body", "json", "get_json"} & read
    )
    for declared in filter(None, [*of_view, *subject.list_classes()]):
        if hasattr(declared, "base_fields"):
            found = [read_form_field(name, field) for name, field in declared.base_fields.items()]
        elif hasattr(declared, "_declared_fields"):
            writable = [pair for pair in declared().fields.items() if not pair[1].read_only]
            found = [read_form_field(name, field) for name, field in writable]
        else:
            found = list_schema_fields(declared) or [] if hasattr(declared, "model_validate") else []
            is_form = is_form and not found
        if found:
            quoted = {name: field for name, field in fields.items() if name in subject.texts}
            fields = {**quoted, **{field.name: field for field in found}}
            break
    return list(fields.values()), is_form
