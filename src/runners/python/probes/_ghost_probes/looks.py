"""Sees the project's code read a path outside the temporary folder, or ask whether it exists."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from functools import update_wrapper
from threading import current_thread, main_thread
from typing import Any, Callable

from .callers import find_origin
from .file_effects import WRITING, Files, is_within
from .owner import FindOwner

# These raise no audit event. They tell of the path itself, and the others of what it holds.
ASKING = ("stat", "lstat", "access", "readlink", "statvfs")
LISTING = ("os.listdir", "os.scandir", "os.chdir")
KERNEL_FOLDERS = ("/dev", "/proc", "/sys")
SYSTEM_FOLDERS = ("/usr", "/etc", "/lib", "/lib64", "/bin", "/sbin", "/System", "/Library", sys.base_prefix)


class Announced:
    """Takes a built-in function's place. Like that, it does not become a method in a class."""

    def __init__(self, original: Any, announce: Callable[..., object]) -> None:
        update_wrapper(self, original)
        self._original = original
        self._announce = announce

    def __call__(self, *values: Any, **named: Any) -> Any:
        # The function itself says what is wrong with its arguments.
        with suppress(Exception):
            self._announce(*values, **named)
        return self._original(*values, **named)

    def __reduce__(self) -> Any:
        return self._original.__name__


def watch(files: Files, find_owner: FindOwner) -> None:
    def look(target: Any, dir_fd: int | None = None, *, only_asks: bool = False) -> None:
        if isinstance(target, int):
            return  # It was judged when it was opened.
        origin = find_origin(files.root)
        # A library may look for the project in a thread of its own, as aiofiles does.
        if not origin or not (origin.places or current_thread() is not main_thread()):
            return
        path = files.locate(target, dir_fd)
        ignored = KERNEL_FOLDERS if origin.is_direct else KERNEL_FOLDERS + SYSTEM_FOLDERS
        if "/lib/python3" in path or any(is_within(path, folder) for folder in ignored):
            return
        # The running file, the temporary folder and the folders above them are there on every machine.
        certain = [files.temporary, *(f"{files.root}/{place['file']}" for place in origin.places[:1])]
        if only_asks and any(is_within(known, path) for known in certain):
            return
        text = files.effect_on("looks at", target, dir_fd)
        owner = find_owner() if text else None
        if owner and text:
            owner.note_attempt("look", text, origin)

    def asks(path: Any, *_: object, dir_fd: int | None = None, **_named: object) -> None:
        look(path, dir_fd, only_asks=True)

    def opens(path: Any, flags: int, *_: object, dir_fd: int | None = None, **_named: object) -> None:
        if not flags & WRITING:
            look(path, dir_fd)

    def hear(event: str, arguments: tuple[Any, ...]) -> None:
        # The event of `os.open` has no mode, and leaves out the folder in which the path lies.
        is_read = event == "open" and arguments[1] and not arguments[2] & WRITING
        if is_read or event in LISTING:
            with suppress(Exception):
                look("." if arguments[0] is None else arguments[0])

    sys.addaudithook(hear)
    for name in ASKING:
        replace(name, asks)
    replace("open", opens)


def replace(name: str, announce: Callable[..., object]) -> None:
    original = getattr(os, name)
    announced = Announced(original, announce)
    announced.__module__ = "os"
    setattr(os, name, announced)
    for able in (os.supports_dir_fd, os.supports_fd, os.supports_follow_symlinks, os.supports_effective_ids):
        if original in able:
            able.add(announced)
    # Before Python 3.11, pathlib keeps the functions that it found.
    accessor = getattr(sys.modules.get("pathlib"), "_NormalAccessor", None)
    if getattr(accessor, name, None) is original:
        setattr(accessor, name, announced)
