"""The sandbox's side of warm-process.ts. Each job runs in a fork, so none meets another's modules."""

from __future__ import annotations

import gc
import os
import sys
import time
from binascii import a2b_base64
from collections.abc import Iterator
from contextlib import suppress
from importlib import invalidate_caches
from json import dumps, loads
from os import _exit, getpid, write
from select import select
from shutil import rmtree
from signal import SIGKILL
from typing import Any, Callable, NoReturn

import ghost_bytecode

Job = dict[str, Any]

BORN = time.time()
REQUESTS, REPLIES = 0, 3


class View:
    """What this process sees of the project, and what it has read there."""

    def __init__(self) -> None:
        folders = [folder for folder in sys.path if folder.endswith("-packages")]
        self.fixed = {path for path in (*loaded_files(), *folders) if stats_of(path)}
        self.reloaded: set[str] = set()
        self.patched: dict[str, int] = {}

    def take_in(self, begin: Job) -> str | None:
        """Writes the files that Ghost sent. Says why, if that does not bring it up to date."""
        try:
            written = {self.patch(begin["root"], file) for file in begin["files"]}
            changed = [path for path in self.fixed if path in written or os.stat(path).st_ctime >= BORN]
        except OSError as error:
            return str(error)
        # The view goes on showing a file that was replaced, with no name left to it.
        changed += [path for path in self.reloaded if (stats := stats_of(path)) and not stats.st_nlink]
        return f"{changed[0]} has changed" if changed else None

    def patch(self, root: str, file: Job) -> str:
        path: str = os.path.join(root, file["path"])
        self.patched.pop(path, None)
        with suppress(FileNotFoundError):
            os.unlink(path)
        if "base64" in file:
            os.makedirs(os.path.dirname(path), exist_ok=True)
            with open(os.open(path, os.O_WRONLY | os.O_CREAT, file["mode"]), "wb") as target:
                target.write(a2b_base64(file["base64"]))
            self.patched[path] = os.stat(path).st_ctime_ns
        return path

    def watch_traces(self, root: str) -> Callable[[], str | None]:
        """The function that this gives clears away a job's temporary files, and says what else it left."""
        there, before = temporary_files(), usage(root)

        def left_traces() -> str | None:
            try:
                for path in temporary_files() - there:
                    (rmtree if os.path.isdir(path) and not os.path.islink(path) else os.unlink)(path)
                overwritten = any(os.stat(path).st_ctime_ns != at for path, at in self.patched.items())
            except OSError as error:
                return str(error)
            return (
                "a job wrote outside the temporary folder" if overwritten or usage(root) != before else None
            )

        return left_traces


def serve_jobs(run: Callable[[Job], int], scratch: str, takes_input: bool = False) -> NoReturn:
    """A job that `takes_input` reads Ghost's requests itself. Any other can be cancelled."""
    ghost_bytecode.keep_in(scratch)
    view = View()
    # Otherwise each fork's collector would touch, and so copy, every page.
    gc.freeze()
    reply("waiting")
    for message in messages():
        if message["type"] != "begin":
            continue
        if reason := view.take_in(message):
            reply("stale", reason=reason)
            continue
        left_traces = view.watch_traces(message["root"])
        reply("begun")
        code, loaded = run_in_fork(run, message["job"], takes_input)
        reply("ended", code=code, spent=left_traces())
        view.reloaded.update(set(loaded) - view.fixed)
    _exit(0)


def run_in_fork(run: Callable[[Job], int], job: Job, takes_input: bool) -> tuple[int, list[str]]:
    """Gives the job's status and the files that it loaded. If the fork dies, so does this process."""
    result, to_parent = os.pipe()
    pid = os.fork()
    if pid == 0:
        run_as_child(run, job, takes_input, to_parent)
    os.close(to_parent)
    with open(result, "rb") as source:
        # All that Ghost says during a job is `cancel`. The line is passed over afterwards.
        if not takes_input and result not in select([result, REQUESTS], [], [])[0]:
            os.kill(pid, SIGKILL)
            os.waitpid(pid, 0)
            return 1, []
        line = source.readline()
    status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    if not line.endswith(b"\n"):
        _exit(128 - status if status < 0 else status)
    return status, loads(line)


def run_as_child(run: Callable[[Job], int], job: Job, takes_input: bool, to_parent: int) -> NoReturn:
    status, own_pid = 1, getpid()
    try:
        if not takes_input:
            os.dup2(os.open(os.devnull, os.O_RDONLY), REQUESTS)
        invalidate_caches()
        status = run(job)
        if getpid() == own_pid:
            write(to_parent, f"{dumps(loaded_files())}\n".encode())
    finally:
        _exit(status)


def messages() -> Iterator[Job]:
    """Reads no further than the end of a line that Ghost has sent, since a job may read on from there."""
    pending = b""
    while chunk := os.read(REQUESTS, 1 << 20):
        *lines, pending = (pending + chunk).split(b"\n")
        yield from map(loads, lines)


def reply(kind: str, **fields: object) -> None:
    write(REPLIES, f"\n{dumps({'type': kind, **fields})}\n".encode())


def loaded_files() -> list[str]:
    # A lazy module would load if it were asked.
    plain = [module for module in list(sys.modules.values()) if type(module) is type(sys)]
    return [file for module in plain if isinstance(file := vars(module).get("__file__"), str)]


def stats_of(path: str) -> os.stat_result | None:
    try:
        return os.stat(path)
    except OSError:
        return None


def temporary_files() -> set[str]:
    folders = [folder for name in ("TMPDIR", "HOME") if os.path.isdir(folder := os.environ.get(name, ""))]
    return {os.path.join(folder, name) for folder in folders for name in os.listdir(folder)}


def usage(root: str) -> tuple[int, int]:
    stats = os.statvfs(root)
    return stats.f_bfree, stats.f_ffree
