"""Loads an operator, works out which arguments to give it, and starts it afresh for each run."""

import inspect
import traceback
from collections.abc import Callable, Mapping
from copy import deepcopy
from functools import cached_property
from pathlib import Path
from typing import Any

from stackga import InputError, Player, registry
from stackga.errors import suggestion
from stackga.plain import plain
from stackga_bpega import deap_tools

Offers = Mapping[str, Callable[[], Any]]
"""What an operator may ask for by name, each worked out only when it is wanted."""

_LEADING = {
    "selection": ("individuals", "k"),
    "crossover": ("first", "second"),
    "mutation": ("individual",),
    "survival": ("individuals", "k"),
    "sampling": (),
    "repair": ("individual",),
    "opponents": ("opponents", "k"),
    "stop": ("generation", "metrics"),
}
_ALWAYS_SUPPLIED = ("player", "generation")
_SUPPLIED = ("low", "up", "game", "population", "progress", "rng")
_TITLES = {"stop": "stop rule", "opponents": "opponents operator"}
_REQUIRED = inspect.Parameter.empty


class Operator:
    """A function, class or instance as the spec gives it. No run changes it."""

    def __init__(self, kind: str, choice: Any, where: str) -> None:
        given = dict(choice) if isinstance(choice, Mapping) else {"name": choice}
        name = given.pop("name")
        bare = name.removeprefix("stackga:") if isinstance(name, str) else name
        self.kind, self.name, self._arguments = kind, plain(bare), given
        self.function = registry.load(kind, name) if isinstance(name, str) else name
        try:
            self._check()
        except InputError as error:
            raise InputError(f"{where}: {error}") from None

    @property
    def code(self) -> Any:
        """The function or class that has its source."""
        return type(self.function) if self._is_instance else self.function

    def fault(self, complaint: str) -> InputError:
        stop = "" if complaint.endswith((".", "?")) else "."
        kind = _TITLES.get(self.kind, self.kind)
        return InputError(f"The {kind} '{self.name}' {complaint}{stop}")

    def start(self, player: Player, offers: Offers) -> Callable[..., Any]:
        """What one player calls in one run: a new instance, a copy of one, or the function."""
        if isinstance(self.function, type):
            return self.guarded(self.function, self._keywords(self._plans[1], offers))()
        if self._is_instance:
            return deepcopy(self.function)
        return deap_tools.adapted(self.function, player)

    def bind(self, started: Callable[..., Any], offers: Offers) -> Callable[..., Any]:
        """The started operator as DEAP would call it, for one generation."""
        lone = self.kind in ("crossover", "mutation") and len(offers["low"]()) == 1
        return self.guarded(started, self._keywords(self._plans[0], offers), lone)

    def guarded(
        self, function: Callable[..., Any], keywords: Mapping[str, Any], lone: bool = False
    ) -> Callable[..., Any]:
        """The function, its faults reported under the operator's name."""

        def call(*leading: Any) -> Any:
            try:
                return function(*leading, **keywords)
            except Exception as error:
                # DEAP's cuts and shuffles find no place to act on a lone variable.
                if lone and any(each in str(error) for each in ("empty range", "Sample larger")):
                    return leading
                raise self.fault(_raised(error)) from error

        return call

    @property
    def _is_instance(self) -> bool:
        """An object of a class written in Python. Compiled and wrapped functions are not."""
        own_call = inspect.isfunction(type(self.function).__call__)
        return own_call and not hasattr(self.function, "__qualname__")

    def _keywords(self, plan: Mapping[str, str | None], offers: Offers) -> dict[str, Any]:
        given = deap_tools.defaults(self.function) | self._arguments
        if isinstance(self.function, type):  # It may keep an argument, and change it.
            given = {key: deepcopy(given[key]) for key, offer in plan.items() if not offer}
        return {key: offers[offer]() if offer else given[key] for key, offer in plan.items()}

    def _check(self) -> None:
        if reason := deap_tools.refusal(self.function, self.kind):
            raise self.fault(f"cannot be used: {reason}")
        if not callable(self.function):
            raise self.fault("is not a function")
        is_class = isinstance(self.function, type)
        if is_class and "__call__" not in dir(self.function):
            raise self.fault(
                f"needs a method __call__({', '.join(['self', *_LEADING[self.kind]])})"
            )
        named = {key for plan in self._plans for key in plan}
        for key in sorted(map(str, self._arguments.keys() - named)):
            known = [each for parameters, _ in self._signatures for each in parameters]
            raise self.fault(f"has no argument '{key}'. {suggestion(key, known)}")
        if tell := getattr(self.function, "tell", None):
            try:
                inspect.signature(tell).bind(*range(1 + (is_class and inspect.isfunction(tell))))
            except TypeError:
                raise self.fault("must have its tell take one argument, the children") from None
        if self._is_instance or is_class:
            try:
                deepcopy(self._arguments if is_class else self.function)
            except Exception as error:
                raise self.fault(f"cannot be copied for each run: {error}") from None

    @property
    def _signatures(self) -> list[tuple[dict[str, Any], bool]]:
        """The call's and then a class's own: the defaults by name, and if it takes any keyword."""
        leading = _LEADING[self.kind]
        if not isinstance(self.function, type):
            return [self._parameters(self.function, leading)]
        method = inspect.getattr_static(self.function, "__call__")
        itself = ("self",) if inspect.isfunction(method) else ()
        call = self._parameters(self.function.__call__, (*itself, *leading))
        return [call, self._parameters(self.function, ())]

    def _parameters(self, function: Any, leading: tuple[str, ...]) -> tuple[dict[str, Any], bool]:
        try:
            signature = inspect.signature(function)
            taken = signature.bind_partial(*leading).arguments
        except ValueError:  # Compiled code may have no signature.
            return {}, True
        except TypeError:
            raise self.fault(f"must take ({', '.join(leading)}) first") from None
        rest = [each for name, each in signature.parameters.items() if name not in taken]
        by_name = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
        named = {each.name: each.default for each in rest if each.kind in by_name}
        return named, any(each.kind is each.VAR_KEYWORD for each in rest)

    @cached_property
    def _plans(self) -> list[dict[str, str | None]]:
        """For each signature, the offer that fills each keyword; None for the spec's value."""
        given, signatures = deap_tools.defaults(self.function) | self._arguments, self._signatures
        stray = given.keys() - {key for named, _ in signatures for key in named}
        plans: list[dict[str, str | None]] = []
        missing: list[str] = []
        for named, takes_any in signatures:
            free = {key: default for key, default in named.items() if key not in given}
            plan: dict[str, str | None] = {key: key for key in free if self._fills(key, free[key])}
            if self.kind == "sampling" and not plans:  # Its count may have any name and place.
                if not (counts := [key for key in free if key not in plan]):
                    raise self.fault("must take k, the number of strategies to return")
                plan["k" if "k" in counts else counts[0]] = "k"
            missing += [key for key in free if key not in plan and free[key] is _REQUIRED]
            own = [key for key in given if key in named or (takes_any and key in stray)]
            plans.append(plan | dict.fromkeys(own))
            stray -= set(own)
        if missing and not stray:
            needs, keys = " and ".join(map(repr, missing)), ": ..., ".join(missing)
            raise self.fault(f"needs {needs}: write {{name: {self.name}, {keys}: ...}}")
        return plans

    def _fills(self, key: str, default: Any) -> bool:
        if key in _SUPPLIED or (key == "indpb" and self.kind == "mutation"):
            return default is _REQUIRED or default is None
        return key in _ALWAYS_SUPPLIED


def _raised(error: Exception) -> str:
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    place = f" at {Path(own[-1].filename).name}, line {own[-1].lineno}" if own else ""
    return f"raised {type(error).__name__}{place}: {error}"
