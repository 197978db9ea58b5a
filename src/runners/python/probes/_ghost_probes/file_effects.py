"""Judges the audit events that change files. It keeps clear of `os.path`, which tests often patch."""

from __future__ import annotations

import os
import re
import sys
from fcntl import fcntl
from os import fsdecode, getcwd, lstat, readlink
from typing import Any

from .callers import find_origin

WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC
DEVICES = ("/dev/null", "/dev/stdout", "/dev/stderr", "/dev/tty", "/dev/fd/1", "/dev/fd/2")
MAX_LINKS = 40
F_GETPATH = 50
# Eight letters and digits in a row that are no word, as in a random id or a time: `job-3f9a01bc`, `xQzRtYpk`.
UNIQUE_NAME = re.compile(r"(?=[a-zA-Z]*\d|(?:[a-z]*[A-Z]){3})[a-zA-Z\d]{8}")

# For each path of an event: what is done to it, its place among the arguments, and that of its `dir_fd`.
TARGETS: dict[str, list[tuple[str, int, int | None]]] = {
    "open": [("writes", 0, None)],
    "os.truncate": [("writes", 0, None)],
    "sqlite3.connect": [("writes", 0, None)],
    "shutil.copyfile": [("writes", 1, None)],
    "shutil.copytree": [("writes", 1, None)],
    "os.mkdir": [("creates", 0, 2)],
    "os.symlink": [("creates", 1, 2)],
    "os.link": [("links", 0, 2), ("creates", 1, 3)],
    "os.rename": [("renames", 0, 2), ("replaces", 1, 3)],
    "os.remove": [("deletes", 0, 1)],
    "os.rmdir": [("deletes", 0, 1)],
    "shutil.rmtree": [("deletes", 0, 1)],
    "os.chmod": [("changes", 0, 2)],
    "os.chown": [("changes", 0, 3)],
    "os.utime": [("changes", 0, 3)],
    "os.chflags": [("changes", 0, None)],
    "os.setxattr": [("changes", 0, None)],
    "os.removexattr": [("changes", 0, None)],
}


class Files:
    def __init__(self, root: str, scratch: str | None) -> None:
        self.root = root
        self._scratch = scratch
        self.temporary = resolved(os.environ.get("TMPDIR", "/tmp"), MAX_LINKS)
        # The project may lie in the temporary folder. The whole entry that holds it is then the user's.
        depth = self.temporary.count("/") + 2
        self._kept = "/".join(root.split("/")[:depth]) if is_within(root, self.temporary) else root
        self._made: set[str] = set()
        self._fixed: set[str] = set()

    def effect_of(self, event: str, arguments: tuple[Any, ...]) -> str | None:
        if event == "open" and not arguments[2] & WRITING:
            return None
        if event == "sqlite3.connect":
            name, _, options = fsdecode(arguments[0]).removeprefix("file:").partition("?")
            if name in ("", ":memory:") or "mode=memory" in options or "mode=ro" in options:
                return None
            arguments = (name,)
        given = dict[Any, Any](enumerate(arguments))
        effects = (self.effect_on(verb, given[at], given.get(base)) for verb, at, base in TARGETS[event])
        return next(filter(None, effects), None)

    def locate(self, target: Any, dir_fd: int | None) -> str:
        return resolved("/".join(split_base(target, dir_fd)), 0)

    def effect_on(self, verb: str, target: Any, dir_fd: int | None = None) -> str | None:
        if isinstance(target, int) and verb == "writes":
            return None  # It was judged when it was opened.
        base, given = split_base(target, dir_fd)
        path = resolved(f"{base}/{given}", 0)
        folder, _, name = path.rpartition("/")
        if verb == "writes" and (path in DEVICES or folder == self._scratch):
            return None
        follows_link = verb in ("writes", "changes")
        real = resolved(path, MAX_LINKS) if follows_link else f"{resolved(folder, MAX_LINKS)}/{name}"
        # `tempfile` opens the folder itself to make a file without a name.
        spares_folder = real != self.temporary or verb in ("writes", "creates", "looks at")
        is_users = is_within(base or path, self.root) or is_within(real, self._kept)
        if is_within(real, self.temporary) and spares_folder and not is_users:
            return self._effect_in_temporary(verb, real)
        shown = path[len(self.root) + 1 :] or "." if is_within(path, self.root) else path or "/"
        return f"it {verb} {shown}, outside the temporary folder"

    def _effect_in_temporary(self, verb: str, path: str) -> str | None:
        """Here it holds only what this run made. Outside the sandbox, other programs keep files in it."""
        inside = path[len(self.temporary) + 1 :]
        entry = inside.partition("/")[0]
        if entry and exists(f"{self.temporary}/{entry}"):
            self._made.add(entry)
        if verb not in ("looks at", "deletes", "renames"):
            if entry and entry not in self._made and self._is_fixed_name(entry):
                self._fixed.add(entry)
            return None
        if entry in self._made and entry not in self._fixed:
            return None
        return f"it {verb} $TMPDIR/{inside}, which other programs share"

    def _is_fixed_name(self, entry: str) -> bool:
        """The program itself would use it too. What `tempfile` or the runner makes is new each time."""
        origin = find_origin(self.root)
        return bool(origin and origin.places and origin.is_direct) and not UNIQUE_NAME.search(entry)


def split_base(target: Any, dir_fd: int | None) -> tuple[str, str]:
    """The folder from which a relative path starts, and the path as it was given."""
    given = path_of(target) if isinstance(target, int) else fsdecode(target)
    if given.startswith("/"):
        return "", given
    return getcwd() if dir_fd is None or dir_fd < 0 else path_of(dir_fd), given


def is_within(path: str, folder: str) -> bool:
    return f"{path}/".startswith(f"{folder}/")


def resolved(path: str, links: int) -> str:
    """Without `.` and `..`, and with so many links followed. It need not exist."""
    done = ""
    parts = path.split("/")
    while parts:
        part = parts.pop(0)
        if part == "..":
            done = done.rpartition("/")[0]
        elif part not in ("", "."):
            target = target_of(f"{done}/{part}") if links else None
            if target is None:
                done = f"{done}/{part}"
            else:
                links -= 1
                parts[:0] = target.split("/")
                done = "" if target.startswith("/") else done
    return done


def exists(path: str) -> bool:
    try:
        lstat(path)
    except OSError:
        return False
    return True


def target_of(path: str) -> str | None:
    try:
        return readlink(path)
    except OSError:
        return None


def path_of(descriptor: int) -> str:
    on_macos = sys.platform == "darwin"
    if on_macos:
        return fsdecode(fcntl(descriptor, F_GETPATH, bytes(1024)).rstrip(b"\0"))
    return readlink(f"/proc/self/fd/{descriptor}")
