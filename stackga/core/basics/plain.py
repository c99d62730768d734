"""Values as plain JSON data."""

import json
import math
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any, NoReturn

import numpy as np
from pydantic import BaseModel


class FrozenDict(dict[str, Any]):
    """A dict that refuses changes and still pickles."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("A result is frozen; to_dict() gives a copy to change.")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


def plain(value: Any, mapping: type[dict[str, Any]] = dict, *, finite: bool = True) -> Any:
    """Copy a value as data that strict JSON can hold.

    Parameters
    ----------
    value : object
        Arrays and tuples become lists, options and mappings become dicts, and code its name.
    mapping : type
        The kind of dict to make.
    finite : bool
        Whether ±inf becomes None, as NaN always does. YAML can hold it, and JSON cannot.

    Returns
    -------
    object

    Examples
    --------
    >>> plain({4: np.array([0.5, np.inf])})
    {'4': [0.5, None]}
    """
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        is_lost = math.isnan(value) or (finite and math.isinf(value))
        return None if is_lost else value + 0.0  # Adding 0.0 turns -0.0 into 0.0.
    if isinstance(value, BaseModel):
        fields = type(value).model_fields
        value = {getattr(fields.get(key), "alias", None) or key: item for key, item in value}
    if isinstance(value, Mapping) and not _is_database(value):
        return mapping(
            {str(key): plain(item, mapping, finite=finite) for key, item in value.items()}
        )
    if isinstance(value, list | tuple | range):
        return [plain(item, mapping, finite=finite) for item in value]
    if isinstance(value, PurePath):
        return str(value)
    if hasattr(value, "__qualname__"):
        return f"{value.__module__}:{value.__qualname__}"
    return f"<{type(value).__name__} object>"


def _is_database(value: Mapping[Any, Any]) -> bool:
    """A class of its own that holds DataFrames is one object, not a section of many keys."""
    return type(value) is not dict and any(
        hasattr(type(each), "iterrows") for each in value.values()
    )


def as_text(value: Any, longest: int = 6000) -> str:
    """Text as it is, and all else as JSON. By default it is cut where MLflow would cut a param."""
    text = value if isinstance(value, str) else json.dumps(plain(value), ensure_ascii=False)
    text = text.encode(errors="backslashreplace").decode()
    return text if len(text) <= longest else f"{text[: longest - 3]}..."


def flatten(nested: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """``{"a": {"b": 1}}`` as ``{"a.b": 1}``."""
    flat = {}
    for key, value in nested.items():
        if isinstance(value, Mapping) and value:
            flat.update(flatten(value, f"{prefix}{key}."))
        else:
            flat[f"{prefix}{key}"] = value
    return flat
