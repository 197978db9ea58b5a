"""Finds a check that holds for a value and reads well in a test."""

from __future__ import annotations

import os
import re
import reprlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from inspect import Parameter, signature
from itertools import islice
from operator import attrgetter
from typing import Any, Callable

from .arrays import by_value, holds_arrays
from .literal import is_named, quote, to_literal
from .program import Seen
from .references import References
from .unwind import as_operand

# A way to look at a value: the expression for it, and what that gives.
View = Callable[[Any, str, References], "tuple[str, object] | None"]

ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+|\b0x[0-9a-f]{9,}|\bid=\W?\d{9}")
PRIVATE_FIELD = re.compile(r"\b_\w{1,40}=")
# It changes with the version of NumPy, and with its print options.
ARRAY_SPELLING = re.compile(r"\barray\(\[|\bnp\.\w+\(|\bdtype\b")
MACHINE_PATHS = [path for path in map(os.environ.get, ("HOME", "TMPDIR")) if path and len(path) > 1]

_short = reprlib.Repr()
_short.maxstring = _short.maxother = 100


def observe(
    seen: Seen, known: References, call: dict[str, Any], root: str
) -> tuple[str | None, dict[str, Any] | None]:
    """The exact literal of the value itself, if it has one, and the observation."""
    given = "".join([*call["setup"], call["expression"]])
    paths = [path for path in (root[:-1], *MACHINE_PATHS) if path not in given]
    for view in choose_views(seen):
        references = known.copy()
        with suppress(Exception):
            viewed = view(seen.value, seen.expression, references)
            expected = to_literal(viewed[1], references) if viewed else None
            if not viewed or not expected:
                continue
            text = expected["value"]
            if not any(path in text for path in paths) and not ADDRESS.search(text):
                literal = text if view is itself and expected["kind"] == "equals" else None
                return literal, {"expression": viewed[0], "expected": expected, "imports": references.imports}
    return None, None


def choose_views(seen: Seen) -> list[View]:
    if holds_arrays(seen.value):
        return [itself, plain_values]
    # `Plan(seats=1) == Plan(seats=1)` holds whatever the constructor does.
    return (
        VIEWS[1:]
        if seen.expression.startswith(f"{type(seen.value).__name__}(") and is_named(seen.value)
        else VIEWS
    )


def show(value: object) -> str:
    try:
        return ADDRESS.sub("", _short.repr(value))[:200]
    except Exception:
        return f"<{type(value).__name__}>"


def parameters_of(value: Any) -> list[str] | None:
    """What a function must be given. Nothing for any other value, or a class."""
    if not callable(value) or isinstance(value, type):
        return None
    try:
        parameters = list(signature(value).parameters.values())
    except Exception:
        return ["value"]
    positional = [each for each in parameters if each.kind <= Parameter.POSITIONAL_OR_KEYWORD]
    needed = [each.name for each in positional if each.default is Parameter.empty]
    return needed or ["value" for each in parameters if each.kind is Parameter.VAR_POSITIONAL]


def itself(value: Any, expression: str, _: References) -> tuple[str, object]:
    return expression, value


def plain_values(value: Any, expression: str, _: References) -> tuple[str, object] | None:
    return by_value(value, expression)


def own_fields(value: Any, expression: str, _: References) -> tuple[str, object] | None:
    return (f"vars({expression})", vars(value)) if is_record(value) else None


def items(value: Any, expression: str, _: References) -> tuple[str, object] | None:
    if not isinstance(value, Iterable) or isinstance(value, (Iterator, str, bytes, set, frozenset, type)):
        return None
    found = list(islice(value, 101))
    if len(found) > 100:
        return None
    return (
        (f"dict({expression})", dict(value)) if isinstance(value, Mapping) else (f"list({expression})", found)
    )


def items_by_fields(value: Any, expression: str, _: References) -> tuple[str, object] | None:
    if not isinstance(value, (list, tuple)) or len(value) > 100 or not all(map(is_record, value)):
        return None
    return f"[vars(item) for item in {as_operand(expression)}]", [vars(item) for item in value]


def representation(value: Any, expression: str, _: References) -> tuple[str, object] | None:
    is_huge = isinstance(value, (str, bytes, list, tuple, dict)) and len(value) > 100
    # The order in a set changes from run to run.
    if is_huge or callable(value) or isinstance(value, (set, frozenset)):
        return None
    text = repr(value)
    return (
        None if PRIVATE_FIELD.search(text) or ARRAY_SPELLING.search(text) else (f"repr({expression})", text)
    )


def text(value: Any, expression: str, _: References) -> tuple[str, object] | None:
    has_own = next(base for base in type(value).__mro__ if "__str__" in vars(base)) not in (
        object,
        str,
        bytes,
    )
    return (f"str({expression})", str(value)) if has_own else None


def public_members(value: Any, expression: str, references: References) -> tuple[str, object] | None:
    """The fields and properties that can be written, when others cannot."""
    if callable(value) or isinstance(value, type(os)):
        return None
    declared = [name for name, member in vars(type(value)).items() if isinstance(member, (property, SLOT))]
    names = []
    for name in dict.fromkeys([*getattr(value, "__dict__", ()), *declared]):
        with suppress(Exception):
            if name[0] != "_" and name.isidentifier() and to_literal(getattr(value, name), references.copy()):
                names.append(name)
    if len(names) == 1:
        return f"{as_operand(expression)}.{names[0]}", getattr(value, names[0])
    getter = references.to("operator", "attrgetter", attrgetter) if names else None
    return (
        (f"{getter}({', '.join(map(quote, names))})({expression})", attrgetter(*names)(value))
        if getter
        else None
    )


def is_record(value: object) -> bool:
    fields = getattr(value, "__dict__", None)
    is_plain = not callable(value) and not isinstance(value, (Iterable, BaseException, int, float))
    return is_plain and bool(fields) and not any(name.startswith("_") for name in fields or ())


SLOT = type(vars(slice)["start"])
# Plainest first: the first one that has a literal is taken.
VIEWS: list[View] = [
    itself,
    own_fields,
    items,
    items_by_fields,
    text,
    representation,
    public_members,
]
