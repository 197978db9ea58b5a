"""Looks at the values of NumPy and pandas as plain lists and numbers. It imports neither."""

from __future__ import annotations

from typing import Any

from .unwind import as_operand

MAX_SIZE = 100

Viewed = tuple[str, object]


def is_of_library(value: object) -> bool:
    return type(value).__module__.partition(".")[0] in ("numpy", "pandas")


def is_numpy_scalar(value: object) -> bool:
    return any(base.__module__ == "numpy" and base.__name__ == "generic" for base in type(value).__mro__)


def holds_arrays(value: Any) -> bool:
    """Whether it is a value of one of the libraries, or a collection with one in it."""
    if isinstance(value, (list, tuple, dict)) and len(value) <= MAX_SIZE:
        return any(map(is_of_library, value.values() if isinstance(value, dict) else value))
    return is_of_library(value)


def by_value(value: Any, expression: str) -> Viewed | None:
    """An expression that gives the same in Python's own types, and what it gives."""
    operand = as_operand(expression)
    if isinstance(value, dict):
        if not all(hasattr(item, "tolist") for item in value.values()):
            return None
        lists = {key: item.tolist() for key, item in value.items()}
        return f"{{key: item.tolist() for key, item in {operand}.items()}}", lists
    if isinstance(value, (list, tuple)):
        return _items_by_value(value, operand)
    if is_numpy_scalar(value):
        return f"{operand}.item()", value.item()
    if getattr(value, "size", 0) > MAX_SIZE:
        return None
    if hasattr(value, "columns"):
        layout = "index" if _has_labels(value) else "list"
        return f'{operand}.to_dict("{layout}")', value.to_dict(layout)
    if hasattr(value, "to_dict") and _has_labels(value):
        return f"{operand}.to_dict()", value.to_dict()
    return (f"{operand}.tolist()", value.tolist()) if hasattr(value, "tolist") else None


def _items_by_value(items: list[Any] | tuple[Any, ...], operand: str) -> Viewed:
    if all(hasattr(item, "tolist") for item in items):
        return f"[item.tolist() for item in {operand}]", [item.tolist() for item in items]
    plain = [item.tolist() if hasattr(item, "tolist") else item for item in items]
    return f'[item.tolist() if hasattr(item, "tolist") else item for item in {operand}]', plain


def _has_labels(value: Any) -> bool:
    """An index of row numbers says nothing, and changes with a harmless `reset_index`."""
    index = value.index
    return bool(index.is_unique and (index.name is not None or index.dtype.kind != "i"))
