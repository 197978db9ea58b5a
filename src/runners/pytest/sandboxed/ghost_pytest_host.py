"""Usage: ghost_pytest_host.py TEST_FILE PYTEST_ARGUMENT... SETTINGS

Runs the worker inside pytest. The file's first test runs again for each call, with its fixtures around it.
"""

from __future__ import annotations

import sys
from typing import Any

import pytest
from ghost_host import host, serve
from ghost_pytest import Wrapper, neutralise


class Serving:
    def __init__(self) -> None:
        self.error: BaseException | None = None

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_load_initial_conftests(self, early_config: pytest.Config) -> Wrapper:
        neutralise(early_config.known_args_namespace)
        yield

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_cmdline_main(self, config: pytest.Config) -> Wrapper:
        neutralise(config.option)
        config.option.keyword = config.option.markexpr = ""
        yield

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call: Any) -> None:
        if call.excinfo and not self.error:
            self.error = call.excinfo.value

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> None:
        def find(name: str) -> pytest.Item | None:
            return next((item for item in session.items if item.name.startswith(name)), None)

        item = find("test_in_class") or find("test_in_function")
        if not item:
            return

        def run_test() -> BaseException | None:
            self.error = None
            # With a test to come, the fixtures of the module and of the session stay.
            session.config.hook.pytest_runtest_protocol(item=item, nextitem=find("test_never_run"))
            return self.error

        host.run_test = run_test
        serve()


def main() -> None:
    options = ["--capture=no", "-o", "python_functions=test_*", "-o", "python_classes=Test*"]
    sys.exit(pytest.main([*sys.argv[1:], *options], plugins=[Serving()]))
