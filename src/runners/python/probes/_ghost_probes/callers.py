"""Reads off the stack whether the project's code is at work, or the runner and the import system."""

from __future__ import annotations

import sys
from typing import Any, NamedTuple

# These read source files, for an import, a traceback or a report.
MACHINERY = {
    "importlib",
    "_frozen_importlib",
    "_frozen_importlib_external",
    "zipimport",
    "linecache",
    "inspect",
}
RUNNERS = {"_pytest", "pluggy", "coverage", "runpy"}
# These only pass a call on.
GO_BETWEENS = {
    "os",
    "posixpath",
    "genericpath",
    "pathlib",
    "glob",
    "shutil",
    "codecs",
    "threading",
    "asyncio",
}


class Origin(NamedTuple):
    """The project's functions on the stack, innermost first, and whether no library stands before them."""

    places: list[dict[str, str]]
    is_direct: bool


def find_origin(root: str) -> Origin | None:
    """Up to the import or the runner. Nothing if the present call is theirs, or a library's as it loads."""
    places: list[dict[str, str]] = []
    is_direct = True
    frame: Any = sys._getframe()
    while frame:
        file = frame.f_code.co_filename
        package = str(frame.f_globals.get("__name__")).partition(".")[0]
        if package == "_ghost_probes":
            pass
        elif is_project_file(file, root):
            places.append({"file": file[len(root) + 1 :], "name": frame.f_code.co_name})
        elif package in MACHINERY or package in RUNNERS:
            return Origin(places, is_direct) if places else None
        elif not places and package not in GO_BETWEENS:
            is_direct = False
        frame = frame.f_back
    return Origin(places, is_direct)


def is_project_file(path: str, root: str) -> bool:
    return path.startswith(f"{root}/") and "/lib/python3" not in path[len(root) :]
