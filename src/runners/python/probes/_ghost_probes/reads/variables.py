"""Watches the environment's variables, and the settings of Django and pydantic that hold them."""

from __future__ import annotations

import os
import sys
from json import dumps
from typing import Any, Callable

from .reader import Reader, Reads, climb, find_global, module_of

EVERY_VARIABLE = object()
# They set what this machine's files say, or yield to what its shell says.
LOADERS = ("dotenv.main", "environ.environ", "environs")
MAPPINGS = ("os.", "_collections_abc.", "collections.abc.")


class Variables:
    """A variable is pinned once the test, a fixture or the suite's own set-up has set it or removed it."""

    def __init__(self, reads: Reads) -> None:
        self._reads = reads
        self._of_machine = dict(os.environ)
        self._pinned_for_all: set[str] = set()
        self._watched: set[str] = set()
        self._watch_environment()

    def watch_libraries(self) -> None:
        for module, start in (
            ("django.conf", self._watch_django),
            ("pydantic_settings", self._watch_pydantic),
        ):
            if module in sys.modules and module not in self._watched:
                self._watched.add(module)
                start(sys.modules[module])

    def _watch_environment(self) -> None:
        owner: Any = type(os.environ)
        get, put, remove = owner.__getitem__, owner.__setitem__, owner.__delitem__

        def getitem(environment: Any, name: Any) -> Any:
            value = None
            try:
                value = get(environment, name)
                return value
            finally:
                if environment is os.environ and isinstance(name, str):
                    self._read(name, value)

        def setitem(environment: Any, name: Any, value: Any) -> None:
            put(environment, name, value)
            self._write(name, value)

        def delitem(environment: Any, name: Any) -> None:
            remove(environment, name)
            self._write(name, None)

        owner.__getitem__, owner.__setitem__, owner.__delitem__ = getitem, setitem, delitem
        for method in ("__iter__", "__len__"):
            setattr(owner, method, self._watch_listing(getattr(owner, method)))

    def _watch_listing(self, original: Callable[[Any], Any]) -> Callable[[Any], Any]:
        def listing(environment: Any) -> Any:
            if environment is os.environ:
                self._read_names()
            return original(environment)

        return listing

    def _read_names(self) -> None:
        reader = None if "_patch_dict" in list_callers() else self._reads.find_reader()
        # A library that parses the environment lists it, whichever variables it then uses.
        if not reader or (reader.called and not reader.called.startswith(MAPPINGS)):
            return
        if EVERY_VARIABLE not in self._reads.running().pinned:
            self._reads.note(reader, "environment", "os.environ")

    def _read(self, name: str, value: str | None) -> None:
        callers = list_callers()
        # To remove a variable that is not set, these only look at it.
        if callers & {"pop", "delitem"}:
            self._write(name, None)
            return
        reader = None if callers & {"_patch_dict", "setdefault"} else self._reads.find_reader()
        if reader and not self._is_pinned(name, value):
            self._reads.note(reader, "variable", name, value=value)

    def _write(self, name: str, value: str | None) -> None:
        callers = list_callers()
        test = self._reads.running()
        if "setdefault" in callers or callers.intersection(LOADERS):
            if value is not None:
                self._of_machine[name] = value
        elif "_unpatch_dict" in callers:
            test.pinned -= {name, EVERY_VARIABLE}
        elif test.frame:
            test.pinned.add(EVERY_VARIABLE if "_clear_dict" in callers else name)
        else:
            self._pinned_for_all.add(name)

    def _is_pinned(self, name: str, value: str | None) -> bool:
        # A fixture that outlasts its first test shows only in the value.
        if name in self._pinned_for_all or value != self._of_machine.get(name):
            return True
        return bool(self._reads.running().pinned & {name, EVERY_VARIABLE})

    def _watch_django(self, conf: Any) -> None:
        original = conf.LazySettings.__getattribute__

        def is_overridden(settings: Any, name: str) -> bool:
            holder = original(settings, "_wrapped")
            while isinstance(holder, conf.UserSettingsHolder) and name not in vars(holder):
                holder = holder.default_settings
            return isinstance(holder, conf.UserSettingsHolder)

        def getattribute(settings: Any, name: str) -> Any:
            # Django's test runner always turns DEBUG off.
            reader = self._reads.find_reader() if name.isupper() and name != "DEBUG" else None
            if reader and not is_overridden(settings, name):
                value = getattr(original(settings, "_wrapped"), name, NotImplemented)
                self._reads.note(reader, "setting", name, value=to_literal(value))
            return original(settings, name)

        conf.LazySettings.__getattribute__ = getattribute

    def _watch_pydantic(self, module: Any) -> None:
        owner = module.BaseSettings
        get, put, init = owner.__getattribute__, owner.__setattr__, owner.__init__

        def getattribute(settings: Any, field: str) -> Any:
            value = get(settings, field)
            reader = self._reads.find_reader() if field in get(settings, "__dict__") else None
            if reader:
                self._read_field(reader, settings, field, value)
            return value

        def setattribute(settings: Any, field: str, value: object) -> None:
            self._reads.running().pinned.add((id(settings), field))
            put(settings, field, value)

        def initialise(settings: Any, /, *arguments: Any, **given: Any) -> None:
            self._reads.running().pinned.update((id(settings), field) for field in given)
            init(settings, *arguments, **given)

        owner.__getattribute__, owner.__setattr__, owner.__init__ = getattribute, setattribute, initialise

    def _read_field(self, reader: Reader, settings: Any, field: str, value: object) -> None:
        name = f"{type(settings).model_config.get('env_prefix', '')}{field}".upper()
        is_set = (id(settings), field) in self._reads.running().pinned
        if is_set or self._is_pinned(name, peek(name)):
            return
        holder = find_global(reader.frame, settings) or find_holder(settings)
        self._reads.note(
            reader, "constant", name, target=holder and f"{holder}.{field}", value=to_literal(value)
        )


def peek(name: str) -> str | None:
    """The variable's value, unseen by the watcher."""
    value = os.environb.get(os.fsencode(name))
    return None if value is None else os.fsdecode(value)


def list_callers() -> set[str]:
    """The functions and modules between a watcher and the first code that is not about the environment."""
    callers: set[str] = set()
    for frame in climb(sys._getframe(3)):
        module = module_of(frame)
        if module not in ("os", "collections.abc", "unittest.mock", "_pytest.monkeypatch", *LOADERS):
            break
        callers.update((module, frame.f_code.co_name))
    return callers


def find_holder(settings: object) -> str | None:
    """A name for the object in the module of its class."""
    module = type(settings).__module__
    names = vars(sys.modules[module]) if module in sys.modules else {}
    return next((f"{module}.{name}" for name, value in list(names.items()) if value is settings), None)


def to_literal(value: object) -> str | None:
    """With double quotes, as the rest of a test has them."""
    if type(value) is list:
        items = [item for item in map(to_literal, value) if item is not None]
        return f"[{', '.join(items)}]" if len(items) == len(value) else None
    if type(value) is str:
        return dumps(value, ensure_ascii=False)
    return repr(value) if value is None or type(value) in (int, float, bool) else None
