"""Asks Django's own resolver which URLs lead to a view, so every `include` and router counts."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from inspect import unwrap
from typing import Any, NamedTuple

from .subject import Subject

VERBS = ("get", "post", "put", "patch", "delete")
REST_ACTIONS = ("list", "create", "retrieve", "update", "partial_update", "destroy")


class Route(NamedTuple):
    method: str
    # With `{name}` for a parameter.
    path: str
    # By parameter, the expression that its text must match.
    patterns: dict[str, str] = {}
    # The view's class, if it has one.
    view: Any = None


def list_django_routes(subject: Subject) -> list[Route]:
    """Of routes that differ only in a prefix, such as an API's version, the first."""
    found: dict[object, Route] = {}
    patterns: list[Any] = []
    with suppress(AttributeError):  # The settings name no URLs.
        patterns = import_module("django.urls").get_resolver().url_patterns
    for expression, pattern in walk(patterns, ""):
        view = getattr(pattern.callback, "cls", None) or getattr(pattern.callback, "view_class", None)
        methods = list_methods(subject, pattern.callback, view)
        if not methods:
            continue
        text, names = import_module("django.utils.regex_helper").normalize(expression)[0]
        if "format" in names or any(name.startswith("_") for name in names):
            continue
        path = "/" + text % {name: f"{{{name}}}" for name in names}
        parts = dict(re.findall(r"\(\?P<(\w+)>([^()]*)\)", expression))
        for method in methods:
            found.setdefault((method, *names, str(pattern.default_args)), Route(method, path, parts, view))
    return list(found.values())


def walk(patterns: list[Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for pattern in patterns:
        expression = prefix + pattern.pattern.regex.pattern.removeprefix("^")
        if hasattr(pattern, "url_patterns"):
            yield from walk(pattern.url_patterns, expression)
        else:
            yield expression, pattern


def list_methods(subject: Subject, callback: Any, view: Any) -> list[str]:
    """None if this is not the subject's view."""
    if callback is subject.declared or unwrap(callback) is subject.function:
        return [verb for verb in VERBS if hasattr(view, verb)] if view else guess_methods(subject)
    is_class = subject.declared is view
    if not view or not (is_class or (isinstance(subject.owner, type) and issubclass(view, subject.owner))):
        return []
    actions = getattr(callback, "actions", None) or {verb: verb for verb in VERBS if hasattr(view, verb)}
    handlers = {verb: name for verb, name in actions.items() if verb in VERBS}
    if is_class:
        return [verb for verb, name in handlers.items() if name not in vars(view)]
    name = subject.path[-1]
    is_handler = name in VERBS or hasattr(subject.declared, "mapping") or name in REST_ACTIONS
    return [verb for verb, handler in handlers.items() if handler == name or not is_handler]


def guess_methods(subject: Subject) -> list[str]:
    named = [verb for verb in VERBS[1:] if {verb.upper(), f"require_{verb.upper()}"} & subject.words]
    return named if "require_POST" in subject.words else [*named, "get"]
