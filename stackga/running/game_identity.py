"""A digest of the code and data within a game, so that a journal never serves another game."""

import hashlib
import numbers
import sys
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from stackga.core.game import Game

_DEEPEST = 12
_HOME = Path(__file__).parents[2]
_OUR_FOLDERS = (_HOME, _HOME / "plugins")


def content_digest(game: Game, with_numbers: bool) -> str:
    """Covers the code and the arrays that the game can reach, and plain numbers if asked to.

    Text and truth values are left out, since they tend to be the paths of logs and the like.
    """
    found = hashlib.sha256()
    for part in _parts(game, with_numbers, {}, _DEEPEST):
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
        return _used_by(value) if _is_users(value) else []
    if isinstance(value, type):
        own = [each for each in value.__mro__ if _is_users(each)]
        return [item for each in own for name, item in vars(each).items() if name not in _PLACES]
    if hasattr(type(value), "iterrows"):  # A DataFrame.
        return [value.select_dtypes(["number", "bool"]).to_numpy(float, na_value=np.nan)]
    if _is_users(type(value)) or type(value).__module__.startswith("stackga.core."):
        return [type(value), getattr(value, "__dict__", None)]
    return []


_PLACES = ("__firstlineno__", "__dict__", "__weakref__")


def _used_by(function: FunctionType) -> list[Any]:
    cells = [cell.cell_contents for cell in function.__closure__ or () if _is_filled(cell)]
    used = [function.__globals__.get(name) for name in _names(function.__code__)]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, *cells, *used]


def _is_filled(cell: Any) -> bool:
    try:
        return cell.cell_contents is not None
    except ValueError:
        return False


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)


def _is_users(code: Any) -> bool:
    """Whether a function or class comes from neither Python, an installed library nor stackga."""
    module = str(code.__module__)
    top, file = module.partition(".")[0], getattr(sys.modules.get(module), "__file__", None) or ""
    if top.startswith("stackga"):  # A user's plugin may have such a name too.
        return not any(Path(file).is_relative_to(folder / top) for folder in _OUR_FOLDERS)
    return top not in sys.stdlib_module_names and "-packages" not in file
