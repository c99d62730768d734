"""Follows everything that a game, a solver or an operator can get at when it runs.

The user's functions lead on to the globals that they name, and objects to their contents. A
library's code leads nowhere, though its objects are opened as pickle would open them.
"""

import hashlib
import io
import os
import pickle
import random
import sys
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path, PurePath
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from stackga.core.game import Game
from stackga.core.plugin import Plugin
from stackga.provenance.imports import imported_sources
from stackga.provenance.ownership import is_ours, is_users, package_of

SCALARS = frozenset({str, bytes, int, float, complex, bool, range, type(None)})
CONTAINERS = (dict, list, tuple, set, frozenset, deque)
GENERATORS = (random.Random, np.random.Generator, np.random.RandomState)

_LEAVES = (PurePath, np.generic, Iterator, type(os.environ), *GENERATORS)
_WRAPPERS = (MethodType, partial, classmethod, staticmethod, property, cached_property)
_WRAPPED = ("py_func", "__wrapped__", "__func__", "__self__", "func", "args", "keywords", "fget")
_LONG = 64
_LOOK_UPS = {"getattr", "vars", "globals", "eval", "__dict__"}

Labelled = tuple[str, Any]


class Variable(NamedTuple):
    """An attribute of one of the user's modules, classes or functions."""

    owner: Any
    name: str
    value: Any
    label: str

    @property
    def module(self) -> str | None:
        is_module = isinstance(self.owner, ModuleType)
        return getattr(self.owner, "__name__" if is_module else "__module__", None)


class Reach:
    """What ``root`` leads to, with a digest in place of the contents of long, plain data.

    With ``enters``, every value is listed, but for the contents of those that it refuses.
    """

    def __init__(self, root: Any, enters: Callable[[Any], bool] | None = None) -> None:
        self.values: list[Labelled] = []
        """In a fixed order, each with the name of the variable through which it was met."""
        self.variables: list[Variable] = []
        self.names: set[str] = set()
        """Those that the user's code mentions, as names or as text."""
        self.namespaces: dict[str, dict[str, Any]] = {}
        """The globals of the user's modules that were met, by the module's name."""
        self.brought: set[str] = set()
        self._enters = enters
        self._seen: set[int] = set()
        self._read: set[tuple[int, str]] = set()
        self._modules: list[ModuleType] = []
        pending: list[Labelled] = [("", root)]
        while pending:
            self._walk(pending)
            # A module may be handed around, so any of the code may be reading its attributes.
            names = sorted(self.names)
            pending = [item for each in self._modules for item in self._globals(vars(each), names)]

    def is_users(self, module: object) -> bool:
        return is_users(module, self.brought)

    def _walk(self, roots: list[Labelled]) -> None:
        stack = [(label, value, not label) for label, value in reversed(roots)]
        while stack:
            label, value, is_given = stack.pop()
            self.values.append((label, value))
            if type(value) in SCALARS or id(value) in self._seen:
                continue
            self._seen.add(id(value))
            if is_given and (callable(value) or isinstance(value, Plugin)):
                self.brought.add(package_of(getattr(value, "__module__", "")))
            # What stackga's own objects hold was given to them.
            is_holder = isinstance(value, CONTAINERS + _WRAPPERS) or is_ours(type(value).__module__)
            if self._enters is None or self._enters(value):
                parts = reversed(self._parts(value, label))
                stack += [(name, part, is_given and is_holder) for name, part in parts]

    def _parts(self, value: Any, label: str) -> list[Labelled]:
        if isinstance(value, FunctionType):
            return self._of_function(value, label)
        if isinstance(value, type):
            return self._of_class(value)
        if isinstance(value, ModuleType):
            self._modules += [value] if self.is_users(getattr(value, "__name__", "")) else []
            return []
        if isinstance(value, CodeType):
            self.names.update(names_in(value))
            return [(label, each) for each in value.co_consts]
        return [(label, part) for part in self._of_object(value)]

    def _of_function(self, function: FunctionType, label: str) -> list[Labelled]:
        code, title, namespace = function.__code__, function.__qualname__, function.__globals__
        cells = []
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # It has no value yet.
                cells.append((name, cell, cell.cell_contents))
        if not self.is_users(namespace.get("__name__")):  # It may wrap one of the user's.
            return [(label, value) for _, _, value in cells]
        parts = [(f"an attribute of {title}", vars(function))]
        for name in ("__code__", "__defaults__", "__kwdefaults__"):
            what = "the code" if name == "__code__" else "a default"
            parts.append(
                self._variable(function, name, getattr(function, name), f"{what} of {title}")
            )
        parts += [self._variable(cell, "cell_contents", value, name) for name, cell, value in cells]
        return parts + self._globals(namespace, sorted({*names_in(code)})) + self._imports(function)

    def _imports(self, function: FunctionType) -> list[Labelled]:
        """The modules that it imports as it runs. One that is not yet loaded is only read."""
        found: list[Labelled] = []
        for name, path in imported_sources(function).items():
            with suppress(OSError, SyntaxError, ValueError):
                found.append((name, sys.modules.get(name) or _compiled(path)))
        return found

    def _of_class(self, kind: type) -> list[Labelled]:
        if not self.is_users(kind.__module__):
            return []
        parts = [(kind.__name__, base) for base in kind.__bases__]
        for name, value in list(vars(kind).items()):
            is_pythons = name.startswith(("__", "_abc_")) and not callable(value)
            if not is_pythons:
                parts.append(self._variable(kind, name, value, f"{kind.__name__}.{name}"))
        return parts

    def _of_object(self, value: Any) -> list[Any]:
        kind = type(value)
        if kind in CONTAINERS or kind is np.ndarray:
            return (_summary(value) if self._enters is None else None) or items_of(value)
        if isinstance(value, _WRAPPERS) or hasattr(kind, "cache_clear") or is_kernel(value):
            return [getattr(value, name, None) for name in _WRAPPED]
        if isinstance(value, Game) and not is_users_game(value):
            return [kind, value.options, value.leader, value.follower]  # Its fingerprint has more.
        if self.is_users(kind.__module__) or is_ours(kind.__module__):
            slots = [name for each in kind.__mro__ for name in vars(each).get("__slots__", ())]
            state = [getattr(value, name, None) for name in slots if not name.startswith("__")]
            inherited = value.view(np.ndarray) if isinstance(value, np.ndarray) else items_of(value)
            return [kind, _uncached(getattr(value, "__dict__", None), kind), *state, inherited]
        return [] if isinstance(value, _LEAVES) else self._of_library_object(value)

    def _of_library_object(self, value: Any) -> list[Any]:
        try:
            with warnings.catch_warnings(action="ignore"):
                recipe = value.__reduce_ex__(4)
            if isinstance(recipe, str):
                return [recipe]
            _, arguments, *more = recipe
            more = [list(each) if isinstance(each, Iterator) else each for each in more]
            return [arguments, *(_uncached(each, type(value)) for each in more)]
        except Exception:  # As with a lock, a database or a compiled library.
            if package_of(type(value).__module__) in ("_thread", "threading", "builtins"):
                return []
        # What cannot be opened is known by the code that made it.
        files = (each.get("__file__") for each in self.namespaces.values())
        with suppress(OSError, SyntaxError, ValueError):
            return [_compiled(Path(file)) for file in files if file]
        return []

    def _globals(self, namespace: dict[str, Any], names: list[str]) -> list[Labelled]:
        module = sys.modules.get(namespace.get("__name__", ""))
        self.namespaces[namespace.get("__name__", "")] = namespace
        is_held = any(vars(each) is namespace for each in self._modules)
        if "globals" in names or (is_held and _LOOK_UPS.intersection(names)):
            names = sorted(namespace)
        parts = []
        for name in names:
            if name in namespace and name[:2] != "__" and (id(namespace), name) not in self._read:
                self._read.add((id(namespace), name))
                is_current = getattr(module, "__dict__", None) is namespace
                parts.append(
                    self._variable(module if is_current else None, name, namespace[name], name)
                )
        return parts

    def _variable(self, owner: Any, name: str, value: Any, label: str) -> Labelled:
        if owner is not None:
            self.variables.append(Variable(owner, name, value, label))
        return label, value


def is_users_game(game: Game) -> bool:
    """Whether its payoffs may come from the user. Our games without options wrap other code."""
    return not is_ours(type(game).__module__) or game.options is None


def is_kernel(value: Any) -> bool:
    return package_of(type(value).__module__) == "numba" and hasattr(value, "py_func")


class _PlainPickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        raise pickle.PicklingError  # It is asked about all but numbers, text, lists and dicts.


def _summary(container: Any) -> list[bytes] | None:
    """A long container of plain data as one value, which is far quicker than to walk it."""
    if isinstance(container, np.ndarray) or len(container) < _LONG:
        return None
    file = io.BytesIO()
    pickler = _PlainPickler(file, protocol=3)  # A later one would let sets pass.
    pickler.fast = True
    try:
        pickler.dump(container)
    except (pickle.PicklingError, ValueError, RecursionError):
        return None
    return [hashlib.sha256(file.getvalue()).digest()]


def items_of(container: Any) -> list[Any]:
    """A dict gives its keys too. A set is sorted, since each process has an order of its own."""
    if isinstance(container, dict):
        return [each for pair in container.items() for each in pair]
    if isinstance(container, set | frozenset):
        return sorted(container, key=repr)
    if isinstance(container, np.ndarray):
        return list(container.flat) if container.dtype.hasobject else []
    return list(container) if isinstance(container, (*CONTAINERS, bytearray)) else []


def names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from names_in(constant)


def _uncached(state: Any, kind: type) -> Any:
    """Without what a library, or stackga, has worked out from the rest since it was made."""
    if type(state) is not dict or is_users(kind.__module__):
        return state
    cached = [k for k in state if isinstance(getattr(kind, str(k), None), cached_property)]
    cached += [key for key in state if str(key).endswith("cache__")]
    return {key: item for key, item in state.items() if key not in cached} if cached else state


def _compiled(path: Path) -> CodeType:
    return compile(path.read_bytes(), path, "exec")
