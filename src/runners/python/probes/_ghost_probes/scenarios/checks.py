"""What a test can assert of a result, a response or a command's output."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Iterator
from contextlib import suppress
from json import loads
from typing import Any, NamedTuple

from ..literal import is_model
from .expected import Expected

MOST_PARTS = 40
MOST_CONTEXT_VALUES = 6
LONGEST_TEXT = 120


class Check(NamedTuple):
    actual: str
    # `equals`, `contains`, `is-set`, `is-true` or `raises`.
    matcher: str
    expected: str = ""
    # Statements that must come after the call and before this check.
    needs: tuple[str, ...] = ()


def drop_covered(checks: list[Check]) -> list[Check]:
    """Those of a part or a weaker kind are there in case the one of the whole does not hold every time."""
    kept: list[Check] = []
    for check in checks:
        whole = [one.actual for one in kept if one.matcher == "equals" and one.needs == check.needs]
        if not any(re.search(rf"(?<![\w.]){re.escape(actual)}(?!\w)", check.actual) for actual in whole):
            kept.append(check)
    return kept


def check_value(
    expected: Expected, actual: str, value: Any, name: str = "", depth: int = 0
) -> Iterator[Check]:
    """The whole first, then its parts."""
    store = expected.script.store
    if type(value).__name__.endswith("QuerySet"):
        if not value.ordered and len(value) > 1:
            yield Check(f"len({actual})", "equals", str(len(value)))
            return
        actual, value = f"list({actual})", list(value)
    if store.is_shared and isinstance(value, (list, tuple)):
        yield from check_members(expected, actual, value)
        return
    # Other tests' rows would be among these.
    has_list = isinstance(value, dict) and any(isinstance(part, list) for part in value.values())
    text = None if store.is_shared and has_list else expected.write(value, name)
    if text:
        yield Check(actual, "equals", text)
    if isinstance(value, list) and value:
        yield Check(f"len({actual})", "equals", str(len(value)))
    if depth < 2 and not store.identify(value):
        parts = list_parts(actual, value)
        if store.is_shared and has_list:
            parts = [part for part in parts if isinstance(part[2], list)]
        for code, key, part in sorted(parts, key=lambda part: not part[2])[:MOST_PARTS]:
            yield from check_value(expected, code, part, key, depth + 1)


def list_parts(actual: str, value: Any) -> list[tuple[str, str, Any]]:
    """The code, the name and the value of each."""
    if isinstance(value, dict):
        return [(f'{actual}["{key}"]', key, part) for key, part in value.items() if is_word(key)]
    if isinstance(value, (list, tuple)):
        shown = value[:1] if isinstance(value, list) else value
        return [(f"{actual}[{at}]", "", part) for at, part in enumerate(shown)]
    if is_model(value) or dataclasses.is_dataclass(value):
        fields = getattr(value, "__dict__", {})
        return [(f"{actual}.{name}", name, part) for name, part in fields.items() if name[0] != "_"]
    return []


def is_word(key: object) -> bool:
    return isinstance(key, str) and re.fullmatch(r"[\w-]+", key) is not None


def check_members(expected: Expected, actual: str, items: Any) -> Iterator[Check]:
    """That the scenario's own rows are among them."""
    own = tuple(code for code in expected.script.rows.values())
    for item in items:
        is_record = isinstance(item, dict) and "id" in item
        text = expected.write(item["id"], "id") if is_record else expected.write(item)
        if text and re.sub(r"^str\(", "", text).startswith(own):
            yield Check(f'[one["id"] for one in {actual}]' if is_record else actual, "contains", text)


def check_response(expected: Expected, name: str, response: Any) -> Iterator[Check]:
    status = response.status_code
    yield Check(f"{name}.status_code", "equals", str(status))
    if "location" in response.headers:
        yield from check_value(expected, f'{name}.headers["Location"]', response.headers["location"])
        return
    if getattr(response, "streaming", False):
        return
    if hasattr(response, "get_data"):
        json, text = "get_json()", "get_data(as_text=True)"
    else:
        json, text = "json()", "content.decode()" if hasattr(response, "charset") else "text"
    scope = {"response": response}
    with suppress(ValueError, AttributeError):
        if "json" in response.headers.get("content-type", "") and hasattr(response, json[:-2]):
            body = eval(f"response.{json}", scope)
            # A validator's own list of faults changes with its version.
            if status < 400 or "[{" not in str(body):
                yield from check_value(expected, f"{name}.{json}", body)
            return
        content = eval(f"response.{text}", scope)
        # Only a response that came through a client has a method for this.
        if "json" in response.headers.get("content-type", ""):
            parse = expected.script.name_member("json", "loads")
            yield from check_value(expected, f"{parse}({name}.content)", loads(content))
            return
        if content and len(content) <= LONGEST_TEXT and "<" not in content:
            yield from check_value(expected, f"{name}.{text}", content)
    if status < 400 and getattr(response, "templates", None):
        yield from check_page(expected, name, response)


def check_page(expected: Expected, name: str, response: Any) -> Iterator[Check]:
    """Django keeps the templates that it rendered, and what the view gave them."""
    yield from check_value(expected, f"{name}.templates[0].name", response.templates[0].name)
    context = response.context[0] if isinstance(response.context, list) else response.context
    names = [*expected.script.subject.texts, "object", "object_list"]
    found = [
        check
        for key in dict.fromkeys(key for key in names if key in context)
        for check in check_value(expected, f'{name}.context["{key}"]', context[key], key, depth=2)
        if len(check.expected) <= LONGEST_TEXT / 2
    ]
    # A constant of the view says least.
    yield from sorted(found, key=lambda check: check.expected.startswith('"'))[:MOST_CONTEXT_VALUES]


def check_command(expected: Expected, result: Any) -> Iterator[Check]:
    yield Check("result.exit_code", "equals", str(result.exit_code))
    output = result.output
    if len(output) <= 2 * LONGEST_TEXT and "Usage:" not in output:
        yield from check_value(expected, "result.output", output)
    lines = [line for line in output.splitlines() if line.strip() and len(line) <= LONGEST_TEXT]
    for line in lines[-1:] if result.exit_code else lines[:3]:
        yield Check("result.output", "contains", str(expected.write(line)))


def check_mail(expected: Expected, sent: list[Any]) -> Iterator[Check]:
    """What Django's test runner has caught."""
    outbox = f"{expected.script.name_member('django.core', 'mail')}.outbox"
    yield Check(f"len({outbox})", "equals", str(len(sent)))
    for field in ("to", "subject"):
        yield from check_value(expected, f"{outbox}[0].{field}", getattr(sent[0], field), depth=2)
