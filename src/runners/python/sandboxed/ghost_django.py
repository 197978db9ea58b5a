"""What `manage.py test` does before the first test, for a project that names its settings."""

from __future__ import annotations

import os
from contextlib import suppress
from importlib import import_module


def set_up() -> bool:
    if "DJANGO_SETTINGS_MODULE" not in os.environ:
        return False
    import_module("django").setup()
    return True


def set_up_tests() -> None:
    if not set_up():
        return
    runner = import_module("django.test.runner").DiscoverRunner(verbosity=0, interactive=False)
    runner.setup_test_environment()
    # Without its database server, the tests that need none can still run, and the others say what is missing.
    with suppress(import_module("django.db").OperationalError):
        runner.setup_databases()
