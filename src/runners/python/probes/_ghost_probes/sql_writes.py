"""Sees what SQLAlchemy writes, on any engine. A native driver connects where no audit hook sees it."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

WRITES = re.compile(
    r"\s*(?:WITH\b.*?\b)?(INSERT|UPDATE|DELETE|REPLACE|MERGE|TRUNCATE|DROP|ALTER)\b", re.I | re.S
)


class Write(NamedTuple):
    verb: str
    statement: str
    parameters: Any
    connection: Any


@contextmanager
def watching_writes(*, blocks: bool = False) -> Iterator[list[Write]]:
    writes: list[Write] = []
    sql: Any = sys.modules.get("sqlalchemy")

    def note(connection: Any, _cursor: Any, statement: str, parameters: Any, *_rest: Any) -> None:
        match = WRITES.match(statement)
        if match:
            writes.append(Write(match[1].upper(), statement, parameters, connection))
            if blocks:
                raise PermissionError("Ghost writes to a database only in a scenario.")

    if sql:
        sql.event.listen(sql.engine.Engine, "before_cursor_execute", note)
    try:
        yield writes
    finally:
        if sql:
            sql.event.remove(sql.engine.Engine, "before_cursor_execute", note)
