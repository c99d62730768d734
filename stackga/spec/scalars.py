"""What an unquoted YAML value means.

Unlike in YAML 1.1, ``1e-3`` is a number, ``010`` is ten, and ``1:30`` and dates are text.
"""

import math
import re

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
