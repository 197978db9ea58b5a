"""Watches for effects from the start of the process, since a fixture runs before its test can `enter`."""

import os
import sys
from importlib.machinery import SourceFileLoader

FOLDER = os.path.dirname(__file__)
BOOT = os.path.join(os.path.dirname(FOLDER), "boot.py")

# The toolchain's own sitecustomize comes next on the path.
sys.path.remove(FOLDER)
del sys.modules[__name__]
__import__(__name__)

exec(SourceFileLoader("boot", BOOT).get_code("boot") or "", {"__file__": BOOT, "__name__": "boot"})
sys.modules["_ghost_probes.runtime"].watch_tests()
