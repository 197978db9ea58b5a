"""Reads what Ghost asks of a run. See runners/process/runner-message.ts."""

from __future__ import annotations

import json
import os
from typing import Any

# Ghost keeps no more of a test's name than this.
MAX_NAME = 2000


class Selection:
    """The single tests to run. A file that it does not mention runs whole."""

    def __init__(self, only: dict[str, list[list[str]]]) -> None:
        self.titles = {file: set(map(tuple, tests)) for file, tests in only.items()}
        self.functions = {
            file: {test[-1].partition("[")[0] for test in tests} for file, tests in only.items()
        }

    def may_have(self, file: str, function: str) -> bool:
        """Whether any case of a function of this name is selected."""
        return file not in self.functions or function in self.functions[file]

    def has(self, file: str, suite: list[str], name: str) -> bool:
        return file not in self.titles or (*suite, name[:MAX_NAME]) in self.titles[file]


def read_cold_job(files: list[str]) -> dict[str, Any]:
    """In the form in which a warm process gets it."""
    job: dict[str, Any] = {"tests": files, "record": os.environ.pop("GHOST_RECORD", None)}
    if path := os.environ.pop("GHOST_ONLY", None):
        with open(path, encoding="utf-8") as file:
            job["only"] = json.load(file)
    return job
