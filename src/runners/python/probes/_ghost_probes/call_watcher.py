"""Notices what a worker's call does outside itself."""

from __future__ import annotations

from . import effects, looks
from .file_effects import Files
from .leftovers import Leftovers
from .owner import Owner


class CallWatcher:
    def __init__(self, root: str) -> None:
        self._owner: Owner | None = None
        files = Files(root, None)
        effects.watch(files, self._blame)
        looks.watch(files, lambda: self._owner)
        self._leftovers = Leftovers(root, lambda: self._owner)

    def start(self) -> None:
        self._leftovers.watch_tasks()
        self._owner = Owner()

    def note_leftovers(self) -> None:
        """What the call still holds open is an effect."""
        if self._owner:
            self._owner.note_held()

    def stop(self) -> dict[str, str]:
        """The call's first `effect` and its first `look`, as far as it had them."""
        owner, self._owner = self._owner or Owner(), None
        found = {"effect": owner.effect, "look": owner.look}
        return {key: text for key, text in found.items() if text}

    def _blame(self, effect: str) -> None:
        if self._owner:
            self._owner.note_effect(effect)
