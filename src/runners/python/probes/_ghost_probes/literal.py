"""Writes a value as source text that equals it."""

from __future__ import annotations

import dataclasses
import sys
from collections import Counter, OrderedDict, deque
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from math import isfinite, isinf
from pathlib import Path, PurePath
from types import SimpleNamespace
from typing import Any
from uuid import UUID

from .arrays import is_numpy_scalar
from .meets import meets
from .program import Seen
from .references import References

MAX_LENGTH = 300
SHORT_DIGITS = 10
# Their subclasses equal the plain value, unless they define equality anew.
PLAIN_TYPES = (int, float, str, bytes, list, tuple, dict, set, frozenset)
EQUAL_TO_DICT = (OrderedDict, Counter)


class Unwritable(Exception):
    pass


def to_literal(value: object, references: References) -> dict[str, str] | None:
    try:
        writer = Writer(references)
        text = writer.write(value)
        expected = {"kind": "close" if writer.rounded else "equals", "value": text}
        # Only the class knows whether its constructor gives an equal value back.
        is_sure = not writer.constructs or meets(
            Seen("", value), expected, eval(text, dict(references.scope))
        )
        return expected if is_sure else None
    except Exception:
        return None


def quote(text: str | bytes) -> str:
    if len(text) > MAX_LENGTH:
        raise Unwritable
    # With both kinds of quote in it, `repr` uses single ones and escapes only those.
    if isinstance(text, bytes):
        prefix, inner = "b", repr(text + b"'\"")[2:-4]
    else:
        prefix, inner = "", repr(text + "'\"")[1:-4]
    return prefix + '"' + inner.replace("\\'", "'").replace('"', '\\"') + '"'


class Writer:
    def __init__(self, references: References) -> None:
        self.rounded = False
        self.constructs = False
        self._references = references
        self._rounds = True
        self._in_call = False
        # Also ends a cycle, and a huge value, early.
        self._parts = 0

    def write(self, value: Any) -> str:
        self._parts += 1
        if self._parts > MAX_LENGTH / 2:
            raise Unwritable
        text = self._value(value)
        if len(text) > MAX_LENGTH:
            raise Unwritable
        return text

    def _value(self, value: Any) -> str:
        kind = type(value)
        if value is None or kind is bool:
            return repr(value)
        if kind in PLAIN_TYPES:
            return self._plain(value, kind)
        if is_numpy_scalar(value):
            # Not every one of them compares as its plain value does.
            self.constructs = True
            return self.write(value.item())
        if kind.__module__ == "unittest.mock" and kind.__name__ != "_CallList":
            return self._mock_call(value) if kind.__name__ == "_Call" else self._variable(value)
        if kind is SimpleNamespace and self._in_call:
            return self._call(self._name(kind), vars(value).items())
        name = self._references.to_class(kind) if is_named(value) else None
        if name and isinstance(value, Enum):
            is_member = str(value.name).isidentifier() and getattr(kind, value.name, None) is value
            return f"{name}.{value.name}" if is_member else f"{name}({self.write(value.value)})"
        if name and isinstance(value, tuple):
            return self._call(name, zip(kind._fields, value))
        base: Any = next((base for base in PLAIN_TYPES if isinstance(value, base)), None)
        if base and (kind.__eq__ is base.__eq__ or kind in EQUAL_TO_DICT):
            return self._plain(value, base)
        self.constructs = True
        if name:
            return self._call(name, ((field, getattr(value, field)) for field in init_fields(value)))
        return self._standard(value)

    def _variable(self, fake: object) -> str:
        for name, held in self._references.scope.items():
            if held is fake:
                return name
        raise Unwritable

    def _mock_call(self, call: Any) -> str:
        module = self._references.to("unittest", "mock", sys.modules["unittest.mock"])
        if module is None or not all(name.isidentifier() for name in call.kwargs):
            raise Unwritable
        self._rounds, self._in_call = False, True
        given = [self._argument(value, module) for value in call.args]
        named = [f"{name}={self._argument(value, module)}" for name, value in call.kwargs.items()]
        return f"{module}.call({', '.join([*given, *named])})"

    def _argument(self, value: object, module: str) -> str:
        """`ANY` stands for what has no literal, or equals none."""
        inner = Writer(self._references.copy())
        inner._rounds, inner._in_call = False, True
        with suppress(Exception):
            text = inner.write(value)
            if not inner.constructs or eval(text, dict(inner._references.scope)) == value:
                return self.write(value)
        return f"{module}.ANY"

    def _plain(self, value: Any, base: type) -> str:
        if base is int:
            if value.bit_length() > 4 * MAX_LENGTH:
                raise Unwritable
            return int.__repr__(value)
        if base is float:
            return self._float(float(value))
        if base is str or base is bytes:
            return quote(value)
        if base is dict:
            return (
                "{" + ", ".join(f"{self._key(key)}: {self.write(item)}" for key, item in value.items()) + "}"
            )
        if base is list or base is tuple:
            items = ", ".join(map(self.write, value))
            return f"[{items}]" if base is list else f"({items}{',' if len(value) == 1 else ''})"
        written = [(item if isinstance(item, (int, float)) else 0, self._key(item)) for item in value]
        members = "{" + ", ".join(text for _, text in sorted(written)) + "}" if value else ""
        return members if base is set and value else f"{base.__name__}({members})"

    def _key(self, value: Any) -> str:
        """Keys are looked up, so they are never rounded, and "not a number" is never found."""
        rounds, self._rounds = self._rounds, False
        text = self.write(value)
        self._rounds = rounds
        if 'float("nan")' in text:
            raise Unwritable
        return text

    def _float(self, value: float) -> str:
        if not isfinite(value):
            return f'float("{value}")'
        short = float(f"{value:.{SHORT_DIGITS}g}") if self._rounds else value
        # 3.6 may come out as 3.5999999999999996 after a harmless rewrite; a half or a quarter is exact.
        is_exact = short == value and (not self._rounds or value % (1 / 1024) == 0)
        if is_exact or isinf(short):
            return repr(value)
        self.rounded = True
        return repr(short)

    def _standard(self, value: Any) -> str:
        kind = type(value)
        if kind is timedelta:
            units = ("days", "seconds", "microseconds")
            return self._call(
                self._name(kind), [(unit, getattr(value, unit)) for unit in units if getattr(value, unit)]
            )
        if kind is timezone and value == timezone.utc:
            return f"{self._name(kind)}.utc"
        if kind in (date, time, datetime):
            return self._moment(value)
        if kind is range:
            return repr(value)
        if isinstance(value, Path):
            return f"{self._name(Path)}({quote(str(value))})"
        if kind in (Decimal, UUID) or isinstance(value, PurePath):
            return f"{self._name(kind)}({quote(str(value))})"
        if kind not in CONSTRUCTOR_ARGUMENTS:
            raise Unwritable
        return f"{self._name(kind)}({', '.join(map(self.write, CONSTRUCTOR_ARGUMENTS[kind](value)))})"

    def _moment(self, value: Any) -> str:
        units = ("year", "month", "day", "hour", "minute", "second", "microsecond")
        numbers = [getattr(value, unit) for unit in units if hasattr(value, unit)]
        while len(numbers) > 1 and numbers[-1] == 0:
            numbers.pop()
        zone = [f"tzinfo={self.write(timezone(value.utcoffset()))}"] if getattr(value, "tzinfo", None) else []
        return f"{self._name(type(value))}({', '.join([*map(str, numbers), *zone])})"

    def _call(self, name: str, fields: Iterable[tuple[str, Any]]) -> str:
        self.constructs = True
        return f"{name}({', '.join(f'{field}={self.write(item)}' for field, item in fields)})"

    def _name(self, kind: type) -> str:
        name = self._references.to_class(kind)
        if name is None:
            raise Unwritable
        return name


def is_named(value: object) -> bool:
    """Whether the value is best written with the name of its own class."""
    has_fields = dataclasses.is_dataclass(type(value)) or is_model(value)
    return has_fields or isinstance(value, Enum) or (isinstance(value, tuple) and hasattr(value, "_fields"))


def is_model(value: object) -> bool:
    return any(base.__name__ == "BaseModel" and "pydantic" in base.__module__ for base in type(value).__mro__)


def init_fields(value: Any) -> list[str]:
    if is_model(value):
        return list(vars(value))
    fields = [field.name for field in dataclasses.fields(value) if field.init and field.compare]
    if any(field.startswith("_") for field in fields):
        raise Unwritable
    return fields


CONSTRUCTOR_ARGUMENTS: dict[type, Any] = {
    complex: lambda value: [value.real, value.imag],
    Fraction: lambda value: [value.numerator, value.denominator],
    bytearray: lambda value: [bytes(value[: MAX_LENGTH + 1])],
    deque: lambda value: [list(value)],
    timezone: lambda value: [value.utcoffset(None)],
}
