"""Prints where this interpreter keeps its packages. Run with -I -S, it imports none of them."""

import json
import site
import sys

if sys.version_info < (3, 9):  # noqa: UP036
    sys.exit(1)

description = {
    "executable": sys.executable,
    "version": ".".join(str(part) for part in sys.version_info[:3]),
    "prefix": sys.base_prefix,
    "sites": site.getsitepackages(),
    "user": [site.getuserbase(), site.getusersitepackages()],
}
print(json.dumps(description))
