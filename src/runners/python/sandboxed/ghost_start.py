"""Usage: ghost_start.py PROGRAM ARGUMENT...

Calls `main` in a runner's program, which can then import from its own folder and from this one.
"""

import os
import sys
from importlib import import_module

# A process that a test spawns imports this file again.
if __name__ == "__main__":
    del sys.argv[0]
    folder, name = os.path.split(sys.argv[0])
    sys.path.insert(1, folder)
    import_module(name.removesuffix(".py")).main()
