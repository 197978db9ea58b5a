"""Awaits a coroutine and collects an iterator, and says how a test would do the same."""

from __future__ import annotations

import ast
from collections.abc import AsyncIterable, AsyncIterator, Awaitable, Iterator
from io import IOBase
from itertools import islice
from typing import Any

from .program import Program, Seen, attempt
from .references import References

MAX_ITEMS = 30
FIRST_ITEMS = 5


def unwind(seen: Seen, program: Program, references: References) -> Seen:
    expression, value, raised = seen
    if raised or type(value) in (int, str, bool, float, list, tuple, dict):
        return seen
    if isinstance(value, Awaitable):
        awaited = attempt(f"await {as_operand(expression)}", lambda: program.wait_for(value))
        return unwind(awaited, program, references)
    if isinstance(value, AsyncIterable):
        items = attempt(
            f"[item async for item in {as_operand(expression)}]", lambda: program.wait_for(collect(value))
        )
        if items.raised or len(items.value) <= MAX_ITEMS:
            return items
        if not isinstance(value, AsyncIterator):
            return seen
        first = f"[await items.__anext__() for items in [{expression}] * {FIRST_ITEMS}]"
        return Seen(first, items.value[:FIRST_ITEMS])
    if isinstance(value, Iterator) and not isinstance(value, IOBase):
        items = attempt(f"list({expression})", lambda: list(islice(value, MAX_ITEMS + 1)))
        if items.raised or len(items.value) <= MAX_ITEMS:
            return items
        name = references.to("itertools", "islice", islice)
        return Seen(f"list({name}({expression}, {FIRST_ITEMS}))", items.value[:FIRST_ITEMS]) if name else seen
    return seen


def as_operand(expression: str) -> str:
    node = ast.parse(f"({expression}\n)", mode="eval").body
    is_primary = isinstance(node, (ast.Call, ast.Name, ast.Attribute, ast.Subscript, ast.List))
    return expression if is_primary else f"({expression})"


async def collect(iterator: AsyncIterable[Any]) -> list[Any]:
    items = []
    async for item in iterator:
        items.append(item)
        if len(items) > MAX_ITEMS:
            break
    return items
