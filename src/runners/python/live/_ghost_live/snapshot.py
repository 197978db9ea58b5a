"""Writes a value down as a `Snapshot` (contracts/live.ts).

No code of the value's own runs: no property, `__iter__` or `__repr__`.
Nor does `isinstance`, which wakes a lazy object.
"""

from __future__ import annotations

import os
import re
import sys
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from enum import Enum
from functools import lru_cache
from itertools import islice
from types import MemberDescriptorType
from typing import Any

Snapshot = dict[str, Any]
Fields = list[tuple[str, Snapshot]]

UNKNOWN: Snapshot = {"kind": "unknown"}
MAX_DEPTH = 7
MAX_VALUES = 400
MAX_ITEMS = 50
MAX_TEXT_LENGTH = 200_000
# The standard library's own values, whose `repr` says all there is.
VALUE_MODULES = {"datetime", "decimal", "fractions", "uuid", "pathlib", "pathlib._local", "ipaddress"}
ERROR_CODES = ["status_code", "status", "exit_code", "code"]
CACHING = re.compile(r"cache|memo(?!r)", re.IGNORECASE)
STANDARD_LIBRARY = os.path.dirname(os.__file__)


def is_a(value: object, kinds: type | tuple[type, ...]) -> bool:
    return issubclass(type(value), kinds)


def take_snapshot(value: object) -> Snapshot:
    try:
        return Walk().describe(value)
    except Exception:
        # Such as a collection that another thread changes.
        return UNKNOWN


def atom(text: str) -> Snapshot:
    return {"kind": "atom", "text": text}


def describe_simple(value: Any) -> Snapshot | None:
    """Nothing for a value that holds others."""
    snapshot = write_simple(value)
    kind = type(value)
    is_plain = kind in (str, int, bool, type(None)) or (kind is float and not value.is_integer())
    return snapshot if is_plain or not snapshot else {**snapshot, "isRetyped": True}


def write_simple(value: Any) -> Snapshot | None:
    kind = type(value)
    if value is None or kind is bool:
        return atom(repr(value))
    # A member that is a number or a text equals that value.
    if is_a(value, Enum) and not is_a(value, (int, str)):
        return atom(f"{kind.__name__}.{read_fields(value).get('_name_')}")
    if is_a(value, int):
        return atom(int.__repr__(value))
    if is_a(value, float):
        # Rearranged arithmetic moves the last digits, and the sign of a zero.
        return atom("0" if abs(value) < 1e-12 else float.__format__(value, ".10g"))
    if is_a(value, (str, bytes)):
        text = str.__str__(value) if is_a(value, str) else bytes.decode(value, "utf-8", "replace")
        return {"kind": "text", "text": text} if len(text) <= MAX_TEXT_LENGTH else UNKNOWN
    return atom(repr(value)) if kind.__module__ in VALUE_MODULES else None


class Walk:
    def __init__(self) -> None:
        self.left = MAX_VALUES
        self.path: list[int] = []

    def describe(self, value: Any) -> Snapshot:
        self.left -= 1
        if self.left < 0:
            return UNKNOWN
        simple = describe_simple(value)
        if simple:
            return simple
        if len(self.path) >= MAX_DEPTH or id(value) in self.path:
            return UNKNOWN
        self.path.append(id(value))
        snapshot = self.describe_collection(value) or self.describe_object(value)
        self.path.pop()
        return snapshot

    def describe_collection(self, value: Any) -> Snapshot | None:
        if is_a(value, dict):
            return self.describe_dict(value)
        collections: tuple[Any, ...] = (list, tuple, deque, set, frozenset)
        kind = next((kind for kind in collections if is_a(value, kind)), None)
        if kind is None:
            return None
        length = kind.__len__(value)
        items = [self.describe(item) for item in islice(kind.__iter__(value), MAX_ITEMS)]
        snapshot = {"kind": "list", "items": items, "length": length}
        if kind not in (set, frozenset):
            return {**snapshot, "form": "tuple"} if kind is tuple else snapshot
        if length > MAX_ITEMS or any("text" not in item for item in items):
            return {"kind": "unknown", "type": "set"}
        return {**snapshot, "items": sorted(items, key=lambda item: item["text"]), "form": "set"}

    def describe_dict(self, value: dict[Any, Any]) -> Snapshot:
        entries = list(islice(dict.items(value), MAX_ITEMS))
        keys = [(describe_simple(key) or UNKNOWN).get("text") for key, _ in entries]
        if None in keys:
            return {"kind": "unknown", "type": "dict"}
        fields = self.describe_fields((str(key), item) for key, (_, item) in zip(keys, entries))
        if dict.__len__(value) > MAX_ITEMS:
            return {"kind": "object", "type": "", "fields": fields, "isPartial": True}
        is_retyped = type(value) is not dict or any(type(key) is not str for key, _ in entries)
        return {"kind": "map", "fields": fields, "isRetyped": is_retyped}

    def describe_object(self, value: Any) -> Snapshot:
        kind = type(value)
        if is_a(value, type):
            return {"kind": "unknown", "type": "class"}
        fields = read_fields(value)
        shown = outline_error(value, fields) or outline_response(kind, fields)
        # An ORM loads fields as they are asked for.
        is_partial = shown is not None or "_sa_instance_state" in fields or len(fields) > MAX_ITEMS
        if shown is None:
            if not is_projects(kind.__module__) and not is_record(kind):
                return {"kind": "unknown", "type": kind.__name__}
            shown = {name: field for name, field in fields.items() if is_state(kind, name, field)}
        described = self.describe_fields(islice(shown.items(), MAX_ITEMS))
        return {"kind": "object", "type": kind.__name__, "fields": described, "isPartial": is_partial}

    def describe_fields(self, fields: Iterable[tuple[str, object]]) -> Fields:
        """The simple values first, so that a large neighbour cannot use up their share."""
        return [(name, describe_simple(field) or self.describe(field)) for name, field in fields]


def read_fields(value: object) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    with suppress(AttributeError):
        fields.update(object.__getattribute__(value, "__dict__"))
    for kind in type(value).__mro__:
        if "__slots__" in vars(kind):
            for name, slot in vars(kind).items():
                with suppress(AttributeError):
                    if type(slot) is MemberDescriptorType:
                        fields[name] = slot.__get__(value)
    return fields


def read_class_field(kind: type, name: str) -> Any:
    return next((vars(base)[name] for base in kind.__mro__ if name in vars(base)), None)


def is_state(kind: type, name: str, field: object) -> bool:
    """Not a cache, and not a framework's private bookkeeping."""
    if CACHING.search(name) or CACHING.search(type(read_class_field(kind, name)).__name__):
        return False
    is_data = type(field) in (list, dict, set, tuple, deque) or describe_simple(field) is not None
    return not name.startswith("_") or (is_data and not name.startswith("__"))


def outline_error(value: Any, fields: dict[str, Any]) -> dict[str, Any] | None:
    if not is_a(value, BaseException):
        return None
    shown = {name: fields[name] for name in ERROR_CODES if name in fields}
    arguments = vars(BaseException)["args"].__get__(value)
    if is_a(value, SystemExit):
        return {"code": arguments[0] if arguments else 0}
    return {"message": arguments[0] if arguments else fields.get("detail", ""), **shown}


def outline_response(kind: type, fields: dict[str, Any]) -> dict[str, Any] | None:
    """Django's, Starlette's and Flask's."""
    status = fields.get("status_code") or fields.get("_status_code") or read_class_field(kind, "status_code")
    if not is_a(status, int):
        return None
    shown: dict[str, Any] = {"status_code": int.__index__(status)}
    content = fields.get("_container") or fields.get("body") or fields.get("response")
    if type(content) is list and all(type(part) is bytes for part in content):
        content = b"".join(content)
    if "data" in fields:
        shown["data"] = fields["data"]
    elif type(content) is bytes:
        shown["content"] = content
    headers = read_fields(fields.get("headers")).get("_store")
    if type(headers) is dict and "location" in headers:
        shown["location"] = headers["location"][1]
    return shown


@lru_cache(maxsize=1000)
def is_projects(module: str) -> bool:
    path = read_fields(sys.modules.get(module)).get("__file__")
    return (
        isinstance(path, str) and f"-packages{os.sep}" not in path and not path.startswith(STANDARD_LIBRARY)
    )


def is_record(kind: type) -> bool:
    """A library's class that only holds data, such as Django's `User`."""
    marks = ("__dataclass_fields__", "__pydantic_fields__", "_meta")
    return kind.__name__ == "SimpleNamespace" or any(read_class_field(kind, mark) for mark in marks)
