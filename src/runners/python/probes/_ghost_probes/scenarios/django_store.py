"""Django's test database."""

from __future__ import annotations

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from importlib import import_module
from typing import Any
from uuid import UUID

from ..references import References
from .tables import NO_VALUE, Field, Scope, Snapshot, Store, Table

# By how the name of a field's class or base ends. Models, forms and REST framework agree on these.
KINDS: dict[str, Any] = {
    "BooleanField": bool,
    "DateTimeField": datetime,
    "DateField": date,
    "TimeField": time,
    "DurationField": timedelta,
    "DecimalField": Decimal,
    "FloatField": float,
    "IntegerField": int,
    "UUIDField": UUID,
    "JSONField": dict,
    "BinaryField": bytes,
    "ListField": list[str],
    "CharField": str,
    "TextField": str,
    "IPAddressField": str,
}
FORMS = {"EmailField": "email", "URLField": "url", "SlugField": "slug", "IPAddressField": "ip"}


class DjangoStore(Store):
    def __init__(self, fixtures: list[str]) -> None:
        super().__init__()
        self.fixtures = fixtures
        apps = import_module("django.apps").apps
        made = import_module("django.db").connection.introspection.table_names()
        self.user_model = None
        if apps.is_installed("django.contrib.auth"):
            self.user_model = import_module("django.contrib.auth").get_user_model()
        self.tables = [
            read_table(model)
            for model in apps.get_models()
            if model._meta.db_table in made
            and (model is self.user_model or not model.__module__.startswith("django."))
        ]

    def identify(self, value: Any) -> tuple[Table, Any] | None:
        table = self.find_table(type(value))
        return (table, value.pk) if table and value.pk is not None else None

    def read(self, scope: Scope, tables: list[Table]) -> Snapshot:
        snapshot: Snapshot = {}
        for table in tables:
            rows = table.model._base_manager.values(*(column.name for column in table.columns))
            snapshot[table] = {table.key_of(values): values for values in rows}
        return snapshot

    def write_create(self, name: str, model: str, fields: str) -> list[str]:
        return [f"{name} = {model}.objects.create({fields})"]

    def write_save(self, row: str) -> str:
        return f"{row}.save()"

    def write_reload(self, row: str) -> str:
        return f"{row}.refresh_from_db()"

    def write_fetch(self, references: References, model: str, filters: str) -> str:
        return f"{model}.objects.get({filters})"

    def write_is_gone(self, references: References, model: str, filters: str) -> tuple[str, str]:
        return f"{model}.objects.filter({filters}).exists()", "False"


def read_table(model: Any) -> Table:
    meta = model._meta
    columns = [read_column(field) for field in meta.concrete_fields if not is_parent_link(field)]
    key = next((column.name for column in columns if column.is_key), meta.pk.name)
    table = Table(model, model.__name__, columns, [key])
    for field in meta.many_to_many:
        table.links[field.name] = field.related_model
    for relation in meta.related_objects:
        found = table.links if relation.many_to_many else table.referrers
        found[relation.get_accessor_name()] = relation.related_model
    return table


def is_parent_link(field: Any) -> bool:
    return bool(field.remote_field and field.remote_field.parent_link)


def read_column(field: Any) -> Field:
    is_automatic = any(getattr(field, name, False) for name in ("auto_now", "auto_now_add", "db_returning"))
    is_generated = is_automatic or (callable(field.default) and field.has_default())
    may_be_left_out = is_generated or field.has_default() or field.null or field.blank
    return Field(
        name=field.name,
        kind=look_up(KINDS, field) or object,
        # A user with no password is what `force_login` expects.
        is_required=not may_be_left_out and field.name != "password",
        default=NO_VALUE if is_generated else field.get_default(),
        choices=tuple(value for value, _ in field.flatchoices) if field.choices else (),
        longest=field.max_length,
        form=look_up(FORMS, field) or "",
        has_time_zone=import_module("django.conf").settings.USE_TZ,
        target=field.related_model,
        is_unique=field.unique,
        is_key=field.primary_key,
        is_generated=is_generated,
    )


def read_form_field(name: str, field: Any) -> Field:
    """Of a form, or of a serializer."""
    target = getattr(getattr(field, "queryset", None), "model", None)
    offered = () if target else getattr(field, "choices", ())
    choices = offered if isinstance(offered, dict) else [value for value, _ in offered]
    return Field(
        name=name,
        kind=look_up(KINDS, field) or object,
        is_required=field.required,
        choices=tuple(choice for choice in choices if choice != ""),
        least=getattr(field, "min_value", None),
        longest=getattr(field, "max_length", None),
        form=look_up(FORMS, field) or "",
        target=target,
    )


def look_up(table: dict[str, Any], field: object) -> Any:
    names = [base.__name__ for base in type(field).__mro__]
    return next((found for name in names for ending, found in table.items() if name.endswith(ending)), None)
