"""A test, a worker's call, or all that runs outside them, with what it has attempted and still holds open."""

from __future__ import annotations

from typing import Callable, NamedTuple

from .callers import Origin

# Takes a label, what was found, and the key under which the log holds it.
Log = Callable[[str, object, str], object]

MAX_ATTEMPTS = 200


class Held(NamedTuple):
    text: str
    origin: Origin
    is_open: Callable[[], bool]


class Owner:
    """A test's fixtures run before it gives its label, so the log hears of their doings only then."""

    def __init__(self, log: Log | None = None, *, is_bystander: bool = False) -> None:
        self.label = ""
        self.effect: str | None = None
        self.look: str | None = None
        self.is_bystander = is_bystander
        self._log = log
        self._attempts: dict[str, object] = {}
        self._held: list[Held] = []
        self._left: list[Held] = []

    def enter(self, label: str) -> None:
        self.label = label
        # A fixture closes what it opened, perhaps only when the session ends.
        self._held.clear()
        if self.effect:
            self._write(self.effect, "effect")
        for attempt in self._attempts.values():
            self._write(attempt, "attempt")

    def note_effect(self, effect: str) -> None:
        if not self.effect:
            self.effect = effect
            self._write(effect, "effect")

    def note_attempt(self, kind: str, text: str, origin: Origin) -> None:
        """Of the looks from one stack, the first says all that Ghost needs."""
        if kind == "look":
            self.look = self.look or text
        key = f"{kind if kind == 'look' else text} {origin.places}"
        if key in self._attempts or len(self._attempts) >= MAX_ATTEMPTS:
            return
        self._attempts[key] = attempt = {"kind": kind, "text": text, "places": origin.places}
        if self.label or self.is_bystander:
            self._write(attempt, "attempt")

    def note_leftover(self, text: str, origin: Origin) -> None:
        """Outside a test, only the stack says whose it is."""
        if self.is_bystander:
            self.note_attempt("effect", text, origin)
        else:
            self.note_effect(text)

    def hold(self, held: Held) -> None:
        self._held.append(held)

    def end(self) -> None:
        """What is open now was left behind, even if it ends before the last test does."""
        held, self._held = self._held, []
        self._left.extend(one for one in held if one.is_open())

    def note_held(self) -> None:
        self.end()
        for text, origin, _ in self._left:
            self.note_leftover(text, origin)

    def _write(self, found: object, key: str) -> None:
        if self._log:
            self._log(self.label, found, key)


FindOwner = Callable[[], "Owner | None"]
