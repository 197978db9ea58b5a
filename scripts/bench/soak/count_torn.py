"""Prints how many test files do not parse, and how many of Ghost's records are no JSON."""

import ast
import json
from pathlib import Path


def is_torn(path: Path) -> bool:
    try:
        return not (
            ast.parse(path.read_text()).body if path.suffix == ".py" else json.loads(path.read_text())
        )
    except (SyntaxError, ValueError):
        return True


print(sum(map(is_torn, [*Path("tests").glob("*.py"), *Path(".ghost").glob("*/*.json")])))
