"""Makes every Python process in the sandbox compile the project's files afresh.

Cached bytecode is checked by size and whole seconds, so it outlives a quick edit. Moving the whole
cache with PYTHONPYCACHEPREFIX would also recompile the standard library and pytest on every run.
"""

import os
import sys
from importlib.machinery import SourceFileLoader

ROOT = os.path.join(os.environ.get("GHOST_PROJECT_ROOT", os.devnull), "")
read_file = SourceFileLoader.get_data


def get_data(self: SourceFileLoader, path: str) -> bytes:
    if str(path).endswith(".pyc") and is_project_file(os.path.abspath(path)):
        raise FileNotFoundError(path)
    return read_file(self, path)


def is_project_file(path: str) -> bool:
    return path.startswith(ROOT) and f"{os.sep}lib{os.sep}python3" not in path[len(ROOT) - 1 :]


def run_shadowed_module() -> None:
    """Debian and Homebrew complete the import path in a sitecustomize of their own."""
    folder = os.path.dirname(__file__)
    sys.path[:] = [entry for entry in sys.path if entry != folder]
    this = sys.modules.pop(__name__)
    try:
        __import__(__name__)
    except ImportError:
        pass
    finally:
        sys.modules.setdefault(__name__, this)


SourceFileLoader.get_data = get_data  # type: ignore[method-assign, assignment]
run_shadowed_module()
