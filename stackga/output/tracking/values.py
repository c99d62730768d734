"""Keys and values in the forms that MLflow stores without loss or complaint."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from stackga.core.basics.plain import as_text, flatten, plain

_LONGEST_KEY = 240
_MOST_ENTRIES = 30


@lru_cache(maxsize=1024, typed=True)
def safe_key(key: object) -> str:
    text = re.sub(r"[^\w.\- /]", "_", str(key))[:_LONGEST_KEY]
    # MLflow also reads a key as a path.
    return "/".join(re.sub(r"^\.\.|^\.?$", "_", part) for part in text.split("/"))


def as_params(nested: Mapping[str, Any]) -> dict[str, str]:
    """Flat, except that a long table, such as a value for each bus, is one parameter."""
    flat = flatten(_with_tables_as_text(plain(nested)))
    return {safe_key(key): as_text(value) for key, value in flat.items()}


def _with_tables_as_text(section: dict[str, Any]) -> dict[str, Any]:
    def entry(value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        is_table = len(value) > _MOST_ENTRIES and "name" not in value
        return as_text(value) if is_table else _with_tables_as_text(value)

    return {key: entry(value) for key, value in section.items()}
