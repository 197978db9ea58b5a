"""How a test names a class or a function, and the imports that this takes."""

from __future__ import annotations

import builtins
import sys
from functools import reduce
from typing import Any


class References:
    def __init__(self, scope: dict[str, Any], subject: str) -> None:
        self.scope = dict(scope)
        self.imports: list[dict[str, str]] = []
        self._subject = subject

    def copy(self) -> References:
        """For an attempt whose imports must not stay if it fails."""
        other = References(self.scope, self._subject)
        other.imports = self.imports[:]
        return other

    def to_class(self, owner: type) -> str | None:
        """Nothing for a private or local class, or one whose name the test uses for something else."""
        top, *members = path = owner.__qualname__.split(".")
        if any(name.startswith(("_", "<")) for name in path):
            return None
        for module in self._modules_for(owner):
            outermost = getattr(sys.modules.get(module), "__dict__", {}).get(top)
            if reduce(lambda found, name: getattr(found, name, None), members, outermost) is owner:
                name = self.to(module, top, outermost)
                return name and ".".join([name, *members])
        return None

    def to(self, module: str, name: str, value: object) -> str | None:
        if self.scope.get(name, getattr(builtins, name, None)) is value:
            return name
        for local, held in self.scope.items():
            if held is sys.modules.get(module) and local != "__builtins__":
                return f"{local}.{name}"
        if name in self.scope:
            return None
        self.scope[name] = value
        self.imports.append({"module": module, "name": name, "local": name})
        return name

    def _modules_for(self, owner: type) -> list[str]:
        """The shortest public name first: `json` before `json.decoder`."""
        home = str(owner.__module__)
        parts = home.split(".")
        packages = [".".join(parts[: length + 1]) for length in range(len(parts))]
        public = [name for name in packages if "._" not in f".{name}"]
        return [home] if home == self._subject else [*public, home.lstrip("_"), self._subject]
