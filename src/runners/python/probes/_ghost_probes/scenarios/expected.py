"""Writes what a test expects. A value of a stored row is named by that row, as it may differ each time."""

from __future__ import annotations

import re
from datetime import datetime
from typing import Any
from uuid import UUID

from ..literal import Unwritable, quote, to_literal
from .script import Script
from .tables import Scope, Snapshot, Table

# A shorter text may well be in a result by chance.
SHORTEST_NAMED_TEXT = 5
SHORTEST_NAMED_PART = 12
LONGEST_VALUE = 900
ID_NAME = re.compile(r"(?:(\w+)_)?(?:id|pk)")

RowId = tuple[Table, Any]


def name_rows(script: Script, scope: Scope) -> dict[RowId, str]:
    """The rows that the test has a name for, the scenario's own first."""
    offered = [code for codes in script.support.rows.values() for code in codes]
    found: dict[RowId, str] = {}
    for code in [
        *script.rows.values(),
        *script.other_rows,
        *(code for code in offered if code.partition(".")[0] in scope),
    ]:
        row = script.store.identify(eval(code, scope))
        if row:
            found.setdefault(row, code)
    return found


class Expected:
    def __init__(
        self, script: Script, scope: Scope, rows: dict[RowId, str], before: Snapshot, after: Snapshot
    ):
        self.script = script
        self.rows = {row: code for row, code in rows.items() if row[1] in after.get(row[0], {row[1]: {}})}
        # By value, the code that gives it.
        self.named: dict[str | UUID, str] = {scope[name]: name for name in script.fresh_variables}
        # They are the same for as long as this database lasts, and no longer.
        self._generated = {
            str(values[column.name])[: 10 if isinstance(values[column.name], datetime) else None]
            for table, stored in after.items()
            for column in table.columns
            for values in stored.values()
            if column.is_generated and isinstance(values[column.name], (UUID, datetime))
            if values[column.name] not in script.given
        }
        for (table, key), code in self.rows.items():
            for column in table.columns if key in before.get(table, {}) else []:
                value = after[table][key][column.name]
                is_telling = isinstance(value, UUID) or (
                    type(value) is str and len(value) >= SHORTEST_NAMED_TEXT
                )
                is_hidden = value != column.default and value not in script.given
                is_readable = not column.target or script.store.refers_by_key
                if is_telling and is_hidden and is_readable and value == before[table][key][column.name]:
                    self.named.setdefault(value, f"{code}.{column.name}")

    def write(self, value: Any, name: str = "") -> str | None:
        """`name` is the key or the attribute that holds it."""
        try:
            text = self._write(value, name)
        except (Unwritable, RecursionError):
            return None
        return (
            text if len(text) <= LONGEST_VALUE and not any(one in text for one in self._generated) else None
        )

    def write_reference(self, table: Table, key: object) -> str | None:
        """The value of a foreign key."""
        code = self.rows.get((table, key))
        return f"{code}.{table.key}" if code and self.script.store.refers_by_key else code

    def _write(self, value: Any, name: str) -> str:
        if self.script.store.find_table(type(value)):
            row = self.script.store.identify(value)
            if row not in self.rows:
                raise Unwritable
            return self.rows[row]
        if isinstance(value, (str, UUID)) and value in self.named:
            return self.named[value]
        if isinstance(value, str):
            return self._write_text(value)
        if type(value) is int and ID_NAME.fullmatch(name):
            return self._write_id(value, name)
        if isinstance(value, dict):
            pairs = (f"{self._write(key, '')}: {self._write(item, str(key))}" for key, item in value.items())
            return "{" + ", ".join(pairs) + "}"
        if isinstance(value, list):
            return f"[{', '.join(self._write(item, name.removesuffix('s')) for item in value)}]"
        if type(value) is tuple:
            items = [self._write(item, "") for item in value]
            return f"({', '.join(items)}{',' if len(items) == 1 else ''})"
        literal = to_literal(value, self.script.references)
        if not literal or literal["kind"] != "equals":
            raise Unwritable
        return literal["value"]

    def _write_id(self, value: int, name: str) -> str:
        """A database hands out its own numbers."""
        if value in self.script.given:
            return str(value)
        matching = [(table, code) for (table, key), code in self.rows.items() if key == value]
        word = name.rpartition("_")[0]
        own = self.script.subject.tables[:1]
        for table, code in matching:
            if table.word == word or (not word and [table] == own):
                return f"{code}.{table.key}"
        raise Unwritable

    def _write_text(self, text: str) -> str:
        codes = {str(value): code for value, code in self.named.items() if str(value) in text}
        if text in codes:
            return f"str({codes[text]})"
        codes = {part: code for part, code in codes.items() if len(part) >= SHORTEST_NAMED_PART}
        if not codes:
            return quote(text)
        parts = re.split(f"({'|'.join(map(re.escape, sorted(codes, key=len, reverse=True)))})", text)
        written = [
            f"{{{codes[part]}}}" if part in codes else quote(part)[1:-1].replace("{", "{{").replace("}", "}}")
            for part in parts
        ]
        return f'f"{"".join(written)}"'
