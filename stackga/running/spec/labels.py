"""What sets a cell apart from the others, as text."""

import math
from collections.abc import Mapping
from typing import Any

from stackga.core.basics.plain import as_text, plain

_LONGEST_LABEL = 200


def short_labels(labels: Mapping[str, Any]) -> dict[str, Any]:
    """Labels as table cells: numbers stay, and all else is short text."""
    return {key: _short(value) for key, value in plain(labels, finite=False).items()}


def _short(value: Any) -> Any:
    if isinstance(value, float) and math.isinf(value):
        return str(value)  # Labels are stored as JSON.
    return value if isinstance(value, int | float) else as_text(value, _LONGEST_LABEL)


def cell_name(labels: Mapping[str, Any]) -> str:
    return ", ".join(f"{key}={as_text(value)}" for key, value in short_labels(labels).items())
