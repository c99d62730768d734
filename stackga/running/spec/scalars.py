"""What an unquoted YAML value means.

Unlike in YAML 1.1, ``1e-3`` is a number, ``010`` is ten, and ``1:30`` and dates are text.
"""

import math
import re
from dataclasses import dataclass
from typing import Any

_WORDS: dict[str, bool | float | None] = {
    **dict.fromkeys(("", "~", "null")),
    **dict.fromkeys(("true", "yes", "on"), True),
    **dict.fromkeys(("false", "no", "off"), False),
    **dict.fromkeys((".inf", "+.inf"), math.inf),
    "-.inf": -math.inf,
    ".nan": math.nan,
}
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_WHOLE = re.compile(rf"[-+]?{_DIGITS}")
_REAL = re.compile(rf"[-+]?(?:{_DIGITS}(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_LONGEST_NUMBER = 100
_WITH_COMMA = re.compile(r"[-+]?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?")
_SURELY_DECIMAL = re.compile(r"[-+]?0,[0-9]+|[-+]?[0-9]+,0[0-9]+")


@dataclass(frozen=True)
class Written:
    """An unquoted value, such as ``1.10`` or ``no``, whose spelling matters if it is a name."""

    text: str
    value: int | float | bool | None


def as_written(text: str) -> Written | str | int | float | None:
    """``scalar``, but a ``Written`` wherever the value alone would not give the text back."""
    value = scalar(text)
    if isinstance(value, str) or not text:
        return text or None
    is_faithful = not isinstance(value, bool) and str(value) == text
    return value if is_faithful else Written(text, value)


def value_of(given: Any) -> Any:
    return given.value if isinstance(given, Written) else given


def mapping_key(text: str) -> str | int | float:
    """A number only if that keeps its spelling, and cannot equal another key as 1.0 equals 1."""
    number = number_or_text(text)
    is_whole_float = isinstance(number, float) and number.is_integer()
    return number if str(number) == text and not is_whole_float else text


def scalar(text: str) -> str | int | float | bool | None:
    return _WORDS[text.lower()] if text.lower() in _WORDS else number_or_text(text)


def number_or_text(text: str) -> str | int | float:
    if len(text) > _LONGEST_NUMBER:
        return text
    digits = text.replace("\N{MINUS SIGN}", "-")
    if _WHOLE.fullmatch(digits):
        return int(digits)
    return float(digits) if _REAL.fullmatch(digits) else text


def has_decimal_comma(text: str) -> bool:
    return bool(_WITH_COMMA.fullmatch(text))


def lists_decimal_commas(written: str) -> bool:
    """Whether a list reads like ``[0,5, 1,5]``, which YAML takes for four whole numbers."""
    items = re.split(r",\s+|;\s*", written.strip("[] "))
    if len(items) < 2 or not all(
        has_decimal_comma(item) or _WHOLE.fullmatch(item) for item in items
    ):
        return False
    return all(map(has_decimal_comma, items)) or any(map(_SURELY_DECIMAL.fullmatch, items))
