"""The name that release 0.2.0 gave a game's journals, by which a resume still finds them.

It covers less than an ``Imprint`` does, so what such a journal says is checked as it is used.
Nothing here may change, or those journals would be lost.
"""

import hashlib
import numbers
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from stackga.core.game import Game
from stackga.provenance.ownership import is_users
from stackga.provenance.reach import names_in

_DEEPEST = 12
_PLACES = ("__firstlineno__", "__dict__", "__weakref__")


def released_digest(game: Game) -> str:
    found = hashlib.sha256()
    for part in _parts(game, not game.name, {}, _DEEPEST):
        found.update(part + b"\0")
    return found.hexdigest()


def _parts(value: Any, with_numbers: bool, seen: dict[int, Any], depth: int) -> Iterator[bytes]:
    if value is None or isinstance(value, str | bytes | bool | ModuleType) or not depth:
        return
    if isinstance(value, numbers.Number):
        yield from [repr(value).encode()] * with_numbers
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield hashlib.sha256(np.ascontiguousarray(value).tobytes()).digest()
    elif id(value) not in seen:
        seen[id(value)] = value  # Held, so that its id is not used again.
        if isinstance(value, CodeType):
            literals = [each for each in value.co_consts if isinstance(each, str | numbers.Number)]
            yield value.co_code + repr((value.co_names, literals)).encode()
        for inner in _contents(value):
            yield from _parts(inner, with_numbers, seen, depth - 1)


def _contents(value: Any) -> list[Any]:
    if isinstance(value, Mapping):
        return list(value.values())
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, CodeType):
        return list(value.co_consts)
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, FunctionType):
        return _used_by(value) if is_users(value.__module__) else []
    if isinstance(value, type):
        own = [each for each in value.__mro__ if is_users(each.__module__)]
        return [item for each in own for name, item in vars(each).items() if name not in _PLACES]
    if hasattr(type(value), "iterrows"):  # A DataFrame.
        return [value.select_dtypes(["number", "bool"]).to_numpy(float, na_value=np.nan)]
    if is_users(type(value).__module__) or type(value).__module__.startswith("stackga.core."):
        return [type(value), getattr(value, "__dict__", None)]
    return []


def _used_by(function: FunctionType) -> list[Any]:
    used = [function.__code__, function.__defaults__, function.__kwdefaults__]
    for cell in function.__closure__ or ():
        with suppress(ValueError):
            used.append(cell.cell_contents)
    return [*used, *map(function.__globals__.get, names_in(function.__code__))]
