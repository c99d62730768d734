"""Pickles a value for a worker, so that the user's code behaves there as it does here.

cloudpickle sends an importable module by name, and a worker would then lack whatever the script
had set in it. So the variables that the value can reach go along, and the worker takes them over.
"""

import io
import pickle
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache, reduce
from importlib import import_module
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle

from stackga.provenance.ownership import import_root, is_users
from stackga.provenance.reach import Variable, is_kernel

_CACHED = type(lru_cache(len))


def pickled(value: Any, variables: Sequence[Variable] = ()) -> bytes:
    """A variable that cannot be pickled, such as a lock, is left as the worker's import sets it."""
    sent = [each[:3] for each in variables if _goes_by_name(each.owner)]
    try:
        return _dump(value, sent)
    except Exception:
        _dump(value, [])
        return _dump(value, [each for each in sent if _is_picklable(each)])


def unpickled(content: bytes) -> Any:
    loader = pickle.Unpickler(io.BytesIO(content))
    value, variables = loader.load()
    for owner, name, given in variables + loader.load():
        # An equal value stays, since a library may know it by its identity.
        if not _is_same(getattr(owner, name, None), given) or not hasattr(owner, name):
            with suppress(AttributeError, TypeError):  # It is read-only in the caller too.
                setattr(owner, name, given)
    return value


class _Call:
    """Pickles as the result of a call."""

    def __init__(self, function: Any, *arguments: Any) -> None:
        self._call = function, arguments

    def __reduce__(self) -> Any:
        return self._call


class _Pickler(cloudpickle.Pickler):
    """The user's code goes by name if a new process could import it, and otherwise goes whole."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.registered: list[ModuleType] = []
        self.homes: list[tuple[_Call, str, Any]] = []
        """Of the code that goes whole. A simulator's own pool will look for it there by name."""

    def reducer_override(self, value: Any) -> Any:
        is_code = isinstance(value, FunctionType | type | ModuleType | _CACHED) or is_kernel(value)
        if not is_code:
            return NotImplemented
        if isinstance(value, FunctionType):
            home = sys.modules.get(value.__globals__.get("__name__", ""))
            if home and vars(home) is value.__globals__ and is_users(home.__name__):
                # Otherwise a function that goes whole would get globals of its own.
                self.globals_ref.setdefault(id(vars(home)), _Call(vars, _in_the_worker(home)))
        name = value.__name__ if isinstance(value, ModuleType) else value.__module__
        if name in sys.modules and _goes_whole(name):
            self._send_whole(sys.modules[name], value)
        if isinstance(value, _CACHED) and not _goes_by_name(value):
            return _cached, (value.__wrapped__, value.cache_parameters())
        if is_kernel(value) and _goes_by_name(value):  # So it keeps Numba's cache.
            return _found, (name, value.__qualname__)
        return super().reducer_override(value)

    def _send_whole(self, module: ModuleType, value: Any) -> None:
        if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(module)
            self.registered.append(module)
        name: str = getattr(value, "__name__", "")
        if vars(module).get(name) is value:
            self.homes.append((_in_the_worker(module), name, value))


def _dump(value: Any, variables: list[Any]) -> bytes:
    file = io.BytesIO()
    pickler = _Pickler(file)
    try:
        pickler.dump((value, variables))
        pickler.dump(list(pickler.homes))
    finally:
        for module in pickler.registered:
            cloudpickle.unregister_pickle_by_value(module)
    return file.getvalue()


def _is_picklable(value: Any) -> bool:
    with suppress(Exception):
        return bool(_dump(value, []))
    return False


def _is_same(own: Any, given: Any) -> bool:
    with suppress(Exception):
        return own is given or cloudpickle.dumps(own) == cloudpickle.dumps(given)
    return False


def _goes_whole(module: str) -> bool:
    return is_users(module) and import_root(module) is None


def _goes_by_name(code: Any) -> bool:
    with suppress(AttributeError, KeyError):
        if isinstance(code, ModuleType):
            return sys.modules[code.__name__] is code and not _goes_whole(code.__name__)
        home = sys.modules[code.__module__]
        return _goes_by_name(home) and _found(code.__module__, code.__qualname__) is code
    return False


def _in_the_worker(module: ModuleType) -> _Call:
    if _goes_whole(module.__name__):
        return _Call(_made_up_module, module.__name__, vars(module).get("__file__"))
    return _Call(import_module, module.__name__)


def _made_up_module(name: str, file: str | None) -> ModuleType:
    module = sys.modules.setdefault(name, ModuleType(name))
    if file:
        vars(module).setdefault("__file__", file)
    return module


def _found(module: str, qualified_name: str) -> Any:
    return reduce(getattr, qualified_name.split("."), import_module(module))


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)
