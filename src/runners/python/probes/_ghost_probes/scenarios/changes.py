"""What a call did to the stored rows, and the checks by which a test sees that."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple
from uuid import UUID

from .checks import Check
from .expected import Expected, RowId
from .tables import Field, Snapshot, Table, Values

MOST_COLUMNS = 16
MOST_ROWS = 4


class Change(NamedTuple):
    # `creates`, `saves` or `deletes`.
    verb: str
    table: Table
    key: Any
    # As they are now, or were last.
    values: Values
    # Those that are new.
    columns: tuple[Field, ...]


def list_changes(before: Snapshot, after: Snapshot) -> list[Change]:
    changes = []
    for table, rows in after.items():
        for key, values in rows.items():
            old = before[table].get(key)
            usual = old or {column.name: column.default for column in table.columns}
            columns = tuple(one for one in table.columns if values[one.name] != usual[one.name])
            if columns:
                changes.append(Change("saves" if old else "creates", table, key, values, columns))
        gone = [key for key in before[table] if key not in rows]
        changes += [Change("deletes", table, key, before[table][key], ()) for key in gone]
    return changes


class ChangeChecks:
    def __init__(self, expected: Expected, rows: dict[RowId, str], after: Snapshot, settle: tuple[str, ...]):
        """`rows` are the named ones, also those that are gone."""
        self._expected = expected
        self._script = expected.script
        self._store = expected.script.store
        self._rows = rows
        self._after = after
        self._settle = settle
        # Statements that must come before the call.
        self.early_lines: list[str] = []

    def list_checks(self, changes: list[Change], body: Any) -> Iterator[Check]:
        """`body` is the JSON of the response, if there was one."""
        for change in [change for change in changes if change.table.model][:MOST_ROWS]:
            row = self._rows.get((change.table, change.key))
            if change.verb == "deletes":
                yield from self._check_gone(change, row)
            elif row:
                yield from self._check_columns(change, row, self._store.write_reload(row))
            else:
                yield from self._check_unnamed(change, body)

    def _check_gone(self, change: Change, row: str | None) -> Iterator[Check]:
        table = change.table
        if row:
            # A row that is gone may no longer tell its key.
            key = self._script.declare(f"{table.word}_{table.key}")
            self.early_lines.append(f"{key} = {row}.{table.key}")
            filters = f"{table.key}={key}"
        else:
            filters = next(iter(self._list_filters(change, by_rows=False).values()), "")
        if filters:
            model = self._script.name_class(table.model)
            actual, wanted = self._store.write_is_gone(self._script.references, model, filters)
            yield Check(actual, "equals", wanted, self._settle)

    def _check_unnamed(self, change: Change, body: Any) -> Iterator[Check]:
        table = change.table
        rows = self._after[table].values()
        filters = [
            code
            for name, code in self._list_filters(change, by_rows=True).items()
            if sum(values[name] == change.values[name] for values in rows) == 1
        ]
        if len(rows) == 1 and not self._store.is_shared:
            filters = [""]
        elif isinstance(body, dict) and str(body.get(table.key)) == str(change.key):
            is_flask = any(route["framework"] == "flask" for route in self._script.subject.request["routes"])
            reader = "get_json" if is_flask else "json"
            code = f'response.{reader}()["{table.key}"]'
            code = f"{self._script.name_class(UUID)}({code})" if isinstance(change.key, UUID) else code
            filters.append(f"{table.key}={code}")
        if filters:
            model = self._script.name_class(table.model)
            row = self._script.declare(f"{'new' if change.verb == 'creates' else 'stored'}_{table.word}")
            fetch = self._store.write_fetch(self._script.references, model, filters[0])
            found = list(self._check_columns(change, row, f"{row} = {fetch}"))
            told = [check for check in found if not filters[0].startswith(f"{check.actual[len(row) + 1 :]}=")]
            yield from told or found

    def _list_filters(self, change: Change, *, by_rows: bool) -> dict[str, str]:
        """By column. Where rows are shared, a value that the test spells out is in its earlier rows too."""
        script = self._script
        filters = {}
        for column in change.table.columns:
            value, code = change.values[column.name], self._write_column(column, change.values)
            is_own = code in script.fresh_variables
            if by_rows and column.target:
                is_own = not self._store.is_shared or str(code).partition(".")[0] in script.rows.values()
            elif by_rows and not self._store.is_shared:
                is_own = isinstance(value, str) and value != column.default
            if code and is_own:
                filters[column.name] = f"{column.name}={code}"
        return filters

    def _check_columns(self, change: Change, row: str, load: str) -> Iterator[Check]:
        needs = (*self._settle, load)
        is_new = change.verb == "creates"
        columns = [one for one in change.columns if not (is_new and one.is_generated)]
        for column in columns[:MOST_COLUMNS]:
            actual, code = f"{row}.{column.name}", self._write_column(column, change.values)
            if code and code != actual:
                yield Check(actual, "equals", code, needs)
            # For a time or a token, which is another each time.
            if column.default is None and change.values[column.name] is not None:
                yield Check(actual, "is-set", "", needs)
            elif column.default == "" and change.values[column.name]:
                yield Check(actual, "is-true", "", needs)
        if is_new and not columns:
            yield Check(f"{row}.{change.table.key}", "is-set", "", needs)

    def _write_column(self, column: Field, values: Values) -> str | None:
        target, value = self._store.find_table(column.target), values[column.name]
        if column.target and value is not None:
            return self._expected.write_reference(target, value) if target else None
        return self._expected.write(value, column.name)
