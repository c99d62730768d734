"""Keeps one run of a user's code from learning from another.

A snapshot notes every variable that a solver's code could change: globals, closures, default
arguments, class attributes, instances and caches. It stops at libraries.
"""

import random
import sys
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from types import CellType, CodeType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from stackga.core.game import Game
from stackga.provenance.ownership import is_ours, is_users, package_of
from stackga.provenance.reach import CONTAINERS, GENERATORS, SCALARS, Reach, is_kernel, items_of

_UNSET = object()
_LARGEST_ARRAY = 1 << 22
_STATELESS: Any = (
    *SCALARS,
    np.generic,
    np.ndarray,
    CodeType,
    ModuleType,
    Game,
    classmethod,
    property,
)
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
        self._reach = reach = Reach(code, enters=_is_open)
        self.has_user_code = bool(reach.variables)
        self.uses_own_chance = bool(reach.names & _CHANCE_AND_CLOCKS)
        """The code seems to make a random generator, or to read a clock."""
        self.unrestorable: list[str] = []
        """Variables that hold an iterator or a library's object, whose state is out of reach."""
        self._seeds = random.Random(seed)
        self._undo: list[tuple[str, Callable[[], bool]]] = []
        self._modules = set(sys.modules)
        for namespace in reach.namespaces.values():
            for name in reach.names:  # A run may make a global that is not there yet.
                self._note(name, _set_global, namespace, name, namespace.get(name, _UNSET))
        for owner, name, value, label in reach.variables:
            if isinstance(owner, CellType):
                self._note(label, _set_attribute, owner, name, value)
        firsts = {id(value): (label, value) for label, value in reversed(reach.values)}
        for label, value in reversed(firsts.values()):
            self._save(value, label or "an argument")
        if game and self.has_user_code:
            # Runs share a game, and an operator may leave an attribute on its player.
            for player in (game.leader, game.follower):
                self._save(getattr(player, "__dict__", {}), "")

    def restore(self) -> list[str]:
        """Returns the names of the variables that had changed."""
        changed = {name for name, undo in self._undo if undo()}
        for name in (sys.modules.keys() - self._modules) & self._reach.names:
            if self._reach.is_users(name) and getattr(sys.modules[name], "__file__", None):
                del sys.modules[name]  # A function imported it, and will import it afresh.
        return sorted(changed - {""})

    def _save(self, value: Any, name: str) -> None:
        kind, is_users_module = type(value), self._reach.is_users
        if isinstance(value, dict | list | set | deque | bytearray):
            self._note(name, _refill, value, items_of(value))
        if isinstance(value, GENERATORS):
            self._reseed(value)
        elif isinstance(value, np.ndarray) and value.flags.writeable:
            if value.size <= _LARGEST_ARRAY:
                self._note(name, _overwrite, value, value.copy())
        elif isinstance(value, type) and is_users_module(value.__module__):
            self._note(f"an attribute of {value.__name__}", _reset, value, dict(vars(value)))
        elif hasattr(kind, "cache_clear") and is_users_module(value.__module__):
            _clear_cache(value)
            self._note(f"the cache of {value.__name__}", _clear_cache, value)
        elif is_kernel(value):
            self.uses_own_chance = True  # Numba has a generator of its own.
        elif is_users_module(kind.__module__) or _is_plain(value):
            state = getattr(value, "__dict__", {})
            self._note(name, _refill, state, items_of(state))
            for slot in (slot for each in kind.__mro__ for slot in vars(each).get("__slots__", ())):
                with suppress(AttributeError):  # It has no value yet.
                    self._note(name, _set_attribute, value, slot, getattr(value, slot))
        elif not (_is_open(value) or isinstance(value, _STATELESS)):
            self.unrestorable.append(name)

    def _note(self, name: str, undo: Callable[..., bool], *arguments: Any) -> None:
        self._undo.append((name, partial(undo, *arguments)))

    def _reseed(self, generator: Any) -> None:
        seed = self._seeds.getrandbits(32)
        if isinstance(generator, np.random.Generator):
            generator.bit_generator.state = type(generator.bit_generator)(seed).state
        else:
            generator.seed(seed)


def _is_open(value: Any) -> bool:
    """Whether its state can be set back. The game is left alone, since runs share it."""
    home = type(value).__module__
    if isinstance(value, (*CONTAINERS, bytearray, CodeType, ModuleType, classmethod, property)):
        return True
    is_known = callable(value) or is_ours(home) or is_users(home) or _is_plain(value)
    return is_known and not isinstance(value, Game)


def _is_plain(value: Any) -> bool:
    """Its attributes are all of its state, as with DEAP's HallOfFame."""
    return isinstance(value, SimpleNamespace) or package_of(type(value).__module__) == "deap"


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
    if changed := _differ(items_of(container), before):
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
