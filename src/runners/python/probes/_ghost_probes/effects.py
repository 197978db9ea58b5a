"""Sees what code attempts beyond its own process. A call that a test has mocked raises no audit event.

Nor do bytecode (the toolchain turns it off) and asyncio's socket pair. pytest captures in temporary files.
"""

from __future__ import annotations

import socket
import sys
from contextlib import suppress
from functools import partial, wraps
from os import fsdecode, getpid
from typing import Any, Callable
from weakref import WeakSet

from .file_effects import TARGETS, Files

Arguments = tuple[Any, ...]

STARTS = ("subprocess.Popen", "os.system", "os.exec", "os.posix_spawn", "os.fork", "os.forkpty")
LOOKUPS = ("socket.getaddrinfo", "socket.gethostbyname")
REVERSE_LOOKUPS = ("socket.gethostbyaddr", "socket.getnameinfo")

_listeners: WeakSet[socket.socket] = WeakSet()


def watch(files: Files, report: Callable[[str], None]) -> None:
    judges: dict[str, Callable[[Arguments], str | None]] = {
        **{event: partial(files.effect_of, event) for event in TARGETS},
        **dict.fromkeys(STARTS, starts),
        **dict.fromkeys(LOOKUPS, looks_up),
        **dict.fromkeys(REVERSE_LOOKUPS, looks_up_name),
        **dict.fromkeys(("socket.connect", "socket.sendto", "socket.sendmsg"), connects),
        **dict.fromkeys(("os.kill", "os.killpg"), signals),
        "socket.bind": partial(binds, files),
    }

    def hear(event: str, arguments: Arguments) -> None:
        if event in judges:
            # The function itself says what is wrong with its arguments.
            with suppress(Exception):
                effect = judges[event](arguments)
                if effect:
                    report(effect)

    def announce(holder: object, name: str, event: str, pick: Callable[[Arguments], Arguments]) -> None:
        original = getattr(holder, name)

        @wraps(original)
        def announced(*arguments: Any) -> Any:
            hear(event, pick(arguments))
            return original(*arguments)

        setattr(holder, name, announced)

    sys.addaudithook(hear)
    # These resolve the host first, and raise their event only if that succeeds.
    for method in ("connect", "connect_ex", "sendto"):
        announce(socket.socket, method, "socket.connect", lambda given: (given[0], given[-1]))
    # `multiprocessing` spawns through this one, which has no event.
    announce(__import__("_posixsubprocess"), "fork_exec", "os.exec", lambda given: tuple(given[0] or ()))


def starts(arguments: Arguments) -> str:
    is_named = arguments and isinstance(arguments[0], (str, bytes))
    return f"it starts a process ({fsdecode(arguments[0])})" if is_named else "it starts a process"


def signals(arguments: Arguments) -> str | None:
    """Signal 0 only asks whether the process exists."""
    pid, signal = arguments
    return "it signals another process" if signal and pid != getpid() else None


def binds(files: Files, arguments: Arguments) -> str | None:
    listener, address = arguments
    _listeners.add(listener)
    is_file = not isinstance(address, tuple) and not fsdecode(address).startswith("\0")
    return files.effect_on("creates", address) if is_file else None


def connects(arguments: Arguments) -> str | None:
    client, address = arguments
    if address is None:
        return None
    own = [each.getsockname() for each in list(_listeners) if each.fileno() >= 0 and each.type == client.type]
    if not isinstance(address, tuple):
        return None if address in own else f"it connects to {fsdecode(address)}"
    host, port = address[:2]
    is_own = is_loopback(host) and any(isinstance(name, tuple) and name[1] == port for name in own)
    return None if is_own else f"it connects to {host}:{port}"


def looks_up(arguments: Arguments) -> str | None:
    host = fsdecode(arguments[0] or "")
    return None if is_loopback(host) or is_address(host) else f"it looks up {host} on the network"


def looks_up_name(arguments: Arguments) -> str | None:
    """`http.server` asks for the name of the address on which it listens."""
    host = arguments[0][0] if isinstance(arguments[0], tuple) else arguments[0]
    return None if is_loopback(host) else f"it looks up {host} on the network"


def is_loopback(host: str) -> bool:
    return host in ("", "localhost", "::1", "::", "0.0.0.0") or (host.startswith("127.") and is_address(host))


def is_address(host: str) -> bool:
    return ":" in host or host.replace(".", "").isdigit()
