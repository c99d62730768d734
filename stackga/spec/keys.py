"""Dotted keys, such as ``solver.inner.name``."""

from collections.abc import Mapping, Sequence
from typing import Any

from stackga.core.basics.errors import InputError
from stackga.spec.scalars import number_or_text
from stackga.spec.yaml_text import MOST_DEPTH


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
    elif section is None:
        section = {}
    elif not isinstance(section, Mapping):
        raise InputError(f"Cannot set '{key}': what should hold '{steps[0]}' has no keys.")
    step = next((each for each in section if str(each) == steps[0]), number_or_text(steps[0]))
    return {**section, step: _replaced(section.get(step), steps[1:], value, key)}
