"""Dotted keys, such as ``solver.inner.name``."""

from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import Any

from stackga.core.basics.errors import InputError
from stackga.running.spec.scalars import mapping_key, value_of
from stackga.running.spec.yaml_text import MOST_DEPTH


def with_value(data: Mapping[str, Any], key: str, value: Any) -> dict[str, Any]:
    """A copy of ``data`` in which ``key`` has ``value``."""
    steps = key.split(".")
    if not all(steps) or len(steps) > MOST_DEPTH:
        raise InputError(f"'{key}' is not a key such as game.name.")
    return _replaced(data, steps, value, key)


def is_within(key: str, section: str) -> bool:
    return key == section or key.startswith(f"{section}.")


def _replaced(section: Any, steps: Sequence[str], value: Any, key: str) -> Any:
    if not steps:
        return value
    if isinstance(section, str):
        section = {"name": section}  # The short form of a section, such as "solver: cbbi".
    elif value_of(section) is None:
        section = {}
    elif not isinstance(section, Mapping):
        raise InputError(f"Cannot set '{key}': what should hold '{steps[0]}' has no keys.")
    held = {str(each): each for each in section}
    taken = _steps_in_first_key(steps, {text: section[each] for text, each in held.items()})
    text = ".".join(steps[:taken])
    step = held.get(text, mapping_key(text))
    return {**section, step: _replaced(section.get(step), steps[taken:], value, key)}


def _steps_in_first_key(steps: Sequence[str], section: Mapping[str, Any]) -> int:
    """A name may have dots of its own, as the type 1.10 has in ``game.priors.1.10``."""
    for count in range(len(steps), 1, -1):
        if ".".join(steps[:count]) in section:
            return count
    if isinstance(section.get(steps[0]), Mapping):
        return 1
    return max(len(list(takewhile(str.isdecimal, steps))), 1)
