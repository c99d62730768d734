"""Keeps one run of a user's code from learning from another.

A snapshot follows the code that a solver uses, and notes every variable that it could change:
globals, closures, default arguments, class attributes, instances and caches. It stops at libraries.
"""

import random
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from types import CodeType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from stackga.core.game import Game
from stackga.running.discovery import registry
from stackga.solving.solver import Solver

_UNSET = object()
_IMMUTABLE = (str, bytes, int, float, complex, np.generic, range, type(None))
_LARGEST_ARRAY = 1 << 22
_WRAPPED = ("__wrapped__", "__func__", "__self__", "func", "args", "keywords", "fget")
_CHANCE_AND_CLOCKS = {
    *("default_rng", "Generator", "RandomState", "Random", "SystemRandom", "seed"),
    *("urandom", "secrets", "uuid4", "time", "perf_counter", "process_time", "monotonic", "now"),
}


class Snapshot:
    """The state of the user's code in a solver or an operator, which ``restore`` brings back.

    A random generator that the code keeps is seeded from ``seed``. If it were only set back, every
    run would have the same luck.
    """

    def __init__(self, code: Any, seed: int, game: Game | None = None) -> None:
        self.has_user_code = False
        self.unrestorable: list[str] = []
        """Variables that hold an iterator or a library's object, whose state is out of reach."""
        self._seeds = random.Random(seed)
        self._undo: list[tuple[str, Callable[[], bool]]] = []
        self._seen: dict[Any, Any] = {}
        self._names: set[str] = set()
        self._packages: set[str] = set()
        self._modules = set(sys.modules)
        self._visit(code, "an argument", given=True)
        if game and self.has_user_code:
            # Runs share a game, and an operator may leave an attribute on its player.
            for player in (game.leader, game.follower):
                self._save_contents(getattr(player, "__dict__", {}), "")

    @property
    def uses_own_chance(self) -> bool:
        """Whether the code seems to make a random generator or to read a clock."""
        return bool(self._names & _CHANCE_AND_CLOCKS)

    def restore(self) -> list[str]:
        """Returns the names of the variables that had changed."""
        changed = {name for name, undo in self._undo if undo()}
        for name in (sys.modules.keys() - self._modules) & self._names:
            if self._is_users(name) and getattr(sys.modules[name], "__file__", None):
                del sys.modules[name]  # A function imported it, and will import it afresh.
        return sorted(changed - {""})

    def _visit(self, value: Any, name: str, given: bool = False) -> None:
        """``given`` means that the solver holds the value itself, as it holds an operator."""
        if isinstance(value, (*_IMMUTABLE, Game)) or id(value) in self._seen:
            return
        self._seen[id(value)] = value
        if given and (callable(value) or isinstance(value, Solver)):
            # It is the user's even if it is installed, as a plugin is.
            self._packages.add(_package(getattr(value, "__module__", "")))
        if isinstance(value, FunctionType):
            self._visit_function(value)
        elif isinstance(value, type):
            self._visit_class(value)
        elif isinstance(value, ModuleType):
            self._visit_module(value, [key for key in vars(value) if not key.startswith("__")])
        elif isinstance(value, random.Random | np.random.Generator | np.random.RandomState):
            self._reseed(value)
        elif isinstance(value, np.ndarray):
            self._save_array(value, name)
        else:
            self._visit_object(value, name, given)

    def _visit_function(self, function: FunctionType) -> None:
        self._visit(getattr(function, "__wrapped__", None), function.__name__)
        if not self._is_users(function.__globals__.get("__name__", "")):
            return
        self.has_user_code = True
        code, title = function.__code__, function.__name__
        names = sorted(set(_names_in(code)))
        self._names.update(names)
        self._visit_globals(function.__globals__, names)
        for module in filter(None, map(sys.modules.get, names)):
            self._visit_module(module, names)
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            self._save_attribute(cell, "cell_contents", name)
        self._visit((function.__defaults__, function.__kwdefaults__), f"a default of {title}")
        self._visit(vars(function), f"an attribute of {title}")

    def _visit_module(self, module: ModuleType, names: list[str]) -> None:
        key = (id(module), *names)
        if key not in self._seen and self._is_users(getattr(module, "__name__", "")):
            self._seen[key] = module
            self._visit_globals(vars(module), names)

    def _visit_globals(self, namespace: dict[str, Any], names: list[str]) -> None:
        for name in names:
            value = namespace.get(name, _UNSET)
            self._undo.append((name, partial(_set_global, namespace, name, value)))
            if isinstance(value, ModuleType):
                self._visit_module(value, names)
            elif value is not _UNSET:
                self._visit(value, name)

    def _visit_class(self, kind: type) -> None:
        for each in (each for each in kind.__mro__ if self._is_users(each.__module__)):
            self.has_user_code, before = True, dict(vars(each))
            self._undo.append((f"an attribute of {each.__name__}", partial(_reset, each, before)))
            for key, value in before.items():
                is_pythons = key.startswith(("__", "_abc_")) and not callable(value)
                if not is_pythons:
                    self._visit(value, f"{each.__name__}.{key}")

    def _visit_object(self, value: Any, name: str, given: bool) -> None:
        kind = type(value)
        self._visit(kind, name)
        if isinstance(value, dict | list | set | deque | bytearray | tuple | frozenset):
            if not isinstance(value, tuple | frozenset):
                self._save_contents(value, name)
            for item in list(value.values() if isinstance(value, dict) else value):
                self._visit(item, name, given)
        elif _package(kind.__module__) in _built_in():
            for item in list(getattr(value, "__dict__", {}).values()):
                self._visit(item, name, given)
        elif self._is_users(kind.__module__) or _is_plain(value):
            name = f"an attribute of {kind.__name__}" if given else name
            self._visit(getattr(value, "__dict__", None), name)
            for slot in (slot for each in kind.__mro__ for slot in vars(each).get("__slots__", ())):
                self._save_attribute(value, slot, name)
        elif callable(value) or isinstance(value, classmethod | property):
            self._visit_wrapper(value, name, given)
        else:
            self.unrestorable.append(name)

    def _visit_wrapper(self, value: Any, name: str, given: bool) -> None:
        """A method, a partial, or a function that is cached or compiled."""
        if hasattr(value, "cache_clear") and self._is_users(value.__module__):
            _clear_cache(value)
            self._undo.append((f"the cache of {value.__name__}", partial(_clear_cache, value)))
        if hasattr(value, "py_func"):
            self._names.add("Generator")  # Numba has one of its own.
        for key in _WRAPPED:
            if not isinstance(inner := getattr(value, key, None), ModuleType):
                self._visit(inner, name, given)

    def _save_attribute(self, owner: Any, key: str, name: str) -> None:
        with suppress(AttributeError, ValueError):  # It has no value yet.
            value = getattr(owner, key)
            self._undo.append((name, partial(_set_attribute, owner, key, value)))
            self._visit(value, name)

    def _save_contents(self, container: Any, name: str) -> None:
        self._undo.append((name, partial(_refill, container, _contents(container))))

    def _save_array(self, array: Any, name: str) -> None:
        if array.flags.writeable and array.size <= _LARGEST_ARRAY:
            self._undo.append((name, partial(_overwrite, array, array.copy())))

    def _reseed(self, generator: Any) -> None:
        seed = self._seeds.getrandbits(32)
        if isinstance(generator, np.random.Generator):
            generator.bit_generator.state = type(generator.bit_generator)(seed).state
        else:
            generator.seed(seed)

    def _is_users(self, module: str) -> bool:
        package = _package(module)
        if package in ("", "deap", "numpy", *_built_in()) or package in sys.stdlib_module_names:
            return False
        file = getattr(sys.modules.get(package), "__file__", None) or ""
        return package in ("__main__", *self._packages) or "-packages" not in file


def _package(module: Any) -> str:
    return str(module or "").partition(".")[0]


@cache
def _built_in() -> set[str]:
    entries = (entry for kind in registry.GROUPS for entry in registry.installed(kind).values())
    ours = (entry for entry in entries if entry.dist and entry.dist.name == "stackga")
    return {"stackga", *(_package(entry.module) for entry in ours)}


def _is_plain(value: Any) -> bool:
    """Its attributes are all of its state, as with DEAP's HallOfFame."""
    return isinstance(value, SimpleNamespace) or _package(type(value).__module__) == "deap"


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names_in(inner)


def _contents(container: Any) -> list[Any]:
    if isinstance(container, dict):
        return [each for pair in container.items() for each in pair]
    return list(container)


def _differ(now: list[Any], then: list[Any]) -> bool:
    return len(now) != len(then) or any(a is not b for a, b in zip(now, then, strict=True))


# Each of these sets one thing back, and says whether it had changed.


def _set_global(namespace: dict[str, Any], name: str, value: Any) -> bool:
    changed = namespace.get(name, _UNSET) is not value
    if changed and value is _UNSET:
        del namespace[name]
    elif changed:
        namespace[name] = value
    return changed


def _set_attribute(owner: Any, key: str, value: Any) -> bool:
    if changed := getattr(owner, key, _UNSET) is not value:
        setattr(owner, key, value)
    return changed


def _reset(kind: type, before: dict[str, Any]) -> bool:
    # Python itself adds names such as __slotnames__, when an instance is copied.
    keys: Iterable[str] = (key for key in {*vars(kind), *before} if not key.startswith("__"))
    changed = [key for key in keys if vars(kind).get(key, _UNSET) is not before.get(key, _UNSET)]
    for key in changed:
        if key in before:
            setattr(kind, key, before[key])
        else:
            delattr(kind, key)
    return bool(changed)


def _refill(container: Any, before: list[Any]) -> bool:
    if changed := _differ(_contents(container), before):
        container.clear()
        if isinstance(container, dict):
            for key, value in zip(before[::2], before[1::2], strict=True):
                container[key] = value
        else:
            (container.update if isinstance(container, set) else container.extend)(before)
    return changed


def _overwrite(array: Any, before: Any) -> bool:
    if changed := array.tobytes() != before.tobytes():
        array[...] = before
    return changed


def _clear_cache(function: Any) -> bool:
    was_used = bool(function.cache_info().currsize)
    function.cache_clear()
    return was_used
