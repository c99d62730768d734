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


def scalar(text: str) -> str | int | float | bool | None:
    return _WORDS[text.lower()] if text.lower() in _WORDS else number_or_text(text)


def number_or_text(text: str) -> str | int | float:
    if len(text) > _LONGEST_NUMBER:
        return text
    digits = text.replace("\N{MINUS SIGN}", "-")
    if _WHOLE.fullmatch(digits):
        return int(digits)
    return float(digits) if _REAL.fullmatch(digits) else text
