"""Makes the probes the built-in name `__ghost__`, and leaves the import path as it is.

Run as a script, it is the worker.
"""

import builtins
import os
import sys

FOLDER = os.path.dirname(__file__)


def load_package() -> None:
    package = type(sys)("_ghost_probes")
    package.__path__ = [os.path.join(FOLDER, package.__name__)]
    sys.modules[package.__name__] = package
    __import__("_ghost_probes.runtime")
    vars(builtins)["__ghost__"] = package.runtime


if __name__ == "__main__":
    # A project's own `queue.py` or `types.py` must not stand in for the modules that the worker needs.
    project_path = sys.path[:]
    sys.path[:] = [entry for entry in sys.path if entry.startswith(os.path.dirname(os.__file__))]
    sys.path.append(os.path.normpath(os.path.join(FOLDER, "../sandboxed")))
    load_package()
    __import__("_ghost_probes.worker")
    warm = __import__("ghost_warm") if sys.argv[1] == "--warm" else None
    sys.path[:] = [entry for entry in project_path if entry != FOLDER]
    sys.modules["_ghost_probes.worker"].main(warm)
else:
    load_package()
