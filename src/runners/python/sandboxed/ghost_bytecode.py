"""Keeps compiled code between a warm process's jobs. It is found by its source, so it is never stale."""

from __future__ import annotations

import marshal
import os
from importlib.machinery import SourceFileLoader
from importlib.util import source_hash
from io import FileIO
from os import replace
from types import CodeType
from typing import Any, Callable

_folder = ""


def keep_in(scratch: str) -> None:
    global _folder
    _folder = os.path.join(scratch, "bytecode")
    os.makedirs(_folder, exist_ok=True)
    compile_source = SourceFileLoader.source_to_code

    def source_to_code(self: SourceFileLoader, data: Any, path: Any, *rest: Any, **named: Any) -> CodeType:
        def make() -> CodeType:
            return compile_source(self, data, path, *rest, **named)

        return cached("plain", str(path), data, make) if isinstance(data, bytes) and not named else make()

    SourceFileLoader.source_to_code = source_to_code  # type: ignore[method-assign, assignment]


def cached(kind: str, path: str, source: bytes, make: Callable[[], CodeType]) -> CodeType:
    if not _folder:
        return make()
    entry = f"{_folder}/{source_hash(os.fsencode(kind + path)).hex()}"
    digest = source_hash(source)
    code = read_entry(entry, digest)
    if code is None:
        code = make()
        write_entry(entry, digest + marshal.dumps(code))
    return code


def read_entry(entry: str, digest: bytes) -> CodeType | None:
    try:
        with FileIO(entry) as file:
            content = file.readall()
        return marshal.loads(content[len(digest) :]) if content.startswith(digest) else None
    except (OSError, EOFError, ValueError):
        return None


def write_entry(entry: str, content: bytes) -> None:
    try:
        with FileIO(f"{entry}.new", "w") as file:
            file.write(content)
        replace(f"{entry}.new", entry)
    except OSError:
        pass
