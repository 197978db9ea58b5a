"""Writes the messages of runner-message.ts. Names are bound at import, before a test can patch them."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from json import dumps
from os import _exit, write
from traceback import walk_tb
from typing import NoReturn

MAX_MESSAGE = 8000
MAX_FRAMES = 200


class Report:
    def __init__(self, path: str) -> None:
        self.descriptor = os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT)

    def send(self, kind: str, **fields: object) -> None:
        write(self.descriptor, f"{dumps({'type': kind, **fields})}\n".encode())

    def fail_file(self, file: str, error: BaseException) -> None:
        self.send("file-failed", file=file, error=describe(error))


def describe(error: BaseException) -> dict[str, object]:
    frames = [
        {"file": os.path.abspath(frame.f_code.co_filename), "line": line}
        for frame, line in walk_tb(error.__traceback__)
        if line and not frame.f_code.co_filename.startswith("<")
    ]
    if isinstance(error, SyntaxError) and error.lineno and (error.filename or "").endswith(".py"):
        frames.append({"file": os.path.abspath(str(error.filename)), "line": error.lineno})
    frames.reverse()
    if len(frames) > MAX_FRAMES:
        # Runaway recursion must not push out the test's own frame.
        del frames[20 : -MAX_FRAMES // 2]
    return {
        "assertion": isinstance(error, AssertionError),
        "type": type(error).__name__,
        "message": message_with_causes(error),
        "frames": frames,
    }


def message_with_causes(error: BaseException) -> str:
    lines = [text_of(error) or type(error).__name__]
    cause = error.__cause__
    while cause is not None and len(lines) < 4:
        lines.append(f"Caused by {type(cause).__name__}: {text_of(cause)}")
        cause = cause.__cause__
    return "\n".join(lines)


def text_of(error: BaseException) -> str:
    try:
        return str(error)[:MAX_MESSAGE]
    except Exception:
        return ""


def leave(status: int) -> NoReturn:
    """Does not wait for threads that a test left running."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(Exception):
            stream.flush()
    _exit(status)
