"""Reads the single tests that Ghost asks for. See runners/process/runner-message.ts."""

from __future__ import annotations

import json
import os

Selection = dict[str, list[list[str]]]

# Ghost keeps no more of a test's name than this.
MAX_NAME = 2000


def read_selection() -> Selection:
    """For a cold run. A warm one has it in its job."""
    path = os.environ.pop("GHOST_ONLY", None)
    if not path:
        return {}
    with open(path, encoding="utf-8") as file:
        selection: Selection = json.load(file)
    return selection


def is_selected(selection: Selection, file: str, suite: list[str], name: str) -> bool:
    return file not in selection or [*suite, name[:MAX_NAME]] in selection[file]
