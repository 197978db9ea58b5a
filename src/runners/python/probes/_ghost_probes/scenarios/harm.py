"""Refuses a scenario that would harm other rows on the person's machine, whose database is not empty."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ..sql_writes import Write
from .changes import list_changes
from .tables import Scope, Snapshot, Store

SHARED = "it changes rows that your other tests share, as no fixture rolls them back"
ELSEWHERE = "it writes through a connection of its own, which no fixture rolls back"


class Harmful(Exception):
    """No other generator may test the symbol either."""


def find_harm(
    store: Store, scope: Scope, writes: list[Write], earlier: Snapshot, seen: list[Snapshot]
) -> str:
    """`earlier` is from before the set-up, and `seen` are from after it."""
    if not store.session:
        return ""
    bind = eval(store.session, scope).get_bind()
    if not all(is_on(bind, write.connection) for write in writes):
        return ELSEWHERE
    if not store.is_shared:
        return ""
    now = store.read(scope, store.tables)
    if any(change.verb != "creates" for change in list_changes(earlier, now)):
        return SHARED
    own = {
        spell(part)
        for snapshot in (*seen, now)
        for table, rows in snapshot.items()
        for key in rows.keys() - earlier[table].keys()
        for part in flatten(key)
    }
    keys = {one.name for table in store.tables for one in table.columns if one.is_key or one.target}
    return "" if all(stays_within(write, keys, own) for write in writes) else SHARED


def is_on(bind: Any, connection: Any) -> bool:
    """A session that is bound to one connection is rolled back with that connection alone."""
    if bind.engine is not bind:
        return connection is bind
    url = bind.url
    return connection.engine is bind or (
        url.database not in (None, "", ":memory:") and connection.engine.url == url
    )


def stays_within(write: Write, keys: set[str], own: set[str]) -> bool:
    """Whether it only adds rows, or names one of the scenario's own by its key."""
    if write.verb == "INSERT":
        return True
    condition = "".join(re.split(r"\bWHERE\b", write.statement, maxsplit=1, flags=re.I)[1:])
    compared = set(re.findall(r"(\w+)[\"`]? (?:=|IN) ", condition))
    names_key = bool(compared & keys) and not re.search(r"\b(OR|NOT)\b", condition, re.I)
    return names_key and any(spell(value) in own for value in flatten(write.parameters))


def flatten(value: Any) -> Iterator[Any]:
    if isinstance(value, (dict, list, tuple)):
        for part in value.values() if isinstance(value, dict) else value:
            yield from flatten(part)
    else:
        yield value


def spell(key: object) -> str:
    """SQLite is given a UUID without its hyphens."""
    return str(key).replace("-", "")
