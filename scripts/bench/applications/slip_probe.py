"""Is imported by each probed source. Logs which tests run a statement, named as their runner takes them."""

import os
import sys

logged: set[str] = set()


def find_running_tests() -> str:
    if "PYTEST_CURRENT_TEST" in os.environ:
        return os.environ["PYTEST_CURRENT_TEST"].split("::")[0]
    frame = sys._getframe()
    while frame.f_back:
        frame = frame.f_back
        if frame.f_code.co_name == "run" and frame.f_globals.get("__name__") == "unittest.case":
            return type(frame.f_locals["self"]).__module__
    return ""


def log_probe(log: str, probe: str) -> None:
    line = f"{probe}\t{find_running_tests()}\n"
    if line in logged:
        return
    logged.add(line)
    with open(log, "a", encoding="utf-8") as file:
        file.write(line)
