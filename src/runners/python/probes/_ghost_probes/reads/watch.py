"""Starts the watchers, before any module can keep a function for itself."""

from __future__ import annotations

from typing import Callable

from .reader import Reads
from .sources import Sources
from .variables import Variables


class ReadWatcher:
    def __init__(self, root: str, log: Callable[[str, object, str], None]) -> None:
        self._reads = Reads(root, log)
        self._sources = Sources(self._reads)
        self._variables = Variables(self._reads)

    def enter(self, label: str) -> None:
        """By the first test, the project has imported its libraries."""
        self._sources.watch_libraries()
        self._variables.watch_libraries()
        self._reads.enter(label)
