"""Pickles the user's code for a worker, the functions of a notebook included."""

import io
import sys
from functools import lru_cache
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle

_CACHED = type(lru_cache(len))


class CodePickler(cloudpickle.Pickler):
    """cloudpickle sends a cached function by name, and a worker cannot import a notebook's."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, _CACHED):
            function = value.__wrapped__
            if function.__module__ == "__main__" or "<locals>" in function.__qualname__:
                return _cached, (function, value.cache_parameters())
        return super().reducer_override(value)


def pickled(value: Any) -> bytes:
    """Code from a module goes by name, so the worker must be able to load that module."""
    stream = io.BytesIO()
    CodePickler(stream).dump(value)
    return stream.getvalue()


def pickled_with_code(value: object) -> bytes:
    """Code goes by name if a new process could import it, and otherwise goes whole."""
    file = io.BytesIO()
    pickler = _ByValuePickler(file)
    try:
        pickler.dump(value)
    finally:
        for module in pickler.registered:
            cloudpickle.unregister_pickle_by_value(module)
    return file.getvalue()


class _ByValuePickler(CodePickler):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.registered: list[ModuleType] = []

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, FunctionType | type | ModuleType | _CACHED):
            name = value.__name__ if isinstance(value, ModuleType) else value.__module__
            if (module := sys.modules.get(name)) and not _is_importable(module):
                if name not in cloudpickle.list_registry_pickle_by_value():
                    cloudpickle.register_pickle_by_value(module)
                    self.registered.append(module)
                if isinstance(value, _CACHED):  # It would insist on going by name.
                    return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _is_importable(module: ModuleType) -> bool:
    name, file = module.__name__, vars(module).get("__file__")
    if name == "__main__":
        return False
    if not str(file).endswith(".py") or "-packages" in str(file):
        return True
    if name.partition(".")[0] in sys.stdlib_module_names:
        return True
    # Our own finders know only what this process has loaded.
    finders = [each for each in sys.meta_path if not type(each).__module__.startswith("stackga.")]
    parts, spec = name.split("."), None
    for depth in range(1, len(parts) + 1):
        path = list(spec.submodule_search_locations or ()) if spec else None
        specs = (each.find_spec(".".join(parts[:depth]), path) for each in finders)
        if not (spec := next(filter(None, specs), None)):
            return False
    return spec is not None and spec.origin == file


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)
