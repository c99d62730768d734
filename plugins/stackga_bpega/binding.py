"""Loads an operator, and works out which arguments to give it."""

import inspect
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from stackga import InputError, Player, registry
from stackga.errors import suggestion
from stackga.plain import plain

_LEADING = {
    "selection": ("individuals", "k"),
    "crossover": ("first", "second"),
    "mutation": ("individual",),
    "survival": ("individuals", "k"),
    "sampling": ("k",),
    "repair": ("individual",),
}
_ALWAYS_SUPPLIED = ("player", "generation")
_SUPPLIED = ("low", "up", "rng")


class Operator:
    """A function, with the spec's arguments and those that it asks for by name."""

    def __init__(self, kind: str, choice: Any, where: str) -> None:
        given = dict(choice) if isinstance(choice, Mapping) else {"name": choice}
        name = given.pop("name")
        self.kind, self.name, self._arguments = kind, plain(name), given
        self.function = registry.load(kind, name) if isinstance(name, str) else name
        try:
            self._wanted = self._wanted_arguments()
        except InputError as error:
            raise InputError(f"{where}: {error}") from None

    def bind(self, player: Player, offers: Mapping[str, Any]) -> Callable[..., Any]:
        """The function as DEAP would call it, its faults reported under its name."""
        keywords = {**self._arguments, **{key: offers[key] for key in self._wanted}}

        def call(*leading: Any) -> Any:
            try:
                return self.function(*leading, **keywords)
            except Exception as error:
                # DEAP's cuts and shuffles find no place to act on a lone variable.
                varies = self.kind in ("crossover", "mutation")
                if varies and len(player.labels) == 1 and "empty range" in str(error):
                    return leading
                raise self.fault(self._raised(error)) from error

        return call

    def fault(self, complaint: str) -> InputError:
        stop = "" if complaint.endswith((".", "?")) else "."
        return InputError(f"The {self.kind} '{self.name}' {complaint}{stop}")

    def _wanted_arguments(self) -> list[str]:
        """The names to fill in on each call. Checks the signature against the spec."""
        if not callable(self.function):
            raise self.fault("is not a function")
        leading = _LEADING[self.kind]
        try:
            signature = inspect.signature(self.function)
            taken = signature.bind_partial(*leading).arguments
        except ValueError:  # Compiled code may have no signature.
            return []
        except TypeError:
            raise self.fault(f"must take ({', '.join(leading)}) first") from None
        rest = [each for name, each in signature.parameters.items() if name not in taken]
        named = {
            each.name: each.default
            for each in rest
            if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
        }
        if not any(each.kind is each.VAR_KEYWORD for each in rest):
            for key in sorted(map(str, self._arguments.keys() - named.keys())):
                raise self.fault(f"has no argument '{key}'. {suggestion(key, named)}")
        return [key for key in named if key not in self._arguments and self._fills(key, named[key])]

    def _fills(self, key: str, default: Any) -> bool:
        required = default is inspect.Parameter.empty
        if key in _SUPPLIED or (key == "indpb" and self.kind == "mutation"):
            return required or default is None
        if required and key not in _ALWAYS_SUPPLIED:
            raise self.fault(f"needs '{key}': write {{name: {self.name}, {key}: ...}}")
        return key in _ALWAYS_SUPPLIED

    def _raised(self, error: Exception) -> str:
        frames = traceback.extract_tb(error.__traceback__)[1:]
        own = [frame for frame in frames if frame.filename == frames[0].filename]
        place = f" at {Path(own[-1].filename).name}, line {own[-1].lineno}" if own else ""
        return f"raised {type(error).__name__}{place}: {error}"
