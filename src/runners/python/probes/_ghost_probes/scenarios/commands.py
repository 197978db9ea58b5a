"""Writes the run of a command of click, through its `CliRunner`."""

from __future__ import annotations

import sys
from typing import Any

from .script import Option, Script
from .tables import Field
from .values import fill_field

KINDS: dict[str, Any] = {"integer": int, "integer range": int, "float": float, "float range": float}


def is_command(value: object) -> bool:
    click = sys.modules.get("click")
    return click is not None and isinstance(value, click.Command)


def write_command(script: Script) -> str:
    """It starts at the outermost group, which may prepare what the command needs."""
    command = script.subject.declared
    module, name, words = find_entry(command) or (script.subject.module.__name__, script.subject.name, [])
    arguments = [f'"{word}"' for word in words]
    for parameter in command.params:
        if parameter.expose_value:
            arguments += write_parameter(script, parameter)
    runner = script.name_member("click.testing", "CliRunner")
    return f"{runner}().invoke({script.name_member(module, name)}, [{', '.join(arguments)}])"


def find_entry(command: Any) -> tuple[str, str, list[str]] | None:
    """The module and the name of the outermost group, and the words that lead down to the command."""
    package = command.callback.__module__.partition(".")[0]
    found = [
        (module_name, name, words)
        for module_name, module in list(sys.modules.items())
        if module_name.partition(".")[0] == package
        for name, group in vars(module).items()
        if is_command(group) and getattr(group.callback, "__module__", None) == module_name
        for words in [find_words(group, command)]
        if words
    ]
    return max(found, key=lambda entry: len(entry[2]), default=None)


def find_words(group: Any, command: Any) -> list[str]:
    for word, inner in getattr(group, "commands", {}).items():
        below = find_words(inner, command)
        if below or inner is command:
            return [word, *below]
    return []


def write_parameter(script: Script, parameter: Any) -> list[str]:
    flag = f'"{max(parameter.opts, key=len)}"'
    if getattr(parameter, "is_flag", False) or getattr(parameter, "count", False):
        options = [
            Option(f"without {parameter.name}"),
            Option(f"with {parameter.name}", lambda _script: flag),
        ]
        return list(filter(None, [script.fill("input", parameter.name, options)]))
    field = Field(
        name=parameter.name,
        kind=KINDS.get(parameter.type.name, str),
        is_required=parameter.required or bool(getattr(parameter, "prompt", None)),
        default=parameter.default,
        choices=tuple(getattr(parameter.type, "choices", ())),
        least=getattr(parameter.type, "min", None),
    )
    code = fill_field(script, parameter.name, field, "json")
    if not code:
        return []
    text = code if code.startswith('"') else f'"{code}"'
    return [flag, text] if parameter.param_type_name == "option" else [text]
