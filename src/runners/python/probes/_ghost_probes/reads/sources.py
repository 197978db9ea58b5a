"""Watches the clock, the time zone, chance and the locale. A mock takes the place of what is watched."""

from __future__ import annotations

import datetime
import locale
import os
import random
import sys
from contextlib import suppress
from functools import partial
from typing import Any, Callable

from .. import clock
from .reader import Reader, Reads, find_global

LOCALE_FUNCTIONS = (
    "getlocale",
    "getdefaultlocale",
    "getpreferredencoding",
    "localeconv",
    "strcoll",
    "strxfrm",
)
# What these draw is an id or a token, and no choice among a few values.
MAKERS_OF_IDS = (
    "uuid.",
    "shortuuid.",
    "nanoid.",
    "ulid.",
    "secrets.token_",
    "os.urandom",
    "django.utils.crypto.",
)


class Watched:
    """Stands for a function, and tells of each call first. In a class it does not become a method."""

    def __init__(self, original: Any, tell: Callable[..., None]) -> None:
        self.__wrapped__ = original
        self._tell = tell

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        self._tell(*arguments, *named.values())
        return self.__wrapped__(*arguments, **named)

    def __getattr__(self, name: str) -> Any:
        return getattr(object.__getattribute__(self, "__wrapped__"), name)

    def __deepcopy__(self, _copies: object) -> Watched:
        return self


class Sources:
    def __init__(self, reads: Reads) -> None:
        self._reads = reads
        self._watches_numpy = False
        clock.watch(self._read_clock)
        self._watch_generator(random, vars(random)["_inst"])
        watch(os, "urandom", lambda *_: self._draw("os.urandom"))
        watch(random, "_urandom", lambda *_: self._draw("random.SystemRandom"))
        self._watch_new_generators()
        for name in LOCALE_FUNCTIONS:
            watch(locale, name, partial(self._read_locale, name))
        watch(locale, "setlocale", self._set_locale)

    def watch_libraries(self) -> None:
        if "numpy" in sys.modules and not self._watches_numpy:
            self._watches_numpy = True
            with suppress(ImportError, AttributeError):
                module = __import__("numpy.random").random
                self._watch_generator(module, module.mtrand._rand)

    def _read_clock(self, kind: str, name: str, zone: object) -> None:
        reader = self._reads.find_reader()
        if not reader:
            return
        value = None
        if zone:
            value = "aware" if zone is datetime.timezone.utc else "zoned"
        if reader.called or not name.startswith("datetime."):
            name = reader.called or name
            self._reads.note(reader, kind, name, target=find_function(reader, name), value=value)
            return
        _, owner, method = name.split(".")
        target = find_global(reader.frame, getattr(datetime, owner))
        if target:
            self._reads.note(reader, kind, f"{owner}.{method}", target=target, value=value)
        else:
            self._reads.note(reader, kind, name, target=find_global(reader.frame, datetime), value=value)

    def _watch_generator(self, module: Any, generator: object) -> None:
        """The module's functions are the methods of one generator, which a test pins by giving it a seed."""

        def draw(name: str, *_: object) -> None:
            self._draw(f"{module.__name__}.{name}", generator)

        def seed(value: object = None, *_: object) -> None:
            pinned = self._reads.running().pinned
            if value is None:
                pinned.discard(generator)
            else:
                pinned.add(generator)

        for name, function in list(vars(module).items()):
            if getattr(function, "__self__", None) is generator and "state" not in name:
                watch(module, name, seed if name == "seed" else partial(draw, name))

    def _watch_new_generators(self) -> None:
        original = random.Random.seed

        def seed(generator: random.Random, a: Any = None, version: int = 2) -> None:
            if a is None:
                self._draw("random.Random")
            original(generator, a, version)

        random.Random.seed = seed  # type: ignore[method-assign, assignment]

    def _draw(self, name: str, generator: object = None) -> None:
        reader = self._reads.find_reader()
        if not reader or generator in self._reads.running().pinned:
            return
        if reader.called and not reader.called.startswith("random."):
            name = reader.called
        kind = "id" if name.startswith(MAKERS_OF_IDS) else "chance"
        self._reads.note(reader, kind, name, target=find_function(reader, name))

    def _read_locale(self, name: str, *_: object) -> None:
        reader = self._reads.find_reader()
        if reader and locale not in self._reads.running().pinned:
            self._reads.note(reader, "locale", reader.called or f"locale.{name}")

    def _set_locale(self, _category: object, chosen: object = None) -> None:
        if chosen:
            self._reads.running().pinned.add(locale)
        else:
            self._read_locale("setlocale")


def watch(module: object, name: str, tell: Callable[..., None]) -> None:
    if hasattr(module, name):
        setattr(module, name, Watched(getattr(module, name), tell))


def find_function(reader: Reader, name: str) -> str | None:
    """Where to patch it: under the reader's own name for it, or else in its module."""
    module, _, own_name = name.rpartition(".")
    function = getattr(sys.modules.get(module), own_name, None)
    return function and (find_global(reader.frame, function) or name)
