"""The one look-up of whether a game or a solver has an ability."""

import inspect
from functools import cache
from numbers import Real
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from abc import ABCMeta as _ProtocolType
else:
    _ProtocolType = type(Protocol)


class Ability(_ProtocolType):
    """Makes ``isinstance`` require a protocol's methods, and a number or text for the rest.

    Python's own test goes by name alone, so it would take a list of ``targets`` for that method.
    """

    def __instancecheck__(cls, plugin: Any) -> bool:
        if not cls._is_protocol:  # type: ignore[attr-defined]
            return type.__instancecheck__(cls, plugin)  # It is a class that inherits an ability.
        for name, is_method in _members(cls):
            member = getattr(plugin, name, None)
            if member is None or not (
                callable(member) if is_method else isinstance(member, Real | str)
            ):
                return False
        return True


@cache
def _members(ability: type) -> list[tuple[str, bool]]:
    declared = {**dict.fromkeys(inspect.get_annotations(ability)), **vars(ability)}
    return [(name, inspect.isfunction(each)) for name, each in declared.items() if name[0] != "_"]
